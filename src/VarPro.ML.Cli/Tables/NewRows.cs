using VarPro.ML.Cli.Files;

namespace VarPro.ML.Cli.Tables;

/// <summary>Another file's rows, read as those of a table that was fitted.</summary>
internal static class NewRows
{
    /// <param name="file">The file.</param>
    /// <param name="fitted">The columns that are needed, in the fitted table.</param>
    /// <param name="known">What is known of the file besides its columns.</param>
    /// <param name="user">What needs the columns, for the message if one is missing.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public static TableView Read(InputFile file, TableView fitted, FileSettings known, string user, CancellationToken cancellation)
    {
        (Table like, ViewColumn[] needed) = (fitted.Table, [.. fitted.Schema.Select(column => fitted[column])]);
        string[] names = like.Layout.Names;
        FileSettings settings = known with
        {
            Missing = like.Missing,
            Formats = needed.SelectMany(column => column.Sources).Distinct().ToDictionary(at => names[at], at => like.Formats[at]),
            Names = like.Layout.Header is null ? names : null,
        };
        Table table = Table.Read(file, settings with { ExpectedNames = [.. settings.Formats.Keys] }, cancellation);
        ViewColumn InNewTable(ViewColumn column) =>
            column.SparseIndices is { } indices
                ? ViewColumn.Sparse(table, indices)
                : column with { Sources = [.. column.Sources.SelectMany(at => table.SourcesOf(names[at], user))] };
        return new TableView(table, Array.ConvertAll(needed, InNewTable)) { Spelling = like };
    }

    public static List<string> Notes(TableView rows, TableView fitted) =>
        [
            .. rows.Table.NotesOn([.. rows.Schema.SelectMany(column => rows[column].Sources)]),
            .. SeenValues.Notes(rows, SeenValues.In(fitted)),
        ];
}
