using Microsoft.ML.Data;

namespace VarPro.ML.Tests.Pipelines;

public class WideVectorTests
{
    private readonly MLContext _ml = new(1);

    [Fact]
    public void HashedColumnsGetTheirSourcesNamesAndKeepOnlyTheirFilledSlots()
    {
        // Forty hashed columns make 2.6 million slots. They are concatenated in another order than the schema's.
        Random random = Draws.For("hashed", 1);
        string[] names = [.. Enumerable.Range(0, 40).Select(column => $"c{column}")];
        Dictionary<string, string[]> columns = names.ToDictionary(name => name, _ => Draws.Repeat(400, () => $"v{random.Next(4)}"));
        float[] size = Draws.Repeat(400, random.NextSingle);
        IDataView data = columns
            .Aggregate(new ArrayView(400), (view, column) => view.With(column.Key, column.Value))
            .With("size", size)
            .With("Label", size.Select((value, row) => 4 * value + (columns["c7"][row] == "v1" ? 3 : 0) + random.NextSingle()).ToArray());

        ITransformer model = _ml
            .Transforms.Categorical.OneHotHashEncoding([.. names.Select(name => new InputOutputColumnPair(name))])
            .Append(_ml.Transforms.Concatenate("Features", ["size", .. Enumerable.Reverse(names)]))
            .Append(
                _ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Features", options: new() { Cutoff = VarProCutoff.Top(2) })
            )
            .Fit(data);

        VarProResult result = VarProResult.FromJson(model.GetVarProResult().ToJson());
        Assert.Equal(names.Append("size").Order(), result.Features.Select(feature => feature.Name).Order());
        Assert.Equal(["c7", "size"], result.Names());
        result.Warns("Only 161 of the 2621441 slots");
        Assert.Equal(
            size.Select(value => 1 + value),
            model.Transform(data).GetColumn<float[]>("Features").Select(row => row.Length == 5 ? row.Sum() : -1)
        );
    }

    [Theory]
    [InlineData("Features", "Features[0..65535]")]
    [InlineData("Town", "Town")]
    public void AHashedColumnThatTheSchemaCannotNameIsNamedByItsSlots(string output, string name)
    {
        IDataView data = _ml.Transforms.Categorical.OneHotHashEncoding(output, "Town").Fit(Houses.View(1)).Transform(Houses.View(1));

        Assert.Equal([name], _ml.Transforms.FeatureSelection.VarProImportance(data, output).Names());
    }

    [Theory]
    [InlineData(100_000)]
    [InlineData(1 << 20)]
    public void DenseBuffersThatAreMostlyZeroCostOnlyTheirFilledSlots(int width)
    {
        Dataset source = Toy.Linear(rows: 600);
        float[][] columns = [.. source.Features.Values.Cast<float[]>()];
        var buffer = new float[width];
        IDataView data = new ArrayView(600)
            .With("Label", source.Label)
            .WithVector("Features", width, row =>
            {
                for (int column = 0; column < columns.Length; column++)
                    buffer[width - 1 - 1000 * column] = columns[column][row];
                return new VBuffer<float>(width, buffer);
            });

        long before = GC.GetAllocatedBytesForCurrentThread();
        VarProResult result = data.RankSlots(
            new()
            {
                MemoryBudgetMegabytes = 64,
                NumberOfThreads = 1,
                AlwaysKeep = ["Features[5]"],
            }
        );

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 64 << 20);
        Assert.Equal((600, 7), (result.Rows, result.Features.Count));
        Assert.Equal([5, width - 1001, width - 1], result.Selected.SelectMany(feature => feature.Slots).Order());
    }
}
