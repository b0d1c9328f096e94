using Microsoft.ML;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Input;

/// <summary>
/// Reads each row's target and features together, in one pass: two cursors of a view need not give the same rows in the same
/// order. The features are binned a chunk at a time.
/// </summary>
internal sealed class TableReader : IDisposable
{
    public const int SampleRows = 2048;

    /// <summary>The rest of a time limit is for scoring the rows that were read.</summary>
    public const double ShareOfTime = 0.75;

    private const int ChunkValues = 1 << 23;
    private const int FewestChunkRows = 16;

    // Of the stage's progress, binning the last chunk and finishing the columns each get this much.
    private const double LastStep = 0.15;

    // What a row's target and the workers' scratch take, in values.
    private const int ValuesOfARow = 8;

    private readonly SourceReader[] _sources;
    private readonly SourceBlock[] _blocks;
    private readonly IReadOnlyList<DerivedColumn> _derivedColumns;
    private readonly ColumnBuilder[] _derived;
    private readonly TargetReader _target;
    private readonly FitContext _context;
    private readonly BlockScratch?[] _scratch;
    private int _binnedRows;
    private int _chunks;

    public TableReader(SourceColumn[] sources, IReadOnlyList<DerivedColumn> derived, TargetReader target, FitContext context)
    {
        _sources = Array.ConvertAll(sources, source => new SourceReader(source));
        _blocks = Array.ConvertAll(_sources, source => source.Block);
        _derivedColumns = derived;
        _derived = [.. derived.Select(column => new DerivedBuilder(column, _blocks))];
        _target = target;
        _context = context;
        _scratch = new BlockScratch?[context.Threads];
    }

    /// <summary>By source, the slots that any row has filled.</summary>
    public HashSet<int>[] FilledSlots => Array.ConvertAll(_sources, source => source.Filled);

    /// <summary>Columns to copy as they are, row for row with the table. They count toward the memory budget.</summary>
    public StoredColumn[] Copies { get; init; } = [];

    /// <summary>How many of the rows that were read are training rows. Any validation rows follow them.</summary>
    public long TrainingRowsRead { get; private set; }

    private TargetRows Rows => _target.Rows;

    public void Read(IDataView data, IDataView? validation, Deadline deadline)
    {
        _context.BeginStage("Reading rows");
        using DataViewRowCursor cursor = Open(data, validation);
        _target.Open(cursor);
        Array.ForEach(_blocks, block => block.Open(cursor));
        Action[] copiers = Array.ConvertAll(Copies, copy => copy.Open(cursor));
        long expected = data.GetRowCount() + (validation?.GetRowCount() ?? 0) ?? 0;
        long budgetValues = Rows.BudgetBytes / 4 / sizeof(double);
        for (long stored = 0; cursor.MoveNext();)
        {
            if (Rows.RowsRead % 16 == 0)
            {
                _context.Advance((1 - 2 * LastStep) * Rows.RowsRead / (expected > Rows.RowsRead ? expected : Rows.RowsRead + 1e6));
                if (deadline.IsPast(ShareOfTime) && _target.HasEnough)
                {
                    _context.Warnings.Add(Invariant($"The time limit stopped the reading after the first {Rows.RowsRead} rows."));
                    break;
                }
            }
            int pending = Rows.Count - _binnedRows;
            if ((stored >= ChunkValues && pending >= SampleRows) || (stored >= budgetValues && pending >= FewestChunkRows))
            {
                BinChunk(isLast: false);
                stored = 0;
            }
            if (!_target.ReadRow())
                continue;
            stored += ValuesOfARow;
            foreach (SourceBlock block in _blocks)
                stored += block.ReadRow();
            foreach (Action copy in copiers)
                copy();
        }
        TrainingRowsRead = (cursor as JoinedCursor)?.FirstRows ?? Rows.RowsRead;
        _target.Finish();
        BinChunk(isLast: true);
        Array.ForEach(_blocks, block => block.Dispose());
    }

    /// <summary>The finished columns, in the layout's order.</summary>
    public InputColumns Columns(FeatureLayout layout)
    {
        List<(int Variable, ColumnBuilder Builder)> builders = [];
        List<ColumnOrigin> origins = [];
        foreach (FeaturePiece piece in layout.Pieces)
        {
            foreach (int slot in piece.Slots.Prepend(piece.FirstSlot).Distinct())
            {
                if (_sources[piece.Source].Builders.TryGetValue(slot, out ColumnBuilder? builder))
                {
                    builders.Add((piece.Variable, builder));
                    origins.Add(builder.OriginAt(piece.Source, slot));
                }
            }
            foreach (ColumnBuilder part in _sources[piece.Source].Parts)
            {
                builders.Add((piece.Variable, part));
                origins.Add(part.OriginAt(piece.Source, 0));
            }
        }
        int firstBuilder = builders.Count;
        builders.AddRange(_derivedColumns.Select((column, index) => (column.Variable, _derived[index])));
        var columns = new BinnedColumn[builders.Count];
        _context.ForEachInRuns(columns.Length, (index, _) =>
        {
            columns[index] = builders[index].Builder.Finish(Rows.Count);
            _context.Advance(1 - LastStep + LastStep * index / columns.Length);
        });

        // A variable with no builder was never filled.
        var setAside = new FeatureStatus?[layout.Variables.Length];
        Array.Fill(setAside, FeatureStatus.Constant);
        builders.GetRange(0, firstBuilder).ForEach(each => setAside[each.Variable] = FeatureStatus.AllMissing);
        var plain = new List<(int, BinnedColumn)>();
        var manyLevels = new List<ManyLevels>();
        for (int column = 0; column < firstBuilder; column++)
        {
            (int variable, ColumnBuilder builder) = builders[column];
            columns[column].Origin = origins[column];
            BinScale scale = columns[column].Scale;
            scale.HasDates =
                origins[column].Part is null && _sources[origins[column].Source].Source.IsDate && scale.Edges.Any(Calendar.IsDate);
            FeatureStatus? reason =
                columns[column].OccupiedBins > 1 ? (layout.IsNeverSetAside(variable) ? null : builder.Suspicion)
                : columns[column].MissingRows > 0 ? FeatureStatus.AllMissing
                : FeatureStatus.Constant;
            if (reason is null && builder.ManyLevels(variable) is { } levels)
                manyLevels.Add(levels with { Origin = origins[column] });
            else if (reason is null)
                plain.Add((variable, columns[column]));

            // A variable is usable if any of its columns is.
            if (reason is null || setAside[variable] == FeatureStatus.AllMissing)
                setAside[variable] = reason;
        }
        return new InputColumns(
            [.. plain],
            [.. manyLevels],
            [.. Enumerable.Range(firstBuilder, _derived.Length).Select(column => (builders[column].Variable, columns[column]))],
            setAside,
            Rows.NormalisedWeights()
        );
    }

    public void Dispose()
    {
        Array.ForEach(_blocks, block => block.Dispose());
        foreach (ColumnBuilder builder in _sources.SelectMany(source => source.Builders.Values))
            builder.Dispose();
    }

    private DataViewRowCursor Open(IDataView data, IDataView? validation)
    {
        IEnumerable<DataViewSchema.Column> read = _sources.Select(source => source.Source.Column).Concat(_target.Columns);
        DataViewSchema.Column[] columns = [.. read.Concat(Copies.Select(copy => copy.Column)).DistinctBy(column => column.Index)];
        if (validation is null)
            return data.GetRowCursor(columns);
        Array.ForEach(columns, column => ValidationSchema.Require(validation.Schema, column));
        return new JoinedCursor(data, validation, columns);
    }

    private void BinChunk(bool isLast)
    {
        int rows = Rows.Count - _binnedRows;
        var chunk = new Chunk(_binnedRows, rows, Sample(rows), IsWhole: isLast && _chunks == 0);
        _chunks++;
        Array.ForEach(_blocks, block => block.Seal());
        Array.ForEach(_sources, source => source.Survey(chunk));
        if (_sources.Sum(source => source.Filled.Count) is > InputVariable.MostSlots and var filled)
        {
            throw new VarProException(
                Invariant($"The features fill {filled} slots or more, and the limit is {InputVariable.MostSlots}. ")
                    + "Use fewer hash bits, or SelectFeaturesBasedOnCount first."
            );
        }

        ColumnBuilder[] builders = [.. _sources.SelectMany(source => source.Builders.Values.Concat(source.Parts)), .. _derived];
        _context.ForEachInRuns(builders.Length, (index, worker) =>
        {
            if (!(_scratch[worker]?.Rows.Length >= rows))
                _scratch[worker] = new BlockScratch(rows);
            builders[index].Append(chunk, _scratch[worker]!);
            if (isLast)
                _context.Advance(1 - 2 * LastStep + LastStep * index / builders.Length);
        });
        Array.ForEach(_blocks, block => block.Clear());
        if (Rows.FitBudget((builders.Sum(builder => builder.Bytes) + Copies.Sum(copy => copy.Bytes)) / Rows.Count, isLast) is { } kept)
        {
            _context.ForEachInRuns(builders.Length, (index, _) => builders[index].Keep(kept));
            Array.ForEach(Copies, copy => copy.Keep(kept.Contains));
        }
        _binnedRows = Rows.Count;
    }

    /// <summary>One row from each of equal stretches, so that sorted data is covered too.</summary>
    private int[] Sample(int rows)
    {
        if (rows <= SampleRows)
            return Indices.Upto(rows);
        Rng random = _context.Random(RandomStream.BinSample, _chunks);
        var sample = new int[SampleRows];
        for (int i = 0; i < sample.Length; i++)
        {
            int start = (int)((long)i * rows / SampleRows);
            sample[i] = start + random.Next((int)((i + 1L) * rows / SampleRows) - start);
        }
        return sample;
    }
}
