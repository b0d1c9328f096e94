using Microsoft.ML;
using VarPro.ML.Explaining;
using VarPro.ML.Featurizing;
using VarPro.ML.Results;
using VarPro.ML.Running;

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

    /// <summary>Describes some columns of the data, so that their encoding holds all that the selection saw in them.</summary>
    public RawColumn[] Survey(IDataView data, string[] names, VarProOptions options, int seed)
    {
        var context = new FitContext(seed, options.Threads, cancellation: options.CancellationToken);
        return ColumnSurvey.Of(data, names, (Data with { Target = Scores.Target }).Readings(options, context));
    }
}
