using Parquet.Serialization;

namespace VarPro.ML.Tests.Command;

public sealed class ParquetTests : IDisposable
{
    private readonly Folder _folder = new();

    [Fact]
    public void DuckDBsTypesAreSpelledAsTheirValues()
    {
        string result = _folder.Write(
            "r.json",
            Tool.Run(
                "select",
                _folder.Houses("y,luck,town,door,price"),
                "--label",
                "price",
                "--ignore",
                "town",
                "--cutoff",
                "top:1",
                "--format",
                "json"
            ).Out
        );
        string[] arguments =
        [
            "apply",
            result,
            Fixtures.PathOf("duckdb-types.parquet"),
            "--keep",
            "big,small,clock,bytes,raw,stamp,day,span,unsigned,pair",
        ];

        Outcome outcome = Tool.Dotnet([Tool.Dll, .. arguments], ("TZ", "Asia/Tokyo"), ("LANG", "de_DE.UTF-8")).Succeeded();

        Assert.StartsWith(
            "y,big,small,clock,bytes,raw,stamp,day,span,unsigned,pair[0],pair[1]\n"
                + "0,0.25,-1.500,01:00:00,0.80,FF00,2024-03-01 10:00:00.123456,2024-03-01,72:00:00,4000000000,0,\n"
                + "1,1000000000000000053661622043934.72,-0.500,01:01:00,0.81,FF00,2024-03-01 10:00:00.123456,2024-03-01,72:00:00,4000000000,,\n",
            outcome.Out,
            StringComparison.Ordinal
        );
        Assert.Contains("lists that are not numbers of one length: 'ragged', 'record', 'lookup'", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task AListOfOneLengthIsOneFeatureAndAnIndexIsNone()
    {
        Dataset data = Toy.Linear();
        await ParquetSerializer.SerializeAsync(
            Enumerable
                .Range(0, 300)
                .Select(row => new Listed(
                    [data.Numbers("x0001")[row], data.Numbers("x0002")[row]],
                    [.. new int[1 + row % 2]],
                    data.Numbers("x0003")[row],
                    row,
                    data.Numbers("Label")[row]
                )),
            _folder["data.parquet"]
        );

        VarProResult result = Tool.Select(_folder["data.parquet"], "--label", "y");

        Assert.Equal(
            ["Pair: Selected", "Idle: BelowCutoff", "__index_level_0__: Identifier"],
            result.Features.Select(feature => $"{feature.Name}: {feature.Status}")
        );
        Assert.Equal(["Pair[0]", "Pair[1]"], result.SelectedInputs);
        Assert.Equal(2, Tool.Select(_folder["data.parquet"], "--label", "y", "--ignore", "Pair,Ragged").Features.Count);
    }

    [Fact]
    public async Task AFolderOfPartsIsOneTableWithItsPartitionColumns()
    {
        string Place(string folder, string file) => Path.Combine(Directory.CreateDirectory(_folder[$"parts/{folder}"]).FullName, file);
        await ParquetSerializer.SerializeAsync([new Narrow(1), new Narrow(2)], Place("town=New%20York", "part-0.snappy.parquet"));
        await ParquetSerializer.SerializeAsync([new Wider(7, 3)], Place("town=__HIVE_DEFAULT_PARTITION__", "part-1"));
        await ParquetSerializer.SerializeAsync([new Narrow(9)], Place("_temporary", "part-2.parquet"));
        await File.WriteAllTextAsync(Place("", "_SUCCESS"), "");
        await File.WriteAllTextAsync(Place("", "notes.txt"), "about");

        Loaded table = Loaded.From(_folder["parts"]);

        Assert.Equal(["Y|town|X", "1|New York|", "2|New York|", "3||7"], table.Rows);
        table.Notes("not Parquet, and were not read: 'notes.txt'");
        table.Notes("counted as missing there: 'X'");
        Toy.Refused(() => Loaded.From(Directory.CreateDirectory(_folder["empty"]).FullName), "no Parquet files");
    }

    [Fact]
    public async Task TextIsTextAndOnlyANullIsMissing()
    {
        Texts[] rows = [new("NA", "2134", double.NaN), new(null, "10", 1)];
        await ParquetSerializer.SerializeAsync(rows, _folder["a.parquet"]);

        var table = Loaded.From(_folder["a.parquet"]);

        Assert.Equal(["Region|Zip|Y", "NA|2134|", "|10|1"], table.Rows);
        Assert.Equal(["Read as categories or text: 'Region', 'Zip'. Override with --numeric."], table.AllNotes);
    }

    [Fact]
    public async Task AColumnThatCannotBeReadIsSetAside()
    {
        await ParquetSerializer.SerializeAsync(Enumerable.Range(0, 3).Select(row => new Wider(row, 7 + row)), _folder["a.parquet"]);
        byte[] image = File.ReadAllBytes(_folder["a.parquet"]);

        // The first column's first page follows the four bytes that name the format.
        image.AsSpan(4, 8).Fill(0xFF);
        var table = Loaded.From(_folder.Write("a.parquet", image));

        Assert.Equal(["Y", "7", "8", "9"], table.Rows);
        table.Notes("'X'. To use such a column");
    }

    [Fact]
    public async Task ADeltaTableGivesOnlyTheRowsThatItsLogHolds()
    {
        Directory.CreateDirectory(_folder["t/_delta_log"]);
        Directory.CreateDirectory(_folder["t/k=a b"]);
        foreach ((int row, string part) in ((string[])["old", "new", "uncommitted"]).Index())
            await ParquetSerializer.SerializeAsync([new Wider(row, row)], _folder[$"t/k=a b/{part}.parquet"]);
        string Commit(int version, string text) => _folder.Write($"t/_delta_log/{version:D20}.json", text);
        string Action(string verb, string part, string more = "") =>
            $$$"""{"{{{verb}}}": {"path": "k=a%20b/{{{part}}}.parquet"{{{more}}}}}""" + "\n";
        string first = Commit(0, Action("add", "old"));
        Commit(1, Action("remove", "old") + Action("add", "new"));

        Assert.Equal(["X|Y|k", "1|1|a b"], Loaded.From(_folder["t"]).Rows);
        Assert.Equal(["X|Y", "1|1"], Loaded.From(_folder["t/k=a b"]).Rows);
        Commit(2, Action("add", "lost"));
        Toy.Refused(() => Loaded.From(_folder["t"]), "'lost.parquet'", "not in the folder");
        Commit(2, Action("add", "new", ", \"deletionVector\": {}"));
        Toy.Refused(() => Loaded.From(_folder["t"]), "inside its parts", "Export");
        File.Delete(first);
        Toy.Refused(() => Loaded.From(_folder["t"]), "does not go back");
    }

    [Fact]
    public async Task ADeltaLogGivesThePartitionsAndMayAskForMoreThanWeCanRead()
    {
        Directory.CreateDirectory(_folder["t/_delta_log"]);
        Directory.CreateDirectory(_folder["t/Xq"]);
        await ParquetSerializer.SerializeAsync([new Wider(1, 2)], _folder["t/Xq/a.parquet"]);
        Loaded With(string protocol)
        {
            const string Added = """{"add": {"path": "Xq/a.parquet", "partitionValues": {"region": "north", "year": null}}}""";
            _folder.Write($"t/_delta_log/{0:D20}.json", $"{{\"protocol\": {{\"minReaderVersion\": {protocol}}}}}\n{Added}");
            return Loaded.From(_folder["t"]);
        }

        Assert.Equal(["X|Y|region|year", "1|2|north|"], With("3, \"readerFeatures\": [\"timestampNtz\"]").Rows);
        Toy.Refused(() => With("3, \"readerFeatures\": [\"catalogManaged\"]"), "'catalogManaged'", "Export");
        Toy.Refused(() => With("4"), "reader version 4");
        _folder.Write($"t/_delta_log/{10:D20}.checkpoint.parquet", "");
        Toy.Refused(() => With("1"), "lacks its latest commits");
    }

    [Fact]
    public void DatesAndDecimalsThatAreStoredAsDifferencesAreRead()
    {
        Loaded table = Loaded.From(Fixtures.PathOf("duckdb-deltas.parquet"));

        // 1 March 2024 is day 45,352, and 31 December 1969 is day 25,568.
        Assert.Equal(["y|money|day|micros|millis|nanos", "0|-1.25|45352|45352.25|45352.25|45352.25"], table.Rows[..2]);
        Assert.Equal(("99|23.5|45451|45377|45377|45377", "100||25568|||"), (table.Rows[100], table.Rows[101]));
    }

    public void Dispose() => _folder.Dispose();

    private sealed record Listed(
        List<float> Pair,
        List<int> Ragged,
        float Idle,
        [property: System.Text.Json.Serialization.JsonPropertyName("__index_level_0__")] long Index,
        float Y
    );

    private sealed record Texts(string? Region, string Zip, double Y);

    private sealed record Narrow(int Y);

    private sealed record Wider(int X, int Y);
}
