using VarPro.ML.Inference;
using VarPro.ML.Results;
using VarPro.ML.Running;
using VarPro.ML.Trees;
using VarPro.ML.Validation;

namespace VarPro.ML.Selection;

/// <summary>Cross-validates nested sets of variables, for either plan, and turns the curve into cutoffs.</summary>
internal sealed class Validator
{
    private const double UsualZ0 = 2;
    private const int SmallSets = 10;

    // The reliance score of the variables that hold four fifths of a model's gain.
    private const double LeanedOn = 0.9;

    // The standard errors by which dropping what a model leans on must be shown to be harmless.
    private const double Proof = 1.5;

    // A generous false discovery rate: any hint of signal among the unproven variables keeps the burden of proof on dropping.
    private const double SignOfSignal = 0.3;

    // Below this many standard errors above guessing no set predicts, and so none is needed.
    private const double LeastSkillZ = 3;

    private readonly FitInputs _inputs;
    private readonly CrossValidation _validation;

    public Validator(FitInputs inputs)
    {
        _inputs = inputs;
        Folds = Folds.For(inputs.Target, inputs.Workers);
        Elimination = new Elimination(inputs.Workers, inputs.Target.Observed, inputs.GivenWeights(), inputs.AlwaysKept);
        _validation = new CrossValidation(Elimination, Folds, inputs.Target, inputs.Workers);
    }

    public Folds Folds { get; }

    public Elimination Elimination { get; }

    /// <param name="rankings">By fold, a fixed ranking made from its growing rows; null to let the trees rank.</param>
    public ValidatedPaths Run(double[][]? rankings = null) => _validation.Run(rankings);

    /// <summary>Adds the validated Z0 to a plan's scores, and the order of elimination if the cutoff needs it.</summary>
    /// <param name="scores">The plan's scores.</param>
    /// <param name="validated">What cross-validation found.</param>
    /// <param name="isRankingFixed">Whether the folds kept to one ranking, which the last elimination then does too.</param>
    public Scores Complete(Scores scores, ValidatedPaths validated, bool isRankingFixed)
    {
        double[] importances = Importances(scores);
        int proven = importances.Count(importance => importance > UsualZ0);
        bool wantsSmallest = _inputs.Options.Cutoff.Needs == CutoffNeeds.EliminationOrder;

        // The curve often turns sharply at the number of proven variables, and among the smallest sets each variable counts.
        return WithZ0(scores, validated, [proven, .. Enumerable.Range(1, wantsSmallest ? Math.Min(proven, SmallSets) : 0)]) with
        {
            EliminationOrder = wantsSmallest
                ? Eliminate(validated, Array.ConvertAll(scores.ByVariable, score => score.Importance), isRankingFixed)
                : null,
        };
    }

    /// <summary>Adds the validated Z0. Only the further sizes need more models.</summary>
    public Scores WithZ0(Scores scores, ValidatedPaths validated, int[] furtherSizes)
    {
        double[] importances = Importances(scores);
        int proven = importances.Count(importance => importance > UsualZ0);
        VarProSkillPoint[] curve = _validation.Curve(validated, furtherSizes);
        int kept =
            validated.SkillZ < LeastSkillZ
                ? proven
                : SetSize.Harmless(
                    curve,
                    proven,
                    Presumed(validated, importances),
                    HasUnprovenSignal(importances, scores.Tests) ? Proof : 0
                );
        return scores with { Validation = new ValidationSummary(kept <= proven ? UsualZ0 : Z0Keeping(kept, importances), curve) };
    }

    /// <summary>A variable that is always kept counts as proven.</summary>
    private double[] Importances(Scores scores)
    {
        double[] importances = Array.ConvertAll(scores.ByVariable, score => score.Importance);
        foreach (int variable in _inputs.AlwaysKept.Intersect(Elimination.Variables))
            importances[variable] = double.MaxValue;
        return importances;
    }

    /// <summary>Whether any unproven variable goes with the target. If none does, the burden of proof is lifted.</summary>
    private bool HasUnprovenSignal(double[] importances, TestResults? tests) =>
        tests is null
        || Probabilities
            .QValues([
                .. Elimination
                    .Variables.Where(variable => importances[variable] <= UsualZ0)
                    .Select(variable => Math.Exp(-tests.Marginal[variable])),
            ])
            .Any(q => q < SignOfSignal);

    /// <summary>
    /// A linear model leans on all the variables. No model leans on more than there are rows, though the folds' models together
    /// may.
    /// </summary>
    private int Presumed(ValidatedPaths validated, double[] importances)
    {
        if (validated.IsLinear)
            return Elimination.Variables.Length;
        double[] reliance = DefaultScore.RelianceScores(validated.Reliance);
        return Math.Min(
            _inputs.Workers.Table.Rows,
            importances.Where((importance, variable) => importance > UsualZ0 || reliance[variable] > LeanedOn).Count()
        );
    }

    /// <summary>
    /// The shortest decimal that keeps the top so many, and any that tie with the last; 0 if that takes a zero importance or
    /// all.
    /// </summary>
    private double Z0Keeping(int count, double[] importances)
    {
        double last = importances[Indices.Top(importances, count)[^1]];
        double next = importances.Where(importance => importance < last).DefaultIfEmpty(0).Max();
        if (last == 0 || (next == 0 && count == _inputs.Workers.Table.UsableVariables))
            return 0;
        for (int digits = 1; digits <= 15; digits++)
        {
            double z0 = Math.Round(Math.BitDecrement(last), digits, MidpointRounding.ToZero);
            if (z0 >= next && z0 < last && z0 > 0)
                return z0;
        }
        return (next + last) / 2;
    }

    private int[] Eliminate(ValidatedPaths validated, double[] importances, bool isRankingFixed)
    {
        WorkerPool workers = _inputs.Workers;
        workers.Context.BeginStage("Eliminating features");
        int done = 0;
        EliminationPath path = Elimination.Run(
            new FoldRows(Folds.Rows, [], workers.Context.Random(RandomStream.Elimination, -1)),
            isRankingFixed ? importances : null,
            workers.WorkspaceOf(0),
            () => workers.Context.Advance(++done / (double)Elimination.Sizes.Length),
            importances
        );

        // A variable with no split weight took no part, and counts as having left first.
        return [.. (validated.IsLinear ? path.OrderByTrend : path.Order).Union(workers.Table.VariableOfColumn[..workers.Table.OwnColumns])];
    }
}
