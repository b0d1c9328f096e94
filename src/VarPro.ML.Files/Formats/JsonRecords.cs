using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace VarPro.ML.Files.Formats;

/// <summary>JSON Lines, or a JSON array, of flat records. Each key is a column.</summary>
internal sealed partial class JsonRecords(InputFile file, TextHead head, Dictionary<string, int> columnOf, Declared declared) : IRecords
{
    private readonly IEnumerator<JsonElement> _records = Records(file, head).GetEnumerator();
    private readonly bool[] _areNumbers = new bool[columnOf.Count];
    private string[]? _cells;

    public int Count => columnOf.Count;

    public IEnumerable<Message> Doubts => [];

    public ReadOnlySpan<char> this[int column] => _cells![column];

    public static bool Starts(TextHead head) => Start().IsMatch(head.Text);

    /// <summary>Reads the whole file, to check it and to find its keys and their types.</summary>
    public static (Func<IRecords> Open, Declared Declared) Survey(InputFile file, TextHead head, string[] expected, List<Message> notes)
    {
        var columnOf = new Dictionary<string, int>();
        var declared = new Declared { MarksMissing = true };
        var lastRecord = new List<long>();
        HashSet<int> withWords = [];
        HashSet<int> withOthers = [];
        long number = 0;
        foreach (JsonElement record in Records(file, head))
        {
            number++;
            if (record.ValueKind != JsonValueKind.Object)
            {
                throw new VarProException(
                    Invariant($"Record {number} of '{file.Name}' is not an object. Write each row as {{\"name\": value}}.")
                );
            }

            foreach (JsonProperty cell in record.EnumerateObject())
            {
                string name = Text(() => cell.Name);
                if (columnOf.TryAdd(name, columnOf.Count))
                    lastRecord.Add(0);
                Limits.CheckColumns(columnOf.Count);
                int column = columnOf[name];
                if (lastRecord[column] == number)
                    throw new VarProException(Invariant($"Record {number} of '{file.Name}' has two values for '{name}'. Remove one."));
                lastRecord[column] = number;

                // JSON has no dates, so text that is all dates is read as dates.
                JsonValueKind kind = cell.Value.ValueKind;
                if (kind is JsonValueKind.Object or JsonValueKind.Array)
                {
                    declared.Unread.Add(column);
                }
                else if (kind is not (JsonValueKind.String or JsonValueKind.Null))
                {
                    withOthers.Add(column);
                }
                else if (
                    !withWords.Contains(column)
                    && Spelled(cell.Value) is { Length: > 0 } text
                    && WrittenDate.Parse(text) is (double.NaN, double.NaN)
                )
                {
                    withWords.Add(column);
                }
            }
        }

        // One object that holds a list is mostly a wrapper around the records, unless it has a column that is wanted.
        bool IsWanted(string name) => expected.Select(NameFinder.Loose).Contains(NameFinder.Loose(name));
        bool isRow = columnOf.Any(column => !declared.Unread.Contains(column.Value) && IsWanted(column.Key));
        if (declared.Unread.Count == columnOf.Count || (number == 1 && declared.Unread.Count > 0 && !isRow))
        {
            throw new VarProException(
                $"'{file.Name}' is JSON, but not a list of flat records. Write one object for each row, "
                    + "as pandas does with orient='records'."
            );
        }
        foreach (int column in withWords.Except(withOthers).Except(declared.Unread))
            declared.Kinds[column] = ColumnKind.Text;
        if (declared.Unread.Count > 0)
        {
            notes.Add(
                $"Not read, being objects or lists: "
                    + $"{DisplayText.List([.. columnOf.Keys.Where(name => declared.Unread.Contains(columnOf[name]))])}."
            );
        }

        return (() => new JsonRecords(file, head, columnOf, declared), declared);
    }

    public bool IsNumber(int column) => _areNumbers[column];

    public bool Read()
    {
        if (_cells is null)
        {
            _cells = [.. columnOf.Keys];
            return true;
        }
        if (!_records.MoveNext())
            return false;
        Array.Fill(_cells, "");
        foreach (JsonProperty cell in _records.Current.EnumerateObject())
        {
            if (columnOf.TryGetValue(cell.Name, out int column) && !declared.Unread.Contains(column))
                (_cells[column], _areNumbers[column]) = (Spelled(cell.Value), cell.Value.ValueKind == JsonValueKind.Number);
        }
        return true;
    }

    public void Dispose() => _records.Dispose();

    private static string Spelled(JsonElement value) =>
        value.ValueKind is JsonValueKind.String or JsonValueKind.Null ? Text(value.GetString) : value.GetRawText();

    private static string Text(Func<string?> read)
    {
        try
        {
            return read() ?? "";
        }
        catch (InvalidOperationException error)
        {
            throw new VarProException($"The JSON holds text that is not Unicode: {error.Message} Save it again.", error);
        }
    }

    private static IEnumerable<JsonElement> Records(InputFile file, TextHead head)
    {
        using Stream text = Encoding.CreateTranscodingStream(file.Open(), head.Encoding, Encoding.UTF8);
        using var metered = new Metered(text);
        bool isArray = head.Text.AsSpan().TrimStart()[0] == '[';
        using IEnumerator<JsonElement> records = JsonSerializer
            .DeserializeAsyncEnumerable<JsonElement>(metered, topLevelValues: !isArray)
            .ToBlockingEnumerable()
            .GetEnumerator();
        while (Next(records, file))
        {
            metered.SinceRecord = 0;
            yield return records.Current;
        }
    }

    private static bool Next(IEnumerator<JsonElement> records, InputFile file)
    {
        try
        {
            return records.MoveNext();
        }
        catch (JsonException error)
        {
            throw new VarProException(
                Invariant($"Line {error.LineNumber + 1} of '{file.Name}' is not valid JSON: {error.Message.Split(" Path: ")[0]} ")
                    + "Correct it. A missing number must be null, and not NaN.",
                error
            );
        }
    }

    [GeneratedRegex(@"\A\s*(\[\s*)?\{\s*(""([^""\\\n]|\\.)*""\s*:|\})")]
    private static partial Regex Start();

    /// <summary>The parser holds a whole record in memory, so it is given no more than a row may be long.</summary>
    private sealed class Metered(Stream text) : MemoryStream
    {
        public long SinceRecord { get; set; }

        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            if (SinceRecord > Limits.RowLength)
            {
                throw new VarProException(
                    Invariant($"A JSON record is longer than the limit of {Limits.RowLength} bytes. Write one object for each row.")
                );
            }

            int count = text.Read(buffer.Span[..Math.Min(buffer.Length, 1 << 20)]);
            SinceRecord += count;
            return ValueTask.FromResult(count);
        }
    }
}
