using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>
/// Turns a category of any number of levels into numbers: how far the target of its level's other rows lies from that of all other
/// rows. No unit's own labels reach its numbers. Free text is the sum of such numbers over its words.
/// </summary>
internal sealed class LevelEncoding
{
    private const int MostOutputs = 8;
    private const int Parts = 8;

    private readonly (ManyLevels Levels, float[] Output, BinScale Scale)[] _columns;
    private readonly RowUnits _units;
    private readonly int[] _order;
    private readonly float[] _weights;

    public LevelEncoding(InputColumns columns, RowUnits units, Target target, FitContext context)
    {
        _units = units;
        _order =
            columns.ManyLevels.Length == 0 ? []
            : units.InTime == units ? Indices.Upto(units.Count)
            : context.Random(RandomStream.LevelOrder).Permutation(units.Count);
        _weights = columns.Weights;

        // A level may set the size of a long tail, which the winsorized target hides.
        float[][] outputs = target.HasLongTail ? target.WithTails().Observed : target.Observed;
        int count = Math.Min(MostOutputs, outputs.Length);
        string NameOf(int output) =>
            (target.HasLongTail && output < target.Outputs ? "winsorized " : "") + target.NameOf(output % target.Outputs);
        _columns =
        [
            .. from levels in columns.ManyLevels
            from index in Enumerable.Range(0, count)
            let output = index * outputs.Length / count
            let kind = levels.Words is null ? "standardised mean of" : "word score for"
            select (levels, outputs[output], FixedScale($"{levels.Name}'s {kind} {NameOf(output)}")),
        ];
    }

    /// <summary>
    /// The columns for the test, and the scores for new rows. A unit learns from the earlier ones alone, in one order: if two rows
    /// each entered the other's number, their chance likeness would count twice. A stretch of time does not learn from the one just
    /// before it, or a short-lived level would pass the label's drift on.
    /// </summary>
    public IEnumerable<(int Variable, BinnedColumn Column)> OfAllRows(CancellationToken cancellation) =>
        _columns.Select(column =>
        {
            var means = new LevelMeans(column.Levels, column.Output, _weights);
            var numbers = new double[_weights.Length];
            int gap = _units.InTime == _units ? 1 : 0;
            for (int place = 0; place < _order.Length + gap; place++)
            {
                means.Write(place < _order.Length ? RowsOf(_order[place]) : [], numbers);
                means.Add(place >= gap ? RowsOf(_order[place - gap]) : []);
            }
            BinnedColumn encoded = Binned(numbers, column.Scale, cancellation);
            encoded.Origin = column.Levels.Origin! with { Scores = means.ByHash(), IsFreeText = column.Levels.Words is not null };
            return (column.Levels.Variable, encoded);
        });

    /// <summary>The columns for one split. A part of its growing rows learns from the other parts, and any other row from all.</summary>
    public BinnedColumn[] TaughtBy(Predicate<int> isGrowing, CancellationToken cancellation)
    {
        List<int>[] parts = [.. Enumerable.Range(0, Parts + 1).Select(_ => new List<int>())];
        for (int place = 0; place < _order.Length; place++)
        {
            foreach (int row in RowsOf(_order[place]))
                parts[isGrowing(row) ? (int)((long)place * Parts / _order.Length) : Parts].Add(row);
        }
        int[][] growing = Array.ConvertAll(parts[..Parts], part => part.ToArray());
        return Array.ConvertAll(_columns, column =>
        {
            var means = new LevelMeans(column.Levels, column.Output, _weights);
            var numbers = new double[_weights.Length];
            Array.ForEach(growing, part => means.Add(part));
            means.Write([.. parts[Parts]], numbers);
            foreach (int[] part in growing)
            {
                means.Add(part, sign: -1);
                means.Write(part, numbers);
                means.Add(part);
            }
            return Binned(numbers, column.Scale, cancellation);
        });
    }

    /// <summary>Edges that no label has placed, and so serve every split: 0.017 apart near zero, and ever wider out to 9.</summary>
    private static BinScale FixedScale(string name)
    {
        double[] edges =
        [
            .. Enumerable.Range(-BinScale.MaxEdges / 2, BinScale.MaxEdges).Select(step => Math.Sinh(0.17 * (step + 0.5)) / 10),
        ];
        edges = Array.ConvertAll(edges, edge => Math.Round(edge, Math.Abs(edge) < 0.1 ? 3 : 2));
        return BinScale.Numeric(name, edges).WithTails([edges[0], edges[^1] + 1]);
    }

    private ReadOnlySpan<int> RowsOf(int unit) => _units.Rows.AsSpan(_units.Start[unit].._units.Start[unit + 1]);

    private static BinnedColumn Binned(double[] numbers, BinScale scale, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var bins = new byte[numbers.Length];
        scale.BinAll(numbers, bins);
        return BinnedColumn.Dense(scale, bins);
    }
}
