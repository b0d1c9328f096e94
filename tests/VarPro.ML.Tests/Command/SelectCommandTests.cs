using System.Text.Json.Nodes;

namespace VarPro.ML.Tests.Command;

public sealed class SelectCommandTests : IDisposable
{
    private readonly Folder _folder = new();

    [Fact]
    public void JsonListsEveryFeatureAndMatchesTheLibrary()
    {
        JsonNode json = JsonNode.Parse(
            Tool.Pipe(
                    File.ReadAllBytes(RealData.PathOf("penguins.csv")),
                    "select",
                    "-",
                    "--label",
                    "Species",
                    "--format",
                    "json",
                    "--seed",
                    "7"
                )
                .Succeeded()
                .Out
        )!;

        Assert.Equal(344, (int)json["rows"]!);
        Assert.All(["load", "fit"], part => Assert.True((double)json["seconds"]![part]! > 0));
        Assert.Contains("'island', 'sex'", (string)json["notes"]![0]!, StringComparison.Ordinal);
        Assert.Equal(
            RealData.Penguins.Select(new() { Seed = 7 }).Scores(),
            json["features"]!.AsArray().Select(feature => ((string)feature!["name"]!, (double)feature["importance"]!))
        );
    }

    [Fact]
    public void FlagsReachTheFit()
    {
        (string houses, string pbc) = (_folder.Houses(), RealData.PathOf("pbc.csv"));

        VarProResult paper = Tool.Select(
            houses,
            "--label",
            "5",
            "--paper",
            "--cutoff",
            "top:1",
            "--ignore",
            "door",
            "--weight",
            "luck",
            "--group",
            "both=size,town"
        );
        VarProResult survival = Tool.Select(pbc, "--time", "time", "--event", "death", "--rmst", "365,1825", "--row-group", "id");

        Assert.Equal(
            (VarProMethod.Paper, "price", "luck", "both"),
            (paper.Method, paper.LabelColumnName, paper.Settings["weight"], paper.Features.Single().Name)
        );
        Assert.Equal(["RMST at 365", "RMST at 1825"], survival.OutputNames);
        Assert.Equal(["size", "town"], Tool.Select(houses, "--label", "price", "--rules", "fasttree").Names());
        Assert.Equal(["price", "luck"], Tool.Select(houses, "--label", "price,luck").OutputNames);
        Assert.Equal(["a.3"], Tool.Select(houses, "--label", "town", "--class", "a.3").OutputNames);
        Assert.Equal(["door", "luck", "town"], Tool.Select(houses, "--label", "price", "--predictions", "size").Top(9));
        Assert.Equal(VarProTask.Classification, Tool.Select(pbc, "--label", "death").Task);
        Assert.Equal(["1", "2", "3", "4"], Tool.Select(pbc, "--label", "stage", "--task", "classification").OutputNames);
    }

    [Theory]
    [InlineData("--label prise", "no column 'prise'. Did you mean 'price'?")]
    [InlineData("--label zzz", "The columns are 'size', 'luck'")]
    [InlineData("", "--label NAME")]
    [InlineData("--label town --task regression", "'town' holds text, such as 'a.")]
    [InlineData("--label price --ignore size,lock", "Did you mean 'luck'")]
    [InlineData("--label price --weight price", "two roles")]
    [InlineData("--label price --cutoff high", "not a cutoff")]
    [InlineData("--label price --format xml", "xml")]
    [InlineData("--label price --threads 0", "threads is 0")]
    [InlineData("--label price --group size", "--group is 'size'")]
    [InlineData("--label price --sheet 1", "not an Excel workbook")]
    [InlineData("--label price --encoding klingon", "not a known encoding")]
    [InlineData("--label price --output out.xlsx", ".csv or .tsv")]
    [InlineData("--label price --report no/such/folder.html", "create its folder")]
    [InlineData("--time price", "both --time and --event")]
    [InlineData("--time price --event door", "--event-value")]
    [InlineData("--label price --bogus", "--bogus")]
    public void AMistakeIsExplainedWithoutAStackTrace(string flags, string part) =>
        Tool.Run(["select", _folder.Houses(), .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]).Failed(part);

    [Fact]
    public void TheReducedFileHasTheKeptColumnsAsTheyWereWritten()
    {
        string houses = _folder.Houses();
        _folder.Write("out.csv", "an older file");

        Tool.Run("select", houses, "--label", "price", "--keep", "door", "--output", _folder["out.csv"], "--report", _folder["out.html"])
            .Succeeded();

        Assert.Equal(
            File.ReadLines(houses).Select(line => string.Join(',', line.Split(',').Where((_, column) => column != 1))),
            File.ReadLines(_folder["out.csv"])
        );
        Assert.Equal(["houses.csv", "out.csv", "out.html"], _folder.Files);
    }

    [Fact]
    public void TheInputIsNeverOverwrittenAndAFailureLeavesTheOldOutput()
    {
        string houses = _folder.Houses(),
            before = File.ReadAllText(houses),
            old = _folder.Write("old.csv", "old");

        Tool.Run("select", houses, "--label", "price", "--output", Path.Combine(_folder["."], "houses.csv"))
            .Failed("an input of this command");
        if (!OperatingSystem.IsWindows())
        {
            Tool.Run("select", houses, "--label", "price", "--report", File.CreateSymbolicLink(_folder["link"], houses).FullName)
                .Failed("an input of this command");
        }

        using (var files = new Cli.Output.OutputFiles())
        {
            Assert.Throws<IOException>(() => files.Add(old, stream =>
            {
                stream.WriteByte(1);
                throw new IOException("The input is gone.");
            }));
        }

        Assert.Equal((before, "old"), (File.ReadAllText(houses), File.ReadAllText(old)));
        Assert.DoesNotContain(_folder.Files, name => name.EndsWith(".tmp", StringComparison.Ordinal));
    }

    [Fact]
    public void NamesCannotBecomeFormulasOrDriveTheTerminal()
    {
        string houses = _folder.Houses("=cmd(),\u001b[31m[red]luck,@town,door,price");

        Outcome csv = Tool.Run("select", houses, "--label", "price", "--format", "csv", "--output", _folder["out.csv"]).Succeeded();
        Outcome table = Tool.Run("select", houses, "--label", "price").Succeeded(),
            error = Tool.Run("select", houses, "--label", "luck");

        Assert.Contains(",'=cmd(),", csv.Out, StringComparison.Ordinal);
        Assert.Equal("'=cmd(),'@town,price", File.ReadLines(_folder["out.csv"]).First());
        Assert.Contains(@"\u001B[31m[red]luck", table.Out, StringComparison.Ordinal);
        Assert.DoesNotContain('\u001b', csv.Out + table.Out + table.Error + error.Error);
    }

    [Fact]
    public void ApplyReducesANewFileAndCanCutAgain()
    {
        string result = _folder.Write("result.json", Tool.Run("select", _folder.Houses(), "--label", "price", "--format", "json").Out);
        string fresh = _folder.Write("new.csv", "id;Town;luck;size;door\n7;\"x;y\";1;0,50;d\n");

        Assert.Equal("id;Town;size\n7;\"x;y\";0,50\n", Tool.Run("apply", result, fresh, "--keep", "id").Succeeded().Out);
        Assert.Equal("Town;luck;size;door\n\"x;y\";1;0,50;d\n", Tool.Run("apply", result, fresh, "--cutoff", "top:4").Succeeded().Out);
        Assert.StartsWith("size,town,price\n", Tool.Run("apply", result, _folder["houses.csv"]).Out, StringComparison.Ordinal);
        Tool.Run("apply", result, _folder.Write("other.csv", "size,luck\n1,2\n")).Failed("selects 'town'");
        Tool.Run("apply", fresh, fresh).Failed("not a whole VarPro result");
    }

    [Fact]
    public void AModelBuilderFileGivesTheDataAndGetsOnlyItsPurposesChanged()
    {
        static string Column(string name, string purpose) =>
            $"      {{ \"ColumnName\": \"{name}\", \"ColumnPurpose\":  \"{purpose}\", \"IsCategorical\": false, \"Version\": 5 }}";
        static string Config(string luck) =>
            "\uFEFF{\r\n  \"Scenario\": \"Regression\",\r\n  \"DataSource\": {\r\n    \"FilePath\": \"C:\\\\Données\\\\houses.csv\", \"Delimiter\": \",\", \"HasHeader\": true,\r\n    \"ColumnProperties\": [\r\n"
            + string.Join(
                ",\r\n",
                Column("size", "Feature"),
                Column("luck", luck),
                Column("town", "Feature"),
                Column("door", "Ignore"),
                Column("price", "Label")
            )
            + "\r\n    ]\r\n  },\r\n  \"RunHistory\": { \"Trials\": [ { \"Score\": 1.50, \"ColumnPurpose\": \"Feature\" } ] }\r\n}";
        _folder.Houses();

        VarProResult result = Tool.Select(
            "--mbconfig",
            _folder.Write("a.mbconfig", Config("Feature")),
            "--mbconfig-output",
            _folder["b.mbconfig"]
        );

        Assert.Equal(["luck", "size", "town"], result.Top(9));
        Assert.Equal(System.Text.Encoding.UTF8.GetBytes(Config("Ignore")), File.ReadAllBytes(_folder["b.mbconfig"]));
        Tool.Run("select", "--mbconfig", _folder.Write("c.mbconfig", "{}")).Failed("no DataSource");
    }

    [Fact]
    public void TheFlagsForRowsAndKeptColumnsReachTheFitAndTheReducedFile()
    {
        Dataset data = Toy.Linear()
            .With("t", Enumerable.Range(0, 300).ToArray())
            .With("q", Enumerable.Range(0, 300).Select(row => row / 10).ToArray());
        string[] arguments = [_folder.Csv(data), "--label", "y", "--order-by", "t", "--query", "q", "--always", "X0005", "--cutoff", "2"];

        VarProResult result = Tool.Select([.. arguments, "--time-limit", "86400", "--output", _folder["out.csv"]]);

        Assert.Equal(("t", "q"), (result.Settings["order"], result.Settings["query"]));
        Assert.Equal("x0001,x0002,x0005,t,q,y", File.ReadLines(_folder["out.csv"]).First());
        Tool.Select([.. arguments, "--time-limit", "1e-6"]).Warns("time limit");
        Tool.Run(["select", .. arguments, "--time-limit", "soon"]).Failed("'soon'", "seconds");
    }

    [Fact]
    public void AClassThatWasReadAsMissingIsNamed()
    {
        string path = _folder.Csv(Toy.With(300, 3, 1, (x, _) => x[0] > 1 ? "NA"
                : x[0] > 0 ? "EU"
                : "AS"));

        Tool.Select(path, "--label", "y")
            .Warns("'NA' was read as missing. If it is a class, list the words that do mean missing with --missing");
        Assert.Equal(["AS", "EU", "NA"], Tool.Select(path, "--label", "y", "--missing", "").OutputNames);
    }

    public void Dispose() => _folder.Dispose();
}
