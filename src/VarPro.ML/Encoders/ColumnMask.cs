using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;
using VarPro.ML.Support;

namespace VarPro.ML.Encoders;

/// <summary>
/// Puts a constant in place of each dropped column, by stock transforms, so that later steps can still name it. No transform makes a
/// column from nothing, so the constants are made from a kept column. A served model then does not ask for the dropped ones.
/// </summary>
/// <param name="schema">The data's schema.</param>
/// <param name="candidates">The columns that were scored.</param>
internal sealed class ColumnMask(DataViewSchema schema, string[] candidates)
{
    private static readonly Dictionary<DataViewType, DataKind> PlainKinds = new()
    {
        [NumberDataViewType.Single] = DataKind.Single,
        [NumberDataViewType.Double] = DataKind.Double,
        [NumberDataViewType.Int32] = DataKind.Int32,
        [BooleanDataViewType.Instance] = DataKind.Boolean,
        [TextDataViewType.Instance] = DataKind.String,
    };

    /// <param name="kept">One column or more.</param>
    public ITransformer Keeping(IReadOnlyCollection<string> kept)
    {
        DataViewSchema.Column[] dropped = [.. candidates.Except(kept).Select(name => schema[name])];
        var chain = new TransformerChain<ITransformer>();
        if (dropped.Length == 0)
            return chain;
        DataViewSchema.Column source = kept.Select(name => schema[name]).MinBy(column => column.Type is VectorDataViewType);
        var ml = new MLContext(0);
        TransformsCatalog transforms = ml.Transforms;
        IDataView rows = StoredRows.Blank(source);
        void Add(IEstimator<ITransformer> step)
        {
            chain = chain.Append(step.Fit(rows));
            rows = chain.LastTransformer.Transform(rows);
        }

        // A lookup gives its one value or, for any other key, the default of that value's type. For an integer both are zero.
        void LookUp(string input, DataViewSchema.Column output)
        {
            StoredRows pair = StoredRows.Blank(rows.Schema[input], output);
            Add(transforms.Conversion.MapValue(output.Name, pair, pair.Schema[0], pair.Schema[1], input));
        }
        (string zero, string hash, bool isVector) = (Unused("Zero"), Unused("Hash"), source.Type is VectorDataViewType);
        if (isVector)
            Add(transforms.Conversion.Hash(new HashingEstimator.ColumnOptions(hash, source.Name, combine: true)));
        LookUp(isVector ? hash : source.Name, IntegerNamed(zero));

        // One conversion serves all the columns of a plain type, which may be thousands.
        ILookup<bool, DataViewSchema.Column> byPlain = dropped.ToLookup(column => PlainKinds.ContainsKey(column.Type));
        foreach (IGrouping<DataKind, string> names in byPlain[true].GroupBy(column => PlainKinds[column.Type], column => column.Name))
            Add(transforms.Conversion.ConvertType([.. names.Select(name => new InputOutputColumnPair(name, zero))], names.Key));
        foreach (DataViewSchema.Column column in byPlain[false])
            LookUp(zero, column);

        // One number is 1, for the reason that a vector gets a constant slot.
        foreach (DataViewSchema.Column column in dropped.Where(column => column.Type == NumberDataViewType.Single).Take(1))
            Add(FixedStep.Shift(ml, column.Name, 1));
        Add(transforms.DropColumns(isVector ? [zero, hash] : [zero]));
        return chain;
    }

    private static DataViewSchema.Column IntegerNamed(string name)
    {
        var schema = new DataViewSchema.Builder();
        schema.AddColumn(name, NumberDataViewType.Int64);
        return schema.ToSchema()[0];
    }

    private string Unused(string name) => schema.GetColumnOrNull(name) is null ? name : Unused(name + "_");
}
