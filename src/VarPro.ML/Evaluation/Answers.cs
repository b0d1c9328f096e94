using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Evaluation;

/// <summary>Held-out rows, and what a model said of them.</summary>
/// <param name="Labels">
/// By output or class, then row: a number, or else 1 for a row of the class or with the event and 0 for the rest.
/// </param>
/// <param name="Weights">By row.</param>
/// <param name="Predicted">By output or class, then row: a number, a probability or a risk.</param>
internal sealed record Answers(float[][] Labels, float[] Weights, float[][] Predicted)
{
    /// <summary>What 1 is worth in the label's own units.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>The class that the model names for each row; null for the likeliest.</summary>
    public int[]? Called { get; init; }

    /// <summary>
    /// For survival, by output, the rows in order of time. Those that tie are together, and events come before the censored.
    /// </summary>
    public int[][][] ByTime { get; init; } = [];

    public int Rows => Weights.Length;

    public bool AreNumbers => Array.TrueForAll(Predicted, values => double.IsFinite(Kernels.Sum(values)));

    /// <summary>The rows that some folds hold out, with no predictions yet.</summary>
    public static Answers Unanswered(Folds folds, bool isWinsorized)
    {
        Target target = folds.Target;
        float[] Column(Converter<int, float> value) => Array.ConvertAll(folds.Rows, value);
        float[][] Columns(Func<int, int, float> value) =>
            Array.ConvertAll(Indices.Upto(target.Outputs), output => Column(row => value(output, row)));
        if (target.Survival is { } times)
        {
            double Horizon(int output) => target.Horizons.Length > 0 ? target.Horizons[output] : double.MaxValue;
            float[][] events = Columns((output, row) => times.IsEvent[row] && times.Time[row] <= Horizon(output) ? 1 : 0);
            int[][] Ordered(float[] isEvent) =>
                [
                    .. Indices
                        .Upto(isEvent.Length)
                        .GroupBy(place => (times.Time[folds.Rows[place]], -isEvent[place]))
                        .OrderBy(tied => tied.Key)
                        .Select(tied => tied.ToArray()),
                ];
            return new Answers(events, folds.Weights, []) { ByTime = Array.ConvertAll(events, Ordered) };
        }
        if (target.Task == VarProTask.Classification)
        {
            float[][] classes = Columns((output, row) => target.Observed[output][row] > 0 ? 1 : 0);
            return new Answers(classes is [var second] ? [Array.ConvertAll(second, one => 1 - one), second] : classes, folds.Weights, []);
        }
        float Number(int output, int row) =>
            isWinsorized ? (float)target.WinsorizedScales[output] * target.Observed[output][row] : target.Plain[output].Values[row];
        return new Answers(Columns(Number), folds.Weights, []) { Scale = target.Plain[0].Scale };
    }

    public double MeanOf(int output) => Kernels.Dot(Labels[output], Weights) / Kernels.Sum(Weights);

    /// <summary>The same rows, each answered with the mean label.</summary>
    public Answers Guessed() =>
        this with
        {
            Predicted = Array.ConvertAll(Indices.Upto(Labels.Length), output => Enumerable.Repeat((float)MeanOf(output), Rows).ToArray()),
            Called = null,
        };

    public int CalledIn(int row)
    {
        int likeliest = 0;
        for (int output = 1; Called is null && output < Predicted.Length; output++)
            likeliest = Predicted[output][row] > Predicted[likeliest][row] ? output : likeliest;
        return Called?[row] ?? likeliest;
    }
}
