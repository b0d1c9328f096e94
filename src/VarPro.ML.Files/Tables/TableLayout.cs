using static VarPro.ML.Files.Tables.NameFinder;

namespace VarPro.ML.Files.Tables;

/// <summary>Where the table is in a file, and what its columns are called.</summary>
internal sealed class TableLayout
{
    private const int HeadRows = 100,
        HeadCells = 20_000,
        FewestHeadRows = 8;

    public TableLayout(RecordSource source, TableOptions settings, List<Message> notes)
    {
        var words = new CellWords(settings.Missing?.ToArray());
        List<(long Row, string[] Cells)> head = ReadHead(source, source.Declared is null ? settings.SkipRows ?? 0 : 0);
        if (head.Count == 0)
        {
            throw new VarProException(
                $"'{source.File.Name}' has no rows{(settings.SkipRows > 0 ? " after those skipped" : "")}. "
                    + "Give a file with a header and rows."
            );
        }

        int usualWidth = head.CountBy(row => row.Cells.Length).MaxBy(same => (same.Key > 1, same.Value, same.Key)).Key;
        HashSet<string> expected = [.. settings.ExpectedNames.Where(name => !name.All(char.IsDigit)).Select(Loose)];
        bool isExpected = settings.Names is not null || settings.ExpectedNames.IntersectBy([Loose(head[0].Cells[0])], Loose).Any();
        if (usualWidth < 2 && !(settings.IsForAnswers && isExpected))
        {
            throw new VarProException(
                $"'{source.File.Name}' has only one column, which starts '{Excerpt(head[0].Cells[0])}'. "
                    + "If its cells are separated by something else, name that with " + ReadingHints.Separator + "."
            );
        }

        int named = head.FindIndex(row =>
            row.Cells.Length >= usualWidth - 1
            && Filled(row.Cells) >= Math.Min(2, usualWidth)
            && row.Cells.Any(cell => expected.Contains(Loose(cell)))
        );
        int typical = head.Select(row => Filled(row.Cells)).Order().ElementAt(head.Count / 2);
        bool isDeclared = source.Declared is not null;

        // New rows for a file that had no header start at once, unless they name its columns.
        bool isAllData = settings is { IsNew: true, Names: not null } && named < 0;
        int first =
            settings.SkipRows is not null || isDeclared || isAllData ? 0
            : named >= 0 && settings.HasHeader != false ? named
            : Math.Max(
                0,
                head.FindIndex(row =>
                    row.Cells.Length >= usualWidth - 1
                    && Filled(row.Cells) > 1
                    && 2 * Filled(row.Cells) >= typical
                    && !row.Cells[0].StartsWith("# ", StringComparison.Ordinal)
                )
            );
        if (first > 0)
        {
            notes.Add(
                Invariant(
                    $"{first} row(s) above the table, starting '{Excerpt(head[0].Cells.First(cell => cell.Length > 0))}', were taken as a title. "
                ) + ReadingHints.SkipRows.Override
            );
        }

        string[] top = head[first].Cells;
        string[][] below = [.. head.Skip(first + 1).Select(row => row.Cells)];
        bool hasHeader =
            isDeclared || (settings.HasHeader ?? (named == first || (!isAllData && HeaderRows.IsFirst(top, below, words))));
        if (!hasHeader && settings is { HasHeader: null, Names: null })
        {
            notes.Add(
                "The first row looks like data, so the columns were named column1, column2, and so on. " + ReadingHints.HasHeader.Override
            );
        }
        bool mayGoOn = hasHeader && !isDeclared && settings is { HasHeader: null, IsNew: false };
        int more = mayGoOn ? HeaderRows.Further(below, words) : 0;
        if (more > 0)
        {
            notes.Add(
                Invariant(
                    $"{more} row(s) under the header, such as '{Excerpt(string.Join(", ", below[0].Where(cell => cell.Length > 0)))}', "
                ) + "have words where numbers belong, and were taken as more of the header. If they are data, "
                    + "" + ReadingHints.Header(true) + "."
            );
        }
        below = below[more..];
        (RowsBeforeBody, Body) = hasHeader ? (head[first + more].Row, below) : (head[first].Row - 1, [top, .. below]);

        // R writes no header cell above its row names.
        bool lacksIndexName =
            hasHeader
            && below.Length > 0
            && below.All(row => row.Length == top.Length + 1)
            && below.Any(row => row[^1].Length > 0)
            && below.DistinctBy(row => row[0]).Count() == below.Length;
        Header =
            !hasHeader ? null
            : lacksIndexName ? ["", .. top]
            : top;
        int width = Header?.Length ?? usualWidth;
        Names = Named(Header ?? Given(settings, width, source.File.Name), width, notes);
        NumberedNames =
            Header is null && settings.Names is not null
                ? Named(null, width, notes).Index().ToDictionary(name => name.Item, name => new[] { name.Index })
                : [];
        IsSimple = first + more == 0 && head[0].Row == 1 && !lacksIndexName;
    }

    public string[] Names { get; }

    /// <summary>If a file with no header was given names, the column1, column2 and so on that it would have had.</summary>
    public Dictionary<string, int[]> NumberedNames { get; }

    /// <summary>The header's cells as they were written; null if there is no header.</summary>
    public string[]? Header { get; }

    public long RowsBeforeBody { get; }

    /// <summary>The first rows of the body.</summary>
    public string[][] Body { get; }

    /// <summary>Whether the table starts on the first line, with a cell in its header for every column.</summary>
    public bool IsSimple { get; }

    public bool IsUnnamed(int column) => Header?[column].Length == 0;

    private static List<(long Row, string[] Cells)> ReadHead(RecordSource source, int skip)
    {
        var head = new List<(long, string[])>();
        using IRecords records = source.Open();
        for (
            long row = 1, size = 0;
            head.Count < HeadRows && (size < HeadCells || (head.Count < FewestHeadRows && size < 200 * HeadCells)) && records.Read();
            row++
        )
        {
            if (row <= skip || BodyRows.IsBlank(records))
                continue;
            var cells = new string[records.Count];
            for (int column = 0; column < cells.Length; column++)
                size += 1 + (cells[column] = CellWords.Clean(BodyRows.Checked(records[column], row, column)).ToString()).Length / 16;
            head.Add((row, cells));
        }
        return head;
    }

    private static string[]? Given(TableOptions settings, int width, string file) =>
        settings.Names is not { } names ? null
        : names.Length == width ? names
        : names.Length == width
            + 1 && names.Contains(settings.LabelColumnName) ? Array.FindAll(names, name => name != settings.LabelColumnName)
        : names.Length < width && !settings.IsForAnswers ? [.. names, .. Enumerable.Repeat("", width - names.Length)]
        : throw new VarProException(
            Invariant(
                $"'{file}' has no header and {width} columns, where {DisplayText.List(names)} were expected. Add a header, or give those columns."
            )
        );

    private static int Filled(string[] cells) => cells.Count(cell => cell.Length > 0);

    private static string Excerpt(string text) => DisplayText.Excerpt(text, 60);

    private static string[] Named(string[]? header, int width, List<Message> notes)
    {
        var names = new string[width];
        HashSet<string> written = [.. header ?? []],
            used = [];
        var copies = new Dictionary<string, int>();
        var renamed = new List<string>();
        for (int column = 0; column < width; column++)
        {
            string name =
                header is null ? Invariant($"column{column + 1}")
                : header[column].Length == 0 ? Invariant($"unnamed {column + 1}")
                : header[column];
            names[column] = name;
            while (used.Contains(names[column]) || (names[column] != name && written.Contains(names[column])))
                names[column] = Invariant($"{name} ({copies[name] = copies.GetValueOrDefault(name, 1) + 1})");
            used.Add(names[column]);
            if (names[column] != name)
                renamed.Add(names[column]);
        }
        if (renamed.Count > 0)
            notes.Add($"Some column names are repeated, so the later ones were renamed {DisplayText.List(renamed)}.");
        return names;
    }
}
