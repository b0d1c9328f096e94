using System.Globalization;
using System.IO.Compression;
using Parquet.Serialization;

namespace VarPro.ML.Tests.Command;

public sealed class PredictCommandTests : IDisposable
{
    private readonly Folder _folder = new();

    [Fact]
    public void CellsAreReadAsInTrainingWhateverTheNewFileSuggests()
    {
        // Alone, the new rows would be read month first, with a decimal point, and with numbers for the codes.
        Random random = Draws.For("predict", 1);
        string Row((int Day, int Size, bool IsBig) row) =>
            $"{row.Day:00}/03/2024;{row.Size / 10},{row.Size % 10}00;{(row.IsBig ? "01" : random.Next(2) == 0 ? "1" : "x")};{10 * row.Day + 5 * row.Size + (row.IsBig ? 200 : 0)}\n";
        string training = _folder.Write(
            "a.csv",
            "day;size;code;price\n"
                + string.Concat(Draws.Repeat(900, () => Row((random.Next(1, 29), random.Next(60), random.Next(2) == 0))))
        );
        Tool.Run("train", training, "--label", "price", "--model", _folder["m.zip"], "--missing", "-999").Succeeded();
        string fresh = _folder.Write(
            "new.tsv",
            "id\tCode\tsize\tday\n=A1\t01\t1,000\t02/03/2024\nb\t1\t5,000\t11/03/2024\n\t\t\t\nd\t1\t-999\t11/03/2024\n"
        );

        string[][] rows =
        [
            .. Tool.Run("predict", _folder["m.zip"], fresh, "--keep", "id")
                .Succeeded()
                .Out.TrimEnd()
                .Split('\n')
                .Select(line => line.Split(',')),
        ];

        Assert.Equal(["id", "'=A1", "b", "", "d"], rows.Select(row => row[0]));
        Assert.Equal(
            [270, 360, 260],
            new[] { rows[1], rows[2], rows[4] }.Select(row => double.Parse(row[1], CultureInfo.InvariantCulture)),
            (a, b) => Math.Abs(a - b) < 15
        );
        Tool.Run("predict", _folder["m.zip"], _folder.Write("few.csv", "day,size\n1,2\n")).Failed("needs the column 'code'");
        Tool.Run("predict", training, fresh).Failed("not a model from varpro train");
    }

    [Fact]
    public void ASentimentFileTrainsAndItsOneColumnIsPredictedInOrder()
    {
        Random random = Draws.For("sentiment", 1);
        string Review(bool isGood) =>
            $"Well, the {random.Next(50)}th item of shop {random.Next(50)} was {random.GetItems<string>(isGood ? ["great", "lovely"] : ["awful", "poor"], 1)[0]}.";
        bool[] moods = Draws.Repeat(1500, () => random.Next(2) == 0);
        string training = _folder.Write(
            "a.tsv",
            "review\ty\n" + string.Concat(moods[..150].Select(isGood => $"{Review(isGood)}\t{(isGood ? "=good" : "bad")}\n"))
        );

        Assert.Matches(
            @"With selection +1 +1 \+/- 0 ",
            Tool.Run("train", training, "--label", "y", "--model", _folder["m.zip"]).Succeeded().Out
        );
        Tool.Run(
                "predict",
                _folder["m.zip"],
                _folder.Write("new.txt", "review\n" + string.Concat(moods.Select(isGood => Review(isGood) + "\n"))),
                "--output",
                _folder["out.csv"]
            )
            .Succeeded();

        string[] lines = File.ReadAllLines(_folder["out.csv"]);
        Assert.Equal("prediction,probability:=good,probability:bad", lines[0]);
        Assert.Equal(moods.Select(isGood => isGood ? "'=good" : "bad"), lines[1..].Select(line => line.Split(',')[0]));
    }

    [Fact]
    public void RowsWithNoHeaderMayLackTheLabel()
    {
        string training = _folder.Write(
            "a.csv",
            string.Concat(Enumerable.Range(0, 200).Select(row => $"{(row * 7 % 10 < 5 ? "low" : "high")},{row * 7 % 10},{row % 3}\n"))
        );
        Tool.Run("train", training, "--label", "1", "--model", _folder["m.zip"]).Succeeded();

        Assert.Matches(
            @"\nhigh,.*\nlow,.*\n$",
            Tool.Run("predict", _folder["m.zip"], _folder.Write("b.csv", "9,0\n1,2\n")).Succeeded().Out
        );
        Assert.Matches(
            @"\nhigh,.*\nlow,.*\n$",
            Tool.Run("predict", _folder["m.zip"], _folder.Write("c.csv", "low,9,0\nlow,1,2\n")).Succeeded().Out
        );
        Assert.Equal(
            5, Tool.Run("predict", _folder["m.zip"], _folder.Write("d.csv", "-,-\n9,0\n1,2\n")).Succeeded().Out.Split('\n').Length
        );
    }

    [Theory]
    [InlineData("train-v0.zip")]
    [InlineData("train-v1.zip")]
    public void AStoredModelStillPredicts(string name) =>
        Assert.Equal(
            "prediction\n161.46454\n42.18767\n",
            Tool.Run("predict", Fixtures.PathOf(name), _folder.Write("new.csv", "town;day;size\nt01;25/03/2024;9,5\nt02;02/03/2024;1,5\n"))
                .Succeeded()
                .Out
        );

    [Fact]
    public void AStoredModelKeepsItsThresholdAndItsCategories()
    {
        Outcome outcome = Tool.Run("predict", Fixtures.PathOf("train-v2.zip"), _folder.Write("new.csv", "zip\n01\n02\n1\n")).Succeeded();

        Assert.Matches(@"^prediction,probability:fair,probability:fraud\nfraud,0\.[67]\d+,0\.[23]\d+\nfair,", outcome.Out);
        Assert.Contains("'zip', 1 cell(s) hold a category that training never saw", outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("20%;62 kg;5000", "^$")]
    [InlineData("20;62 kg;5000", "'rate', 1 number.* lack the percent sign")]
    [InlineData("20%;62;5000", "'mass', 1 number.* lack the unit 'kg'")]
    [InlineData("20%;62 kg;5000%", "'pay', 1 number.* have a percent sign")]
    [InlineData("20%;62 kg;5", "'pay', 1 of 1 value.* far outside training")]
    [InlineData("20%;62 kg;-999", "^$")]
    public void AStoredModelKnowsItsSignsUnitsAndRanges(string row, string note)
    {
        string rows = _folder.Write("new.csv", $"rate;mass;pay\n{row}\n");

        Assert.Matches(note, Tool.Run("predict", Fixtures.PathOf("train-v3.zip"), rows, "--separator", ";").Succeeded().Error);
    }

    [Fact]
    public async Task ATypedNumberIsNotReadAgainWithADecimalComma()
    {
        IEnumerable<string> rows =
            Enumerable.Range(0, 270).Select(row => 10 + row * 37 % 90).Select(dose => $"{dose / 10},{dose % 10};{-dose}\n");
        string training = _folder.Write("a.csv", "dose;y\n" + string.Concat(rows));
        Tool.Run("train", training, "--label", "y", "--model", _folder["m.zip"]).Succeeded();
        string Answers(string path, params string[] flags) => Tool.Run(["predict", _folder["m.zip"], path, .. flags]).Succeeded().Out;
        await ParquetSerializer.SerializeAsync([new Dosed(1.125), new Dosed(2)], _folder["new.parquet"]);

        string expected = Answers(_folder.Write("new.csv", "dose\n1,1250\n2\n"));

        Assert.Matches(@"^prediction\n-1[0-3]\.\d+\n-[12]\d", expected);
        Assert.Equal(expected, Answers(_folder["new.parquet"]));
        Assert.Equal(expected, Answers(_folder.Write("new.jsonl", """{"dose":1.125} {"dose":2}"""), "--decimal", "comma"));
        Assert.Equal(expected, Answers(_folder.Write("mixed.jsonl", """{"dose":1.125e0} {"dose":"2,0"}""")));
        Assert.StartsWith(Answers(_folder.Write("one.jsonl", """{"dose":1.125,"tags":["a"]}""")), expected, StringComparison.Ordinal);
        Tool.Run("predict", _folder["m.zip"], _folder.Write("all.json", """{"n":1,"rows":[{"dose":2}]}""")).Failed("flat records");
    }

    [Fact]
    public void AModelFromALaterReleaseIsExplained()
    {
        File.Copy(Fixtures.PathOf("train-v1.zip"), _folder["m.zip"]);
        using (ZipArchive zip = ZipFile.Open(_folder["m.zip"], ZipArchiveMode.Update))
        using (Stream entry = zip.GetEntry("VarPro/Reading.json")!.Open())
        {
            entry.Position = new StreamReader(entry).ReadToEnd().IndexOf('1', StringComparison.Ordinal);
            entry.WriteByte((byte)'4');
        }

        Tool.Run("predict", _folder["m.zip"], _folder.Houses()).Failed("format version 4", "Update");
    }

    public void Dispose() => _folder.Dispose();

    private sealed record Dosed(double Dose);
}
