using static System.FormattableString;

namespace VarPro.ML.Cli.Output;

/// <summary>Copies some columns of a table, with every data row and each cell as it was written.</summary>
internal static class ReducedFile
{
    public static void CheckName(string? path)
    {
        if (Path.GetExtension(path)?.ToUpperInvariant() is ".XLSX" or ".XLS" or ".XLSB" or ".PARQUET")
        {
            throw new VarProException(
                $"--output is '{path}', but the output is always delimited text. Name it .csv or .tsv, with .gz after that to pack it."
            );
        }
    }

    // Spreadsheets need the mark to see UTF-8, and a file that was not plain UTF-8 probably came from one.
    public static void Save(Table table, IEnumerable<int> columns, string path, OutputFiles files) =>
        files.AddTable(
            path,
            table.Source.Dialect?.OutputSeparator ?? ',',
            withMark: table.Source.Dialect?.Head is { HasByteOrderMark: true } or { IsUtf8: false },
            (writer, separator) => Write(table, columns, writer, separator)
        );

    /// <summary>A sparse file stays in its own format, with every label, query and cost, and only the pairs of some features.</summary>
    public static void WriteSparse(Table table, IEnumerable<string> features, TextWriter writer, bool isScreen = false)
    {
        HashSet<string> kept = [.. SparseCell.IndicesOf(features).Select(index => Invariant($"{index}"))];
        using BodyRows rows = table.OpenRows();
        while (rows.MoveNext())
        {
            IEnumerable<string> pairs = rows[table.Formats.Length - 1]
                .ToString()
                .Split([' ', '\t'])
                .Where(pair =>
                    kept.Contains(
                        pair.Split(':')[0].TrimStart('0') is { Length: > 0 } index ? index
                        : pair.Length > 0 ? "0"
                        : ""
                    )
                );
            IEnumerable<string> extras = Enumerable
                .Range(1, table.Formats.Length - 2)
                .Where(column => !rows[column].IsEmpty)
                .Select(column => $"{table.Layout.Names[column]}:{rows[column]}");
            string line = string.Join(' ', [rows[0].ToString(), .. extras, .. pairs]);
            writer.Write((isScreen ? DisplayText.Printable(line) : line) + '\n');
        }
    }

    public static void SaveSparse(Table table, IEnumerable<string> features, string path, OutputFiles files) =>
        files.AddTable(path, ' ', withMark: false, (writer, _) => WriteSparse(table, features, writer));

    public static void Write(Table table, IEnumerable<int> columns, TextWriter writer, char separator, bool isScreen = false)
    {
        int[] kept = [.. columns.Distinct().Order()];
        CsvText.WriteRow(writer, separator, kept.Select(column => Shown(CsvText.AsText(table.Layout.Names[column]))));
        // Text in a workbook or Parquet file was inert there, and must not become a formula here.
        bool wasInert = table.Source.Dialect is null;
        using BodyRows rows = table.OpenRows();
        while (rows.MoveNext())
        {
            CsvText.WriteRow(
                writer,
                separator,
                kept.Select(column => Shown(wasInert ? CsvText.AsText(rows[column].ToString()) : rows[column].ToString()))
            );
        }

        string Shown(string text) => isScreen ? DisplayText.Printable(text) : text;
    }
}
