using System.Text.RegularExpressions;

namespace VarPro.ML.Files.Tables;

/// <summary>
/// Rows of totals and subtotals. A word makes a row a suspect, and only sums that chance would not give make it a total.
/// </summary>
internal sealed partial class TotalRows
{
    // A total may sum the rows since any of so many earlier ones, or since the start.
    private const int MostStarts = 64;

    // Of ordinary tables that have the word, about this share may lose a row.
    private const double Chance = 1e-4;

    // By number in the file, what each is called.
    private readonly Dictionary<long, string> _suspects = [];
    private bool _isLastUnnamed;

    /// <summary>By number in the file.</summary>
    public HashSet<long> Confirmed { get; } = [];

    /// <summary>Where a total may be named: the first two columns, and the first of text.</summary>
    public static int[] NameColumns(ColumnFormat[] formats) =>
        [
            .. Enumerable
                .Range(0, Math.Min(2, formats.Length))
                .Union([Math.Max(0, Array.FindIndex(formats, format => format.Kind == ColumnKind.Text))]),
        ];

    public void Observe(RowBatch batch, int row, int[] nameColumns)
    {
        _isLastUnnamed = batch[row, 0].IsEmpty;
        foreach (int column in nameColumns)
        {
            if (IsTotal(batch[row, column]))
                _suspects[batch.NumberOf(row)] = batch[row, column].ToString();
        }
    }

    /// <summary>Reads the rows again if there is a suspect, and says whether any is a total.</summary>
    public bool Confirm(Table table)
    {
        int[] numeric = [.. Enumerable.Range(0, table.Formats.Length).Where(column => table.Formats[column].Kind == ColumnKind.Number)];
        if ((_suspects.Count == 0 && !_isLastUnnamed) || numeric.Length == 0)
            return false;
        Dictionary<long, double> chances = Search(table, numeric, _suspects, out long tried);

        // A name is a category if no more than half of its rows add up. Those that do would spoil the sums of true totals.
        ILookup<string, long> byName = _suspects.ToLookup(suspect => suspect.Value, suspect => suspect.Key);
        bool IsCategory(IEnumerable<long> rows) => rows.Count() >= 2 * Math.Max(1, rows.Count(chances.ContainsKey));
        HashSet<string> categories = [.. byName.Where(IsCategory).Select(rows => rows.Key)];
        if (chances.Keys.Any(row => _suspects.TryGetValue(row, out string? name) && categories.Contains(name)))
            chances = Search(table, numeric, _suspects.Where(suspect => !categories.Contains(suspect.Value)).ToDictionary(), out tried);

        // The chance that so many of the rows that were tried add up so well.
        if (chances.Values.Select((chance, place) => Math.Log(chance * (tried - place) / (place + 1))).Sum() < Math.Log(Chance))
            Confirmed.UnionWith(chances.Keys);
        return Confirmed.Count > 0;
    }

    /// <summary>Where many rows have the word, it is an ordinary value.</summary>
    public IEnumerable<Message> Notes(long rows)
    {
        if (Confirmed.Count > 0)
        {
            yield return Invariant(
                $"{Confirmed.Count} row(s) of totals, the first being row {Confirmed.Min()}, were left out: they sum the rows above."
            );
        }

        if (_suspects.Keys.Except(Confirmed).ToArray() is [_, ..] left && left.Length <= Math.Max(1, rows / 10))
        {
            yield return Invariant($"Row {left.Min()} looks like a total{(left.Length > 1 ? $", as do {left.Length - 1} more" : "")}, ")
                + "but was read as data. Remove it if it is one.";
        }
    }

    /// <summary>The rows that add up, each with the chance that an ordinary row would.</summary>
    private static Dictionary<long, double> Search(Table table, int[] numeric, Dictionary<long, string> named, out long tried)
    {
        Dictionary<long, double> chances = [];
        var sums = new Sums(0, new double[numeric.Length]);
        List<Sums> starts = [new(0, new double[numeric.Length])];
        (double[] values, long last, tried) = (new double[numeric.Length], 0, 0);
        Usual[] usual = Array.ConvertAll(numeric, _ => new Usual());
        using BodyRows rows = table.OpenRows();
        while (rows.MoveNext())
        {
            foreach ((int place, int column) in numeric.Index())
                values[place] = table.Formats[column].ValueOf(rows.For(table.Formats[column], column), table.Words);
            bool isNamed = named.ContainsKey(last = rows.Row);
            tried += isNamed || rows[0].IsEmpty ? 1 : 0;
            if ((isNamed || rows[0].IsEmpty) && starts.Min(start => ChanceOf(values, start, sums, usual, isNamed)) is { } chance)
            {
                chances[last] = Math.Min(1, chance * starts.Count);
                starts.Add(sums with { Values = [.. sums.Values] });
                if (starts.Count > MostStarts)
                    starts.RemoveAt(1);
                continue;
            }
            foreach ((int place, double value) in values.Index().Where(each => double.IsFinite(each.Item)))
                sums.Values[place] += usual[place].Add(value);
            sums = sums with { Rows = sums.Rows + 1 };
        }

        // A subtotal with no name may add up by chance, unless a grand total bears it out.
        return chances.ContainsKey(last) ? chances : chances.Where(row => named.ContainsKey(row.Key)).ToDictionary();
    }

    /// <summary>Null unless half of its numbers are sums, as others may be means. Over one row, or with no word, more is asked.</summary>
    private static double? ChanceOf(double[] values, Sums start, Sums now, Usual[] usual, bool isNamed)
    {
        (int filled, int agreeing, double chance) = (0, 0, 1);
        foreach ((int place, double value) in values.Index())
        {
            // A flag's 1 would pass for the sum of the flags before it.
            if (!double.IsFinite(value) || value is 0 or 1)
                continue;
            filled++;

            // The cells may have been rounded after they were summed.
            double miss = Math.Abs(now.Values[place] - start.Values[place] - value);
            if (miss > 1e-3 * Math.Abs(value))
                continue;
            agreeing++;
            chance *= usual[place].ChanceOf(value, miss, now.Rows);
        }
        long rows = now.Rows - start.Rows;
        bool addsUp = rows == 1 ? agreeing == filled && start.Rows > 0 : 2 * agreeing >= filled;
        return agreeing > 0 && addsUp && (isNamed || (rows > 10 && agreeing > 1)) ? chance : null;
    }

    private static bool IsTotal(ReadOnlySpan<char> cell) =>
        cell.Length is >= 3 and <= 80 && cell.ContainsAny("tTmM") && Word().IsMatch(cell);

    [GeneratedRegex(
        @"^\W*(grand )?((sub-?)?totals?|sum|summe|gesamt|totaal|totale)\b(\W+\w+){0,3}\W*$|\b(sub-?)?totals?\W*$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Word();

    private readonly record struct Sums(long Rows, double[] Values);

    /// <summary>What the ordinary rows of a column have held so far.</summary>
    private sealed class Usual
    {
        private const int MostValues = 1000;

        private readonly HashSet<double> _values = [];
        private double _largest;

        public double Add(double value)
        {
            _largest = Math.Max(_largest, Math.Abs(value));
            if (_values.Count < MostValues)
                _values.Add(value);
            return value;
        }

        /// <summary>
        /// A value that rows have had shows nothing. Another comes so near as its digits can tell, and may be the largest.
        /// </summary>
        public double ChanceOf(double value, double miss, long rows)
        {
            double step = Math.Pow(10, -Enumerable.Range(0, 9).FirstOrDefault(digits => Math.Round(value, digits) == value, 9));
            return _values.Contains(value) ? 1 : Math.Max(2 * miss, step) / Math.Abs(value) / (Math.Abs(value) > _largest ? rows + 1 : 1);
        }
    }
}
