using VarPro.ML.Data;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>What the held-out rows say about one variable's release, in units of the residual variance.</summary>
/// <param name="Move">The sum of squared moves: how much the rules lean on the variable.</param>
/// <param name="Gain">The sum of moves times released residuals: how much of that the held-out labels confirm.</param>
/// <param name="GainError">The standard error of the gain.</param>
internal readonly record struct ReleaseEvidence(double Move, double Gain, double GainError);

/// <summary>Fits the chains, and releases them on every variable at each held-out row.</summary>
internal sealed class ChainScores
{
    // Blocks are fixed by the data and added in order, so the thread count cannot change the sums.
    private const int RowsInBlock = 1000,
        FewestBlocks = 4,
        MostBlocks = 48,
        ExampleChains = 2;

    private readonly int[] _indexOf;
    private readonly double[] _byVariable,
        _totals;
    private readonly ReleaseEvidence[] _overall;
    private readonly int _outputs,
        _units;

    public ChainScores(IRuleSource source, float[][] outputs, Workshop workshop)
    {
        BinnedTable table = workshop.Table;
        Link[][] chains = Chains.Fit(source, outputs, workshop);
        (_outputs, _units, _indexOf) = (outputs.Length, table.Units.Count, new int[table.Variables]);
        Array.Fill(_indexOf, -1);
        int used = 0;
        for (int split = 0; split < chains.Length; split++)
        {
            foreach (Link link in chains[split])
            {
                foreach (int variable in link.Rules.PairVariable)
                    _indexOf[variable] = _indexOf[variable] < 0 ? used++ : _indexOf[variable];
                if (split < ExampleChains)
                    Examples.Add(new HeldOutRules(link.Rules, source.ChainSplits, split));
            }
        }

        workshop.Context.BeginStage("Scoring held-out rows");
        int blocks = Math.Min(_units, Math.Clamp(table.Rows / RowsInBlock / FewestBlocks * FewestBlocks, FewestBlocks, MostBlocks));
        var tallies = new HeldOutTally?[workshop.Context.Threads];
        var sums = new (double[] ByVariable, double[] Totals)[blocks];
        workshop.Context.ForEach(blocks, (block, worker) =>
        {
            HeldOutTally tally = tallies[worker] ??= new HeldOutTally(table, source.ChainSplits, chains, _indexOf, outputs);
            tally.Count(UnitAt(block), UnitAt(block + 1), workshop.WorkspaceOf(worker), workshop.Context.Cancellation);
            sums[block] = ([.. tally.ByVariable], [.. tally.Totals]);
        });
        (_byVariable, _totals) = sums[0];
        foreach ((double[] byVariable, double[] totals) in sums.Skip(1))
        {
            AddTo(_byVariable, byVariable);
            AddTo(_totals, totals);
        }
        _overall = new ReleaseEvidence[used];
        for (int variable = 0; variable < _indexOf.Length; variable++)
        {
            if (WasReleased(variable))
                _overall[_indexOf[variable]] = Overall(variable);
        }

        int UnitAt(int block) => (int)((long)block * _units / blocks);
    }

    public List<HeldOutRules> Examples { get; } = [];

    /// <summary>How clearly the chains predict held-out rows at all, as a z statistic.</summary>
    public double FitZ => _totals[^2] / Math.Sqrt(Math.Max(_totals[^1] - _totals[^2] * _totals[^2] / _units, 1e-12));

    public bool WasReleased(int variable) => _indexOf[variable] >= 0;

    /// <summary>The evidence for one output, or for all when <paramref name="output"/> is their number.</summary>
    public ReleaseEvidence Evidence(int variable, int output) =>
        !WasReleased(variable) ? default
        : output < _outputs ? Pooled(variable, output)
        : _overall[_indexOf[variable]];

    /// <summary>The mean over the outputs, unless one alone says more after allowing for their number, as a rare class may.</summary>
    private ReleaseEvidence Overall(int variable)
    {
        ReleaseEvidence overall = Pooled(variable, _outputs > 1 ? _outputs : 0);
        double allowance = 1 + Math.Log(_outputs);
        for (int output = 0; output < _outputs && _outputs > 1; output++)
        {
            if (Pooled(variable, output) is var alone && alone.Gain / allowance > overall.Gain)
                overall = new ReleaseEvidence(alone.Move / allowance, alone.Gain / allowance, alone.GainError / allowance);
        }
        return overall;
    }

    private ReleaseEvidence Pooled(int variable, int output)
    {
        double move = 0,
            residuals = 0;
        (int first, int end) = output < _outputs ? (output, output + 1) : (0, _outputs);
        for (int each = first; each < end; each++)
            (move, residuals) = (move + Sum(variable, each, HeldOutTally.Move), residuals + _totals[each]);
        double gain = Sum(variable, output, HeldOutTally.Gain),
            squares = Sum(variable, output, HeldOutTally.UnitSquares);
        // Uneven weights, and rows that share a unit, are worth fewer independent rows: this is the design effect.
        double repetition = Math.Max(1, squares / Math.Max(Sum(variable, output, HeldOutTally.RowSquares), 1e-300));
        double unit = Math.Max(residuals / _totals[_outputs], 1e-3) * repetition;
        return new ReleaseEvidence(move / unit, gain / unit, Math.Sqrt(Math.Max(squares - gain * gain / _units, 0)) / unit);
    }

    private double Sum(int variable, int output, int which) =>
        _byVariable[(_indexOf[variable] * (_outputs + 1) + output) * HeldOutTally.Sums + which];

    private static void AddTo(double[] sums, double[] more)
    {
        for (int i = 0; i < sums.Length; i++)
            sums[i] += more[i];
    }
}
