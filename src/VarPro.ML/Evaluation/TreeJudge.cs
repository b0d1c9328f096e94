using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Evaluation;

/// <summary>The fit's own models, for a metric that was given with no trainer.</summary>
internal sealed class TreeJudge(CrossValidation validation, Target target, Grading grading) : IJudge
{
    // The trees fit squared error, so they can put a probability at zero or below.
    private const double LeastShareOfChance = 0.01;

    // Between the tails, the bent label and the given one differ by a scale and this shift.
    private readonly double _shift = target.HasOutliers
        ? Indices.Median([.. target.Plain[0].Values.Zip(target.Observed[0], (given, bent) => given - target.Unbending[0] * bent)])
        : 0;

    public int Folds => validation.Folds.InRepeat;

    public MetricScore? OfNone { get; private set; }

    public MetricScore Score(int[][] sets)
    {
        float[][][] predictions = validation.Meter.Predictions(sets);
        Answer[] answers = [.. predictions.SelectMany(AnswersOf)];
        OfNone ??= grading.OfNone(answers);
        return grading.Score(answers);
    }

    private IEnumerable<Answer> AnswersOf(float[][] predictions, int fold)
    {
        Folds folds = validation.Folds;
        int[] rows = folds.Each[fold].HeldOut;
        int[] parts = grading.PartsOf(rows, fold, Folds);
        for (int place = 0; place < rows.Length; place++)
        {
            double[] predicted = grading.Classes.Length == 0 ? [Number(predictions, place)] : Probabilities(predictions, place);
            float weight = folds.Weights[Array.BinarySearch(folds.Rows, rows[place])];
            yield return new Answer(grading.LabelOf(rows[place]), weight, predicted, parts[place])
            {
                Called = Array.IndexOf(predicted, predicted.Max()),
            };
        }
    }

    private double Number(float[][] predictions, int place) =>
        target.Plain[0].InOwnUnits(target.FollowsTails ? predictions[1][place] : target.Unbending[0] * predictions[0][place] + _shift);

    private double[] Probabilities(float[][] predictions, int place)
    {
        double[] chances = [.. target.Plain.Select((output, index) => output.InOwnUnits(predictions[index][place]))];
        double[] shares = Array.ConvertAll(target.Plain, output => output.Mean);
        (chances, shares) = chances is [var second] ? ([1 - second, second], [1 - shares[0], shares[0]]) : (chances, shares);
        chances = [.. chances.Zip(shares, (chance, share) => Math.Max(chance, LeastShareOfChance * share))];
        double total = chances.Sum();
        return Array.ConvertAll(chances, chance => chance / total);
    }
}
