using VarPro.ML.Evaluation;
using VarPro.ML.Input;

namespace VarPro.ML.Selection;

/// <summary>Gives each step of an order its held-out figure.</summary>
/// <param name="shown">The metric that the figures are given in.</param>
/// <param name="isUsersMetric">Whether sets are compared in the user's terms, and not by our own skill.</param>
/// <param name="variables">The variables.</param>
internal sealed class PathFigures(VarProMetric shown, bool isUsersMetric, InputVariable[] variables)
{
    /// <summary>Every size up to this is measured.</summary>
    public const int EverySize = 20;

    /// <summary>Uses only the sizes that a trainer has been fitted on. The others follow the shape of our own learner's path.</summary>
    public static VarProPath Known(FeatureOrder order, Evaluator trainer, InputVariable[] variables, VarProPath ours)
    {
        double[] skills = [-ours.LossOfNone!.Value, .. ours.Steps.Select(step => -step.Loss.Loss)];
        for (int size = 1; size < skills.Length; size++)
            skills[size] = Math.Max(skills[size], skills[size - 1] + SkillLoss.Negligible / size);
        int[] sizes = [.. trainer.FittedSizes.Where(size => trainer.HasFitted(order.Sets(size)))];
        return new PathFigures(trainer.Metric.Metric, isUsersMetric: true, variables).Of(order, trainer, sizes, size => skills[size]);
    }

    /// <summary>Measures every small size, some others, and a few of the large ones.</summary>
    public VarProPath Measure(FeatureOrder order, Evaluator evaluator, int[] others)
    {
        int all = order.Variables.Length;
        return Of(
            order,
            evaluator,
            [.. Enumerable.Range(1, EverySize).Concat(others).Where(size => size < all), .. Elimination.Sizes(all)]
        );
    }

    private VarProPath Of(FeatureOrder order, Evaluator evaluator, int[] wanted, Func<int, double>? scale = null)
    {
        Evaluator inMetric = evaluator.By(shown);
        int[] sizes = [.. wanted.Append(0).Distinct().Order().Where(size => double.IsFinite(evaluator.Score(order.Sets(size)).Value))];
        SkillLoss[] losses = Array.ConvertAll(sizes, size => evaluator.LossOf(evaluator.Score(order.Sets(size))));
        VarProComparison[] figures = Array.ConvertAll(sizes, size => inMetric.Compare(inMetric.Score(order.Sets(size))));
        VarProPathStep StepOf(int variable, int before)
        {
            double At(Func<int, double> valueAt) => SizeSearch.Interpolate(sizes, valueAt, before + 1, scale);
            return new(
                variables[variable].Name,
                At(place => figures[place].WithKept),
                At(place => figures[place].StandardError),
                new SkillLoss(At(place => losses[place].Loss), At(place => losses[place].StandardError)),
                isMeasured: Array.BinarySearch(sizes, before + 1) >= 0
            );
        }
        return new VarProPath(inMetric.Metric.Name, shown.HigherIsBetter, inMetric.All.Value, [.. order.Variables.Select(StepOf)])
        {
            SkillUnit = isUsersMetric ? evaluator.SkillUnit : null,
            IsWinsorized = evaluator.Metric.Metric == VarProMetric.WinsorizedRSquared,
            LossOfNone = sizes is [0, ..] ? losses[0].Loss : null,
        };
    }
}
