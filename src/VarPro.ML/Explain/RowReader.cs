using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Input;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Explain;

/// <summary>Bins one row of a view as the training rows were binned. One per cursor.</summary>
internal sealed class RowReader
{
    private readonly ModelColumn[] _columns;
    private readonly BinScale[] _scales;
    private readonly Dictionary<string, int>?[] _binOfLevel;
    private readonly Action[] _readSources;
    private readonly VBuffer<double>[] _vectors;
    private readonly double[] _numbers;
    private readonly string?[] _levels;
    private readonly Lazy<WordSplitter> _splitter = new();

    public RowReader(ExplanationModel model, DataViewRow row, DataViewSchema.Column[] sources)
    {
        _columns = model.Columns;
        _scales = Array.ConvertAll(_columns, column => BinScale.Numeric("", column.Edges));
        _binOfLevel = Array.ConvertAll(_columns, column =>
            column
                .Levels?.Select((level, index) => (level, index))
                .DistinctBy(each => each.level)
                .ToDictionary(each => each.level, each => each.index + 1)
        );
        _vectors = new VBuffer<double>[sources.Length];
        _numbers = new double[sources.Length];
        _levels = new string?[sources.Length];
        _readSources = [.. sources.Select((source, index) => ReaderOf(row, source, index))];
        Bins = new byte[_columns.Length];
        Values = new double[_columns.Length];
        IsUnseen = new bool[_columns.Length];
    }

    public byte[] Bins { get; }

    /// <summary>NaN for a category.</summary>
    public double[] Values { get; }

    /// <summary>Whether a category is one that training did not have. Its bin is that of a missing value.</summary>
    public bool[] IsUnseen { get; }

    /// <summary>
    /// Finds the model's columns. A later step of a pipeline may have hidden one, and the column that was fitted is then still there.
    /// </summary>
    public static DataViewSchema.Column[] SourcesIn(DataViewSchema schema, ExplanationModel model) =>
        Array.ConvertAll(model.Sources, source =>
        {
            DataViewSchema.Column[] named = [.. schema.Where(column => column.Name == source.Name)];
            if (named.Length == 0)
                throw new VarProException($"The data has no column '{source.Name}', which the explanation needs. Add it.");
            string fitted =
                source.IsLevel ? "text or keys"
                : source.Width > 0 ? Invariant($"a vector of {source.Width} numbers")
                : "numbers";
            return named
                .Skip(source.Hidden)
                .Take(1)
                .Append(named[^1])
                .Where(column => Fits(column.Type, source))
                .Cast<DataViewSchema.Column?>()
                .FirstOrDefault()
                ?? throw new VarProException(
                    $"The column '{source.Name}' is {named[^1].Type}, but the selection was fitted on {fitted}. "
                        + "Prepare the data as it was for the selection."
                );
        });

    public void Read()
    {
        foreach (Action read in _readSources)
            read();
        for (int index = 0; index < _columns.Length; index++)
        {
            ColumnOrigin origin = _columns[index].Origin;
            if (origin.Part is { } part)
            {
                Bins[index] = Calendar.BinOf(part, _numbers[origin.Source]);
                Values[index] = part == CalendarPart.Hour && Bins[index] != BinnedColumn.MissingBin ? Bins[index] - 1 : double.NaN;
                continue;
            }
            if (_binOfLevel[index] is { } binOfLevel)
            {
                string? level = LevelOf(origin, out bool isUnknownSlot);
                Values[index] = double.NaN;
                Bins[index] = (byte)(level is null ? BinnedColumn.MissingBin : binOfLevel.GetValueOrDefault(level));
                IsUnseen[index] = Bins[index] == BinnedColumn.MissingBin && (level is not null || isUnknownSlot);
                continue;
            }
            Values[index] =
                origin.Scores is { } scores ? ScoreOf(LevelOf(origin, out _), scores, origin.IsFreeText)
                : _vectors[origin.Source].Length > 0 ? _vectors[origin.Source].GetItemOrDefault(origin.Slot)
                : _numbers[origin.Source];
            Bins[index] = _scales[index].BinOf(Values[index]);
        }
    }

    private static bool Fits(DataViewType type, ModelSource source) =>
        ((type as VectorDataViewType)?.Size ?? 0) == source.Width
        && (source.IsLevel ? Getters.IsLevel(type) : Getters.IsNumber(Getters.ItemType(type)))
        && type is not VectorDataViewType { Size: 0 };

    private Action ReaderOf(DataViewRow row, DataViewSchema.Column source, int index)
    {
        if (source.Type is VectorDataViewType && Getters.Numbers(row, source) is var vector)
            return () => vector(ref _vectors[index]);
        if (Getters.IsLevel(source.Type) && Getters.Level(row, source) is var level)
            return () => _levels[index] = level();
        Func<double> number = Getters.Number(row, source);
        return () => _numbers[index] = number();
    }

    private string? LevelOf(ColumnOrigin origin, out bool isUnknownSlot)
    {
        isUnknownSlot = false;
        if (origin.LevelOfSlot is not { } levels)
            return _levels[origin.Source];
        ref VBuffer<double> vector = ref _vectors[origin.Source];
        ReadOnlySpan<double> values = vector.GetValues();
        int entry = vector.IsDense ? origin.Slot : vector.GetIndices().BinarySearch(origin.Slot);
        for (entry = entry < 0 ? ~entry : entry; entry < values.Length; entry++)
        {
            int slot = vector.IsDense ? entry : vector.GetIndices()[entry];
            if (slot - origin.Slot >= origin.SlotCount)
                break;
            if (values[entry] != 0)
                return (isUnknownSlot = !levels.TryGetValue(slot, out string? level)) ? null : level;
        }
        return null;
    }

    private double ScoreOf(string? text, Dictionary<ulong, float> scores, bool isFreeText) =>
        isFreeText
            ? _splitter.Value.DistinctWords(text).Sum(word => (double)scores.GetValueOrDefault(Hashing.Of(word)))
            : scores.GetValueOrDefault(Hashing.Of(text));
}
