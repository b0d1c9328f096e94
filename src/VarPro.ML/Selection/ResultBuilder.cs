using Microsoft.ML;
using VarPro.ML.Evaluation;
using VarPro.ML.Explain;
using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Results;
using VarPro.ML.Support;
using VarPro.ML.Trees;
using static System.FormattableString;

namespace VarPro.ML.Selection;

/// <summary>Turns a fit's last stage into its result.</summary>
internal static class ResultBuilder
{
    // So many of the leading features are checked for a leak of the label.
    private const int MostSuspects = 5;

    /// <summary>The summary before any set is measured.</summary>
    public static ResultSummary Summary(Analysis analysis, Ranking ranking, ColumnRoles roles, int seed)
    {
        (TrainingData data, Importances importances, CrossValidation? validation) = analysis;
        (VarProOptions options, Target target) = (roles.Options, analysis.Target);
        IEnumerable<int> suspects = importances.Above(VarProCutoff.UsualZ0).Take(MostSuspects);
        string?[] warnings =
        [
            analysis.Model?.Warning,
            ValidationRows.Warning(data),
            validation is null ? null : TailCheck.Warning(validation, roles.TargetColumn),
            .. Leakage.Warnings(suspects, data.Layout.Variables, data.Table, target.Observed[..target.Outputs]),
        ];
        int repetitions = importances.Reference?.Repetitions ?? importances.Paper.Repetitions;
        IEnumerable<string> leftOut = options.LeftOut ?? roles.UnusedIn(data.Input.Schema);
        return new ResultSummary(
            target.Task,
            options.Method,
            roles.TargetColumn,
            data.Table.Rows,
            data.Rows.Read,
            target.Names,
            ResultSettings.Of(options, leftOut, repetitions, seed, data.Input.Count - data.Table.Rows),
            [.. warnings.OfType<string>()],
            roles.Output is { } output ? new VectorInput(roles.Features[0], output, data.Layout.Sources[0].Width) : null
        )
        {
            ModelScore = analysis.Model?.Score,
            SkillCurve = validation?.SkillCurve() ?? [],
            Guess = analysis.Readings is { } two ? new(two.Warning.Spelled(options.Spelling), ranking.RanksOf(two.AtStake)) : null,
        };
    }

    public static SelectionRun Build(Stage stage, Resamples resamples, ColumnRoles roles, FitContext context)
    {
        (Analysis analysis, Ranking ranking, ResultSummary summary, VarProCutoff asked) = stage;
        (TrainingData data, VarProCutoff cutoff) = (analysis.Data, stage.Cutoff);
        string stopped = Invariant($"The time limit of {roles.Options.TimeLimit?.TotalSeconds} s stopped the fit.");
        string?[] warnings =
        [
            .. context.Warnings.Select(warning => warning.Spelled(roles.Options.Spelling)).Distinct(),
            .. summary.Warnings,
            cutoff == asked ? null : $"There was no time for the cutoff {asked}, so the cutoff is {cutoff}.",
            stage.Basis is null ? null : $"{stopped} The result rests on {stage.Basis}.",
            resamples.Warning,
        ];
        summary = summary with { Warnings = [.. warnings.OfType<string>()] };
        VarProFeature[] features = ranking.Features;
        if (resamples.Runs.Count > 0)
        {
            features = ranking.FeaturesWith(new Stability(resamples.Runs, ranking.Order, data));
            summary = summary with { Settings = new(summary.Settings) { ["resamples"] = Invariant($"{resamples.Runs.Count}") } };
        }

        Cut cut = Cutoffs.Apply(cutoff, features, summary);
        Describer? describer = stage.Basis is null ? DescriberOf(cut, stage, context) : null;
        if (describer is not null)
        {
            summary = summary with { Details = describer.Details, ReadsHiddenColumns = describer.ReadsHiddenColumns };
            foreach (VarProFeature feature in cut.Features.Where(feature => feature.Selected))
                feature.TopValues = TopValues.Of(ranking.Order[feature.Rank - 1], data.Table, data.ManyLevels, data.Target);
        }
        return new SelectionRun(new VarProResult(summary, cut), stage) { Seen = describer?.Seen(data.Table, data.Rows.Positions) };
    }

    /// <summary>Takes what the result needs to make its details when they are asked for.</summary>
    private static Describer DescriberOf(Cut cut, Stage stage, FitContext context)
    {
        (TrainingData data, Importances importances, CrossValidation? validation) = stage.Analysis;
        ILookup<string, DataViewSchema.Column> hidden = data.Input.Schema.Where(column => column.IsHidden).ToLookup(column => column.Name);
        ModelSource SourceOf(SourceColumn source) =>
            new(source.Name, hidden[source.Name].Count(), source.IsVector ? source.Width : 0, Getters.IsLevel(source.Column.Type));
        double[] scores = Array.ConvertAll(importances.ByVariable, score => score.Importance);
        var ranked = new RankedVariables(data.Layout.Variables, scores, stage.Ranking.Order, stage.Ranking.VariablesOf(cut.PassedOn()))
        {
            AreSelected = cut.Ranks.Length > 0,
        };
        var workers = new WorkerPool(data.Table, context);
        WorkerPool releasedOn = data.HasValidationRows ? new WorkerPool(validation!.Folds.Table, context) : workers;
        return new Describer(ranked, [.. data.Layout.Sources.Select(SourceOf)], importances, stage.Analysis.Target, workers, releasedOn);
    }
}
