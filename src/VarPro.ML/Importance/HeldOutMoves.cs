using System.Runtime.CompilerServices;
using VarPro.ML.Data;
using VarPro.ML.Rules;
using VarPro.ML.Running;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>
/// For a run of rows, each one's prediction and its move for each variable: how far releasing the variable shifts the
/// prediction. Both are averaged over the models that held the row out. One per worker.
/// </summary>
internal sealed class HeldOutMoves
{
    // A run of rows is as long as keeps its moves in the processor's cache.
    private const int MovesInRun = 1 << 18;
    private const int ShortestRun = 32;
    private const int LongestRun = 2048;

    private readonly BinnedTable _table;
    private readonly RowSplits _splits;
    private readonly ReleasedModel[] _models;
    private readonly int[] _indexOf;
    private readonly int _outputs;
    private readonly Workspace _workspace;
    private readonly int[] _placeOfRow;
    private readonly int[] _heldOut;
    private readonly float[] _shares;

    // By variable, then output, then place in the run. The predictions come first, as if they were a variable.
    private readonly float[] _cells;
    private BoostingRound? _round;
    private int _count;

    /// <param name="table">The table.</param>
    /// <param name="splits">Which rows each model held out. Every row is held out by some model.</param>
    /// <param name="models">The models.</param>
    /// <param name="indexOf">Each variable's place among those that the models mention, or -1.</param>
    /// <param name="outputs">The number of outputs.</param>
    /// <param name="workspace">The worker's buffers.</param>
    public HeldOutMoves(BinnedTable table, RowSplits splits, ReleasedModel[] models, int[] indexOf, int outputs, Workspace workspace)
    {
        _table = table;
        _splits = splits;
        _models = models;
        _indexOf = indexOf;
        _outputs = outputs;
        _workspace = workspace;
        _placeOfRow = workspace.Sample;
        int lines = (indexOf.Max() + 2) * outputs;
        RunRows = Math.Min(table.Rows, Math.Clamp(MovesInRun / lines, ShortestRun, LongestRun));
        _cells = new float[lines * RunRows];
        _heldOut = new int[RunRows];
        _shares = new float[RunRows];
    }

    /// <summary>The most rows in a run.</summary>
    public int RunRows { get; }

    public ReadOnlySpan<float> Predictions(int output) => _cells.AsSpan(output * RunRows, _count);

    /// <param name="index">The variable's place among those that the models mention.</param>
    /// <param name="output">The output.</param>
    public ReadOnlySpan<float> Moves(int index, int output) => _cells.AsSpan(((index + 1) * _outputs + output) * RunRows, _count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compute(ReadOnlySpan<int> rows)
    {
        _count = rows.Length;
        Array.Clear(_cells);
        Array.Clear(_shares);
        for (int place = 0; place < rows.Length; place++)
            _placeOfRow[rows[place]] = place;

        LeafVisitor addLeaf = AddLeaf;
        foreach (ReleasedModel model in _models)
        {
            int count = 0;
            for (int place = 0; place < rows.Length; place++)
            {
                int held = Reals.One(_splits.IsHeldOut(model.Split, rows[place]));
                _heldOut[count] = rows[place];
                count += held;
                _shares[place] += held;
            }
            for (int output = 0; output < _outputs; output++)
                Add(output, model.Intercepts[output], _heldOut.AsSpan(0, count));
            foreach (BoostingRound round in model.Rounds)
            {
                _round = round;
                _heldOut.AsSpan(0, count).CopyTo(_workspace.Rows);
                round.Rules.Route(_workspace.Rows.AsSpan(0, count), _table, _workspace.Router, addLeaf);
            }
        }

        for (int place = 0; place < rows.Length; place++)
            _shares[place] = 1 / Math.Max(1, _shares[place]);
        for (int start = 0; start < _cells.Length; start += RunRows)
        {
            for (int place = 0; place < rows.Length; place++)
                _cells[start + place] *= _shares[place];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLeaf(int rule, ReadOnlySpan<int> rows)
    {
        BoostingRound round = _round!;
        for (int output = 0; output < _outputs; output++)
        {
            Add(output, round.Values[rule * _outputs + output], rows);
            for (int pair = round.Rules.PairStart[rule]; pair < round.Rules.PairStart[rule + 1]; pair++)
                Add((_indexOf[round.Rules.PairVariable[pair]] + 1) * _outputs + output, round.Effects[pair * _outputs + output], rows);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int line, float value, ReadOnlySpan<int> rows)
    {
        Span<float> cells = _cells.AsSpan(line * RunRows);
        int[] placeOfRow = _placeOfRow;
        foreach (int row in rows)
            cells[placeOfRow[row]] += value;
    }
}
