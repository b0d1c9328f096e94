using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>Follows a slot back through the steps of a fitted chain, to the input columns that it is made from.</summary>
internal sealed class SlotOrigins
{
    private readonly ITransformer[] _steps;
    private readonly IRowToRowMapper[] _mappers;
    private readonly Dictionary<(int Steps, string Column), Func<int, string[]>> _known = [];

    public SlotOrigins(IEnumerable<ITransformer> steps, DataViewSchema input)
    {
        _steps = [.. steps.SelectMany(step => step is VarProTransformer ours ? Chains.Flatten(ours.Stock) : [step])];
        _mappers = Array.ConvertAll(_steps, step =>
        {
            IRowToRowMapper mapper = step.GetRowToRowMapper(input);
            input = mapper.OutputSchema;
            return mapper;
        });
    }

    /// <summary>Of a column that the last step leaves.</summary>
    public string[] Of(string column, int slot) => After(_steps.Length, column)(slot);

    private static int WidthOf(DataViewSchema.Column column) => (column.Type as VectorDataViewType)?.Size ?? 1;

    private Func<int, string[]> After(int steps, string column) =>
        steps == 0 ? _ => [column]
        : _known.TryGetValue((steps, column), out Func<int, string[]>? known) ? known
        : _known[(steps, column)] = Through(steps - 1, _mappers[steps - 1].OutputSchema[column]);

    private Func<int, string[]> Through(int step, DataViewSchema.Column output)
    {
        DataViewSchema.Column[] inputs = [.. _mappers[step].GetDependencies([output])];
        bool isOfSingles = Getters.ItemType(output.Type) == NumberDataViewType.Single;
        if (_steps[step] is ColumnConcatenatingTransformer && inputs.Length > 1 && isOfSingles)
            return Joined(step, output);

        // A step such as a normalizer or a selector keeps its slots' names. Any other may mix all that it reads.
        if (inputs is [var only] && SameSlots(only, output) is { } slotOf)
            return slot => After(step, only.Name)(slotOf(slot));
        var all = new Lazy<string[]>(() =>
            [.. inputs.SelectMany(input => Enumerable.Range(0, Math.Max(1, WidthOf(input))).SelectMany(After(step, input.Name))).Distinct()]
        );
        return _ => all.Value;
    }

    /// <summary>
    /// Concatenate does not say in which order it joins its columns, so it is given a row in which each holds its own number.
    /// </summary>
    private Func<int, string[]> Joined(int step, DataViewSchema.Column output)
    {
        DataViewSchema inputs = _mappers[step].InputSchema;
        using DataViewRow joined = _mappers[step].GetRow(new NumberedRow(inputs), [output]);
        VBuffer<float> vector = default;
        joined.GetGetter<VBuffer<float>>(output)(ref vector);
        float[] numbers = [.. vector.DenseValues()];
        return slot =>
        {
            DataViewSchema.Column input = inputs[(int)numbers[slot]];
            return After(step, input.Name)((slot - Array.IndexOf(numbers, numbers[slot])) % WidthOf(input));
        };
    }

    /// <summary>For each slot of the output, the input's of the same name; null if some has none.</summary>
    private static Func<int, int>? SameSlots(DataViewSchema.Column input, DataViewSchema.Column output)
    {
        (string[] from, string[] to) = (Getters.Names(input, "SlotNames"), Getters.Names(output, "SlotNames"));
        if (WidthOf(input) == WidthOf(output) && from.SequenceEqual(to))
            return slot => slot;
        ILookup<string, int> slotsNamed = Enumerable.Range(0, from.Length).ToLookup(slot => from[slot]);
        return to.Length > 0 && Array.TrueForAll(to, name => slotsNamed[name].Count() == 1) ? slot => slotsNamed[to[slot]].First() : null;
    }

    private sealed class NumberedRow(DataViewSchema schema) : DataViewRow
    {
        public override DataViewSchema Schema => schema;

        public override long Position => 0;

        public override long Batch => 0;

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override ValueGetter<DataViewRowId> GetIdGetter() => (ref DataViewRowId id) => id = default;

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
        {
            float[] values = [.. Enumerable.Repeat((float)column.Index, WidthOf(column))];
            object value = column.Type is VectorDataViewType ? new VBuffer<float>(values.Length, values) : values[0];
            return (ref TValue read) => read = (TValue)value;
        }
    }
}
