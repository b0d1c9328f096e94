using Microsoft.ML;

namespace VarPro.ML.Files;

/// <summary>A file's rows. Only a very large table that came in a zip or a pipe needs disposing: it has a temporary copy.</summary>
public sealed class LoadedTable : IDataView, IDisposable
{
    private readonly InputFile _file;
    private readonly TableView _view;
    private readonly Lazy<TableReading> _reading;

    internal LoadedTable(string path, TableOptions options)
    {
        if (options.SkipRows < 0)
            throw new VarProException(ReadingHints.SkipRows + Invariant($" is {options.SkipRows}. Give zero or more."));
        string[] label = options.LabelColumnName is { } name ? [name] : [];
        options = options with { ExpectedNames = label, Quantities = label };
        options = options.Separator is { } mark ? options with { Separator = TableOptions.SeparatorNamed($"{mark}") } : options;
        TableReading? earlier = options.Reading;
        Table? table = null;
        _file = new InputFile(path);
        try
        {
            table = Table.Read(_file, earlier?.Cells.Inform(options with { IsForAnswers = true }) ?? options);
            int? labelColumn = earlier is null && label is [var wanted] ? table.Finder.IndexOf(wanted) : null;
            _view = earlier?.ViewOf(table) ?? TypedColumns.Of(table, labelColumn);
            _reading = new(() => earlier ?? new TableReading(_view, labelColumn is { } labelIndex ? table.Layout.Names[labelIndex] : null));
            Notes = [.. (earlier?.Cells.NotesOn(_view) ?? table.NotesOn(_view.Sources)).Select(note => note.ToString())];
        }
        finally
        {
            if (Notes is null || table!.Store is not null)
                _file.Dispose();
        }
    }

    /// <summary>What was guessed, left out or counted as missing, with the option that overrides it.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>How it was read. Keep this with a model, and give it to <see cref="TableOptions.Reading"/> for new rows.</summary>
    public TableReading Reading => _reading.Value;

    /// <inheritdoc/>
    public DataViewSchema Schema => _view.Schema;

    bool IDataView.CanShuffle => false;

    /// <summary>The names of all the other columns, such as the candidates for a selection.</summary>
    /// <param name="names">The label, and any other column that is no feature.</param>
    public string[] ColumnsExcept(params string[] names)
    {
        string[] all = [.. Schema.Select(column => column.Name)];
        return [.. all.Except(names.Select(name => all[new NameFinder(all).IndexOf(name)]))];
    }

    /// <inheritdoc/>
    public void Dispose() => _file.Dispose();

    /// <inheritdoc/>
    public long? GetRowCount() => _view.GetRowCount();

    DataViewRowCursor IDataView.GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand) => new TableCursor(_view);

    DataViewRowCursor[] IDataView.GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand) =>
        [new TableCursor(_view)];
}
