namespace VarPro.ML;

/// <summary>A rule, and what releasing one feature does to the mean of its held-out rows.</summary>
public sealed class VarProRuleExample
{
    internal VarProRuleExample(string text, string output, int rows, double meanInside, double meanReleased) =>
        (Text, Output, Rows, MeanInside, MeanReleased) = (text, output, rows, meanInside, meanReleased);

    /// <summary>The rule's conditions in plain words.</summary>
    public string Text { get; }

    /// <summary>Which of <see cref="VarProResult.OutputNames"/> the means are of. A class's mean is its share of the rows.</summary>
    public string Output { get; }

    /// <summary>The held-out rows that the mean inside was measured on.</summary>
    public int Rows { get; }

    /// <summary>The mean of the rows that meet every condition.</summary>
    public double MeanInside { get; }

    /// <summary>The mean once the conditions on the feature are dropped.</summary>
    public double MeanReleased { get; }

    /// <summary>The rule and its two means.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Text}: {Output} is {MeanInside:G6} inside and {MeanReleased:G6} after release");
}
