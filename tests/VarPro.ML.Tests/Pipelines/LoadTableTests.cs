using System.IO.Compression;
using Microsoft.ML.Data;
using Parquet.Serialization;
using VarPro.ML.Files;

namespace VarPro.ML.Tests.Pipelines;

/// <summary>The reader as a program meets it.</summary>
public sealed class LoadTableTests : IDisposable
{
    private readonly MLContext _ml = new(1);
    private readonly Folder _folder = new();

    [Fact]
    public void AMessyFileGetsTheTypesThatPipelinesExpect()
    {
        using LoadedTable table = _ml.Data.LoadTable(Sales(), new() { LabelColumnName = "SOLD" });

        Assert.Equal(
            ["price Single", "area Single", "day DateTime", "town String", "pool Single", "stamp Double", "sold Boolean"],
            table.Schema.Select(column => $"{column.Name} {column.Type}")
        );
        Assert.Equal([100_726f, 137_726], table.GetColumn<float>("price").Take(2));
        Assert.Equal([1350f, 1351], table.GetColumn<float>("area").Take(2));
        Assert.Equal([default, new DateTime(2024, 3, 2)], table.GetColumn<DateTime>("day").Take(2));
        Assert.Equal([float.NaN, 0, 1], table.GetColumn<float>("pool").Take(3));
        Assert.Equal((200L, 100), (table.GetRowCount(), table.GetColumn<bool>("sold").Count(sold => sold)));
        Assert.Contains("Read with the day first: 'day'. Override with DayFirst.", table.Notes);
        Assert.Equal(["price", "area", "day", "town", "pool"], table.ColumnsExcept("sold", "stamp"));
        Toy.Refused(() => table.ColumnsExcept("prize"), "'prize'", "Did you mean 'price'");
    }

    [Fact]
    public void AModelAndItsSavedReadingServeTheNextFile()
    {
        using LoadedTable table = _ml.Data.LoadTable(Sales(), new() { LabelColumnName = "sold" });
        ITransformer model = _ml
            .Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro("Features", table.ColumnsExcept("sold"), "sold")
            .Append(_ml.BinaryClassification.Trainers.FastTree("sold", numberOfTrees: 10))
            .Fit(table);
        table.Reading.Save(_folder["reading.json"]);
        string next = _folder.Write("next.tsv", "id\tPrice\na\t$290,000\nb\t$110,000\n\t\n");

        using LoadedTable rows = _ml.Data.LoadTable(next, new() { Reading = TableReading.Load(_folder["reading.json"]) });

        Assert.Equal(["price", "sold", "id"], rows.Schema.Select(column => column.Name));
        Assert.Equal([true, false], model.Transform(rows).GetColumn<bool>("PredictedLabel").Take(2));
        Assert.Equal(3, rows.GetRowCount());
    }

    [Fact]
    public void AStoredReadingDecidesWhatTheNextFileCannotShow()
    {
        string next = _folder.Write("next.csv", "day,town,area,stamp\n02/03/2024,1,90000,1700000000001\n");

        using LoadedTable rows = _ml.Data.LoadTable(next, new() { Reading = TableReading.Load(Fixtures.PathOf("reading-v1.json")) });

        Assert.Equal(new DateTime(2024, 3, 2), rows.GetColumn<DateTime>("day").Single());
        Assert.Equal(("1", 1_700_000_000_001), (rows.GetColumn<string>("town").Single(), rows.GetColumn<double>("stamp").Single()));
        Assert.Matches("'area'.* lack the unit 'sqft'.*'area'.* far outside training", string.Concat(rows.Notes));
    }

    [Theory]
    [InlineData("\"formatVersion\": 1", "\"formatVersion\": 2", "Update VarPro.ML.Files")]
    [InlineData("DateTime", "Clock", "not a whole table reading")]
    [InlineData("\"cells\"", "\"sells\"", "not a whole table reading")]
    public void ADamagedOrLaterReadingIsRefused(string old, string changed, string message)
    {
        string json = File.ReadAllText(Fixtures.PathOf("reading-v1.json")).Replace(old, changed, StringComparison.Ordinal);

        Toy.Refused(() => TableReading.Load(_folder.Write("r.json", json)), "r.json", message);
    }

    [Fact]
    public async Task ListsAndSparseRowsAreVectorsInTheNextFileToo()
    {
        await ParquetSerializer.SerializeAsync([new Listed([1, 2], 3)], _folder["a.parquet"]);
        _folder.Write("a.svm", "1 2:5 9:7\n0 2:1\n1 9:2\n");
        float[] First(string first, string next, int column)
        {
            using LoadedTable table = _ml.Data.LoadTable(first);
            using LoadedTable again = _ml.Data.LoadTable(next, new() { Reading = table.Reading });
            Assert.Equal(table.Schema[column].Type, again.Schema[column].Type);
            return again.GetColumn<float[]>(again.Schema[column]).First();
        }

        Assert.Equal([1f, 2], First(_folder["a.parquet"], _folder["a.parquet"], 0));
        Assert.Equal([0f, 4], First(_folder["a.svm"], _folder.Write("b.svm", "1 3:8 9:4\n0 3:1\n1 9:2\n"), 1));
    }

    [Fact]
    public void ErrorsNameTheOptionsOfAProgram()
    {
        Toy.Refused(() => _ml.Data.LoadTable(_folder.Write("a.csv", "a:b\n1:2\n")), "name that with Separator.");
        Toy.Refused(() => _ml.Data.LoadTable(_folder.Write("b.csv", "a,b\n")), "set HasHeader to false");
        Toy.Refused(() => _ml.Data.LoadTable(Sales(), new() { SkipRows = -1 }), "SkipRows is -1");
        Toy.Refused(() => _ml.Data.LoadTable(Sales(), new() { Separator = 'x' }), "The separator is 'x'");
        Toy.Refused(() => _ml.Data.LoadTable("-"), "no file '-'");
    }

    [Fact]
    public void AGzipFileCutAnywhereIsRefusedAndOneOfTwoMembersIsNot()
    {
        using var image = new MemoryStream();
        foreach (string text in (string[])["x,y\n1,2\n", string.Concat(Enumerable.Range(0, 60).Select(row => $"{row * row},{row}\n"))])
        {
            using var packer = new StreamWriter(new GZipStream(image, CompressionLevel.Optimal, leaveOpen: true));
            packer.Write(text);
        }
        byte[] whole = image.ToArray();

        Assert.Equal(61, _ml.Data.LoadTable(_folder.Write("a.gz", whole)).GetRowCount());
        for (int length = 35; length < whole.Length - 2; length++)
            Assert.Throws<VarProException>(() => _ml.Data.LoadTable(_folder.Write("a.gz", whole[..length])));
    }

    public void Dispose() => _folder.Dispose();

    private string Sales()
    {
        static string Row(int row) =>
            $"\"${100 + row * 37 % 200},726\",\"1,{350 + row % 50} sqft\",{(row == 0 ? "" : $"{1 + row % 28:00}/03/2024")},0{row % 3},"
            + $"{(row == 0 ? "NA" : row % 2 == 0 ? "yes" : "no")},{1_700_000_000_000 + row % 7},{(row * 37 % 200 >= 100 ? "Y" : "N")}\n";
        return _folder.Write("sales.csv", "price,area,day,town,pool,stamp,sold\n" + string.Concat(Enumerable.Range(0, 200).Select(Row)));
    }

    private sealed record Listed(List<float> Pair, float Y);
}
