using Microsoft.ML.Data;

namespace VarPro.ML.Tests.Evaluating;

/// <summary>Rules grow on the training rows, and are released on the user's validation rows.</summary>
public class ValidationRowTests
{
    public static TheoryData<string, int> Failures =>
        new() { { "noise", 600 }, { "noise", 100 }, { "missing", 600 }, { "zero", 600 }, { "reversed", 600 }, { "faded", 600 } };

    [Theory]
    [MemberData(nameof(Failures))]
    public void ALeakThatFailsIsDroppedAndTheCausesThatItHidAreFound(string becomes, int rows)
    {
        Dataset later = Toy.Linear(rows, seed: 2);
        float Leak(float label, float luck) =>
            becomes switch
            {
                "noise" => 3 * luck,
                "missing" => float.NaN,
                "reversed" => -label,
                "faded" => 0.25f * label + 2.8f * luck,
                _ => 0,
            };
        later = later.With("leak", later.Numbers("Label").Zip(Toy.Linear(rows, seed: 3).Numbers("x0001"), Leak).ToArray());

        VarProResult result = Leaking().Select(new() { ValidationData = later.Columns(), Cutoff = VarProCutoff.Above(2) });

        Assert.Equal(["leak"], Leaking().Select().Top(1));
        Assert.Equal(Toy.Signal, result.Names());
        Assert.Equal(FeatureStatus.FailsValidation, result["leak"].Status);
        result.Warns("fails in the validation rows: 'leak'");
        Assert.Matches(@"Validation RMSE: [\d.]+ with these 2, and [\d.]+ with all 6\.", result.ToString());
        Assert.Equal(result.ToJson(), VarProResult.FromJson(result.ToJson()).ToJson());
    }

    [Theory]
    [InlineData("paper")]
    [InlineData("fasttree")]
    [InlineData("trainer")]
    [InlineData("metric")]
    [InlineData("resamples")]
    [InlineData("oob")]
    public void ItGoesWithTheOtherOptions(string option)
    {
        Dataset later = Toy.Linear(600, seed: 2).With("leak", Toy.Linear(600, seed: 3).Numbers("Label"));
        VarProOptions options = option switch
        {
            "paper" => VarProOptions.Paper with { Repetitions = 100 },
            "fasttree" => new() { Rules = VarProRules.FastTree },
            "trainer" => new() { Trainer = Trainers.Linear() },
            "metric" => new() { Metric = VarProMetric.MeanAbsoluteError },
            "oob" => new() { Cutoff = VarProCutoff.OutOfBag },
            _ => new() { Resamples = 2 },
        };

        VarProResult result = Leaking().Select(options with { ValidationData = later.Columns() });

        Assert.Equal(Toy.Signal, result.Names());
        Assert.NotEmpty(result["x0001"].StrongestRules);
        Assert.NotEmpty(result["x0001"].Effect);
    }

    [Theory]
    [InlineData("alike", 30)]
    [InlineData("alike", 1000)]
    [InlineData("risen", 1000)]
    [InlineData("narrower", 1000)]
    public void ACauseThatStillHoldsIsNeverSaidToFail(string kind, int rows)
    {
        static double Label(double[] x, double noise) => 2 * x[0] + x[1] + 0.5 * x[2] + 0.25 * x[3] + noise;
        Dataset Later(int seed)
        {
            Dataset all = Toy.With(8 * rows, 8, 100 + seed, (x, noise) => Label(x, noise) + (kind == "risen" ? 3 : 0));
            bool IsIn(float x) => kind == "alike" || (kind == "risen" ? x < -0.3 : Math.Abs(x) < 0.4);
            return all.Rows([.. Enumerable.Range(0, 8 * rows).Where(row => IsIn(all.Numbers("x0001")[row])).Take(rows)]);
        }

        VarProResult[] results =
        [
            .. Enumerable
                .Range(1, 5)
                .Select(seed => Toy.With(1000, 8, seed, Label).Select(new() { ValidationData = Later(seed).Columns() })),
        ];

        Assert.DoesNotContain(results.SelectMany(result => result.Features), feature => feature.Status == FeatureStatus.FailsValidation);
        Assert.All(results, result => Assert.Superset(Toy.Signal.ToHashSet(), result.Names().ToHashSet()));
    }

    [Fact]
    public void TheSkillIsThatOnTheValidationRowsAndNoneOfThemTeaches()
    {
        // Only the validation rows follow the third feature, and their mean is higher by 2.
        Dataset later = Toy.With(2000, 6, 2, (x, noise) => 2 + 2 * x[0] - 2 * x[1] + 2 * x[2] + 0.5 * noise);

        VarProResult result = Toy.Linear(6000).Select(new() { ValidationData = later.Columns() });

        Assert.Equal(Toy.Signal, result.Names());
        Assert.Equal(1 - 8.25 / 12.25, result.SkillWithSelected!.Value, 0.04);
        Assert.Equal((6000, 6000L, "2000"), (result.Rows, result.RowsRead, result.Settings["validationRows"]));
    }

    [Fact]
    public void TheEncodingLearnsNothingFromThem()
    {
        static Dataset Towns(int seed, string prefix)
        {
            Dataset data = Toy.Linear(1200, 3, seed);
            return data.With("x0001", Array.ConvertAll(data.Numbers("x0001"), x => $"{(x > 2 ? prefix : "t")}{Math.Round(100 * x)}"));
        }
        var ml = new MLContext(1);
        Dataset train = Towns(1, "t");
        VarProOptions options = new() { Cutoff = VarProCutoff.Top(3) };
        float[][] Encoded(VarProOptions own) =>
            [
                .. ml
                    .Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro("Features", train.Features.Keys, options: own)
                    .Fit(train.Columns())
                    .Transform(train.Columns())
                    .GetColumn<float[]>("Features"),
            ];

        Assert.Equal(Encoded(options), Encoded(options with { ValidationData = Towns(2, "new").Columns() }));
    }

    [Fact]
    public void SurvivalAndGroupsTakeThemToo()
    {
        static IDataView Of(int seed) =>
            (
                Toy.With(600, 5, seed, (x, noise) => Math.Exp(x[0] - x[1] + 0.5 * noise)) with
                {
                    Events = [.. Enumerable.Range(0, 600).Select(row => row % 4 > 0)],
                }
            )
                .Vector()
                .With("Group", Enumerable.Range(0, 600).Select(row => row / 5).ToArray());

        VarProResult result = Of(1)
            .RankSlots(
                new()
                {
                    Target = VarProTarget.Survival("Event"),
                    RowGroupColumnName = "Group",
                    ValidationData = Of(2),
                }
            );

        Assert.Equal(Toy.Signal, result.Names());
    }

    [Fact]
    public void WhatIsAlwaysKeptStaysWithAWarning()
    {
        Dataset later = Toy.Linear(600, seed: 2).With("leak", Toy.Linear(600, seed: 3).Numbers("Label"));

        VarProResult result = Leaking().Select(new() { ValidationData = later.Columns(), AlwaysKeep = ["leak"] });

        Assert.True(result["leak"].Selected);
        result.Warns("Kept as you asked, though it fails on the validation rows: 'leak'");
    }

    [Fact]
    public void AClassThatTrainingLacksIsLeftOutWithAWarning()
    {
        static string ClassOf(double[] x, double noise) => x[0] + 0.3 * noise > 0 ? "a" : "b";
        Dataset later = Toy.With(300, 3, 2, (x, noise) => x[2] > 1.5 ? "new" : ClassOf(x, noise));

        VarProResult result = Toy.With(300, 3, 1, ClassOf).Select(new() { ValidationData = later.Columns() });

        result.Warns(
            $"{((string[])later.Label).Count(label => label == "new")} validation rows have a class of 'Label' that no training row has"
        );
        Assert.Equal(["a", "b"], result.OutputNames);
    }

    [Fact]
    public void RowsThatAreNotLikeTheTrainingRowsAreRefused()
    {
        Dataset later = Toy.Linear(seed: 2);
        object With(IDataView validation) => Toy.Linear().Select(new() { ValidationData = validation });
        var reordered = later with { Features = later.Features.Reverse().ToDictionary() };

        Toy.Refused(() => With(Toy.Linear(columns: 5).Columns()), "validation rows", "'x0006' is missing");
        Toy.Refused(() => With(later.With("x0002", new double[300]).Columns()), "'x0002' is Double, and not Single");
        Toy.Refused(() => With(later.Rows([1, 2, 3]).Columns()), "3 validation rows", "at least 10");
        Toy.Refused(() => With((later with { Label = new float[300] }).Columns()), "'Label' is the same in every validation row");
        Toy.Refused(
            () => Toy.Linear().Vector().RankSlots(new() { ValidationData = reordered.Vector() }),
            "'x0006' where",
            "same fitted steps"
        );
        Toy.Refused(
            () => Leaking().Columns().Rank(["leak"], new() { ValidationData = later.With("leak", later.Numbers("x0005")).Columns() }),
            "Every usable",
            "'leak'"
        );
    }

    private static Dataset Leaking()
    {
        Dataset data = Toy.Linear(1000);
        return data.With(
            "leak",
            data.Numbers("Label").Zip(Toy.Linear(1000, seed: 9).Numbers("x0001"), (y, luck) => y + 0.02f * luck).ToArray()
        );
    }
}
