using System.Runtime.CompilerServices;
using VarPro.ML.Running;

namespace VarPro.ML.Data;

/// <summary>
/// The repetitions' splits into growing and held-out units, computed on demand from one random ring of the units for
/// every few repetitions. Repetitions on a ring hold out consecutive arcs, so every unit is held out about equally often.
/// </summary>
internal sealed class RowSplits
{
    public const double HeldOutShare = 0.368;

    /// <summary>Nineteen arcs go round a ring almost exactly seven times.</summary>
    public const int FullRing = 19;

    private readonly RowUnits _units;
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
        _units = units;
        _heldOut = new ulong[count][];
        var rings = new int[context.Threads][];
        context.ForEach(
            (count + perRing - 1) / perRing,
            (index, worker) =>
            {
                int[] ring = rings[worker] ??= new int[units.Count];
                units.Arrange(ring, perRing == 1 ? arcOf(0).Length : ring.Length, context.Random(stream, index));
                for (int arc = 0; arc < perRing && index * perRing + arc < count; arc++)
                    _heldOut[index * perRing + arc] = Mark(ring, arcOf(arc).First, arcOf(arc).Length);
            },
            reportProgress: false
        );
    }

    /// <summary>The paper's splits, which each hold out 36.8% of the units.</summary>
    /// <param name="units">Rows of one unit stay on one side.</param>
    /// <param name="count">The number of repetitions.</param>
    /// <param name="perRing">Repetitions that share a ring; 1 makes all splits independent.</param>
    /// <param name="stream">The random stream to draw from.</param>
    /// <param name="context">The fit.</param>
    public static RowSplits Subsamples(RowUnits units, int count, int perRing, RandomStream stream, FitContext context)
    {
        int held = Math.Clamp((int)Math.Round(HeldOutShare * units.Count), 1, units.Count - 1);
        return new RowSplits(units, count, perRing, arc => ((int)((long)arc * held % units.Count), held), stream, context);
    }

    /// <summary>Splits that hold every unit out once in each repeat.</summary>
    public static RowSplits Folds(RowUnits units, int folds, int repeats, FitContext context)
    {
        int Start(int fold) => (int)((long)fold * units.Count / folds);
        return new RowSplits(
            units,
            folds * repeats,
            folds,
            fold => (Start(fold), Start(fold + 1) - Start(fold)),
            RandomStream.Folds,
            context
        );
    }

    public int Count => _heldOut.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsHeldOut(int repetition, int row) => HeldOutBit(_heldOut[repetition], _units.UnitOfRow[row]) != 0;

    /// <summary>Writes the growing rows and then the held-out rows, and returns the number of growing rows.</summary>
    /// <param name="repetition">Which split.</param>
    /// <param name="rows">Room for every row.</param>
    /// <param name="order">The order that the growing rows keep; null for ascending.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Arrange(int repetition, int[] rows, int[]? order = null)
    {
        ulong[] heldOut = _heldOut[repetition];
        int[] unitOfRow = _units.UnitOfRow;
        int front = 0,
            back = unitOfRow.Length - 1;
        for (int i = 0; i < unitOfRow.Length; i++)
        {
            int row = order is null ? i : order[i];
            int bit = HeldOutBit(heldOut, unitOfRow[row]);
            rows[front] = rows[back] = row;
            front += 1 - bit;
            back -= bit;
        }
        return front;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int HeldOutBit(ulong[] bits, int unit) => (int)(bits[unit >> 6] >> unit) & 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ulong[] Mark(int[] ring, int first, int count)
    {
        var bits = new ulong[(ring.Length + 63) / 64];
        for (int i = 0, at = first; i < count; i++, at = at + 1 == ring.Length ? 0 : at + 1)
            bits[ring[at] >> 6] |= 1UL << ring[at];
        return bits;
    }
}
