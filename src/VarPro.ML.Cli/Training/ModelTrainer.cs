using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Cli.Commands;
using VarPro.ML.Cli.Tables;

namespace VarPro.ML.Cli.Training;

/// <summary>A table and a plan as training sees them: single-precision columns, and only rows that have a label.</summary>
internal sealed class ModelTrainer(Table table, SelectionPlan plan, CancellationToken cancellation)
{
    public MLContext Context { get; } = new(plan.Options.Seed);

    public List<ViewColumn> Columns { get; } = plan.Columns(NumberDataViewType.Single);

    public string? RowGroup => plan.Options.RowGroupColumnName;

    /// <summary>The selected columns or, as with the library's transformer, the best two of an empty selection.</summary>
    public static IReadOnlyList<string> Kept(VarProResult result) =>
        (result.Selected.Count > 0 ? result : result.WithCutoff(VarProCutoff.Top(2))).SelectedInputs;

    public IDataView View(IReadOnlyList<ViewColumn> columns) => new TableView(table, columns) { RequiredColumn = plan.Targets[0] };

    public VarProResult Select(IDataView data) => plan.Select(data, null, cancellation);

    public ModelRecipe RecipeFor(IEnumerable<string> features)
    {
        cancellation.ThrowIfCancellationRequested();
        HashSet<string> wanted = [.. features];
        return new ModelRecipe(
            Columns[0],
            Columns.Find(column => column.Name == plan.Options.ExampleWeightColumnName),
            [.. Columns.Where(column => wanted.Contains(column.Name))],
            table.Layout.Names
        );
    }
}
