using VarPro.ML.Data;
using VarPro.ML.Explaining;
using VarPro.ML.Reading;
using VarPro.ML.Running;
using VarPro.ML.Targets;
using VarPro.ML.Trees;
using VarPro.ML.Views;

namespace VarPro.ML.Selection;

/// <summary>The last stage of a fit: how the kept features act, and the model that explains a row.</summary>
internal static class Explanations
{
    // Odds of 12 to 1. A feature that was kept only to be safe must not make a row unfamiliar.
    private const double SurelyMatters = 3;

    public static (VarProResult Result, SeenRows? Seen) Add(VarProResult result, TrainingData data, Target target, WorkerPool workers)
    {
        BinnedTable table = data.Table;
        VarProFeature[] kept = [.. result.Kept];
        string[] names = Array.ConvertAll(data.Layout.Variables, variable => variable.Name);
        int[] variables = Array.ConvertAll(kept, feature => Array.BinarySearch(names, feature.Name, StringComparer.Ordinal));
        if (!kept[0].IsUsable)
            return (result, null);

        // An encoded column is left out, as a new row's score has more rows behind it than a training row's had.
        int[] telling =
        [
            .. variables
                .Where((_, feature) => feature == 0 || kept[feature].Importance > SurelyMatters)
                .SelectMany(table.ColumnsOf)
                .Where(column => table.Columns[column].Origin!.Scores is null)
                .Take(FamiliarityFit.MostColumns),
        ];
        var model = KeptModel.Fit(variables, Array.ConvertAll(kept, feature => feature.Importance), telling, target, workers);

        workers.Context.BeginStage("Measuring effects");
        var sample = HeldOutSample.Of(model, target, workers);
        EffectCurve?[] curves = workers.Context.Map(Indices.Upto(kept.Length), feature =>
            kept[feature].IsUsable
                ? EffectCurves.Of(
                    sample.Table.Columns[table.ColumnsOf(variables[feature]).MaxBy(column => model.Gains[column])],
                    sample.Differences[feature],
                    sample,
                    target
                )
                : null
        );
        VarProFeature[] features = [.. result.Features];
        for (int feature = 0; feature < result.Selected.Count; feature++)
            features[kept[feature].Rank - 1] = kept[feature].With(curves[feature]?.Axis, curves[feature]?.Points ?? []);
        Rng random = workers.Context.Random(RandomStream.Familiarity);
        Familiarity familiarity = FamiliarityFit.Of(table, telling, model.Released.Columns, random);
        VarProResult explained = result.With(
            result.Summary with
            {
                Interactions = Interactions.Find(model, sample, curves, target, data.Layout.Variables, workers.Context),
                Explanation = Portable(model, Array.ConvertAll(kept, feature => feature.Name), familiarity, data, target),
            },
            features
        );
        workers.Context.Advance(1);
        return (explained, (position, bins) =>
            data.Rows.Positions.RowAt(position) is >= 0 and var row ? model.Read(row, bins) : null
        );
    }

    private static ExplanationModel Portable(KeptModel model, string[] features, Familiarity familiarity, TrainingData data, Target target)
    {
        BinnedColumn[] columns = Array.ConvertAll(model.Released.Columns, column => data.Table.Columns[column]);
        int[] sources = [.. columns.Select(column => column.Origin!.Source).Distinct()];
        return new ExplanationModel(
            features,
            [.. target.Plain.Select((output, index) => new ModelOutput(target.NameOf(index), output.Mean, output.Scale))],
            target.Task == VarProTask.Classification,
            target.Names.Length > target.Outputs ? target.Names[0] : null,
            Array.ConvertAll(sources, index => SourceOf(data.Layout.Sources[index], data)),
            Array.ConvertAll(columns, column => new ModelColumn(
                column.Origin! with
                {
                    Source = Array.IndexOf(sources, column.Origin.Source),
                },
                column.Scale.Edges,
                column.Scale.Levels
            )),
            model.Released.Trees,
            familiarity
        );
    }

    private static ModelSource SourceOf(SourceColumn source, TrainingData data) =>
        new(
            source.Name,
            data.Schema.Count(column => column.IsHidden && column.Name == source.Name),
            source.IsVector ? source.Width : 0,
            Getters.IsLevel(source.Column.Type)
        );
}
