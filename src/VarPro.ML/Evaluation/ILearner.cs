using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Evaluation;

/// <summary>A kind of model, which learns from each fold's growing rows and predicts the rows that the fold holds out.</summary>
internal interface ILearner
{
    /// <param name="sets">By fold, the variables to learn from.</param>
    /// <param name="context">The fit.</param>
    /// <returns>Nothing if the learner fails on these variables.</returns>
    Predictions[] Predict(int[][] sets, FitContext context);
}

/// <summary>What a model says of the rows that one fold holds out.</summary>
/// <param name="Values">By output or class, then row: a number, a probability or a risk.</param>
internal sealed record Predictions(float[][] Values)
{
    // Squared error can put a class's probability below zero. It is curved away from zero at about this share of the class's frequency.
    private const double LeastShare = 0.02;

    /// <summary>The label in the units of the numbers. If this is null, they are in those of the standardised target.</summary>
    public float[]? Labels { get; init; }

    /// <summary>The class that the model names for each row; null for the likeliest.</summary>
    public int[]? Called { get; init; }

    /// <summary>The rows as a trainer's model transformed them, for a metric that is the user's own function.</summary>
    public StoredRows? Scored { get; init; }

    /// <summary>Of predictions for every row, those for some.</summary>
    public Predictions Among(int[] rows)
    {
        T[] Some<T>(T[] values) => Array.ConvertAll(rows, row => values[row]);
        return new(Array.ConvertAll(Values, Some))
        {
            Labels = Labels is null ? null : Some(Labels),
            Called = Called is null ? null : Some(Called),
        };
    }

    /// <summary>From the estimates of a model of the target's observed outputs.</summary>
    public static Predictions Of(float[][] estimates, Target target)
    {
        static float[] Times(float[] values, double factor) => Array.ConvertAll(values, value => (float)factor * value);
        return new(
            target.Task switch
            {
                VarProTask.Classification => Chances(estimates, target.Plain),

                // At a horizon the output is a time lived or a chance of living, which falls as the risk rises.
                VarProTask.Survival => Array.ConvertAll(estimates, values => Times(values, target.Horizons.Length > 0 ? -1 : 1)),
                _ when target.FollowsTails => estimates[target.Outputs..],
                _ => [.. estimates.Zip(target.WinsorizedScales, Times)],
            }
        );
    }

    private static float[][] Chances(float[][] estimates, Output[] classes) =>
        classes is [var second]
            ? [Chances(estimates[0], 1 - second.Mean, -second.Scale), Chances(estimates[0], second.Mean, second.Scale)]
            : [.. estimates.Zip(classes, (values, output) => Chances(values, output.Mean, output.Scale))];

    [MethodImpl(Jit.Hot)]
    private static float[] Chances(float[] estimates, double share, double scale)
    {
        var chances = new float[estimates.Length];
        double least = LeastShare * share;
        for (int row = 0; row < chances.Length; row++)
        {
            double half = (share + scale * estimates[row]) / 2;
            chances[row] = (float)(half + Math.Sqrt(half * half + least * least));
        }
        return chances;
    }
}
