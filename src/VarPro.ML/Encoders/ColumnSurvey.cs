using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Support;

namespace VarPro.ML.Encoders;

/// <summary>Reads the columns that are to be encoded once, to learn which steps each needs.</summary>
internal static class ColumnSurvey
{
    public static RawColumn[] Of(IDataView data, string[] names, ColumnReadings readings)
    {
        DataViewSchema.Column[] columns = Array.ConvertAll(names, name => data.Schema[name]);
        using DataViewRowCursor cursor = data.GetRowCursor(columns);
        Survey[] surveys = Array.ConvertAll(columns, column => readings.FreeText.Contains(column.Name) ? Words(cursor, column, readings)
            : Getters.IsLevel(column.Type) ? Levels(cursor, column, readings)
            : Numbers(cursor, column, readings.Categories(column.Name)));
        while (cursor.MoveNext())
            Array.ForEach(surveys, survey => survey.Read());
        return
        [
            .. columns.Zip(surveys, (column, survey) => survey.Finish(Plain(column)) with { Parts = [.. readings.Parts[column.Name]] }),
        ];
    }

    private static RawColumn Plain(DataViewSchema.Column column) =>
        new(column.Name, Getters.ItemType(column.Type), column.Type is KeyDataViewType);

    private static Survey Words(DataViewRow row, DataViewSchema.Column column, ColumnReadings readings)
    {
        if (readings.VocabularyOf(column.Name) is { } vocabulary)
            return new Survey(() => { }, plain => plain with { IsFreeText = true, Vocabulary = vocabulary });
        Func<string?> read = Getters.Level(row, column);
        bool isUnspaced = false;
        return new Survey(
            () => isUnspaced = isUnspaced || UnspacedText.Pieces(read() ?? "").Any(),
            plain => plain with { IsFreeText = true, IsUnspaced = isUnspaced }
        );
    }

    /// <summary>Selection knows a level by its hash, and ML.NET by its text or its key.</summary>
    private static Survey Levels(DataViewRow row, DataViewSchema.Column column, ColumnReadings readings)
    {
        ScoredCategory? category = readings.Categories(column.Name).SingleOrDefault();
        HashSet<ulong> needless = column.Type is TextDataViewType ? readings.NeedlessLevels(column.Name) : [];
        needless.ExceptWith(category?.Scores.SelectMany(scores => scores.Keys) ?? []);
        if (category is null && needless.Count == 0)
            return new Survey(() => { }, plain => plain);
        Func<string?> read = Getters.Level(row, column);
        if (column.Type is KeyDataViewType keys && Getters.Number(row, column) is var readKey)
        {
            var levelOfSlot = new Dictionary<int, string>();
            return new Survey(
                () => _ = read() is { } level && levelOfSlot.TryAdd((int)readKey() - 1, level),
                plain => plain with { SlotScores = BySlot(category!, levelOfSlot, (int)keys.Count) }
            );
        }
        var seen = new SortedSet<string>(StringComparer.Ordinal);
        RawColumn Finish(RawColumn plain)
        {
            string[] levels = [.. seen.Where(level => !needless.Contains(Hashing.Of(level)))];
            KeyValuePair<int, string>[] levelOfSlot = [.. levels.Select((level, slot) => KeyValuePair.Create(slot, level))];
            return plain with { Levels = levels, SlotScores = category is null ? [] : BySlot(category, levelOfSlot, levels.Length) };
        }
        return new Survey(() => _ = read() is { } level && seen.Add(level), Finish);
    }

    /// <summary>Scores that are all zero, or of one slot, add nothing.</summary>
    private static float[][] BySlot(ScoredCategory category, IReadOnlyCollection<KeyValuePair<int, string>> levelOfSlot, int width)
    {
        float[] Of(Dictionary<ulong, float> scores)
        {
            var ofSlot = new float[width];
            foreach ((int slot, string level) in levelOfSlot)
                ofSlot[slot] = scores.GetValueOrDefault(Hashing.Of(level));
            return ofSlot;
        }
        return [.. category.Scores.Select(Of).Where(scores => width > 1 && Array.Exists(scores, score => score != 0))];
    }

    private static Survey Numbers(DataViewRow row, DataViewSchema.Column column, ScoredCategory[] runs)
    {
        // A Single is already as coarse as it will be, so the slots of a wide vector of them are taken together.
        bool isSingle = Getters.ItemType(column.Type) == NumberDataViewType.Single;
        var ranges = new Ranges();
        Action read;
        if (column.Type is VectorDataViewType && Getters.Numbers(row, column) is var getter)
        {
            VBuffer<double> vector = default;
            read = () =>
            {
                getter(ref vector);
                ReadOnlySpan<double> values = vector.GetValues();
                for (int entry = 0; entry < values.Length; entry++)
                    ranges.Add(isSingle ? 0 : vector.IsDense ? entry : vector.GetIndices()[entry], values[entry]);
            };
        }
        else
        {
            Func<double> number = Getters.Number(row, column);
            read = () => ranges.Add(0, number());
        }

        int width = (column.Type as VectorDataViewType)?.Size ?? 1;
        bool NeedsDouble(RawColumn plain) => plain.HasTicks || (!isSingle && ranges.Slots.Any(slot => slot.IsTooFine));
        return new Survey(read, plain =>
            plain with
            {
                NeedsDouble = NeedsDouble(plain),
                NeedsRanks = ranges.Slots.Any(slot => slot.LosesOrder(fromRange: NeedsDouble(plain))),
                HasMissing = ranges.HasMissing || ranges.HasInfinite,
                SlotScores =
                    ranges.HasMissing || ranges.HasInfinite ? [] : [.. runs.SelectMany(run => BySlot(run, run.Origin.LevelOfSlot!, width))],
                HasInfinite = ranges.HasInfinite,
                IsVector = column.Type is VectorDataViewType,
            }
        );
    }

    private sealed record Survey(Action Read, Func<RawColumn, RawColumn> Finish);

    /// <summary>The spread of each slot.</summary>
    private sealed class Ranges
    {
        private readonly Dictionary<int, NumberSpread> _ofSlot = [];

        public bool HasMissing { get; private set; }

        public bool HasInfinite { get; private set; }

        public IEnumerable<NumberSpread> Slots => _ofSlot.Values;

        public void Add(int slot, double value)
        {
            HasMissing |= double.IsNaN(value);
            HasInfinite |= double.IsInfinity(value);
            if (!_ofSlot.TryGetValue(slot, out NumberSpread? spread))
                _ofSlot[slot] = spread = new NumberSpread();
            spread.Add(value);
        }
    }
}
