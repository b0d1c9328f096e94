using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>The paper's standardised importances.</summary>
/// <param name="ByVariable">By output and then overall; null for a variable that no rule released.</param>
/// <param name="Repetitions">The number of repetitions, B.</param>
/// <param name="Examples">A few of the rule sets, kept to show rules in words.</param>
internal sealed record PaperScores(double[]?[] ByVariable, int Repetitions, List<HeldOutRules> Examples)
{
    public static PaperScores None(int variables) => new(new double[variables][], 0, []);

    public double Overall(int variable) => ByVariable[variable]?[^1] ?? 0;

    /// <summary>The standard error of a mean over a standard deviation.</summary>
    public double StandardError(int variable) => Math.Sqrt((1 + Overall(variable) * Overall(variable) / 2) / Repetitions);
}

/// <summary>Algorithm 1 of Lu and Ishwaran. The comments give its line numbers.</summary>
internal static class PaperImportance
{
    private const int SplitsInBatch = 64;
    private const int FewestRepetitions = 100;
    private const int ExampleSets = 48;

    /// <param name="source">The rule generating procedure.</param>
    /// <param name="target">Its plain outputs are g(Y).</param>
    /// <param name="branches">K, the most rules in a repetition.</param>
    /// <param name="mostRows">Each side of a split is thinned to this many rows.</param>
    /// <param name="workers">The table and the fit.</param>
    public static PaperScores Measure(IRuleSource source, Target target, int branches, int mostRows, WorkerPool workers)
    {
        workers.Context.BeginStage("Releasing rules");
        int splits = source.Splits.Count;

        // An ensemble has far more branches than one repetition takes, so each of its splits can serve several. Its rules are
        // also the same from split to split, so noise would give steady differences: what chance gives is taken away.
        int draws = source.HasEnsembles ? (FewestRepetitions + splits - 1) / splits : 1;
        float[][] outputs = target.PlainValues;
        outputs = source.HasEnsembles ? [.. outputs, .. outputs.Select(output => Kernels.Times(output, output))] : outputs;
        double[] outputWeights = Array.ConvertAll(target.Plain, output => target.Task == VarProTask.Classification ? output.Scale : 1);

        var moments = new Moments?[workers.Table.Variables];
        var examples = new List<HeldOutRules>();
        var batch = new (RuleSet[] Sets, Dictionary<int, double[]>[] Sums)[SplitsInBatch];

        // Line 1: repeat B times. Batches are added in order, which gives the same bits at any thread count.
        for (int first = 0; first < splits; first += SplitsInBatch)
        {
            int count = Math.Min(SplitsInBatch, splits - first);
            workers.ForEach(count, (index, workspace) => batch[index] = Repeat(first + index, workspace), reportProgress: false);
            for (int index = 0; index < count; index++)
            {
                foreach ((int variable, double[] sums) in batch[index].Sums.SelectMany(draw => draw))
                    (moments[variable] ??= new Moments(sums.Length)).Add(sums);
                foreach (RuleSet rules in batch[index].Sets.Take(ExampleSets - examples.Count))
                    examples.Add(new HeldOutRules(rules, source.Splits, first + index));
            }
        }

        // Line 6: each variable's mean over its standard deviation.
        return new PaperScores(Array.ConvertAll(moments, sums => sums?.Standardised(splits * draws)), splits * draws, examples);

        (RuleSet[], Dictionary<int, double[]>[]) Repeat(int split, Workspace workspace)
        {
            // Line 2: split the rows.
            Rng random = workers.Context.Random(RandomStream.Branches, split);
            workspace = workspace.On(workers.Table.SeenBy(source.Splits, split, workers.Context.Cancellation));
            (Range first, Range second) = source.Splits.Arrange(split, workspace.Rows);
            Span<int> growing = random.Thin(workspace.Rows.AsSpan(first), mostRows, workspace.Rows);
            Span<int> heldOut = random.Thin(workspace.Rows.AsSpan(second), mostRows, workspace.Rows.AsSpan(second));

            // Line 3: make rules from the first part.
            RuleSet[] sets = source.Rules(split, growing, workspace, ref random);

            // Line 4: on the second part, compare each rule's mean with its mean after release, and add up K of them.
            var differences = new ReleaseDifferences(sets, target.Outputs);
            for (int set = 0; set < sets.Length; set++)
            {
                workers.Context.Cancellation.ThrowIfCancellationRequested();
                workspace.Sums.Compute(sets[set], heldOut, outputs);
                differences.Take(set, workspace.Sums, lessChance: source.HasEnsembles);
            }
            int[] rules = Indices.Upto(differences.Rules);
            var sums = new Dictionary<int, double[]>[draws];
            for (int draw = 0; draw < draws; draw++)
            {
                random.ShuffleFront(rules, Math.Min(branches, rules.Length));
                sums[draw] = differences.Sum(rules.AsSpan(0, Math.Min(branches, rules.Length)), outputWeights);
            }
            workers.Context.Advance((split + 1.0) / splits);
            return (sets, sums);
        }
    }

    /// <summary>Sums and sums of squares over the repetitions. One that does not mention the variable adds zero.</summary>
    private sealed class Moments(int width)
    {
        private readonly double[] _sums = new double[width];
        private readonly double[] _squares = new double[width];

        public void Add(double[] values)
        {
            for (int cell = 0; cell < width; cell++)
            {
                _sums[cell] += values[cell];
                _squares[cell] += values[cell] * values[cell];
            }
        }

        /// <summary>With no variance the score is 1000, or 0 when the differences are only rounding.</summary>
        public double[] Standardised(int count) =>
            [
                .. _sums.Select(
                    (sum, cell) =>
                    {
                        double mean = sum / count;
                        double deviation = Math.Sqrt(Math.Max(0, _squares[cell] - sum * mean) / (count - 1));
                        return Math.Max(0, mean / Math.Max(deviation, Math.Max(1e-3 * mean, 1e-6)));
                    }
                ),
            ];
    }
}
