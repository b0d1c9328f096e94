namespace VarPro.ML;

/// <summary>How far a fit has come.</summary>
public sealed class VarProProgress
{
    internal VarProProgress(string stage, double fraction) => (Stage, Fraction) = (stage, fraction);

    /// <summary>The stage under way, in words for people. The stages may change between releases.</summary>
    public string Stage { get; }

    /// <summary>The finished share of that stage, from 0 to 1.</summary>
    public double Fraction { get; }
}
