using Microsoft.ML;
using VarPro.ML.Encoders;
using VarPro.ML.Explain;
using VarPro.ML.Results;

namespace VarPro.ML.Selection;

/// <summary>A result, and what only the fit itself knows. It holds on to the whole table. The tool works through this.</summary>
/// <param name="Result">The result.</param>
/// <param name="Scores">What it was made from.</param>
/// <param name="Data">The data as it was read.</param>
internal sealed record SelectionRun(VarProResult Result, Scores Scores, TrainingData Data)
{
    /// <summary>Explains its rows from the folds that held them out; null if the fit ran out of time.</summary>
    public Lazy<SeenRows?>? Seen { get; init; }

    /// <summary>What doing without some features costs; null if none were named, or the fit ran out of time.</summary>
    public VarProComparison? Without { get; init; }

    /// <summary>The rows that were used.</summary>
    public UsedRows Rows => Data.Rows;

    /// <summary>The columns that were scored by their words.</summary>
    public string[] FreeText => ColumnReadings.FreeTextOf(Data.ManyLevels);

    /// <summary>Explains the very rows that were fitted, each by the trees that held it out.</summary>
    public IDataView ExplainSeen(VarProExplainer explainer, IDataView data) =>
        ExplanationColumns.For(explainer.Explanation, data.Schema, Seen?.Value).Transform(data);

    /// <summary>The data with the target as it was scored, which may follow a long tail.</summary>
    public TrainingData AsScored => Data with { Target = Scores.Target };
}
