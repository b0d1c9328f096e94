using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Cli.Cells;
using VarPro.ML.Cli.Commands;
using VarPro.ML.Cli.Tables;
using VarPro.ML.Featurizing;
using VarPro.ML.Selection;

namespace VarPro.ML.Cli.Training;

/// <summary>A table and a plan as training sees them.</summary>
internal sealed class ModelTrainer
{
    private readonly Table _table;
    private readonly SelectionPlan _plan;
    private readonly CancellationToken _cancellation;

    public ModelTrainer(Table table, SelectionPlan plan, CancellationToken cancellation)
    {
        _table = table;
        _plan = plan;
        _cancellation = cancellation;
        Context = new MLContext(plan.Options.Seed);
        Columns = plan.Columns(column =>
            column != plan.Targets[0] && column != plan.Weight && table.NeedsDouble(column)
                ? NumberDataViewType.Double
                : NumberDataViewType.Single
        );
        VectorName = Unused("Features");
        TargetName = Unused("Label");
    }

    public MLContext Context { get; }

    /// <summary>The label first.</summary>
    public List<ViewColumn> Columns { get; }

    public string VectorName { get; }

    /// <summary>The pipeline's own copy of the label, which no trainer's output can hide.</summary>
    public string TargetName { get; }

    public TableView AllRows => new(_table, Columns);

    public TableView LabelledRows => new(_table, Columns) { RequiredColumn = _plan.Targets[0] };

    public TableView Rows(HashSet<long> rows) => new(_table, Columns) { Rows = rows };

    public VarProEstimator Selector(IProgress<VarProProgress>? progress = null) => _plan.Selector(progress, _cancellation, VectorName);

    /// <summary>Encodes the columns that a selection keeps, and trains on them. The model reads the recipe's inputs.</summary>
    public (ITransformer Model, ModelRecipe Recipe) Train(SelectionRun selection, TableView rows)
    {
        _cancellation.ThrowIfCancellationRequested();
        HashSet<string> kept = [.. selection.Result.Kept.SelectMany(feature => feature.Inputs)];
        ViewColumn? weight = Columns.Find(column => column.Name == _plan.Options.ExampleWeightColumnName);

        // ML.NET has no public way to write the dropping of slots as code, so a sparse file's vector is narrowed as it is read.
        ViewColumn[] features = _plan.Features.IsSparse
            ? [ViewColumn.Sparse(_table, SparseCell.IndicesOf(kept))]
            : [.. Columns.Where(column => kept.Contains(column.Name))];
        ViewColumn[] inputs = [Columns[0], .. weight is null ? [] : new[] { weight }, .. features];
        TableView data = rows.With(inputs);
        List<EncodingStep> steps = ColumnEncoding.Steps(
            VectorName,
            RawColumn.Of(data, Array.ConvertAll(features, column => column.Name), selection.FreeText),
            inputs.Select(column => column.Name)
        );
        var recipe = new ModelRecipe(Columns[0], weight, features, steps, VectorName, TargetName);
        ITransformer encoder = _plan.Features.IsSparse
            ? ColumnEncoding.Estimator(Context, steps).Fit(data)
            : Selector().Finish(selection, data);
        return (encoder.Append(recipe.Trainer(Context).Fit(encoder.Transform(data))), recipe);
    }

    /// <summary>The class whose probability is given, of two: the true one, or the larger.</summary>
    public string PositiveClass(IReadOnlyList<string> classes) =>
        _table.Formats[_plan.Targets[0]] is { Kind: not ColumnKind.Text } format
            ? classes.MaxBy(name => (format with { DecimalComma = false, Kind = ColumnKind.Boolean }).ValueOf(name, _table.Words))!
            : classes[^1];

    private string Unused(string name) => _table.Layout.Names.Contains(name) ? Unused(name + "_") : name;
}
