namespace VarPro.ML.Files.Formats;

/// <summary>Marks an error that reading the file with no quoting may mend.</summary>
internal sealed class StrayQuoteException(string problem) : FormatException(problem);

/// <summary>Tells a quoted cell of several lines from rows that a stray quote has swallowed.</summary>
internal static class StrayQuotes
{
    /// <param name="record">A record of several lines, as it was written.</param>
    /// <param name="separator">The separator.</param>
    /// <param name="isNumber">For each cell of an ordinary row, whether it is a number.</param>
    public static bool SwallowRows(ReadOnlySpan<char> record, char separator, List<bool> isNumber)
    {
        if (!IsWellFormed(record, separator))
            return true;
        int lines = 0;
        int rows = 0;
        foreach (Range line in record.Split('\n'))
        {
            lines += record[line].IsWhiteSpace() ? 0 : 1;
            rows += LooksLikeRow(record[line], separator, isNumber) ? 1 : 0;
        }

        // With no numbers to go by, two lines of prose can have the right commas by chance.
        return 2 * rows > lines && rows >= (isNumber.Contains(true) ? 2 : 3);
    }

    public static bool IsNumber(ReadOnlySpan<char> cell) => WrittenNumber.Parse(cell.Trim("\" \r"), out _, out _) != Marks.None;

    private static bool LooksLikeRow(ReadOnlySpan<char> line, char separator, List<bool> isNumber)
    {
        if (isNumber.Count < 2 || line.Count(separator) != isNumber.Count - 1)
            return false;
        int column = 0;
        int numbers = 0;
        foreach (Range cell in line.Split(separator))
            numbers += isNumber[column++] && IsNumber(line[cell]) ? 1 : 0;
        return 2 * numbers >= isNumber.Count(expected => expected);
    }

    /// <summary>Whether each cell that starts with a quote ends with one. A quote inside another cell is a letter.</summary>
    private static bool IsWellFormed(ReadOnlySpan<char> record, char separator)
    {
        for (int at = 0; at < record.Length; at++)
        {
            bool isQuoted = record[at] == '"';
            while (at < record.Length && record[at] == '"')
            {
                if (record[(at + 1)..].IndexOf('"') is not (>= 0 and var length))
                    return false;
                at += length + 2;
            }
            int rest = record[at..].IndexOf(separator) is >= 0 and var end ? end : record.Length - at;
            if (isQuoted && !record.Slice(at, rest).IsWhiteSpace())
                return false;
            at += rest;
        }
        return true;
    }
}
