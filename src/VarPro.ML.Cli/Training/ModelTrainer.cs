using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Cli.Cells;
using VarPro.ML.Cli.Commands;
using VarPro.ML.Cli.Tables;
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

    public VarProEstimator Selector(IProgress<VarProProgress>? progress = null) =>
        Context.Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro(
            VectorName,
            _plan.FeatureNames,
            _plan.LabelName,
            _plan.Options with
            {
                Progress = progress,
                CancellationToken = _cancellation,
            }
        );

    /// <summary>Encodes the columns that a selection keeps, and trains on them.</summary>
    public (ITransformer Model, ModelRecipe Recipe) Train(Fitted selection, IDataView data)
    {
        VarProTransformer encoder = Selector().Finish(selection, data);
        ModelRecipe recipe = RecipeFor(encoder.KeptInputs, selection, data);
        return (encoder.Append(recipe.Trainer(Context).Fit(encoder.Transform(data))), recipe);
    }

    /// <summary>The class whose probability is given, of two: the true one, or the larger.</summary>
    public string PositiveClass(IReadOnlyList<string> classes) =>
        _table.Formats[_plan.Targets[0]] is { Kind: not ColumnKind.Text } format
            ? classes.MaxBy(name => (format with { DecimalComma = false, Kind = ColumnKind.Boolean }).ValueOf(name, _table.Words))!
            : classes[^1];

    private ModelRecipe RecipeFor(IReadOnlyList<string> features, Fitted selection, IDataView data)
    {
        _cancellation.ThrowIfCancellationRequested();
        HashSet<string> wanted = [.. features];
        return new ModelRecipe(
            Columns[0],
            Columns.Find(column => column.Name == _plan.Options.ExampleWeightColumnName),
            [.. Columns.Where(column => wanted.Contains(column.Name))],
            Selector().EncodingOf(features, selection, data),
            VectorName,
            TargetName
        );
    }

    private string Unused(string name) => _table.Layout.Names.Contains(name) ? Unused(name + "_") : name;
}
