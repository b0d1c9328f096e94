namespace VarPro.ML.Data;

/// <summary>What is scored as one: its name, and the input columns or slots that go with it.</summary>
internal sealed record InputVariable(string Name, string[] Inputs, int[] Slots)
{
    /// <summary>The most slots of all the variables together.</summary>
    public const int MostSlots = 1 << 21;
}
