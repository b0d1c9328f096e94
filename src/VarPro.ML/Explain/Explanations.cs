using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Explain;

/// <summary>How the kept features act, and the model that explains a row.</summary>
internal sealed class Explanations
{
    // A feature has a curve for each output, and thousands of them would only swell a result.
    private const int MostCurves = 1000;
    private const int FewestWithCurves = 40;

    public Explanations(RankedVariables fit, ModelSource[] inputs, Target target, WorkerPool workers)
    {
        (BinnedTable table, int[] kept) = (workers.Table, fit.Kept);

        // A feature that was kept only to be safe must not make a row unfamiliar. An encoded column is left out too, as a new row's
        // score has more rows behind it than a training row's had.
        int[] telling =
        [
            .. kept.Where((variable, feature) => feature == 0 || fit.Importances[variable] > VarProCutoff.SureZ0)
                .SelectMany(table.ColumnsOf)
                .Where(column => table.Columns[column].Origin!.Scores is null)
                .Take(FamiliarityFit.MostColumns),
        ];
        Model = KeptModel.Fit(kept, Array.ConvertAll(kept, variable => fit.Importances[variable]), telling, target, workers);

        var sample = HeldOutSample.Of(Model, target, workers);
        int withCurves = Math.Max(FewestWithCurves, MostCurves / target.Outputs);
        EffectCurve? CurveOf(int feature) =>
            feature < withCurves && table.ColumnsOf(kept[feature]) is [_, ..] columns
                ? EffectCurves.Of(
                    sample.Table.Columns[columns.MaxBy(column => Model.Gains[column])],
                    sample.Differences[feature],
                    sample,
                    target
                )
                : null;
        Curves = workers.Context.Map(Indices.Upto(kept.Length), CurveOf);
        Pairs = Interactions.Find(Model, sample, Curves, target, fit.Variables, workers.Context);
        Rng random = workers.Context.Random(RandomStream.Familiarity);
        Portable = PortableOf(fit, inputs, table, FamiliarityFit.Of(table, telling, Model.Released.Columns, random), target);
    }

    public KeptModel Model { get; }

    /// <summary>By kept feature; null for one that does not vary, or that comes late among very many.</summary>
    public EffectCurve?[] Curves { get; }

    public VarProInteraction[] Pairs { get; }

    public ExplanationModel Portable { get; }

    private ExplanationModel PortableOf(RankedVariables fit, ModelSource[] inputs, BinnedTable table, Familiarity usual, Target target)
    {
        BinnedColumn[] columns = Array.ConvertAll(Model.Released.Columns, column => table.Columns[column]);
        int[] sources = [.. columns.Select(column => column.Origin!.Source).Distinct()];
        ColumnOrigin Renumbered(ColumnOrigin origin) => origin with { Source = Array.IndexOf(sources, origin.Source) };
        return new ExplanationModel(
            Array.ConvertAll(fit.Kept, variable => fit.Variables[variable].Name),
            [.. target.Plain.Select((output, index) => new ModelOutput(target.NameOf(index), output.Mean, output.Scale))],
            target.Task == VarProTask.Classification,
            target.Names.Length > target.Outputs ? target.Names[0] : null,
            Array.ConvertAll(sources, index => inputs[index]),
            Array.ConvertAll(columns, column => new ModelColumn(Renumbered(column.Origin!), column.Scale.Edges, column.Scale.Levels)),
            Model.Released.Trees,
            usual
        );
    }
}
