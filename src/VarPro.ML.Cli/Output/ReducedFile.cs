using VarPro.ML.Cli.Tables;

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
    public static void Save(Table table, IEnumerable<int> columns, string path) =>
        OutputFiles.ReplaceTable(
            path,
            table.Source.Dialect?.Separator ?? ',',
            withMark: table.Source.Dialect is { HasByteOrderMark: true } or { IsUtf8: false },
            (writer, separator) => Write(table, columns, writer, separator)
        );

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
