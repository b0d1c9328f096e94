using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;
using static VarPro.ML.Tests.Support.RandomTables;

namespace VarPro.ML.Tests.Engine;

/// <summary>The engine against the paper's formulas, worked out the slow way.</summary>
public class ReleaseTests
{
    [Fact]
    public void OnePassGivesEveryRegionAndReleasedRegion() =>
        ForSeeds(
            200,
            random =>
            {
                BinnedTable table = Table(random, random.Next(5, 120), random.Next(1, 6));
                RuleTree tree = Tree(random, table, 5);
                float[][] outputs = Outputs(random, table, random.Next(1, 4));
                int[] rows = [.. Enumerable.Range(0, table.Rows).Where(_ => random.Next(4) > 0)];
                var sums = new ReleaseSums(table, new RowRouter(table));

                sums.Compute(tree, rows, outputs);

                for (int leaf = 0; leaf < tree.Rules; leaf++)
                {
                    int[] inside = Region(table, tree, leaf, -1, rows);
                    Assert.Equal(table.Weight(inside), sums.Weight(leaf), 1e-9);
                    Assert.All(inside, row => Assert.Equal((leaf, leaf), (sums.RuleOfRow[row], tree.RuleOf(table, row))));
                    for (int pair = tree.PairStart[leaf]; pair < tree.PairStart[leaf + 1]; pair++)
                    {
                        int[] released = Region(table, tree, leaf, tree.PairVariable[pair], rows);
                        Assert.Equal(table.Weight(released), sums.ReleasedWeight(leaf, pair), 1e-9);
                        for (int output = 0; output < outputs.Length; output++)
                        {
                            Assert.Equal(
                                released.Sum(row => (double)table.Weights[row] * outputs[output][row]),
                                sums.ReleasedSum(leaf, pair, output),
                                1e-4
                            );
                        }
                    }
                }
            }
        );

    [Fact]
    public void SampledBranchesGiveThePapersWeightedSum() =>
        ForSeeds(
            150,
            random =>
            {
                BinnedTable table = Table(random, random.Next(10, 120), random.Next(2, 6));
                RuleTree tree = Tree(random, table, 5);
                float[][] outputs = Outputs(random, table, 1);
                int[] rows = Indices.Upto(table.Rows),
                    branches = [.. Enumerable.Range(0, tree.Rules).Where(_ => random.Next(3) > 0)];
                var sums = new ReleaseSums(table, new RowRouter(table));
                sums.Compute(tree, rows, outputs);
                var scores = new ReleaseDifferences([tree], 1);
                scores.Take(0, sums, lessChance: false);

                Dictionary<int, double[]> actual = scores.Sum(branches, [1]);

                for (int variable = 0; variable < table.Variables; variable++)
                {
                    Assert.Equal(
                        Delta(table, tree, branches, variable, rows, outputs[0]),
                        actual.GetValueOrDefault(variable)?[0] ?? 0,
                        1e-5
                    );
                }
            }
        );

    [Fact]
    public void TheScoreIsTheMeanOverTheStandardDeviationAcrossSplits() =>
        ForSeeds(
            10,
            random =>
            {
                (BinnedTable table, WorkerPool workers, RowSplits splits, RuleTree[] trees, float[] label) = Splits(random, 100);
                var target = new Target(VarProTask.Regression, ["y"], [label], [new Output(label, 0, 1)]);

                PaperScores scores = PaperImportance.Measure(new OneTreeEach(splits, trees), target, branches: 75, int.MaxValue, workers);

                for (int variable = 0; variable < table.Variables; variable++)
                {
                    double[] deltas =
                    [
                        .. trees.Select(
                            (tree, split) =>
                                Delta(table, tree, Indices.Upto(tree.Rules), variable, Side(table, splits, split, heldOut: true), label)
                        ),
                    ];
                    double mean = deltas.Average(),
                        deviation = Math.Sqrt(deltas.Sum(delta => (delta - mean) * (delta - mean)) / (deltas.Length - 1));
                    Assert.Equal(mean / deviation, scores.Overall(variable), 1e-4);
                }
            }
        );

    [Fact]
    public void RowWiseEvidenceMatchesItsDefinition() =>
        ForSeeds(
            10,
            random =>
            {
                // With 100 rows the shrinkage is 10, times the share of the squares that a tree leaves.
                (BinnedTable table, WorkerPool workers, RowSplits splits, RuleTree[] trees, float[] label) = Splits(random, 19);
                table = new BinnedTable(table.Rows, table.Columns, table.VariableOfColumn, table.Variables)
                {
                    Weights = [.. table.Weights.Select(_ => 1f)],
                    Units = table.Units,
                };
                double Left(RuleTree tree, int split)
                {
                    int[] growing = Side(table, splits, split, heldOut: false);
                    IEnumerable<float[]> leaves = growing.GroupBy(
                        row => tree.RuleOf(table, row),
                        (_, rows) => rows.Select(row => label[row]).ToArray()
                    );
                    return leaves.Sum(leaf => leaf.Sum(value => Math.Pow(value - leaf.Average(), 2)))
                        / growing.Sum(row => label[row] * label[row]);
                }
                double[] left = [.. trees.Select(Left)];
                double Prediction(int row, int released) =>
                    Enumerable
                        .Range(0, splits.Count)
                        .Where(split => splits.IsHeldOut(split, row))
                        .Average(split =>
                        {
                            int[] growing = Side(table, splits, split, heldOut: false);
                            int[] Rows(int variable) => Region(table, trees[split], trees[split].RuleOf(table, row), variable, growing);
                            int inside = Rows(-1).Length;
                            return inside == 0 ? 0 : inside / (inside + 10 * left[split]) * table.Mean(Rows(released), label);
                        });

                workers = new WorkerPool(table, workers.Context);
                Ensemble[] ensembles =
                [
                    .. trees.Select(
                        (tree, split) => new Ensemble(split, table, [tree], LearningRate: 1, Side(table, splits, split, heldOut: false), [])
                    ),
                ];
                ReleasedModel model = BoostedRelease.Fit(ensembles, splits, [label], workers);
                ReleaseGain[]?[] gains = ReleaseGains.Measure(model, Indices.Upto(table.Rows), [label], workers);

                double[] whole = [.. Enumerable.Range(0, table.Rows).Select(row => Prediction(row, -1))];
                double variance = whole.Select((predicted, row) => Math.Pow(label[row] - predicted, 2)).Average();
                for (int variable = 0; variable < table.Variables; variable++)
                {
                    double[] released = [.. Enumerable.Range(0, table.Rows).Select(row => Prediction(row, variable))];
                    double gain = whole.Select((predicted, row) => (predicted - released[row]) * (label[row] - released[row])).Sum();
                    double luck = whole
                        .Select((predicted, row) => Math.Pow((predicted - released[row]) * (label[row] - predicted), 2))
                        .Sum();
                    Assert.Equal(gain / variance, gains[variable]![1].Gain, 1e-4);
                    Assert.Equal(Math.Sqrt(luck) / variance, gains[variable]![1].StandardError, 1e-4);
                }
            }
        );

    [Fact]
    public void DifferencesThatNeverVaryGiveAFiniteScore()
    {
        // Every split holds out whole pairs of a 0 and a 1, so every repetition sees the same difference.
        var data = new Dataset(
            new() { ["x"] = Enumerable.Range(0, 40).Select(row => row % 2f).ToArray() },
            Enumerable.Range(0, 40).Select(row => row % 2f).ToArray(),
            []
        );
        IDataView pairs = data.Columns().With("pair", Enumerable.Range(0, 40).Select(row => row / 2).ToArray());

        VarProResult result = pairs.Rank(["x"], VarProOptions.Paper with { RowGroupColumnName = "pair" });

        Assert.Equal(1000, result["x"].Importance, 1e-6);
    }

    private static float[][] Outputs(Random random, BinnedTable table, int count) =>
        Draws.Repeat(count, () => Draws.Repeat(table.Rows, () => (float)random.Normal()));

    private static (BinnedTable, WorkerPool, RowSplits, RuleTree[], float[]) Splits(Random random, int count)
    {
        BinnedTable table = Table(random, 100, 4);
        var workers = new WorkerPool(table, new FitContext(random.Next(), threads: 2));
        return (
            table,
            workers,
            workers.Splits(count, RowSplits.FullRing, RandomStream.PaperSplits),
            Draws.Repeat(count, () => Tree(random, table, 3)),
            Outputs(random, table, 1)[0]
        );
    }

    private static int[] Side(BinnedTable table, RowSplits splits, int split, bool heldOut) =>
        [.. Enumerable.Range(0, table.Rows).Where(row => splits.IsHeldOut(split, row) == heldOut)];

    /// <summary>The sum over rules of (m_k / sum of m) times the absolute difference of the two means.</summary>
    private static double Delta(BinnedTable table, RuleTree tree, int[] branches, int variable, int[] rows, float[] label)
    {
        double total = 0,
            sum = 0;
        foreach (int leaf in branches)
        {
            if (Region(table, tree, leaf, -1, rows) is not { Length: > 0 } inside)
                continue;
            total += table.Weight(inside);
            sum +=
                table.Weight(inside) * Math.Abs(table.Mean(Region(table, tree, leaf, variable, rows), label) - table.Mean(inside, label));
        }
        return total > 0 ? sum / total : 0;
    }

    private sealed class OneTreeEach(RowSplits splits, RuleTree[] trees) : IRuleSource
    {
        public RowSplits Splits => splits;

        public bool HasEnsembles => false;

        public RuleSet[] Rules(int split, Span<int> growing, Workspace workspace, ref Rng random) => [trees[split]];
    }
}
