using VarPro.ML.Evaluation;
using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Explain;

/// <summary>
/// Boosted trees on the kept variables alone, in each fold, released as the importance's are but in the target's own units.
/// </summary>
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
        var folds = Folds.For(table, target, workers.Context, mostRepeats: 1);
        float[][] outputs = target.PlainValues;
        var boosted = new BoostedTrees[folds.InRepeat];
        var ensembles = new Ensemble[boosted.Length];
        workers.ForEach(boosted.Length, (fold, workspace) =>
        {
            Rng random = workers.Context.Random(RandomStream.Explanation, fold);
            workspace = workspace.On(folds.Each[fold].Table);
            boosted[fold] = Boosting.Fit(folds.Each[fold].Growing, [], outputs, plan, random, workers, workspace);
            int[] growing = workspace.Rows[folds.Splits.Arrange(fold, workspace.Rows).Growing];
            ensembles[fold] = new Ensemble(fold, folds.Each[fold].Table, boosted[fold].Trees, plan.LearningRate, growing, []);
        });
        return new KeptModel(
            BoostedRelease.Fit(ensembles, folds.Splits, outputs, workers, variables, alsoRead),
            folds,
            SplitGains.Pairs(boosted, MostPairs),
            SplitGains.FittedGains(boosted, table)
        );
    }

    /// <summary>Reads the rows of the table that this model's was sampled from, each for the fold that held out its unit.</summary>
    /// <param name="whole">That table.</param>
    /// <param name="sampled">Where the sample's rows are in it, ascending.</param>
    /// <param name="positions">Where its rows are in the data.</param>
    public SeenRows Reader(BinnedTable whole, int[] sampled, RowPositions positions)
    {
        BinnedTable taught = sampled.Length == whole.Rows ? whole : whole.TaughtBy(_ => true, CancellationToken.None);
        var placeOfUnit = new int[whole.Units.Count];
        for (int place = 0; place < sampled.Length; place++)
            placeOfUnit[whole.Units.UnitOfRow[sampled[place]]] = place;
        return (position, bins) =>
        {
            int row = positions.RowAt(position);
            if (row < 0)
                return null;
            int place = Array.BinarySearch(sampled, row) is >= 0 and var found ? found : placeOfUnit[whole.Units.UnitOfRow[row]];
            int fold = Enumerable.Range(0, Folds.InRepeat).First(fold => Folds.Splits.IsHeldOut(fold, place));
            (sampled.Length == whole.Rows ? Folds.Each[fold].Table : taught).BinsOf(row, Released.Columns, bins);
            return fold;
        };
    }
}
