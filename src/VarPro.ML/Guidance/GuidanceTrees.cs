using System.Runtime.CompilerServices;
using VarPro.ML.Rules;
using VarPro.ML.Running;
using VarPro.ML.Trees;

namespace VarPro.ML.Guidance;

/// <summary>The tree half of guidance: which columns shallow trees split on, and which still matter after boosting.</summary>
internal sealed class GuidanceTrees
{
    private const int BoostedRuns = 4,
        BoostedTrees = 60;
    private const float BoostingRate = 0.1f;

    private readonly Workshop _workshop;
    private readonly float[][] _outputs;
    private readonly int[] _allRows;
    private readonly int _columns;
    private readonly ColumnSampler _sampler;

    public GuidanceTrees(Workshop workshop, float[][] outputs)
    {
        (_workshop, _outputs, _allRows, _columns) = (workshop, outputs, Indices.Upto(workshop.Table.Rows), workshop.Table.OwnColumns);
        // When a node cannot try every column, those that do best alone are tried most often.
        _sampler = new ColumnSampler(
            _columns > workshop.MostCandidates
                ? Array.ConvertAll(GainsAlone(outputs), gain => 1 + Math.Min(gain * gain, 10_000))
                : [.. Enumerable.Repeat(1.0, _columns)]
        );
    }

    /// <summary>Each column's splits and their total gain, in a shallow forest.</summary>
    public (double[] Counts, double[] Gains) Shallow(int trees, int depth, double candidates)
    {
        _workshop.Context.BeginStage("Guiding: shallow forest");
        var shape = new TreeShape(depth, MinRowsToSplit: 4, _workshop.MinLeaf(5), _workshop.Candidates(candidates));
        var splits = new List<(int Column, double Gain)>[trees];
        _workshop.ForEach(trees, (index, workspace) =>
        {
            Rng random = _workshop.Context.Random(RandomStream.GuidanceSplits, index);
            Grow(workspace, 0.632, _outputs, shape, ref random, splits[index] = []);
        });
        return Totals(splits);
    }

    /// <summary>Each column's gain in boosted trees, which find the weak columns that strong ones hide, and what they leave unexplained.</summary>
    public (double[] Gains, float[][] Residuals) Boosted()
    {
        _workshop.Context.BeginStage("Guiding: boosting");
        var shape = new TreeShape(MaxDepth: 4, MinRowsToSplit: 4, _workshop.MinLeaf(5), _workshop.Candidates(_columns));
        var splits = new List<(int Column, double Gain)>[BoostedRuns];
        float[][] firstResiduals = [];
        int done = 0;
        _workshop.ForEach(
            BoostedRuns,
            (run, workspace) =>
            {
                Rng random = _workshop.Context.Random(RandomStream.GuidanceTrees, run);
                float[][] residuals = workspace.CopyOf(_outputs);
                splits[run] = [];
                LeafVisitor step = (_, rows) => Step(rows, residuals, _workshop.Table.Weights);
                for (int index = 0; index < BoostedTrees; index++)
                {
                    RuleTree tree = Grow(workspace, 0.5, residuals, shape, ref random, splits[run]);
                    _allRows.CopyTo(workspace.Rows, 0);
                    tree.Route(workspace.Rows, _workshop.Table, workspace.Router, step);
                    _workshop.Context.Advance(Interlocked.Increment(ref done) / (double)(BoostedRuns * BoostedTrees));
                }
                if (run == 0)
                    firstResiduals = Array.ConvertAll(residuals, values => (float[])values.Clone());
            },
            reportProgress: false
        );
        return (Totals(splits).Gains, firstResiduals);
    }

    /// <summary>The gain of each column's best single split on all rows, which for noise is seldom above 20.</summary>
    public double[] GainsAlone(float[][] outputs)
    {
        var gains = new double[_columns];
        int runs = Math.Min(_workshop.Context.Threads, _columns);
        _workshop.ForEach(
            runs,
            (run, workspace) => workspace.Grower.ScanColumns(_allRows, outputs, _workshop.MinLeaf(10), run, runs, gains),
            reportProgress: false
        );
        return gains;
    }

    private RuleTree Grow(Workspace workspace, double share, float[][] outputs, TreeShape shape, ref Rng random, List<(int, double)> splits)
    {
        Span<int> rows = random.Thin(_allRows, Math.Min((int)(share * _allRows.Length), Workshop.MostRowsInTree), workspace.Sample);
        RuleTree tree = workspace.Grower.Grow(rows, outputs, shape, _sampler, ref random);
        for (int split = 0; split < tree.Splits.Length; split++)
            splits.Add((tree.Splits[split].Column, workspace.Grower.Gains[split]));
        return tree;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Step(ReadOnlySpan<int> rows, float[][] residuals, float[] weights)
    {
        foreach (float[] residual in residuals)
        {
            float step = BoostingRate * (float)MeanForest.Mean(rows, residual, weights, shrinkage: 1);
            foreach (int row in rows)
                residual[row] -= step;
        }
    }

    private (double[] Counts, double[] Gains) Totals(List<(int Column, double Gain)>[] splits)
    {
        var (counts, gains) = (new double[_columns], new double[_columns]);
        foreach (List<(int Column, double Gain)> some in splits)
        {
            foreach ((int column, double gain) in some)
                (counts[column], gains[column]) = (counts[column] + 1, gains[column] + gain);
        }
        return (counts, gains);
    }
}
