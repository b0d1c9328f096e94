using VarPro.ML.Data;
using VarPro.ML.Importance;
using VarPro.ML.Rules;
using VarPro.ML.Running;
using VarPro.ML.Targets;
using VarPro.ML.Trees;
using VarPro.ML.Validation;

namespace VarPro.ML.Explaining;

/// <summary>Boosted trees on the kept variables alone, in each fold, released as the importance's are but in the target's own units.</summary>
/// <param name="Variables">The kept variables, which are the model's features.</param>
/// <param name="Columns">The table's column behind each of the model's.</param>
/// <param name="Folds">The splits, and the rows that stand for a large table.</param>
/// <param name="Trees">By fold, its trees.</param>
/// <param name="Pairs">The table's columns that the trees split on one after the other, the best first.</param>
/// <param name="Gains">By column of the table, how much the trees owe to it.</param>
internal sealed record KeptModel(
    int[] Variables,
    int[] Columns,
    Folds Folds,
    ModelTree[][] Trees,
    (int First, int Second)[] Pairs,
    double[] Gains
)
{
    /// <param name="variables">The kept variables.</param>
    /// <param name="importances">Their importances. Of many variables, the trees try the weak ones less often.</param>
    /// <param name="alsoRead">Columns that the model must read, whether or not its trees do.</param>
    /// <param name="target">The target.</param>
    /// <param name="workers">The table and the fit.</param>
    public static KeptModel Fit(int[] variables, double[] importances, int[] alsoRead, Target target, WorkerPool workers)
    {
        workers.Context.BeginStage("Growing trees on the selected features");
        BinnedTable table = workers.Table;
        Dictionary<int, int> featureOf = PlacesOf(variables);
        var sampler = new ColumnSampler(
            table.ShareAmongColumns(variable =>
                featureOf.TryGetValue(variable, out int feature) ? Math.Clamp(importances[feature], 0.2, 3) : 0
            )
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
        var boosted = new BoostedTrees[Folds.InRepeat];
        workers.ForEach(boosted.Length, (fold, workspace) =>
            boosted[fold] = Boosting.Fit(
                folds.Side(fold, heldOut: false),
                [],
                outputs,
                plan,
                workers.Context.Random(RandomStream.Explanation, fold),
                workers,
                workspace
            )
        );
        ReleasedModel[] released = BoostedRelease.Fit(
            [.. boosted.Select((model, fold) => new Ensemble(fold, model.Trees, plan.LearningRate))],
            folds.Splits,
            outputs,
            workers,
            "Releasing the selected features"
        );

        var used = new SortedSet<int>(alsoRead);
        foreach (RuleTree tree in boosted.SelectMany(model => model.Trees))
        {
            foreach (Split split in tree.Splits)
                used.Add(split.Column);
        }
        int[] columns = [.. used];
        Dictionary<int, int> placeOfColumn = PlacesOf(columns);
        return new KeptModel(
            variables,
            columns,
            folds,
            Array.ConvertAll(released, model => Array.ConvertAll(model.Rounds, round => Flattened(round, placeOfColumn, featureOf))),
            PathSummary.Pairs(boosted),
            PathSummary.FittedGains(boosted, table)
        );
    }

    /// <summary>Writes a row's bins, and returns the fold that held it out.</summary>
    public int Read(BinnedTable table, int row, byte[] bins)
    {
        for (int column = 0; column < bins.Length; column++)
            bins[column] = table.Columns[Columns[column]].BinAt(row);
        int fold = 0;
        while (!Folds.Splits.IsHeldOut(fold, row))
            fold++;
        return fold;
    }

    private static Dictionary<int, int> PlacesOf(int[] items)
    {
        var places = new Dictionary<int, int>();
        foreach (int item in items)
            places[item] = places.Count;
        return places;
    }

    private static ModelTree Flattened(BoostingRound round, Dictionary<int, int> placeOfColumn, Dictionary<int, int> featureOf)
    {
        ReadOnlySpan<Split> splits = ((RuleTree)round.Rules).Splits;
        var tree = new ModelTree(
            new int[splits.Length],
            new ulong[BinSet.Words * splits.Length],
            new int[2 * splits.Length],
            round.Values,
            round.Rules.PairStart,
            Array.ConvertAll(round.Rules.PairVariable, variable => featureOf[variable]),
            round.Effects
        );
        for (int node = 0; node < splits.Length; node++)
        {
            tree.Columns[node] = placeOfColumn[splits[node].Column];
            tree.Children[2 * node] = splits[node].Right;
            tree.Children[2 * node + 1] = splits[node].Left;
            for (int word = 0; word < BinSet.Words; word++)
                tree.LeftBins[BinSet.Words * node + word] = splits[node].LeftBins.Word(word);
        }
        return tree;
    }
}
