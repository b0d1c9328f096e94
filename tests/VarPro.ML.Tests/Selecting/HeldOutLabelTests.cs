using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Selection;
using VarPro.ML.Support;

namespace VarPro.ML.Tests.Selecting;

/// <summary>No held-out label reaches a model that is judged on it.</summary>
public class HeldOutLabelTests
{
    private const int Rows = 900;

    /// <summary>The labels change places, so that their overall mean and spread, which set the units, stay the same.</summary>
    [Theory]
    [InlineData("regression")]
    [InlineData("classes")]
    [InlineData("survival")]
    [InlineData("groups")]
    [InlineData("panel")]
    public void ChangingAFoldsHeldOutLabelsChangesNothingThatItLearned(string kind) => RandomTables.ForSeeds(2, random =>
        {
            Dataset data = Draw(random, kind);
            var options = new VarProOptions
            {
                Target = data.Events is null ? VarProTarget.Label : VarProTarget.Survival("Event"),
                RowGroupColumnName = kind is "groups" or "panel" ? "group" : null,
                OrderColumnName = kind == "panel" ? "time" : null,
            };
            int index = random.Next(4);
            (Fold fold, EliminationRun path, float[][] linear) = Learn(data, options, index);
            int[] moved = [.. fold.HeldOut];
            random.Shuffle(moved);
            int[] source = Indices.Upto(Rows);
            Array.ForEach(Indices.Upto(moved.Length), place => source[fold.HeldOut[place]] = moved[place]);

            (Fold again, EliminationRun changed, float[][] alsoLinear) = Learn(
                data.Rows(source) with
                {
                    Features = data.Features,
                },
                options,
                index
            );

            Assert.Equal(fold.Table.Columns.Select(column => column.Bins), again.Table.Columns.Select(column => column.Bins));
            Assert.Equal(path.Order, changed.Order);
            Assert.Equal(Predicted(path, linear), Predicted(changed, alsoLinear), (float a, float b) => Math.Abs(a - b) < 1e-4);
        });

    [Theory]
    [InlineData(250)]
    [InlineData(300)]
    public void TheSkillOfShortLivedLevelsIsThatOfNewTimes(int levels)
    {
        // A level lives for a tenth of the time, so most that a held-out quarter has are new. The others explain 0.8 of their rows.
        Random random = Draws.For("short-lived", 1);
        double[] effects = random.Normals(levels);
        int[] level = ShortLived(random, levels, 4000);
        IDataView view = InTime(level, Array.ConvertAll(level, own => effects[own] + 0.5 * random.Normal()));

        VarProResult result = view.Rank(["level"], new() { OrderColumnName = "time" });

        Assert.InRange(result.SkillWithAll!.Value, 0.1, 0.33);
    }

    [Fact]
    public void ShortLivedLevelsAreNoFindingForALabelThatDrifts()
    {
        int findings = Enumerable.Range(1, 8).Count(seed =>
        {
            Random random = Draws.For("drifting levels", seed);
            Dataset drift = DependentRows.Drifting(random, 0.997, strength: 0, rows: 4000);
            IDataView view = InTime(ShortLived(random, 300, 4000), drift.Label).With("x", drift.Features["x0001"]);
            return view.Rank(["level", "x"], new() { OrderColumnName = "time" })["level"].PValue < 0.05;
        });

        Assert.InRange(findings, 0, 1);
    }

    [Fact]
    public void TemplateTextWithNoSignalGetsSmallPValuesNoMoreOftenThanChance()
    {
        int small = Enumerable.Range(1, 60).Count(seed =>
        {
            Random random = Draws.For("template", seed);
            string[] texts = Draws.Repeat(200, () => $"Dear customer, your order {random.Next(100_000)} has been sent by our team today");
            return new Dataset(new() { ["text"] = texts }, random.Normals(200), []).Select()["text"].PValue < 0.05;
        });

        Assert.InRange(small, 0, 4);
    }

    private static int[] ShortLived(Random random, int levels, int rows) =>
        [.. Enumerable.Range(0, rows).Select(row => (row * levels / rows + random.Next(levels / 10)) % levels)];

    private static ArrayView InTime(int[] levels, Array label) =>
        new ArrayView(levels.Length)
            .With("time", Indices.Upto(levels.Length))
            .With("level", Array.ConvertAll(levels, level => $"k{level}"))
            .With("Label", label);

    private static Dataset Draw(Random random, string kind)
    {
        double[] effects = random.Normals(400);
        int[] places = Draws.Repeat(Rows, () => random.Next(400));
        Dataset data = Toy.Linear(Rows, 3, random.Next())
            .With("place", Array.ConvertAll(places, place => $"P{place}"))
            .With("kind", Array.ConvertAll(places, place => $"K{place % 7}"))
            .With("text", Array.ConvertAll(places, place => $"w{place % 20} w{random.Next(50)} and w{random.Next(500)}"));
        double[] label = [.. data.Numbers("Label").Zip(places, (value, place) => value + 2 * effects[place])];
        return kind switch
        {
            "classes" => data with { Label = Array.ConvertAll(label, value => $"c{Math.Clamp((int)value / 2, -1, 1)}") },
            "survival" => data with { Label = Array.ConvertAll(label, Math.Exp), Events = Draws.Repeat(Rows, () => random.Next(3) > 0) },
            _ => data with { Label = label },
        };
    }

    private static (Fold Fold, EliminationRun Path, float[][] Linear) Learn(Dataset data, VarProOptions options, int index)
    {
        IDataView view = data.Columns()
            .With("group", Array.ConvertAll(Indices.Upto(Rows), row => row % 30))
            .With("time", Array.ConvertAll(Indices.Upto(Rows), row => row / 30));
        var context = new FitContext(1, 1);
        var read = TrainingData.Read(view, new ColumnRoles([.. data.Features.Keys], null, "Label", options), new Deadline(null), context);
        var validation =
            new CrossValidation(Folds.For(read.Table, read.Target, context), read.Table.ShareAmongColumns(_ => 1), [], context);
        Predictions[] linear = validation.Ridge.Predict(Array.ConvertAll(validation.Runs, _ => validation.Variables));
        return (validation.Folds.Each[index], validation.Runs[index], linear[index].Values);
    }

    private static IEnumerable<float> Predicted(EliminationRun path, float[][] linear) =>
        path.Models.SelectMany(model => model.Predictions).Concat(linear).SelectMany(output => output);
}
