using System.Globalization;
using Microsoft.ML.Data;
using VarPro.ML.Files;
using VarPro.ML.Files.Sources;
using VarPro.ML.Files.Tables;

namespace VarPro.ML.Tests.Support;

/// <summary>A file as the command reads it: the names and then each row, with bars between cells and nothing for a missing one.</summary>
internal sealed record Loaded(string[] Rows, List<string> AllNotes)
{
    public static Loaded From(string path, TableOptions? settings = null)
    {
        using var file = new InputFile(path, () => Stream.Null);
        Table table = Table.Read(file, (settings ?? new TableOptions()) with { ExpectedNames = ["y"] });
        int[] columns = [.. Enumerable.Range(0, table.Formats.Length).Where(column => !table.IsPhantom(column))];
        var view = new TableView(table, Array.ConvertAll(columns, column => ViewColumn.Of(table, column, NumberDataViewType.Double)));
        string[][] cells =
        [
            .. view.Schema.Select(column =>
                column.Type is TextDataViewType
                    ? view.GetColumn<string>(column).Prepend(column.Name).ToArray()
                    :
                    [
                        column.Name,
                        .. view.GetColumn<double>(column)
                            .Select(value => double.IsNaN(value) ? "" : value.ToString(CultureInfo.InvariantCulture)),
                    ]
            ),
        ];
        return new Loaded(
            [.. Enumerable.Range(0, (int)table.Rows + 1).Select(row => string.Join('|', cells.Select(column => column[row])))],
            table.NotesOn(columns).ConvertAll(note => note.Spelled(Cli.Output.OptionFlags.Spell))
        );
    }

    public void Notes(string part) => Assert.Contains(AllNotes, note => note.Contains(part, StringComparison.Ordinal));
}
