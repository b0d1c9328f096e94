using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Support;

namespace VarPro.ML.Selection;

/// <summary>
/// A pipeline may learn a column that its steps make from the label, such as its log. A fitted model does not say which, so it is the one
/// that the scores come closest to.
/// </summary>
internal static class LearnedLabel
{
    private const int SampleRows = 2000;

    /// <summary>The name of that column in the model's output. For classes it is the label's own.</summary>
    public static string Of(ITransformer model, IDataView rows, string label)
    {
        IDataView scored = model.Transform(rows);
        if (scored.Schema.GetColumnOrNull("Score") is not { Type: NumberDataViewType } score)
            return label;
        IRowToRowMapper? mapper = model.IsRowToRowMapper ? model.GetRowToRowMapper(rows.Schema) : null;
        bool IsMadeFromLabel(string name) =>
            (name == "Label" || rows.Schema.GetColumnOrNull(name) is null)
            && (mapper?.GetDependencies([mapper.OutputSchema[name]]).Any(input => input.Name == label) ?? name == "Label");
        DataViewSchema.Column[] candidates =
        [
            .. scored.Schema.Where(column => column is { IsHidden: false, Type: NumberDataViewType } && column.Index != score.Index)
                .Where(column => column.Name == label || IsMadeFromLabel(column.Name)),
        ];
        return candidates.Length < 2 ? candidates.Select(column => column.Name).FirstOrDefault() ?? label
            : candidates.MinBy(column => Unexplained(scored, score, column)).Name;
    }

    /// <summary>One less R squared.</summary>
    private static double Unexplained(IDataView scored, DataViewSchema.Column score, DataViewSchema.Column label)
    {
        using DataViewRowCursor cursor = scored.GetRowCursor([score, label]);
        (Func<double> readScore, Func<double> readLabel) = (Getters.Number(cursor, score), Getters.Number(cursor, label));
        List<(double Score, double Label)> rows = [];
        while (rows.Count < SampleRows && cursor.MoveNext())
            rows.Add((readScore(), readLabel()));
        rows.RemoveAll(row => !double.IsFinite(row.Score - row.Label));
        double mean = rows.Sum(row => row.Label) / rows.Count;
        double share = rows.Sum(row => Math.Pow(row.Score - row.Label, 2)) / rows.Sum(row => Math.Pow(row.Label - mean, 2));
        return double.IsNaN(share) ? double.MaxValue : share;
    }
}
