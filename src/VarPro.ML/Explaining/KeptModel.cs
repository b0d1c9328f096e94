using VarPro.ML.Data;
using VarPro.ML.Importance;
using VarPro.ML.Running;
using VarPro.ML.Targets;
using VarPro.ML.Trees;
using VarPro.ML.Validation;

namespace VarPro.ML.Explaining;

/// <summary>Boosted trees on the kept variables alone, in each fold, released as the importance's are but in the target's own units.</summary>
/// <param name="Released">The trees. Their features are the kept variables.</param>
/// <param name="Folds">The folds, and the rows that stand for a large table.</param>
/// <param name="Pairs">The table's columns that the trees split on one after the other, the best first.</param>
/// <param name="Gains">By column of the table, how much the trees owe to it.</param>
internal sealed record KeptModel(ReleasedModel Released, Folds Folds, (int First, int Second)[] Pairs, double[] Gains)
{
    private const int MostPairs = 100;

    /// <param name="variables">The kept variables.</param>
    /// <param name="importances">Their importances. Of many variables, the trees try the weak ones less often.</param>
    /// <param name="alsoRead">Columns that the model must read, whether or not its trees do.</param>
    /// <param name="target">The target.</param>
    /// <param name="workers">The table and the fit.</param>
    public static KeptModel Fit(int[] variables, double[] importances, int[] alsoRead, Target target, WorkerPool workers)
    {
        workers.Context.BeginStage("Growing trees on the selected features");
        BinnedTable table = workers.Table;
        int[] featureOf = Indices.PlacesOf(variables, table.Variables);
        var sampler = new ColumnSampler(
            table.ShareAmongColumns(variable => featureOf[variable] < 0 ? 0 : Math.Clamp(importances[featureOf[variable]], 0.2, 3))
        );

        // Releasing a rule that also holds a correlated feature leaves part of the effect behind. So rules on one column come first,
        // and take the main effects whole.
        var plan = new BoostingPlan(sampler)
        {
            FirstRounds = 24,
            Rounds = 24,
            LearningRate = 0.3,
        };
        var folds = Folds.For(target, workers, mostRepeats: 1);
        float[][] outputs = target.PlainValues;
        var boosted = new BoostedTrees[folds.InRepeat];
        var ensembles = new Ensemble[boosted.Length];
        workers.ForEach(boosted.Length, (fold, workspace) =>
        {
            Rng random = workers.Context.Random(RandomStream.Explanation, fold);
            workspace = workspace.On(folds.Each[fold].Table);
            boosted[fold] = Boosting.Fit(folds.Each[fold].Growing, [], outputs, plan, random, workers, workspace);

            // The folds' own sample favours rare classes, which would bias the estimates.
            Span<int> growing = workspace.Rows.AsSpan(folds.Splits.Arrange(fold, workspace.Rows).Growing);
            growing = workers.Context.Random(RandomStream.ReleaseRows, fold).Thin(growing, WorkerPool.MostRowsInTree, growing);
            ensembles[fold] = new Ensemble(fold, folds.Each[fold].Table, boosted[fold].Trees, plan.LearningRate, [.. growing], []);
        });
        workers.Context.BeginStage("Releasing the selected features");
        return new KeptModel(
            BoostedRelease.Fit(ensembles, folds.Splits, outputs, workers, variables, alsoRead),
            folds,
            PathSummary.Pairs(boosted, MostPairs),
            PathSummary.FittedGains(boosted, table)
        );
    }

    /// <summary>Writes a row's bins, and returns the fold that held it out.</summary>
    public int Read(int row, byte[] bins)
    {
        int fold = Enumerable.Range(0, Folds.InRepeat).First(fold => Folds.Splits.IsHeldOut(fold, row));
        Folds.Each[fold].Table.BinsOf(row, Released.Columns, bins);
        return fold;
    }
}
