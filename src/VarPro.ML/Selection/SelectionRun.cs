using Microsoft.ML;
using VarPro.ML.Data;
using VarPro.ML.Explaining;
using VarPro.ML.Featurizing;
using VarPro.ML.Results;
using VarPro.ML.Running;

namespace VarPro.ML.Selection;

/// <summary>A result, and what only the fit itself knows. It holds on to the whole table. The tool works through this.</summary>
/// <param name="Result">The result.</param>
/// <param name="Scores">What it was made from.</param>
/// <param name="Data">The data as it was read.</param>
/// <param name="Seen">Explains its rows from the folds that held them out; null if the result has no explainer.</param>
internal sealed record SelectionRun(VarProResult Result, Scores Scores, TrainingData Data, SeenRows? Seen)
{
    /// <summary>The rows that were used.</summary>
    public UsedRows Rows => Data.Rows;

    /// <summary>The columns that were scored by their words.</summary>
    public string[] FreeText => [.. Data.ManyLevels.Where(column => column.Words is not null).Select(column => column.Name)];

    /// <summary>Explains the very rows that were fitted, each by the trees that held it out.</summary>
    public IDataView ExplainSeen(VarProExplainer explainer, IDataView data) =>
        ExplanationColumns.For(explainer.Explanation, data.Schema, Seen).Transform(data);

    /// <summary>Describes some columns of the data, so that their encoding holds all that the selection saw in them.</summary>
    public RawColumn[] Survey(IDataView data, string[] names)
    {
        ILookup<string, CalendarPart> parts = Data
            .Table.Columns.Select(column => column.Origin)
            .Where(origin => origin?.Part is not null)
            .ToLookup(origin => Data.Layout.Sources[origin!.Source].Name, origin => origin!.Part!.Value);
        ScoredCategory Scored(ManyLevels levels) => new(levels.Origin!, LevelScores.Of(levels, Scores.Target.Observed, Data.Table.Weights));
        return ColumnSurvey.Of(
            data,
            names,
            new(FreeText, parts, name => [.. CategoriesIn(name).Select(Scored).Where(own => own.Scores.Length > 0)])
        );
    }

    private IEnumerable<ManyLevels> CategoriesIn(string name)
    {
        bool IsOwn(ColumnOrigin? origin) => origin is { Part: null } && Data.Layout.Sources[origin.Source].Name == name;
        static ManyLevels Unbinned(BinnedColumn few)
        {
            string[] levels = few.Scale.Levels!;
            Dictionary<ulong, int> numberOfHash = Indices
                .Upto(levels.Length)
                .ToDictionary(level => Hashing.Of(levels[level]), level => level + 1);
            return new ManyLevels(Variable: -1, few.Scale.Name, Array.ConvertAll(few.Bins, bin => (int)bin), numberOfHash)
            {
                Origin = few.Origin,
            };
        }
        return Data
            .Table.Columns.Where(column => column.IsCategorical && IsOwn(column.Origin))
            .Select(Unbinned)
            .Concat(Data.ManyLevels.Where(column => IsOwn(column.Origin)));
    }
}
