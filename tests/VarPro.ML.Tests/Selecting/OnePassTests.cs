using Microsoft.ML.Data;
using VarPro.ML.Input;
using VarPro.ML.Selection;
using VarPro.ML.Support;

namespace VarPro.ML.Tests.Selecting;

public class OnePassTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AViewThatChangesItsOrderAndItsRowsGivesTheRightAnswer(bool withTrainer)
    {
        Dataset data = Toy.Linear(rows: 3000);
        int passes = 0;
        IEnumerable<Row> Query() =>
            Enumerable
                .Range(0, 3000 - 50 * passes++)
                .OrderBy(row => Hashing.Mix((ulong)(3000 * passes + row)))
                .Select(row => new Row(data.Numbers("Label")[row], [.. data.Features.Values.Select(column => ((float[])column)[row])]));
        IDataView view = new MLContext(0).Data.LoadFromEnumerable(Enumerable.Range(0, 1).SelectMany(_ => Query()));
        VarProTarget target = withTrainer
            ? VarProTarget.Trainer(new MLContext(1).Regression.Trainers.FastTree(numberOfTrees: 10))
            : VarProTarget.Label;

        VarProResult result = view.RankSlots(new() { Target = target });

        Assert.Equal(["Features[0]", "Features[1]"], result.Top(2));
        Assert.InRange(result.SkillWithAll!.Value, 0.9, 1);
        Assert.True(withTrainer || passes == 1, $"{passes} passes");
    }

    [Fact]
    public void ChunksOfASortedColumnMergeIntoEvenBinsThatHoldTheirValues()
    {
        // A budget of 16 MB holds these rows, and cuts them into chunks of about 2,000.
        const int Rows = 20_000;
        const int Width = 256;
        Random random = Draws.For("chunks", 1);
        float[][] rows =
        [
            .. Enumerable
                .Range(0, Rows)
                .Select(row =>
                    (float[])
                        [
                            row,
                            row % 97 == 0 ? float.NaN : (float)random.Normal(),
                            row / 5000 * 10 % 25,
                            row > 19_000 ? -2 : 0,
                            .. Enumerable.Repeat(1f, Width - 4),
                        ]
                ),
        ];
        IDataView data = new ArrayView(Rows)
            .With("Label", Draws.Repeat(Rows, random.NextSingle))
            .WithVector("Features", Width, row => new VBuffer<float>(Width, rows[row]));
        var roles = new ColumnRoles(["Features"], "Features", "Label", new VarProOptions { MemoryBudgetMegabytes = 16 });

        BinnedTable table = TrainingData.Read(data, roles, new Deadline(null), new FitContext(1, 2)).Table;

        Assert.Equal((Rows, 4), (table.Rows, table.Columns.Length));
        for (int slot = 0; slot < 4; slot++)
        {
            BinnedColumn column = table.Columns[slot];
            int[] errors = [.. rows.Select((row, index) => Math.Abs(column.BinAt(index) - column.Scale.BinOf(row[slot])))];
            Assert.InRange(errors.Max(), 0, slot < 2 ? 2 : 0);
            Assert.InRange(errors.Average(), 0, 0.2);
        }
        Assert.All(table.Columns[0].Counts(Rows)[1..], count => Assert.InRange(count, 250, 400));
        Assert.Equal([207, 4, 999], [table.Columns[1].MissingRows, table.Columns[2].OccupiedBins, table.Columns[3].SparseRows!.Length]);
    }

    [Fact]
    public void ThinningKeepsEveryKindOfColumnBesideItsLabel()
    {
        const int Rows = 30_000;
        Random random = Draws.For("thinning", 1);
        int[] codes = Draws.Repeat(Rows, () => random.Next(400));
        bool[] isRare = Draws.Repeat(Rows, () => random.Next(15) == 0);
        float[] x = Draws.Repeat(Rows, random.NextSingle);
        IDataView data = new ArrayView(Rows)
            .With("Label", Enumerable.Range(0, Rows).Select(row => codes[row] % 2 + 3 * x[row] + (isRare[row] ? 2f : 0)).ToArray())
            .With("code", Array.ConvertAll(codes, code => $"c{code}"))
            .With("x", x)
            .With("idle", Draws.Repeat(Rows, random.NextSingle))
            .WithVector("wide", 300, row => isRare[row] ? new(300, 1, [1], [7]) : new(300, 0, [], []));

        VarProResult result = data.Rank(["code", "x", "idle", "wide"], new() { MemoryBudgetMegabytes = 1, Cutoff = VarProCutoff.Above(2) });

        Assert.InRange(result.Rows, 3000, 5000);
        Assert.Equal(["code", "wide", "x"], result.Names());
        Assert.InRange(result.SkillWithAll!.Value, 0.88, 1);
    }

    private sealed record Row(float Label, [property: VectorType(6)] float[] Features);
}
