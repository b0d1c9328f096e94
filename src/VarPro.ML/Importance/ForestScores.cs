using VarPro.ML.Rules;
using VarPro.ML.Running;
using VarPro.ML.Targets;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>Algorithm 1: over the repetitions, the mean of each variable's weighted release difference over its standard deviation.</summary>
internal sealed class ForestScores
{
    private const int SplitsInBatch = 64,
        FewestRepetitions = 100,
        ExampleTrees = 12;

    private readonly double[]?[] _sums,
        _squares;
    private readonly int _outputs,
        _draws;

    public ForestScores(IRuleSource source, Target target, VarProOptions options, Workshop workshop)
    {
        workshop.Context.BeginStage("Releasing rules");
        (_sums, _squares, _outputs) = (new double[workshop.Table.Variables][], new double[workshop.Table.Variables][], target.Outputs);
        int splits = source.ForestSplits.Count;
        // An ensemble has far more branches than one repetition takes, so each of its splits serves several.
        int draws = _draws = source.HasEnsembles ? (FewestRepetitions + splits - 1) / splits : 1;
        Repetitions = splits * draws;
        bool isPaper = options.Method == VarProMethod.Paper;
        float[][] plain = target.PlainValues,
            heldOutputs = isPaper || plain[0] == target.Observed[0] ? plain : [.. target.Observed, .. plain];
        double[] outputWeights = Array.ConvertAll(target.Plain, output => target.Task == VarProTask.Classification ? output.Scale : 1);

        var batch = new (RuleSet[] Sets, Dictionary<int, double[]>[] Draws)[SplitsInBatch];
        for (int first = 0; first < splits; first += SplitsInBatch)
        {
            int count = Math.Min(SplitsInBatch, splits - first);
            workshop.ForEach(
                count,
                (index, workspace) =>
                {
                    batch[index] = Score(first + index, workspace);
                    workshop.Context.Advance((first + index + 1.0) / splits);
                },
                reportProgress: false
            );
            // Adding in a fixed order gives the same bits at any thread count.
            for (int index = 0; index < count; index++)
            {
                Array.ForEach(batch[index].Draws, Add);
                foreach (RuleSet rules in batch[index].Sets.Take((isPaper ? 4 : 1) * ExampleTrees - Examples.Count))
                    Examples.Add(new HeldOutRules(rules, source.ForestSplits, first + index));
            }
        }

        (RuleSet[], Dictionary<int, double[]>[]) Score(int split, Workspace workspace)
        {
            Rng random = workshop.Context.Random(RandomStream.Branches, split);
            int grown = source.ForestSplits.Arrange(split, workspace.Rows);
            Span<int> growing = workspace.Rows.AsSpan(0, grown),
                heldOut = workspace.Rows.AsSpan(grown);
            if (!isPaper)
            {
                growing = random.Thin(growing, Workshop.MostRowsInTree, growing);
                heldOut = random.Thin(heldOut, Workshop.MostRowsInTree, heldOut);
            }
            RuleSet[] sets = source.Forest(split, growing, workspace, ref random);
            var scores = new SplitScores(sets, _outputs);
            for (int set = 0; set < sets.Length; set++)
            {
                workshop.Context.Cancellation.ThrowIfCancellationRequested();
                if (!isPaper)
                {
                    workspace.Sums.Compute(sets[set], growing, target.Observed);
                    scores.TakeSigns(set, workspace.Sums);
                }
                workspace.Sums.Compute(sets[set], heldOut, heldOutputs);
                scores.TakeDifferences(set, workspace.Sums, heldOutputs.Length - _outputs);
            }
            int[] rules = Indices.Upto(scores.Rules);
            int branches = Math.Min(options.RulesPerTree, rules.Length);
            var sums = new Dictionary<int, double[]>[draws];
            for (int draw = 0; draw < draws; draw++)
            {
                random.ShuffleFront(rules, branches);
                sums[draw] = scores.Sum(rules.AsSpan(0, branches), outputWeights);
            }
            return (sets, sums);
        }
    }

    public int Repetitions { get; }

    /// <summary>A few of the rule sets, kept to show rules in words.</summary>
    public List<HeldOutRules> Examples { get; } = [];

    public bool WasReleased(int variable) => _sums[variable] is not null;

    /// <summary>The paper's standardised importance for one output, or for all when <paramref name="output"/> is their number.</summary>
    public double Paper(int variable, int output) => Standardised(variable, output);

    /// <summary>The same with each held-out difference signed by the growing rows' difference, so that noise averages zero.</summary>
    /// <remarks>Draws from one split agree with each other whatever the variable, so they are discounted.</remarks>
    public double Agreement(int variable, int output) => Standardised(variable, _outputs + 1 + output) / Math.Sqrt(_draws);

    /// <summary>The standard error of a mean over standard deviation.</summary>
    public double StandardError(double standardised) => Math.Sqrt((1 + standardised * standardised / 2) / Repetitions);

    private double Standardised(int variable, int cell)
    {
        if (_sums[variable] is not { } sums)
            return 0;
        double mean = sums[cell] / Repetitions,
            variance = Math.Max(0, _squares[variable]![cell] - sums[cell] * mean) / (Repetitions - 1);
        // With no variance the score is 1000, or 0 when the differences are only rounding.
        return mean / Math.Max(Math.Sqrt(variance), Math.Max(1e-3 * Math.Abs(mean), 1e-6));
    }

    private void Add(Dictionary<int, double[]> draw)
    {
        foreach ((int variable, double[] cells) in draw)
        {
            double[] sums = _sums[variable] ??= new double[cells.Length],
                squares = _squares[variable] ??= new double[cells.Length];
            for (int cell = 0; cell < cells.Length; cell++)
                (sums[cell], squares[cell]) = (sums[cell] + cells[cell], squares[cell] + cells[cell] * cells[cell]);
        }
    }
}
