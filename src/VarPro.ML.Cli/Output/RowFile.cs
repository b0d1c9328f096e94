namespace VarPro.ML.Cli.Output;

/// <summary>Writes one row of results for each row of a table, in order, after any of the table's own cells.</summary>
internal static class RowFile
{
    /// <param name="table">The table.</param>
    /// <param name="kept">Its columns to copy.</param>
    /// <param name="header">The results' names.</param>
    /// <param name="results">Each row's results.</param>
    /// <param name="path">Null for standard output.</param>
    /// <param name="terminal">The terminal.</param>
    public static void Write(Table table, int[] kept, string[] header, IEnumerable<string[]> results, string? path, Terminal terminal)
    {
        using var files = new OutputFiles();
        if (path is null)
            Write(terminal.Out, ',', terminal.OutIsScreen);
        else
            files.AddTable(path, ',', withMark: false, (writer, separator) => Write(writer, separator, isScreen: false));
        files.Replace();

        void Write(TextWriter writer, char separator, bool isScreen)
        {
            IEnumerable<string> Shown(IEnumerable<string> cells) => isScreen ? cells.Select(DisplayText.Printable) : cells;
            IEnumerable<string> copied = kept.Select(column => table.Layout.Names[column])
                .Select(name => header.Contains(name) ? $"{name} (value)" : name);
            CsvText.WriteRow(writer, separator, Shown(copied.Concat(header).Select(CsvText.AsText)));
            using BodyRows? rows = kept.Length == 0 ? null : table.OpenRows();
            foreach (string[] cells in results)
            {
                rows?.MoveNext();
                CsvText.WriteRow(writer, separator, Shown(kept.Select(column => CsvText.AsText(rows![column].ToString())).Concat(cells)));
            }
        }
    }
}
