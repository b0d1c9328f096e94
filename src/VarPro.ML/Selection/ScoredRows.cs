using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Selection;

/// <summary>Reads a model's predictions from ML.NET's usual columns: Score, Probability and PredictedLabel.</summary>
/// <param name="scored">Held-out rows, as the model has transformed them.</param>
/// <param name="label">The column of the label that the model learned.</param>
/// <param name="metric">The metric.</param>
/// <param name="target">The target.</param>
/// <param name="rows">Where those rows are in the target.</param>
internal sealed class ScoredRows(IDataView scored, string label, VarProMetric metric, Target target, int[] rows)
{
    private const string Called = "PredictedLabel";

    // Probabilities that are rounded to Single still add up to 1 this closely.
    private const double Rounding = 0.01;

    public Predictions Read()
    {
        if (metric.Evaluate is not null)
            return StoredRows.Of(scored) is var stored && stored.Count == rows.Length ? new([]) { Scored = stored } : throw RowsLeftOut();
        DataViewSchema.Column score =
            scored.Schema.GetColumnOrNull("Score") ?? throw Refusal("gives no column 'Score'", "End it with a trainer");
        int classes = target.Classes.Length;
        if (score.Type is VectorDataViewType && classes == 0)
            throw Refusal("gives a score for each class, but the label was read as numbers", "For classes, " + OptionHints.Classification);
        if (score.Type is not VectorDataViewType && classes > 2)
            throw Refusal(Invariant($"gives one score, but the label has {classes} classes"), "Use a multiclass trainer");
        return score.Type is VectorDataViewType ? OfClasses(score)
            : classes == 0 ? OfNumbers(score)
            : OfTwoClasses(score);
    }

    private static VarProException Refusal(string fault, Message mend) => new($"The model {fault}. " + mend + ".");

    private static VarProException RowsLeftOut() => Refusal("leaves out rows", "Filter them before the selection");

    /// <summary>As ML.NET's evaluators do, this takes the label as the steps have left it, such as after a logarithm.</summary>
    private Predictions OfNumbers(DataViewSchema.Column score)
    {
        float[][] read = Numbers(scored.Schema.GetColumnOrNull(label) is { Type: NumberDataViewType } learned ? [score, learned] : [score]);
        Output given = target.Plain[0];
        float[] labels = read is [_, var made] ? made : [.. rows.Select(row => (float)given.InOwnUnits(given.Values[row]))];
        return new([read[0]]) { Labels = labels };
    }

    private Predictions OfTwoClasses(DataViewSchema.Column score)
    {
        // One that comes before the score is the data's own, such as an earlier model's.
        DataViewSchema.Column? probability =
            scored.Schema.GetColumnOrNull("Probability") is { } last && last.Index > score.Index ? last : null;
        if (probability is null && metric == VarProMetric.LogLoss)
            throw Refusal("gives no column 'Probability', which log-loss needs", "Append a calibrator, or use AUC");
        DataViewSchema.Column[] truths = [.. scored.Schema.Where(column => column is { IsHidden: false, Type: BooleanDataViewType })];
        float[][] read = Numbers([probability ?? score, .. truths]);
        int called = Array.FindIndex(truths, column => column.Name == Called);

        // The trainer's own label says which class it takes for true. The user's steps may have made it, under any name.
        bool Marks(int truth, int ofClass) =>
            rows.Zip(read[1 + truth]).All(row => row.Second == 1 == (target.Observed[0][row.First] > 0 == (ofClass == 1)));
        int positive = Enumerable
            .Range(0, truths.Length)
            .OrderBy(truth => truths[truth].Name != label)
            .ThenBy(truth => truths[truth].Name != "Label")
            .Where(truth => truth != called)
            .SelectMany(truth => Enumerable.Range(0, 2).Where(ofClass => Marks(truth, ofClass)))
            .DefaultIfEmpty(1)
            .First();
        float[] other = Array.ConvertAll(read[0], value => probability is null ? -value : 1 - value);
        return new(positive == 1 ? [other, read[0]] : [read[0], other])
        {
            Called = Array.ConvertAll(read[1 + called], value => value > 0.5 ? positive : 1 - positive),
        };
    }

    /// <summary>Each fold numbers the classes as it meets them, so they are matched by name.</summary>
    private Predictions OfClasses(DataViewSchema.Column score)
    {
        string[] names = Getters.Names(score, "TrainingLabelValues");
        names =
            names.Length > 0 ? names : [.. Enumerable.Range(0, ((VectorDataViewType)score.Type).Size).Select(slot => Invariant($"{slot}"))];
        int[] slots = Array.ConvertAll(target.Classes, name => Array.IndexOf(names, name));
        if (Array.TrueForAll(slots, slot => slot < 0))
            throw Refusal($"has the classes {DisplayText.List(names)}, and none is the label's", "Make its key with MapValueToKey");
        float[][] byRow = [.. scored.GetColumn<float[]>(score)];
        if (byRow.Length != rows.Length)
            throw RowsLeftOut();
        static bool AreRaw(float[] scores) => scores.Min() < 0 || (scores.Sum() is > 0 and var sum && Math.Abs(sum - 1) > Rounding);
        if (metric == VarProMetric.LogLoss && Array.Exists(byRow, AreRaw))
            throw Refusal("gives scores that are not probabilities, which log-loss needs", "Have it give probabilities, or use AUC");
        float[][] chances = Array.ConvertAll(slots, slot => Array.ConvertAll(byRow, scores => slot < 0 ? 0 : scores[slot]));
        return new(slots is [< 0, _] ? [Array.ConvertAll(chances[1], chance => 1 - chance), chances[1]] : chances)
        {
            Called = Array.ConvertAll(byRow, scores => Math.Max(0, Array.IndexOf(slots, Array.IndexOf(scores, scores.Max())))),
        };
    }

    /// <summary>By column, then row.</summary>
    private float[][] Numbers(DataViewSchema.Column[] columns)
    {
        using DataViewRowCursor cursor = scored.GetRowCursor(columns);
        Func<double>[] readers = Array.ConvertAll(columns, column => Getters.Number(cursor, column));
        List<float>[] values = Array.ConvertAll(columns, _ => new List<float>());
        while (cursor.MoveNext())
        {
            for (int column = 0; column < columns.Length; column++)
                values[column].Add((float)readers[column]());
        }
        return values[0].Count == rows.Length ? Array.ConvertAll(values, column => column.ToArray()) : throw RowsLeftOut();
    }
}
