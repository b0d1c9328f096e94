using Microsoft.ML;
using VarPro.ML.Data;
using VarPro.ML.Running;
using static System.FormattableString;

namespace VarPro.ML.Reading;

/// <summary>Bins the features: one pass over a sample to place the bins, then one over all kept rows, a block at a time.</summary>
internal sealed class TableReader(IDataView data, FeatureLayout layout, FitContext context)
{
    private const int SampleRows = 2048,
        FewestSampleRows = 256,
        MostSampleValues = 1 << 24;
    private const int MostBlockRows = 8192,
        FewestBlockRows = 64,
        BlockValues = 1 << 19,
        NarrowestSparseVector = 256;

    private readonly SourceBlock[] _blocks = Array.ConvertAll(layout.Sources, SourceBlock.For);
    private readonly BlockScratch?[] _scratch = new BlockScratch?[context.Threads];
    private readonly long _width = layout.SlotNames.Sum(names => (long)names.Length);

    /// <summary>May thin <paramref name="rows"/> to fit the memory budget.</summary>
    public InputColumns Read(TargetRows rows, IReadOnlyList<DerivedColumn> derived)
    {
        context.BeginStage("Placing bins");
        long[] sample = Sample(rows.Positions);
        Scan(sample, sample.Length, long.MaxValue, _ => { });
        List<ColumnBuilder> builders = Survey(isWhole: sample.Length == rows.Count);
        int own = builders.Count;
        builders.AddRange(derived.Select(column => new DerivedBuilder(column, _blocks)));

        bool sampleIsAll = sample.Length == rows.Count;
        sampleIsAll &= !rows.FitBudget(builders.Sum(builder => builder.BytesPerRow));
        context.BeginStage("Reading features");
        builders.ForEach(builder => builder.Begin(rows.Count));
        void Append(int firstRow) =>
            ForEachInRuns(builders.Count, sampleIsAll, (index, scratch) => builders[index].Append(firstRow, scratch));
        if (sampleIsAll)
            Append(0);
        else
            Scan([.. rows.Positions], (int)Math.Clamp(BlockValues / _width + 1, FewestBlockRows, MostBlockRows), BlockValues, Append);

        var columns = new BinnedColumn[builders.Count];
        ForEachInRuns(builders.Count, reportProgress: false, (index, _) => columns[index] = builders[index].Finish());
        var setAside = new FeatureStatus?[layout.Variables.Length];
        Array.Fill(setAside, FeatureStatus.AllMissing);
        var usable = new List<int>();
        for (int column = 0; column < own; column++)
        {
            int variable = builders[column].Variable;
            FeatureStatus? reason =
                columns[column].OccupiedBins > 1 ? (layout.IsNeverSetAside(variable) ? null : builders[column].Suspicion)
                : columns[column].MissingRows > 0 ? FeatureStatus.AllMissing
                : FeatureStatus.Constant;
            if (reason is null)
                usable.Add(column);

            // A variable is usable if any of its columns is.
            if (reason is null || setAside[variable] == FeatureStatus.AllMissing)
                setAside[variable] = reason;
        }
        return new InputColumns(
            [.. usable.Where(column => builders[column].ManyLevels is null).Select(column => (builders[column].Variable, columns[column]))],
            [.. usable.Select(column => builders[column].ManyLevels).OfType<ManyLevels>()],
            [.. Enumerable.Range(own, derived.Count).Select(column => (builders[column].Variable, columns[column]))],
            setAside,
            rows.NormalisedWeights(),
            rows.Units()
        );
    }

    private long[] Sample(List<long> positions)
    {
        int size = SampleRows;
        if (_width * Math.Min(size, positions.Count) > MostSampleValues)
        {
            // The first row tells a wide dense table from a sparse one.
            Scan([positions[0]], 1, long.MaxValue, _ => { });
            var scratch = new BlockScratch(1);
            int filled = _blocks
                .Select(
                    (block, source) =>
                        block is NumberBlock numbers
                            ? Enumerable
                                .Range(0, layout.SlotNames[source].Length)
                                .Sum(slot => numbers.GatherFilled(slot, scratch.Rows, scratch.Values))
                            : 1
                )
                .Sum();
            size = Math.Clamp(MostSampleValues / Math.Max(1, filled), FewestSampleRows, SampleRows);
        }
        if (positions.Count <= size)
            return [.. positions];
        // One row from each of equal stretches, so that sorted data is covered too.
        Rng random = context.Random(RandomStream.BinSample);
        var sample = new long[size];
        for (int i = 0; i < size; i++)
        {
            int start = (int)((long)i * positions.Count / size),
                end = (int)((i + 1L) * positions.Count / size);
            sample[i] = positions[start + random.Next(end - start)];
        }
        return sample;
    }

    /// <summary>Reads the rows at the positions into the blocks, calling <paramref name="consume"/> with each block's first row.</summary>
    private void Scan(long[] positions, int capacity, long blockValues, Action<int> consume)
    {
        using DataViewRowCursor cursor = data.GetRowCursor(layout.Sources);
        foreach (SourceBlock block in _blocks)
            block.Open(cursor, Math.Min(capacity, positions.Length));
        for (int next = 0; next < positions.Length;)
        {
            int first = next;
            Array.ForEach(_blocks, block => block.Clear());
            for (
                long stored = 0;
                next < positions.Length && next - first < MostBlockRows && (stored < blockValues || next - first < FewestBlockRows);
                next++
            )
            {
                while (cursor.Position < positions[next])
                {
                    context.Cancellation.ThrowIfCancellationRequested();
                    if (!cursor.MoveNext())
                    {
                        throw new VarProException(
                            Invariant($"The data ended at row {cursor.Position} on a later pass. ")
                                + "It must give the same rows each time: cache it with ml.Data.Cache."
                        );
                    }
                }
                foreach (SourceBlock block in _blocks)
                    stored += block.ReadRow();
                if (next % 64 == 0)
                    context.Advance(0.9 * next / positions.Length);
            }
            Array.ForEach(_blocks, block => block.Seal());
            consume(first);
        }
    }

    private List<ColumnBuilder> Survey(bool isWhole)
    {
        var builders = new ColumnBuilder[layout.Pieces.Count][];
        ForEachInRuns(builders.Length, reportProgress: false, (index, scratch) =>
        {
            FeaturePiece piece = layout.Pieces[index];
            string[] names = layout.SlotNames[piece.Source];
            if (_blocks[piece.Source] is not NumberBlock block)
            {
                builders[index] = [new LevelBuilder(piece.Variable, piece.Name, () => ((LevelBlock)_blocks[piece.Source]).Levels)];
            }
            else if (piece.IsOneHot && LevelBuilder.ForOneHot(piece, block, names) is { } levels)
            {
                builders[index] = [levels];
            }
            else
            {
                builders[index] = new ColumnBuilder[piece.SlotCount];
                for (int i = 0, slot = piece.FirstSlot; i < piece.SlotCount; i++, slot++)
                {
                    builders[index][i] = NumberBuilder.For(
                        piece.Variable,
                        names[slot],
                        block,
                        slot,
                        names.Length >= NarrowestSparseVector,
                        isWhole,
                        scratch
                    );
                }
            }
        });
        return [.. builders.SelectMany(ofPiece => ofPiece)];
    }

    /// <summary>Neighbouring slots share cache lines of the block, so a worker takes a run of them.</summary>
    private void ForEachInRuns(int count, bool reportProgress, Action<int, BlockScratch> body)
    {
        int run = Math.Clamp(count / 8, 1, 64);
        context.ForEach(
            (count + run - 1) / run,
            (item, worker) =>
            {
                BlockScratch scratch = _scratch[worker] ??= new BlockScratch(MostBlockRows);
                for (int index = item * run; index < Math.Min(count, (item + 1) * run); index++)
                    body(index, scratch);
            },
            reportProgress
        );
    }
}
