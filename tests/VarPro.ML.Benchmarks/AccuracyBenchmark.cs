using Microsoft.ML;
using VarPro.ML.Simulations;
using static VarPro.ML.Benchmarks.Markdown;

namespace VarPro.ML.Benchmarks;

/// <summary>How well the importance finds known features, at a cutoff of 2 and at the validated one.</summary>
internal static class AccuracyBenchmark
{
    public static readonly (string Name, Scenario[] Scenarios)[] Suites =
    [
        ("20 regressions, independent", RegressionModels.All(0)),
        ("20 regressions, correlated 0.9", RegressionModels.All(0.9)),
        ("multiclass with decoys", [PaperModels.Multiclass]),
        ("redundant features", [PaperModels.MarkovBoundary]),
        ("survival, censoring times", PaperModels.SurvivalTable(flagged: false)),
        ("survival, censoring flags", PaperModels.SurvivalTable(flagged: true)),
    ];

    public static void Run(int seeds)
    {
        Scenario[] planted =
        [
            new("Ames, planted label", random => HardCases.Planted(RealData.Ames, random)),
            new("breast cancer, planted label", random => HardCases.Planted(RealData.BreastCancer, random)),
        ];
        Table($"{seeds} seeds", "Data", "AUC-PR", "Our default: gmean", "false share", "false picks", "At 2: gmean", "false share");
        foreach (
            (string name, Scenario[] scenarios) in Suites
                .Append(("proxies in a wide table", HardCases.Proxies))
                .Append(("pure noise", HardCases.Noise))
                .Append(("drifting, repeated and oversampled rows", DependentRows.All))
                .Concat(
                    HardCases
                        .All.Append(HardCases.Staggered(0.06))
                        .Append(HardCases.Staggered(1))
                        .Concat(planted)
                        .Select(scenario => (scenario.Name, new[] { scenario }))
                )
        )
        {
            (Accuracy Validated, Accuracy At2)[] runs = Runs.Each(scenarios, seeds, data =>
            {
                VarProResult result = data.Select(Runs.Default with { Cutoff = VarProCutoff.Validated });
                return (Accuracy.Of(result, data.Signal), Accuracy.Of(result.WithCutoff(VarProCutoff.Above(2)), data.Signal));
            });
            Accuracy validated = Accuracy.Mean([.. runs.Select(run => run.Validated)]);
            Accuracy at2 = Accuracy.Mean([.. runs.Select(run => run.At2)]);
            Row(
                name,
                Figure(validated.AucPr),
                Figure(validated.Gmean),
                Figure(validated.FalseShare, 2),
                Figure(validated.FalsePicks, 2),
                Figure(at2.Gmean),
                Figure(at2.FalseShare, 2)
            );
        }

        Table("Many weak words: a logistic model's AUC", "Seed", "Slots", "Kept", "All slots", "Selected");
        foreach (int seed in new[] { 101, 102, 103 })
        {
            var ml = new MLContext(1);
            (IDataView train, IDataView test) = WeakWords.Featurized(ml, seed);
            VarProTransformer selection = ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Features").Fit(train);
            Row(
                $"{seed}",
                $"{selection.Result.Features.Count}",
                $"{selection.Result.Selected.Count}",
                Figure(WeakWords.Auc(ml, train, test)),
                Figure(WeakWords.Auc(ml, selection.Transform(train), selection.Transform(test)))
            );
        }
    }
}
