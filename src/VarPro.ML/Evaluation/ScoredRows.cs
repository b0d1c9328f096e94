using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Evaluation;

/// <summary>Reads a model's answers from ML.NET's usual columns: Score, Probability and PredictedLabel.</summary>
/// <param name="scored">Held-out rows, as the model has transformed them.</param>
/// <param name="label">The label's column.</param>
/// <param name="grading">The metric and the classes.</param>
internal sealed class ScoredRows(IDataView scored, string label, Grading grading)
{
    private const string Called = "PredictedLabel";

    /// <param name="blank">The rows in their order, with no answers yet.</param>
    public Answer[] Answers(Answer[] blank)
    {
        DataViewSchema.Column score =
            scored.Schema.GetColumnOrNull("Score") ?? throw Refusal("gives no column 'Score'", "End it with a trainer");
        if (score.Type is VectorDataViewType && grading.Classes.Length == 0)
            throw Refusal("gives a score for each class, but the label was read as numbers", "For classes, " + OptionHints.Classification);
        if (score.Type is not VectorDataViewType && grading.Classes.Length > 2)
            throw Refusal(Invariant($"gives one score, but the label has {grading.Classes.Length} classes"), "Use a multiclass trainer");
        Answer[] answers =
            score.Type is VectorDataViewType ? OfClasses(blank, score)
            : grading.Classes.Length == 0 ? OfNumbers(blank, score)
            : OfTwoClasses(blank, score);
        return answers.Length == blank.Length ? answers : throw Refusal("leaves out rows", "Filter them before the selection");
    }

    private static VarProException Refusal(string fault, Message mend) => new($"Its model {fault}. " + mend + ".");

    /// <summary>As ML.NET's evaluators do, this takes the label as the steps have left it, such as after a logarithm.</summary>
    private Answer[] OfNumbers(Answer[] blank, DataViewSchema.Column score)
    {
        double[][] read = Numbers(scored.Schema.GetColumnOrNull(label) is { Type: NumberDataViewType } own ? [score, own] : [score]);
        return
        [
            .. blank.Zip(read, (row, values) => row with { Predicted = [values[0]], Label = values is [_, var given] ? given : row.Label }),
        ];
    }

    private Answer[] OfTwoClasses(Answer[] blank, DataViewSchema.Column score)
    {
        // One that comes before the score is the data's own, such as an earlier model's.
        DataViewSchema.Column? probability =
            scored.Schema.GetColumnOrNull("Probability") is { } own && own.Index > score.Index ? own : null;
        if (probability is null && grading.Metric == VarProMetric.LogLoss)
            throw Refusal("gives no column 'Probability', which log-loss needs", "Append a calibrator, or use AUC");
        DataViewSchema.Column[] truths = [.. scored.Schema.Where(column => column is { IsHidden: false, Type: BooleanDataViewType })];
        double[][] read = Numbers([probability ?? score, .. truths]);
        int called = Array.FindIndex(truths, column => column.Name == Called);

        // The trainer's own label says which class it takes for true. The user's steps may have made it, under any name.
        bool Marks(int truth, int ofClass) => blank.Zip(read).All(row => row.Second[1 + truth] == 1 == (row.First.Label == ofClass));
        int positive = Enumerable
            .Range(0, truths.Length)
            .OrderBy(truth => truths[truth].Name != label)
            .ThenBy(truth => truths[truth].Name != "Label")
            .Where(truth => truth != called)
            .SelectMany(truth => Enumerable.Range(0, 2).Where(ofClass => Marks(truth, ofClass)))
            .DefaultIfEmpty(1)
            .First();
        Answer Of(Answer row, double[] values) =>
            row with
            {
                Predicted = positive == 1 ? [1 - values[0], values[0]] : [values[0], 1 - values[0]],
                Called = values[1 + called] > 0.5 ? positive : 1 - positive,
            };
        return [.. blank.Zip(read, Of)];
    }

    /// <summary>Each fold numbers the classes as it meets them, so they are matched by name.</summary>
    private Answer[] OfClasses(Answer[] blank, DataViewSchema.Column score)
    {
        string[] names = Getters.Names(score, "TrainingLabelValues");
        names =
            names.Length > 0 ? names : [.. Enumerable.Range(0, ((VectorDataViewType)score.Type).Size).Select(slot => Invariant($"{slot}"))];
        int[] slots = Array.ConvertAll(grading.Classes, name => Array.IndexOf(names, name));
        if (Array.TrueForAll(slots, slot => slot < 0))
            throw Refusal($"has the classes {DisplayText.List(names)}, and none is the label's", "Make its key with MapValueToKey");
        Answer Of(Answer row, float[] scores)
        {
            double[] chances = Array.ConvertAll(slots, slot => slot < 0 ? 0.0 : scores[slot]);
            int best = Array.IndexOf(slots, Array.IndexOf(scores, scores.Max()));
            return row with { Predicted = slots is [< 0, _] ? [1 - chances[1], chances[1]] : chances, Called = Math.Max(0, best) };
        }
        return [.. blank.Zip(scored.GetColumn<float[]>(score), Of)];
    }

    private double[][] Numbers(DataViewSchema.Column[] columns)
    {
        using DataViewRowCursor cursor = scored.GetRowCursor(columns);
        Func<double>[] readers = Array.ConvertAll(columns, column => Getters.Number(cursor, column));
        List<double[]> rows = [];
        while (cursor.MoveNext())
            rows.Add(Array.ConvertAll(readers, read => read()));
        return [.. rows];
    }
}
