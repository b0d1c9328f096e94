using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Cli.Output;
using VarPro.ML.Cli.Training;
using VarPro.ML.Selection;
using static System.FormattableString;

namespace VarPro.ML.Cli.Commands;

/// <summary>A request matched to a table's columns.</summary>
internal sealed class SelectionPlan
{
    private readonly Table _table;

    // The columns with a role, besides the target.
    private readonly int[] _helpers;

    public SelectionPlan(SelectionRequest request, Table table)
    {
        _table = table;
        (NameFinder finder, string[] names) = (table.Finder, table.Layout.Names);
        Targets = finder.IndicesOf(request.Targets);
        if (Targets.Length == 0)
            throw new VarProException("The label's name is empty. Name the column to explain.");
        int? events = Find(request.Event);
        int? rowGroup = Find(request.RowGroup);
        int? query = Find(request.Query);
        int? order = Find(request.Order);
        Weight = Find(request.Weight);
        _helpers = [.. new[] { events, Weight, rowGroup, query == rowGroup ? null : query, order }.OfType<int>()];
        int[] roles = [.. Targets, .. _helpers];
        foreach (KeyValuePair<int, int> twice in roles.CountBy(column => column).Where(column => column.Value > 1))
            throw new VarProException($"The column '{names[twice.Key]}' is given two roles. Name a different column for each flag.");
        AlwaysKept = [.. roles, .. finder.IndicesOf(request.Passengers)];
        Features = new FeatureChoice(request, table, AlwaysKept);
        foreach (int column in roles.Where(column => table.Formats[column].Kind == ColumnKind.Sparse))
            throw new VarProException($"'{names[column]}' holds the features of the LibSVM file. Its label is column 1.");

        IsClassification =
            request.Class is not null
            || request.Options.Task == VarProTask.Classification
            || (
                request.Options.Task == VarProTask.Auto
                && events is null
                && query is null
                && Targets is [var label]
                && (
                    table.Formats[label].Kind is ColumnKind.Text or ColumnKind.Boolean
                    || table.Profiles[label].HasOnlyZerosAndOnes
                    || table.Profiles[label].HasTwoNumbers
                )
            );
        if (IsClassification && Targets.Length > 1)
            throw new VarProException("Classification takes one label column. Name one, or use 0/1 columns with --task regression.");
        Note(table.NotesOn([.. roles.Where(column => column != rowGroup && column != query), .. Features.Columns]));
        if (
            IsClassification
            && request is { Class: null, Options.Task: VarProTask.Auto }
            && table.Profiles[Targets[0]] is { HasTwoNumbers: true, HasOnlyZerosAndOnes: false } two
            && table.Formats[Targets[0]].Kind == ColumnKind.Number
        )
        {
            string holds = Invariant($"The label '{names[Targets[0]]}' holds only {two.Least} and {two.Most}");
            Notes.Add($"{holds}, so they were read as two classes. Override with --task regression.");
        }

        foreach (
            int column in (IsClassification ? [] : Targets)
                .Concat(new[] { Weight, order }.OfType<int>())
                .Where(column => table.Formats[column].Kind == ColumnKind.Text)
        )
        {
            throw new VarProException(
                $"The column '{names[column]}' holds text, such as '{table.Profiles[column].ExampleOfText}', where numbers are needed. "
                    + "Correct it, or use --numeric to count such cells as missing."
            );
        }

        LabelName = string.Join(", ", Targets.Select(column => names[column]));
        var trainerColumns = new TrainerColumns(LabelName, Features.IsSparse ? names[^1] : Unused("Features"), NameOf(Weight));
        Options = Features.Inform(request.Options, request) with
        {
            Trainer = request.Trainer is null
                ? null
                : new StockTrainer(request.Trainer == "linear", trainerColumns, IsClassification, request.Class),
            Target =
                NameOf(events) is { } eventName ? request.SurvivalTarget(eventName)
                : request.Class is { } oneClass ? VarProTarget.Class(oneClass)
                : VarProTarget.Label,
            Spelling = OptionFlags.Spell,
            ExampleWeightColumnName = NameOf(Weight),
            RowGroupColumnName = NameOf(rowGroup),
            QueryColumnName = NameOf(query),
            OrderColumnName = NameOf(order),
            DateColumns =
            [
                .. Features.Columns.Where(column => table.Formats[column].Kind == ColumnKind.Date).Select(column => names[column]),
            ],
        };

        int? Find(string? name) => name is null ? null : finder.IndexOf(name);

        string? NameOf(int? column) => column is { } index ? names[index] : null;
    }

    public int[] Targets { get; }

    public FeatureChoice Features { get; }

    public int? Weight { get; }

    /// <summary>The columns with a role, which a reduced file keeps whatever is selected.</summary>
    public int[] AlwaysKept { get; }

    public bool IsClassification { get; }

    public string LabelName { get; }

    public VarProOptions Options { get; set; }

    public List<string> Notes { get; } = [];

    /// <summary>The target's column first, then the other columns with a role, then the features.</summary>
    /// <param name="numbersOf">The type of a numeric column.</param>
    public List<ViewColumn> Columns(Func<int, NumberDataViewType> numbersOf) =>
        [
            Targets.Length == 1
                ? ViewColumn.Of(_table, Targets[0], numbersOf(Targets[0]), IsClassification)
                : new ViewColumn(LabelName, new VectorDataViewType(NumberDataViewType.Double, Targets.Length), Targets),
            .. _helpers.Concat(Features.Columns).Select(column => ViewColumn.Of(_table, column, numbersOf(column))),
            .. Features.IsSparse ? [ViewColumn.Sparse(_table, SparseCell.IndicesOf(Features.Names))] : Array.Empty<ViewColumn>(),
        ];

    /// <summary>A name for a column of our own, and for its log-odds, that the table does not have.</summary>
    public string Unused(string name) =>
        _table.Layout.Names.Any(taken => taken == name || taken == name + "LogOdds") ? Unused(name + "_") : name;

    /// <summary>Reads the validation rows with the table's own types and spellings.</summary>
    public void ReadValidation(InputFile file, TableOptions known, CancellationToken cancellation)
    {
        var fitted = new TableView(_table, Columns(_ => NumberDataViewType.Double));
        CellReading reading = CellReading.Of(fitted, LabelName);
        TableView rows = CellReading.Like(fitted, Table.Read(file, reading.Inform(known), cancellation), "Validation");
        Note(reading.NotesOn(rows).Select(note => $"In '{file.Name}': " + note));
        Options = Options with { ValidationData = rows };
    }

    /// <summary>The selector of a sparse file's slots, or of whole columns.</summary>
    /// <param name="progress">Receives the progress.</param>
    /// <param name="cancellation">Stops the fit.</param>
    public VarProEstimator Selector(IProgress<VarProProgress>? progress, CancellationToken cancellation)
    {
        VarProOptions options = Options with { Progress = progress, CancellationToken = cancellation };
        return Features.IsSparse
            ? new VarProEstimator([_table.Layout.Names[^1]], _table.Layout.Names[^1], LabelName, options)
            : new VarProEstimator(Features.Names, null, LabelName, options, Unused("Features"));
    }

    /// <summary>Selects, and adds what only the file can say of the rows that were left out.</summary>
    public SelectionRun Select(VarProEstimator selector, IDataView view)
    {
        SelectionRun fitted = selector.Run(view);
        return _table.Formats[Targets[0]].Kind == ColumnKind.Text && _table.Profiles[Targets[0]].MissingWord is { } word
            ? fitted with
            {
                Result = fitted.Result.Warn(
                    $"In the label '{LabelName}', '{word}' was read as missing. "
                        + "If it is a class, list the words that do mean missing with --missing, or give --missing \"\" for none."
                ),
            }
            : fitted;
    }

    private void Note(IEnumerable<Message> notes) => Notes.AddRange(notes.Select(note => note.Spelled(OptionFlags.Spell)));
}
