using Microsoft.ML.Data;

namespace VarPro.ML.Tests.Selecting;

public class AwkwardDataTests
{
    private readonly Dataset _data = Toy.Linear();

    [Fact]
    public void UnusableColumnsAreListedWithTheirReason()
    {
        VarProResult result = _data
            .With("same", Fill(_ => 4f))
            .With("gone", Fill(_ => float.NaN))
            .With("blank", Fill(_ => ""))
            .With("code", Fill(row => $"A{row}"))
            .With("customer_id", Fill(row => 1000 + row))
            .With("remark", Fill(row => $"the {row}th thing was said {row % 9} times"))
            .With("paid", Fill(row => row * 7919 % 1009))
            .Select();

        Assert.Equal(Toy.Signal, result.Names());
        Assert.Equal(
            [
                FeatureStatus.Constant,
                FeatureStatus.AllMissing,
                FeatureStatus.AllMissing,
                FeatureStatus.Identifier,
                FeatureStatus.Identifier,
                FeatureStatus.BelowCutoff,
                FeatureStatus.BelowCutoff,
            ],
            new[] { "same", "gone", "blank", "code", "customer_id", "remark", "paid" }.Select(name => result[name].Status)
        );
        Assert.Equal(Enumerable.Range(1, 13), result.Features.Select(feature => feature.Rank));
        Toy.Refused(() => _data.With("same", Fill(_ => 4f)).Columns().Rank(["same"]), "No feature can be scored", "'same'");
    }

    [Fact]
    public void OneFeatureEveryFeatureAndNoFeatureCanBeSelected()
    {
        VarProResult none = _data.Columns().Rank(["x0003", "x0004"]);

        Assert.Equal(["x0001"], _data.Columns().Rank(["x0001"]).Names());
        Assert.Equal(6, Toy.With(600, 6, 1, (x, noise) => x.Sum() + noise).Select().Selected.Count);
        Assert.Empty(none.Selected);
        none.Warns("No feature passed");
    }

    [Fact]
    public void UnnamedAndRepeatedSlotNamesAreToldApart()
    {
        VBuffer<float> Row(int row) => new(3, [_data.Numbers("x0003")[row], _data.Numbers("x0001")[row], _data.Numbers("x0002")[row]]);

        Assert.Equal(["Features[1]", "Features[2]"], _data.Columns().WithVector("Features", 3, Row).RankSlots().Names());
        Assert.Equal(["Features[2]", "a[1]"], _data.Columns().WithVector("Features", 3, Row, ["a", "a", ""]).RankSlots().Names());
    }

    [Fact]
    public void OrderAndUnitsOfColumnsDoNotMatter()
    {
        VarProResult expected = _data.Select();

        Assert.Equal(expected.Scores(), _data.Columns().Rank(_data.Features.Keys.Reverse()).Scores());
        Assert.Equal(expected.Scores(), _data.Vector().RankSlots().Scores());
        Assert.Equal(
            expected.Scores(),
            _data
                .With("x0001", Fill(row => _data.Numbers("x0001")[row] * 1e300))
                .With("x0003", Fill(row => 1e6 + _data.Numbers("x0003")[row] * 1e-2))
                .Select()
                .Scores()
        );
    }

    [Fact]
    public void InfinitiesAreJustExtremeValues()
    {
        double[] extreme = Fill(row =>
            _data.Numbers("x0001")[row] is var value && Math.Abs(value) > 1.5 ? value * double.PositiveInfinity : value
        );

        VarProResult result = _data.With("x0001", extreme).Select();

        Assert.Equal(Toy.Signal, result.Names());
        Assert.Equal(result.Scores(), VarProResult.FromJson(result.ToJson()).Scores());
    }

    [Theory]
    [InlineData(1e12, 1e-1)]
    [InlineData(0, 1e307)]
    [InlineData(0, 1e-300)]
    public void TheLabelsOffsetAndScaleDoNotMatter(double offset, double scale)
    {
        VarProResult result = (_data with { Label = Fill(row => offset + scale * _data.Numbers("Label")[row]) }).Select();

        Assert.Equal(Toy.Signal, result.Names());
        Assert.Equal(_data.Select()["x0001"].Importance, VarProResult.FromJson(result.ToJson())["x0001"].Importance, 1.5);
    }

    [Fact]
    public void DuplicatedColumnsDoNotHideEachOther() =>
        Assert.Equal(["copy", "x0001", "x0002"], _data.With("copy", _data.Features["x0001"]).Select().Names());

    [Fact]
    public void RowsWithoutALabelOrAWeightAreLeftOutAndCounted()
    {
        Dataset gaps = _data with { Label = Fill(row => row < 20 ? float.NaN : _data.Numbers("Label")[row]) };

        VarProResult result = gaps.Columns()
            .With("w", Fill(row => row is >= 20 and < 25 ? 0 : 3))
            .Rank(_data.Features.Keys, new() { ExampleWeightColumnName = "w" });

        Assert.Equal((275, 300), (result.Rows, result.RowsRead));
        result.Warns("20 of 300 rows have no value for 'Label'");
        result.Warns("5 of 300 rows have weight 0");
        Assert.Equal(_data.Rows([.. Enumerable.Range(25, 275)]).Select().Scores(), result.Scores());
    }

    [Fact]
    public void UnusableLabelsAndWeightsAreExplained()
    {
        VarProResult Weighted(float[] weights) =>
            _data.Columns().With("w", weights).Rank(_data.Features.Keys, new() { ExampleWeightColumnName = "w" });

        Toy.Refused(() => (_data with { Label = Fill(_ => 2.5f) }).Select(), "'Label' is 2.5 in every row");
        Toy.Refused(() => (_data with { Label = Fill(_ => "yes") }).Select(), "'yes' in every row");
        Toy.Refused(() => (_data with { Label = Fill(row => row == 6 ? float.PositiveInfinity : row) }).Select(), "'Label'", "row 7");
        Toy.Refused(() => _data.Select(new() { Task = VarProTask.Classification }), "300 classes in 300 rows", "Task to Regression");
        Toy.Refused(() => Toy.Linear(2000).Select(new() { Task = VarProTask.Classification }), "more than 500 classes");
        Toy.Refused(() => Weighted(Fill(row => row == 2 ? -1f : 1)), "'w' is -1", "row 3");
        Toy.Refused(() => Weighted(Fill(_ => 0f)), "Only 0 of 300 rows", "positive weight");
        Toy.Refused(() => Toy.Linear(9).Select(), "Only 9 of 9 rows", "at least 10");
        Toy.Linear(10).Select().Warns("only 10 rows");
        (
            _data with
            {
                Label = Fill(row =>
                    row == 0 ? "lone"
                    : row % 2 == 0 ? "a"
                    : "b"
                ),
            }
        ).Select().Warns("fewer than 5 rows of 'lone'");
    }

    [Fact]
    public void ANearCopyOfTheLabelRanksFirstWithAWarning()
    {
        VarProResult result = _data
            .With("leak", Fill(row => 3 * _data.Numbers("Label")[row] + 0.05 * _data.Numbers("x0006")[row]))
            .Select();

        Assert.Equal("leak", result.Features[0].Name);
        result.Warns("Possible leakage: 'leak'");
        Assert.Empty(_data.Select().Warnings);
    }

    [Fact]
    public void AnyOddLittleTableGivesAFiniteResultOrAClearError() => RandomTables.ForSeeds(150, random =>
        {
            int rows = random.Next(10, 60);
            double[] odd = [0, 1, 1, 2, double.NaN, 1e300, -1e300, double.NegativeInfinity];
            Array Column() =>
                random.Next(1, odd.Length + 1) is var kinds && random.Next(4) == 0
                    ? Draws.Repeat(rows, () => $"c{random.Next(kinds)}")
                    : Draws.Repeat(rows, () => odd[random.Next(kinds)]);
            var data = new Dataset(Enumerable.Range(0, random.Next(1, 5)).ToDictionary(Dataset.NameOf, _ => Column()), Column(), [])
            {
                Events = random.Next(3) == 0 ? Draws.Repeat(rows, () => random.Next(3) > 0) : null,
            };
            var options = new VarProOptions
            {
                Method = (VarProMethod)random.Next(2),
                Repetitions = random.Next(2, 20),
                Cutoff = random.GetItems([VarProCutoff.OutOfBag, VarProCutoff.Validated, VarProCutoff.Smallest], 1)[0],
            };
            VarProResult? result = null;

            Exception? error = Record.Exception(() => result = data.Select(options));

            Assert.True(error is null or VarProException, error?.ToString());
            // Reading a result back refuses any number that is not finite.
            Assert.Equal(result?.Scores(), result is null ? null : VarProResult.FromJson(result.ToJson()).Scores());
        });

    private static T[] Fill<T>(Func<int, T> valueOfRow) => [.. Enumerable.Range(0, 300).Select(valueOfRow)];
}
