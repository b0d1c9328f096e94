using System.Runtime.CompilerServices;
using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>
/// The repetitions' splits into growing and held-out units, computed on demand from one random ring of the units for
/// every few repetitions. Repetitions on a ring hold out consecutive arcs, so every unit is held out about equally often.
/// A panel is split by its groups and by its stretches of time: a row that is held out in only one of the two is not used.
/// </summary>
internal sealed class RowSplits
{
    public const double HeldOutShare = 0.368;

    /// <summary>Nineteen arcs go round a ring almost exactly seven times.</summary>
    public const int FullRing = 19;

    // A panel's stretches move on by this many arcs for each one of its groups, so that one ring holds out every pair of the two.
    private const int StrideOfStretches = 4;

    private readonly int[] _unitOfRow;
    private readonly ulong[][] _heldOut;

    private RowSplits(
        RowUnits units,
        int count,
        int perRing,
        Func<int, (int First, int Length)> arcOf,
        RandomStream stream,
        FitContext context
    )
    {
        _unitOfRow = units.UnitOfRow;
        _heldOut = new ulong[count][];
        PerRing = perRing;
        context.ForEach(
            (count + perRing - 1) / perRing,
            (index, _) =>
            {
                using VectorPool.Loan loan = context.Vectors.Borrow(units.Count);
                Span<int> ring = loan.Integers();
                int front = perRing == 1 ? arcOf(0).Length : ring.Length;
                units.Arrange(ring, front, context.Random(stream, index));
                for (int arc = 0; arc < perRing && index * perRing + arc < count; arc++)
                    _heldOut[index * perRing + arc] = Mark(ring, arcOf(arc).First, arcOf(arc).Length);
            },
            reportProgress: false
        );
    }

    private RowSplits(int[] unitOfRow, ulong[][] heldOut, int perRing) => (_unitOfRow, _heldOut, PerRing) = (unitOfRow, heldOut, perRing);

    public int Count => _heldOut.Length;

    /// <summary>Of folds, how many hold every row out once.</summary>
    public int PerRing { get; }

    private RowSplits? OfStretches { get; init; }

    /// <summary>The paper's splits, which each hold out 36.8% of the units.</summary>
    /// <param name="units">Rows of one unit stay on one side.</param>
    /// <param name="count">The number of repetitions.</param>
    /// <param name="perRing">Repetitions that share a ring; 1 makes all splits independent.</param>
    /// <param name="stream">The random stream to draw from.</param>
    /// <param name="context">The fit.</param>
    public static RowSplits Subsamples(RowUnits units, int count, int perRing, RandomStream stream, FitContext context)
    {
        if (units.Stretches is { } times)
        {
            return new RowSplits(units, count, perRing, arc => Nineteenths(units, arc), stream, context)
            {
                OfStretches = new RowSplits(times, count, perRing, arc => Nineteenths(times, StrideOfStretches * arc), stream, context),
            };
        }
        int held = Math.Clamp((int)Math.Round(HeldOutShare * units.Count), 1, units.Count - 1);
        return new RowSplits(units, count, perRing, arc => ((int)((long)arc * held % units.Count), held), stream, context);
    }

    /// <summary>
    /// Splits that hold every row out once in each repeat. A panel needs the square of the number of folds for that, and the first
    /// so many of them hold out every group and every stretch once.
    /// </summary>
    public static RowSplits Folds(RowUnits units, int folds, int repeats, FitContext context)
    {
        (int, int) Arc(RowUnits of, int fold)
        {
            int Start(int place) => (int)((long)place * of.Count / folds);
            return (Start(fold), Start(fold + 1) - Start(fold));
        }
        int perRing = units.Stretches is null ? folds : folds * folds;
        return new RowSplits(units, perRing * repeats, perRing, arc => Arc(units, arc % folds), RandomStream.Folds, context)
        {
            OfStretches = units.Stretches is { } times
                ? new RowSplits(
                    times,
                    perRing * repeats,
                    perRing,
                    arc => Arc(times, (arc + arc / folds) % folds),
                    RandomStream.Folds,
                    context
                )
                : null,
        };
    }

    /// <summary>The same splits, with more rows after these that every one of them holds out.</summary>
    public RowSplits AlsoHoldingOut(int rows)
    {
        int[] unitOfRow = [.. _unitOfRow, .. Enumerable.Repeat(64 * _heldOut[0].Length, rows)];
        return new(unitOfRow, [.. _heldOut.Select(bits => (ulong[])[.. bits, 1])], PerRing)
        {
            OfStretches = OfStretches?.AlsoHoldingOut(rows),
        };
    }

    /// <summary>The same splits of some of the rows alone.</summary>
    public RowSplits Among(int[] rows) =>
        new(Array.ConvertAll(rows, row => _unitOfRow[row]), _heldOut, PerRing) { OfStretches = OfStretches?.Among(rows) };

    /// <summary>The same splits, growing only on the rows before one and holding out only the rest.</summary>
    public RowSplits DividedAt(int first)
    {
        int[] sideOfRow = [.. _unitOfRow.Select((_, row) => row < first ? 0 : 1)];
        return new(_unitOfRow, _heldOut, PerRing) { OfStretches = new(sideOfRow, [.. _heldOut.Select(_ => (ulong[])[0b10])], PerRing) };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsHeldOut(int repetition, int row) => Bit(repetition, row) != 0 && OfStretches?.Bit(repetition, row) != 0;

    public bool IsGrowing(int repetition, int row) => Bit(repetition, row) == 0 && OfStretches?.Bit(repetition, row) != 1;

    /// <summary>Writes the growing rows at the front and the held-out rows at the back, and says where each are.</summary>
    /// <param name="repetition">Which split.</param>
    /// <param name="rows">Room for every row.</param>
    /// <param name="order">The order that the growing rows keep; null for ascending.</param>
    [MethodImpl(Jit.Hot)]
    public (Range Growing, Range HeldOut) Arrange(int repetition, int[] rows, int[]? order = null)
    {
        int front = 0,
            back = _unitOfRow.Length - 1;
        for (int i = 0; i < _unitOfRow.Length; i++)
        {
            int row = order is null ? i : order[i];
            int bit = Bit(repetition, row);
            int other = OfStretches?.Bit(repetition, row) ?? bit;
            rows[front] = rows[back] = row;
            front += 1 - (bit | other);
            back -= bit & other;
        }
        return (..front, (back + 1).._unitOfRow.Length);
    }

    /// <summary>Seven nineteenths of a ring, from one of its nineteenths on.</summary>
    private static (int First, int Length) Nineteenths(RowUnits units, int first)
    {
        int Place(int nineteenth) => (int)(((long)nineteenth * units.Count + FullRing - 1) / FullRing);
        return (Place(first) % units.Count, Place(first + 7) - Place(first));
    }

    [MethodImpl(Jit.Hot)]
    private static ulong[] Mark(Span<int> ring, int first, int count)
    {
        var bits = new ulong[(ring.Length + 63) / 64];
        for (int i = 0, at = first; i < count; i++, at = at + 1 == ring.Length ? 0 : at + 1)
            bits[ring[at] >> 6] |= 1UL << ring[at];
        return bits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Bit(int repetition, int row) => (int)(_heldOut[repetition][_unitOfRow[row] >> 6] >> _unitOfRow[row]) & 1;
}
