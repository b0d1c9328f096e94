using Microsoft.ML;
using VarPro.ML.Encoders;
using VarPro.ML.Explain;

namespace VarPro.ML.Selection;

/// <summary>A result, and what only the fit itself knows. It holds on to the whole table. The tool works through this.</summary>
/// <param name="Result">The result.</param>
/// <param name="Stage">What it was made from.</param>
internal sealed record SelectionRun(VarProResult Result, Stage Stage)
{
    /// <summary>Explains its rows from the folds that held them out; null if the fit ran out of time.</summary>
    public Lazy<SeenRows?>? Seen { get; init; }

    /// <summary>The data, with the target as it was scored.</summary>
    public TrainingData Data => Stage.Analysis.Data with { Target = Stage.Analysis.Target };

    /// <summary>The columns that were scored by their words.</summary>
    public string[] FreeText => ColumnReadings.FreeTextOf(Data.ManyLevels);

    /// <summary>Explains the very rows that were fitted, each by the trees that held it out.</summary>
    public IDataView ExplainSeen(VarProExplainer explainer, IDataView data) =>
        ExplanationColumns.For(explainer.Explanation, data.Schema, Seen?.Value).Transform(data);
}
