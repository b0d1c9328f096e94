namespace VarPro.ML;

/// <summary>Two features whose effects depend on each other.</summary>
public sealed class VarProInteraction
{
    internal VarProInteraction(string first, string second, double strength)
    {
        First = first;
        Second = second;
        Strength = strength;
    }

    /// <summary>One feature's name.</summary>
    public string First { get; }

    /// <summary>The other's.</summary>
    public string Second { get; }

    /// <summary>
    /// The typical size of what the two do beyond their own curves, in the target's units; of several outputs, the largest.
    /// </summary>
    public double Strength { get; }
}
