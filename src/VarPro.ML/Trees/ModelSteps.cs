using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>How the user's model is run on the rows of a fit.</summary>
/// <param name="Preparer">Gives the rows the vector that the trainer reads.</param>
/// <param name="Vector">That vector's name.</param>
/// <param name="Scorer">Gives the rows their scores.</param>
internal sealed record ModelSteps(ITransformer Preparer, string Vector, ITransformer Scorer)
{
    private const int RowsInBlock = 256;

    /// <summary>Whether the model needs one of the data's columns.</summary>
    public Func<DataViewSchema.Column, bool> Reads { get; init; } = _ => true;

    /// <summary>Bins the vector's slots for the model's own splits.</summary>
    public (int Variable, BinnedColumn Column)[] Columns(List<DerivedColumn> columns, StoredRows rows, CancellationToken cancellation)
    {
        byte[][] bins = [.. columns.Select(_ => new byte[rows.Count])];
        int[] slots = [.. columns.SelectMany(column => column.Inputs).Select(input => input.Slot).Distinct()];
        IDataView prepared = Preparer.Transform(rows);
        DataViewSchema.Column vector = prepared.Schema[Vector];
        int[] placeOfSlot = Indices.PlacesOf(slots, ((VectorDataViewType)vector.Type).Size);
        double[][] block = Array.ConvertAll(slots, _ => new double[RowsInBlock]);
        using DataViewRowCursor cursor = prepared.GetRowCursor([vector]);
        ValueGetter<VBuffer<float>> read = cursor.GetGetter<VBuffer<float>>(vector);
        for (int start = 0; start < rows.Count && slots.Length > 0; start += RowsInBlock)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = Fill(block, placeOfSlot, cursor, read);
            foreach ((DerivedColumn column, byte[] ofRows) in columns.Zip(bins))
                Bin(column, Array.ConvertAll(column.Inputs, input => block[placeOfSlot[input.Slot]]), ofRows.AsSpan(start, count));
        }
        return [.. columns.Zip(bins, (column, ofRows) => (column.Variable, BinnedColumn.Dense(column.Scale, ofRows)))];
    }

    /// <summary>Reads the next rows into a block, slot by slot, and counts them.</summary>
    [MethodImpl(Jit.Hot)]
    private static int Fill(double[][] block, int[] placeOfSlot, DataViewRowCursor cursor, ValueGetter<VBuffer<float>> read)
    {
        Array.ForEach(block, values => Array.Clear(values));
        VBuffer<float> vector = default;
        int row = 0;
        for (; row < RowsInBlock && cursor.MoveNext(); row++)
        {
            read(ref vector);
            ReadOnlySpan<float> values = vector.GetValues();
            ReadOnlySpan<int> slots = vector.GetIndices();
            for (int entry = 0; entry < values.Length; entry++)
            {
                if (placeOfSlot[slots.IsEmpty ? entry : slots[entry]] is >= 0 and var place)
                    block[place][row] = values[entry];
            }
        }
        return row;
    }

    private static void Bin(DerivedColumn column, double[][] inputs, Span<byte> bins)
    {
        if (!column.Scale.IsCategorical)
        {
            column.Scale.BinAll(inputs[0], bins);
            return;
        }
        var values = new double[inputs.Length];
        for (int row = 0; row < bins.Length; row++)
        {
            for (int input = 0; input < values.Length; input++)
                values[input] = inputs[input][row];
            bins[row] = column.BinOf(values);
        }
    }
}
