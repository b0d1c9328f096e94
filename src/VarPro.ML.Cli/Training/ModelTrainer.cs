using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Cli.Commands;
using VarPro.ML.Encoders;
using VarPro.ML.Selection;
using static System.FormattableString;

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
        int?[] singles = [plan.IsClassification ? null : plan.Targets[0], plan.Weight];
        Array.ForEach([.. singles.OfType<int>()], CheckFitsSingle);
        Columns = plan.Columns(TypedColumns.Precision(table, plan.Targets[0], plan.Weight));
        TrainerColumns = new(plan.Unused("Label"), plan.Unused("Features"), plan.Options.ExampleWeightColumnName);
    }

    public MLContext Context { get; }

    public int Seed => _plan.Options.Seed!.Value;

    public VarProMetric? Metric => _plan.Options.Metric;

    /// <summary>The label first.</summary>
    public List<ViewColumn> Columns { get; }

    /// <summary>Its label is the pipeline's own copy, which no trainer's output can hide.</summary>
    public TrainerColumns TrainerColumns { get; }

    /// <summary>The same, with the label as the file has it.</summary>
    public TrainerColumns RawColumns => TrainerColumns with { Label = Columns[0].Name };

    public TableView LabelledRows => new(_table, Columns) { RequiredColumn = _plan.Targets[0] };

    public TableView Rows(HashSet<long> rows) => new(_table, Columns) { Rows = rows };

    /// <summary>Selects, reading the rows exactly as the select command does.</summary>
    public SelectionRun Select(IProgress<VarProProgress> progress) =>
        _plan.Select(_plan.Selector(progress, _cancellation), new TableView(_table, _plan.Columns(_ => NumberDataViewType.Double)));

    public LabelForm FormOf(SelectionRun whole) =>
        _plan.IsClassification
            ? LabelForm.OfClasses(LabelledRows.GetColumn<string>(Columns[0].Name).Distinct())
            : LabelForm.OfNumbers(
                whole.Data.Target.Plain[0].Mean,
                whole.Data.Target.Plain[0].Scale,
                [.. LabelledRows.GetColumn<float>(Columns[0].Name)]
            );

    /// <summary>
    /// Encodes some columns as a selection saw them, from the rows that it was made on or from those of them that may teach.
    /// </summary>
    public Encoding Encode(TrainingData read, HashSet<string> kept, TableView rows, int[]? teaching = null)
    {
        _cancellation.ThrowIfCancellationRequested();

        // ML.NET has no public way to write the dropping of slots as code, so a sparse file's vector is narrowed as it is read.
        ViewColumn[] features = _plan.Features.IsSparse
            ? [ViewColumn.Sparse(_table, SparseCell.IndicesOf(kept))]
            : [.. Columns.Where(column => kept.Contains(column.Name))];
        ViewColumn[] inputs = [Columns[0], .. Columns.Where(column => column.Name == TrainerColumns.Weight), .. features];
        TableView data = rows.With(inputs);
        VarProOptions options = _plan.Options with { CancellationToken = _cancellation };
        RawColumn[] surveyed = read.Survey(data, Array.ConvertAll(features, column => column.Name), options, Seed, teaching);
        List<EncodingStep> steps = ColumnEncoding.Steps(TrainerColumns.Features, surveyed, inputs.Select(column => column.Name));
        return new Encoding(inputs, features, steps, ColumnEncoding.Estimator(Context, steps).Fit(data));
    }

    public FitContext NewContext() => new(Seed, _plan.Options.Threads, cancellation: _cancellation);

    /// <summary>Of two classes, the one with fewer rows, whatever their weights.</summary>
    public string RarerClass() => LabelledRows.GetColumn<string>(Columns[0].Name).CountBy(name => name).MinBy(count => count.Value).Key;

    /// <summary>The first two different labels among some rows.</summary>
    public string[] SomeLabels(IEnumerable<long> rows)
    {
        TableView labels = Rows([.. rows]).With([Columns[0] with { Type = TextDataViewType.Instance }]);
        return [.. labels.GetColumn<string>(Columns[0].Name).Distinct().Take(2)];
    }

    /// <summary>The class whose probability is given, of two: the true one, or the larger.</summary>
    public string PositiveClass(IReadOnlyList<string> classes) =>
        _table.Formats[_plan.Targets[0]] is { Kind: not ColumnKind.Text } format
            ? classes.MaxBy(name => (format with { DecimalComma = false, Kind = ColumnKind.Boolean }).ValueOf(name, _table.Words))!
            : classes[^1];

    private void CheckFitsSingle(int column)
    {
        ColumnProfile profile = _table.Profiles[column];
        if (Math.Max(-profile.Least, profile.Most) is var largest and ((> 0 and < 1e-37) or > 3e38) && double.IsFinite(largest))
        {
            throw new VarProException(
                Invariant($"The numbers in '{_table.Layout.Names[column]}' reach {largest:G3} in size, and ML.NET's trainers, which work ")
                    + "in single precision, need between 1E-37 and 3E+38. Give the column in other units, or as its logarithm."
            );
        }
    }
}
