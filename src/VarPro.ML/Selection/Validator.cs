using VarPro.ML.Results;
using VarPro.ML.Running;
using VarPro.ML.Validation;

namespace VarPro.ML.Selection;

/// <summary>Cross-validates nested sets of variables, for either plan, and turns the curve into the validated Z0.</summary>
internal sealed class Validator
{
    private readonly Problem _problem;
    private readonly CrossValidation _validation;

    public Validator(Problem problem)
    {
        _problem = problem;
        Folds = Folds.For(problem.Target, problem.Workers);
        Elimination = new Elimination(problem.Workers, problem.Target.Observed, problem.GivenWeights(), problem.AlwaysKept);
        _validation = new CrossValidation(Elimination, Folds, problem.Target, problem.Workers);
    }

    public Folds Folds { get; }

    public Elimination Elimination { get; }

    /// <param name="rankings">By fold, a fixed ranking made from its growing rows; null to let the trees rank.</param>
    public ValidatedPaths Run(double[][]? rankings = null) => _validation.Run(rankings);

    /// <summary>Adds the validated Z0, after measuring the sets where the curve often turns sharply.</summary>
    public Scores WithZ0(Scores scores, ValidatedPaths validated)
    {
        int proven = Importances(scores).Count(importance => importance > VarProCutoff.UsualZ0);
        bool wantsSmallest = _problem.Options.Cutoff.Needs == CutoffNeeds.EliminationOrder;
        IEnumerable<int> small = Enumerable.Range(1, wantsSmallest ? Math.Min(proven, Redundancy.SmallSet) : 0);
        return WithZ0(scores, validated, [proven, .. small]);
    }

    /// <summary>Adds the validated Z0. Only the further sizes need more models.</summary>
    public Scores WithZ0(Scores scores, ValidatedPaths validated, int[] furtherSizes)
    {
        double[] importances = Importances(scores);
        (VarProSkillPoint[] curve, VarProSkillPoint[]? bent) = _validation.Curves(validated, furtherSizes);
        var size = new ValidatedSize(
            validated,
            importances,
            Elimination.Variables,
            scores.Tests,
            _problem.Workers.Table.Units.InTime is not null
        );
        (int kept, string? caution) = size.Choose(curve, bent);
        double z0 = kept <= size.Proven ? VarProCutoff.UsualZ0 : Z0Keeping(kept, importances);
        return scores with { Validation = new ValidationSummary(z0, curve, bent, caution) };
    }

    /// <summary>Adds the order of prediction. Given rules keep their own ranking.</summary>
    /// <param name="scores">The plan's scores.</param>
    /// <param name="added">By variable, how much it adds to the others.</param>
    public Scores WithOrder(Scores scores, double[] added) =>
        scores with
        {
            EliminationOrder = Elimination.AlwaysKeptFirst(
                PredictionOrder.Of(added, _problem.GivenRules is null ? Elimination : null, Folds, _problem.Workers)
            ),
        };

    /// <summary>A variable that is always kept counts as proven.</summary>
    private double[] Importances(Scores scores)
    {
        double[] importances = Array.ConvertAll(scores.ByVariable, score => score.Importance);
        foreach (int variable in _problem.AlwaysKept.Intersect(Elimination.Variables))
            importances[variable] = double.MaxValue;
        return importances;
    }

    /// <summary>The shortest decimal that keeps the top so many and their ties; 0 if that takes a zero importance or all.</summary>
    private double Z0Keeping(int count, double[] importances)
    {
        double last = importances[Indices.Top(importances, count)[^1]];
        double next = importances.Where(importance => importance < last).DefaultIfEmpty(0).Max();
        if (last == 0 || (next == 0 && count == _problem.Workers.Table.UsableVariables))
            return 0;
        for (int digits = 1; digits <= 15; digits++)
        {
            double z0 = Math.Truncate(Math.BitDecrement(last) * Math.Pow(10, digits)) / Math.Pow(10, digits);
            if (z0 >= next && z0 < last && z0 > 0)
                return z0;
        }
        return (next + last) / 2;
    }
}
