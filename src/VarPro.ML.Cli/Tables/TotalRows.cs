using System.Text.RegularExpressions;
using VarPro.ML.Cli.Cells;
using static System.FormattableString;

namespace VarPro.ML.Cli.Tables;

/// <summary>Rows of totals and subtotals. A word makes a row a suspect, and only the sums of the rows above make it a total.</summary>
internal sealed partial class TotalRows
{
    // A total may sum the rows since any of so many earlier ones, or since the start.
    private const int MostStarts = 64;

    private readonly HashSet<long> _suspects = [];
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
                _suspects.Add(batch.NumberOf(row));
        }
    }

    /// <summary>Reads the rows again if there is a suspect, and says whether any is a total.</summary>
    public bool Confirm(Table table)
    {
        int[] numeric = [.. Enumerable.Range(0, table.Formats.Length).Where(column => table.Formats[column].Kind == ColumnKind.Number)];
        if ((_suspects.Count == 0 && !_isLastUnnamed) || numeric.Length == 0)
            return false;
        var sums = new Sums(0, new double[numeric.Length]);
        List<Sums> starts = [new(0, new double[numeric.Length])];
        var values = new double[numeric.Length];
        long last = 0;
        using BodyRows rows = table.OpenRows();
        while (rows.MoveNext())
        {
            for (int place = 0; place < values.Length; place++)
            {
                ColumnFormat format = table.Formats[numeric[place]];
                values[place] = format.ValueOf(rows.For(format, numeric[place]), table.Words);
            }
            last = rows.Row;
            bool isNamed = _suspects.Contains(rows.Row);
            if ((isNamed || rows[0].IsEmpty) && starts.Exists(start => AddsUp(values, start, sums, isNamed)))
            {
                Confirmed.Add(rows.Row);
                starts.Add(sums with { Values = [.. sums.Values] });
                if (starts.Count > MostStarts)
                    starts.RemoveAt(1);
                continue;
            }
            for (int place = 0; place < values.Length; place++)
                sums.Values[place] += double.IsFinite(values[place]) ? values[place] : 0;
            sums = sums with { Rows = sums.Rows + 1 };
        }

        // A subtotal with no name may add up by chance, unless a grand total bears it out.
        if (!Confirmed.Contains(last))
            Confirmed.IntersectWith(_suspects);
        return Confirmed.Count > 0;
    }

    /// <summary>Where many rows have the word, it is an ordinary value.</summary>
    public IEnumerable<string> Notes(long rows)
    {
        if (Confirmed.Count > 0)
        {
            yield return Invariant(
                $"{Confirmed.Count} row(s) of totals, the first being row {Confirmed.Min()}, were left out: they sum the rows above."
            );
        }

        if (_suspects.Except(Confirmed).ToArray() is [_, ..] left && left.Length <= Math.Max(1, rows / 10))
        {
            yield return Invariant($"Row {left.Min()} looks like a total{(left.Length > 1 ? $", as do {left.Length - 1} more" : "")}, ")
                + "but was read as data. Remove it if it is one.";
        }
    }

    /// <summary>Half of its numbers must be sums, as others may be means. Over one row, or with no word, chance is likelier.</summary>
    private static bool AddsUp(double[] values, Sums start, Sums now, bool isNamed)
    {
        int filled = 0;
        int agreeing = 0;
        for (int place = 0; place < values.Length; place++)
        {
            // A flag's 1 would pass for the sum of the flags before it.
            if (!double.IsFinite(values[place]) || values[place] is 0 or 1)
                continue;
            filled++;

            // The cells may have been rounded after they were summed.
            agreeing += Math.Abs(now.Values[place] - start.Values[place] - values[place]) <= 1e-3 * Math.Abs(values[place]) ? 1 : 0;
        }
        long rows = now.Rows - start.Rows;
        return agreeing > 0
            && (rows == 1 ? agreeing == filled && start.Rows > 0 : 2 * agreeing >= filled)
            && (isNamed || (rows > 10 && agreeing > 1));
    }

    private static bool IsTotal(ReadOnlySpan<char> cell) =>
        cell.Length is >= 3 and <= 80 && cell.ContainsAny("tTmM") && Word().IsMatch(cell);

    [GeneratedRegex(
        @"^\W*(grand )?((sub-?)?totals?|sum|summe|gesamt|totaal|totale)\b(\W+\w+){0,3}\W*$|\b(sub-?)?totals?\W*$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Word();

    private readonly record struct Sums(long Rows, double[] Values);
}
