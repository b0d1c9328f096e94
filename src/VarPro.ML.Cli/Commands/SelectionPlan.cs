using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Cli.Cells;
using VarPro.ML.Cli.Tables;

namespace VarPro.ML.Cli.Commands;

/// <summary>A request matched to a table's columns.</summary>
internal sealed class SelectionPlan
{
    private readonly Table _table;
    private readonly int? _event,
        _rowGroup;

    public SelectionPlan(SelectionRequest request, Table table)
    {
        _table = table;
        (NameFinder finder, string[] names) = (table.Finder, table.Layout.Names);
        Targets = finder.IndicesOf(request.Targets);
        if (Targets.Length == 0)
            throw new VarProException("The label's name is empty. Name the column to explain.");
        (_event, Weight, _rowGroup) = (Find(request.Event), Find(request.Weight), Find(request.RowGroup));
        int[] roles = [.. Targets, .. new[] { _event, Weight, _rowGroup }.OfType<int>()];
        foreach (KeyValuePair<int, int> twice in roles.CountBy(column => column).Where(column => column.Value > 1))
            throw new VarProException($"The column '{names[twice.Key]}' is given two roles. Name a different column for each flag.");
        AlwaysKept = [.. roles, .. finder.IndicesOf(request.Passengers)];
        HashSet<int> others = [.. AlwaysKept, .. finder.IndicesOf(request.Ignored)];
        Features = [.. Enumerable.Range(0, names.Length).Where(column => !others.Contains(column) && !table.IsPhantom(column))];
        if (Features.Length == 0)
            throw new VarProException("No column is left to be a feature. Ignore fewer columns, or check the separator.");

        IsClassification =
            request.Class is not null
            || request.Options.Task == VarProTask.Classification
            || (
                request.Options.Task == VarProTask.Auto
                && _event is null
                && Targets is [var label]
                && (table.Formats[label].Kind is ColumnKind.Text or ColumnKind.Boolean || table.Profiles[label].HasOnlyZerosAndOnes)
            );
        if (IsClassification && Targets.Length > 1)
            throw new VarProException("Classification takes one label column. Name one, or use 0/1 columns with --task regression.");
        Notes = table.NotesOn([.. roles.Where(column => column != _rowGroup), .. Features]);
        foreach (
            int column in (IsClassification ? [] : Targets)
                .Concat(Weight is { } weight ? [weight] : [])
                .Where(column => table.Formats[column].Kind == ColumnKind.Text)
        )
        {
            throw new VarProException(
                $"The column '{names[column]}' holds text, such as '{table.Profiles[column].ExampleOfText}', where numbers are needed. "
                    + "Correct it, or use --numeric to count such cells as missing."
            );
        }

        foreach (KeyValuePair<string, int> twice in request.Groups.CountBy(group => group.Name).Where(group => group.Value > 1))
            throw new VarProException($"There are two groups named '{twice.Key}'. Rename one, or list all its columns in one --group.");
        LabelName = string.Join(", ", Targets.Select(column => names[column]));
        Options = request.Options with
        {
            Target =
                _event is { } events ? request.SurvivalTarget(names[events])
                : request.Class is { } oneClass ? VarProTarget.Class(oneClass)
                : VarProTarget.Label,
            ExampleWeightColumnName = Weight is { } weights ? names[weights] : null,
            RowGroupColumnName = _rowGroup is { } groups ? names[groups] : null,
            NeverSetAside =
            [
                .. finder.IndicesOf(request.NeverSetAside).Union(Features.Where(table.WasNamedCategorical)).Select(column => names[column]),
            ],
            FeatureGroups = request.Groups.ToDictionary(
                group => group.Name,
                group => Array.ConvertAll(finder.IndicesOf([group.Members]), column => names[column])
            ),
        };

        int? Find(string? name) => name is null ? null : finder.IndexOf(name);
    }

    public int[] Targets { get; }

    public int[] Features { get; }

    public int? Weight { get; }

    /// <summary>The columns with a role, which a reduced file keeps whatever is selected.</summary>
    public int[] AlwaysKept { get; }

    public bool IsClassification { get; }

    public string LabelName { get; }

    public VarProOptions Options { get; }

    public List<string> Notes { get; }

    /// <summary>The target's column first, then the other columns with a role, then the features.</summary>
    public List<ViewColumn> Columns(NumberDataViewType numbers) =>
        [
            Targets.Length == 1
                ? ViewColumn.Of(_table, Targets[0], numbers, IsClassification)
                : new ViewColumn(LabelName, new VectorDataViewType(NumberDataViewType.Double, Targets.Length), Targets),
            .. new[] { _event, Weight, _rowGroup }.OfType<int>().Concat(Features).Select(column => ViewColumn.Of(_table, column, numbers)),
        ];

    public VarProResult Select(IDataView view, IProgress<VarProProgress>? progress, CancellationToken cancellation) =>
        new MLContext(0).Transforms.FeatureSelection.VarProImportance(
            view,
            Features.Select(column => _table.Layout.Names[column]),
            LabelName,
            Options with
            {
                Progress = progress,
                CancellationToken = cancellation,
            }
        );
}
