namespace VarPro.ML.Input;

/// <summary>What is scored as one: its name, and the input columns or slots that go with it.</summary>
internal sealed record InputVariable(string Name, string[] Inputs, int[] Slots)
{
    /// <summary>The most filled slots of all the variables together.</summary>
    public const int MostSlots = 1 << 21;

    /// <summary>The most slots of one vector. ML.NET's own selector, which does our dropping, keeps a count for each.</summary>
    public const int MostWidth = 1 << 28;

    public bool IsAlwaysKept { get; init; }

    /// <summary>What it costs the user to have, which the path weighs against its gain.</summary>
    public double Cost { get; init; } = 1;
}
