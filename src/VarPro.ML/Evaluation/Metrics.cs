using System.Runtime.CompilerServices;
using VarPro.ML.Support;

namespace VarPro.ML.Evaluation;

/// <summary>The metrics that add up over rows. Each is weighted, and is NaN if the rows cannot give it.</summary>
internal static class Metrics
{
    private const double LeastChance = 1e-15;

    public static Score RSquared(Answers answers, int output)
    {
        (float[] labels, float[] predicted, double mean) = (answers.Labels[output], answers.Predicted[output], answers.MeanOf(output));
        double Spread(int row) => Square(labels[row] - mean);
        return Ratio(answers.Weights, row => Spread(row) - Square((double)labels[row] - predicted[row]), Spread);
    }

    public static Score RootMeanSquaredError(Answers answers, int output)
    {
        // The errors are measured in units of the largest, so that their squares fit a Single.
        double largest = Math.Max(Indices.Upto(answers.Rows).Max(row => Error(answers, output, row)), 1e-30);
        Score squares = Mean(answers, row => Square(Error(answers, output, row) / largest));
        double root = Math.Sqrt(squares.Value);
        float[] influence = Array.ConvertAll(squares.Influence, move => (float)(move * largest / Math.Max(2 * root, 1e-30)));
        return new Score(answers.Scale * largest * root, influence, answers.Scale);
    }

    public static Score MeanAbsoluteError(Answers answers, int output)
    {
        Score mean = Mean(answers, row => Error(answers, output, row));
        return new Score(answers.Scale * mean.Value, mean.Influence, answers.Scale);
    }

    public static Score LogLoss(Answers answers) =>
        Mean(answers, row =>
        {
            double right = 0;
            double total = 0;
            for (int output = 0; output < answers.Labels.Length; output++)
            {
                right += answers.Labels[output][row] * answers.Predicted[output][row];
                total += answers.Predicted[output][row];
            }
            return -Math.Log(Math.Max(right / Math.Max(total, LeastChance), LeastChance));
        });

    public static Score Accuracy(Answers answers) => Mean(answers, row => answers.Labels[answers.CalledIn(row)][row]);

    public static Score F1(Answers answers, int ofClass)
    {
        float[] labels = answers.Labels[ofClass];
        double Called(int row) => answers.CalledIn(row) == ofClass ? 1 : 0;
        return Ratio(answers.Weights, row => 2 * Called(row) * labels[row], row => Called(row) + labels[row]);
    }

    public static Score Mean(Answers answers, Func<int, double> value) => Ratio(answers.Weights, value, _ => 1);

    /// <summary>One weighted sum over another.</summary>
    /// <param name="weights">By row.</param>
    /// <param name="top">A row's term of the first sum.</param>
    /// <param name="bottom">Its term of the second.</param>
    /// <param name="rowsInTerm">2 where the terms count pairs, as each pair is then counted for both of its rows.</param>
    [MethodImpl(Jit.Hot)]
    public static Score Ratio(float[] weights, Func<int, double> top, Func<int, double> bottom, int rowsInTerm = 1)
    {
        double tops = 0;
        double bottoms = 0;
        for (int row = 0; row < weights.Length; row++)
        {
            tops += weights[row] * top(row);
            bottoms += weights[row] * bottom(row);
        }
        double ratio = tops / bottoms;
        var influence = new float[weights.Length];
        for (int row = 0; row < weights.Length; row++)
            influence[row] = (float)(rowsInTerm * weights[row] * (top(row) - ratio * bottom(row)) / bottoms);
        return new Score(ratio, influence);
    }

    private static double Error(Answers answers, int output, int row) =>
        Math.Abs((double)answers.Labels[output][row] - answers.Predicted[output][row]);

    private static double Square(double value) => value * value;
}
