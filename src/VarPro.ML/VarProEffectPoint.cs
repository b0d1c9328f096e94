namespace VarPro.ML;

/// <summary>
/// A feature's effect on the rows that have about one value. With neither a value nor a category, it is that of being missing.
/// </summary>
public sealed class VarProEffectPoint
{
    internal VarProEffectPoint(string output, int rows, double effect)
    {
        Output = output;
        Rows = rows;
        Effect = effect;
    }

    /// <summary>Which of <see cref="VarProResult.OutputNames"/> the effect is on.</summary>
    public string Output { get; }

    /// <summary>
    /// A number near the middle of those rows. A date is its <see cref="DateTime.ToOADate"/>, and infinity the largest number.
    /// </summary>
    public double? Value { get; internal init; }

    /// <summary>The same value as a date, if the effect is against dates.</summary>
    public DateTime? Date { get; internal init; }

    /// <summary>Their category.</summary>
    public string? Category { get; internal init; }

    /// <summary>How far the feature moves their prediction on average, in the target's units; for a class, its probability.</summary>
    public double Effect { get; }

    /// <summary>The effect less two standard errors.</summary>
    public double Low { get; internal init; }

    /// <summary>The effect plus two standard errors.</summary>
    public double High { get; internal init; }

    /// <summary>The held-out rows behind the point.</summary>
    public int Rows { get; }
}
