using System.IO.Compression;
using System.Text;
using MiniExcelLibs;
using Parquet.Serialization;

namespace VarPro.ML.Tests.Command;

/// <summary>One small table, saved in every way that people save it.</summary>
public sealed class FileReadingTests : IDisposable
{
    private const string Clean = "größe,town,y\n1.5,Köln,10\n-2,\"a, b\",20\n,Köln,30\n";

    private static readonly string[] Expected = ["größe|town|y", "1.5|Köln|10", "-2|a, b|20", "|Köln|30"];
    private readonly Folder _folder = new();

    static FileReadingTests()
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
    }

    public static TheoryData<string> Layouts =>
        [
            Clean,
            Clean.TrimEnd(),
            Clean.Replace("\n", "\r\n", StringComparison.Ordinal),
            Clean.Replace('\n', '\r'),
            "größe,town,y\r\n1.5,Köln,10\n-2,\"a, b\",20\r,Köln,30\r\r\n\u001A",
            "größe;town;y\n1,5;Köln;10\n-2;a, b;20\n;Köln;30\n",
            "sep=;\ngröße;town;y\n1,5;Köln;10\n-2;a, b;20\n;Köln;30\n",
            "größe\ttown\ty\n1.5\tKöln\t10\n-2\ta, b\t20\nNA\tKöln\t30\n",
            "größe|town|y\n1.5|Köln|10\n-2|a, b|20\n#N/A|Köln|30\n",
            "\"größe\",\"town\",\"y\"\n\"1.5\",\"Köln\",\"10\"\n\"-2\",\"a, b\",\"20\"\n\"\",\"Köln\",\"30\"\n",
            " größe , town , y \n 1.5 , \"Köln\" ,\u00A010\n -2 ,\"a, b\", 20\n ? , Köln ,=\"30\"\n",
            "Sales, by town\n\n" + Clean,
            "Sales,,\nExported,2024-01-05,\n,,\n" + Clean,
            "größe,town,y\n\n1.5,Köln,10\n,,\n-2,\"a, b\",20\nnull,Köln,30\n\n\n",
            "größe,town,y,\n1.5,Köln,10,\n-2,\"a, b\",20,\nNaN,Köln,30,\n",
            "größe,town,y\n1.5,Köln,10,\n-2,\"a, b\",20,\nn/a,Köln,30,\n",
            "größe,town,y\n1.5,Köln,10\n\uFEFFgröße,town,y\n-2,\"a, b\",20\n,Köln,30\n3 rows exported\n",
        ];

    [Theory]
    [MemberData(nameof(Layouts))]
    public void EveryLayoutGivesTheSameTable(string text) => Assert.Equal(Expected, Loaded.From(_folder.Write("data.csv", text)).Rows);

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void EveryEncodingGivesTheSameTablePackedOrNot(string name, bool marked)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. marked ? encoding.Preamble : [], .. encoding.GetBytes(Clean)];

        Assert.Equal(Expected, Loaded.From(_folder.Write("data.csv", bytes)).Rows);
        Assert.Equal(Expected, Loaded.From(_folder.Write("packed", Gzip(bytes))).Rows);
    }

    [Fact]
    public void ALegacyLetterLateInTheFileChangesTheEncoding()
    {
        Loaded table = Loaded.From(
            _folder.Write(
                "late.csv",
                Encoding.Latin1.GetBytes("a,y\n" + string.Concat(Enumerable.Repeat("plain,1\n", 30_000)) + "Köln,2\n")
            )
        );

        Assert.Equal("Köln|2", table.Rows[^1]);
        table.Notes("windows-1252");
    }

    [Fact]
    public void AWorkbookGivesTheSameTableFromItsLargestOrNamedSheet()
    {
        Dictionary<string, object?> Row(double? size, string town, int y) =>
            new()
            {
                ["größe"] = size,
                ["town"] = town,
                ["y"] = y,
            };
        MiniExcel.SaveAs(
            _folder["book.xlsx"],
            new Dictionary<string, object>
            {
                ["About"] = new[] { new { when = new DateTime(1900, 3, 2), y = true } },
                ["Data"] = new[] { Row(1.5, "Köln", 10), Row(-2, "a, b", 20), Row(null, "Köln", 30) },
            }
        );

        Loaded table = Loaded.From(_folder["book.xlsx"]);

        Assert.Equal(Expected, table.Rows);
        table.Notes("'Data', was read");
        Assert.Equal(["when|y", "62|1"], Loaded.From(_folder["book.xlsx"], new() { Sheet = "about" }).Rows);
        Toy.Refused(() => Loaded.From(_folder["book.xlsx"], new() { Sheet = "Date" }), "no sheet 'Date'", "'Data'");
    }

    [Fact]
    public void AnOldWorkbookGivesTheSameTable() => Assert.Equal(Expected, Loaded.From(Fixtures.PathOf("table.xls")).Rows);

    [Fact]
    public async Task ParquetGivesItsTypedValuesAcrossRowGroups()
    {
        var day = new DateTime(1900, 1, 9, 12, 0, 0, DateTimeKind.Utc);
        await ParquetSerializer.SerializeAsync(
            new[]
            {
                new Typed(1.5f, "Köln", 7, true, day, 2.25m),
                new Typed(null, null, -1, false, day, 0),
                new Typed(0.1f, "b", 3, null, day, 1),
            },
            _folder["data.parquet"],
            new Parquet.ParquetOptions { RowGroupSize = 2 }
        );

        Assert.Equal(
            ["Size|Town|Count|Flag|Day|Price", "1.5|Köln|7|1|10.5|2.25", "||-1|0|10.5|0", "0.1|b|3||10.5|1"],
            Loaded.From(_folder["data.parquet"]).Rows
        );
    }

    [Theory]
    [InlineData(",a,y\n0,5,1\n1,6,2\n", "unnamed 1|a|y", "0|5|1")]
    [InlineData("a,y\nr1,5,1\nr2,6,2\n", "unnamed 1|a|y", "r1|5|1")]
    [InlineData("a,a,a (2),y\n1,2,3,4\n", "a|a (3)|a (2)|y", "1|2|3|4")]
    [InlineData("1,2.5,red\n3,4.5,blue\n", "column1|column2|column3", "1|2.5|red")]
    [InlineData("red,big\nred,small\nblue,big\n", "column1|column2", "red|big")]
    [InlineData("0,1,Y\n5,6,7\n", "0|1|Y", "5|6|7")]
    [InlineData("a,y\n\"two\nlines, \"\"quoted\"\"\",1\n5\" pipe,2\n", "a|y", "two\nlines, \"quoted\"|1")]
    [InlineData("#a,y\n#1,2\n#3,4\n", "#a|y", "#1|2")]
    public void HeadersAreFoundAndNamed(string text, string names, string firstRow) =>
        Assert.Equal([names, firstRow], Loaded.From(_folder.Write("data.csv", text)).Rows[..2]);

    [Fact]
    public void FlagsOverrideEveryGuess()
    {
        string path = _folder.Write(
            "data.txt",
            Encoding.GetEncoding(1250).GetBytes("y y y\nskip me now\n1,234 01/02/1900 Łódź\n-999 03/04/1900 NA\n")
        );
        var settings = new Files.TableOptions
        {
            Separator = ' ',
            Encoding = Encoding.GetEncoding(1250),
            SkipRows = 2,
            HasHeader = false,
            DecimalComma = true,
            DayFirst = true,
            Missing = ["-999"],
        };

        Assert.Equal(["column1|column2|column3", "1.234|33|Łódź", "|94|NA"], Loaded.From(path, settings).Rows);
    }

    [Fact]
    public void ATableTooLargeToKeepIsReadFromTheFileWithTheSameValues()
    {
        string path = _folder.Write(
            "data.csv",
            "a;b;c;y\n"
                + string.Concat(Enumerable.Range(0, 500).Select(row => $"{row},5;t{row % 3};{(row % 2 == 0 ? "yes" : "NA")};{row}\n"))
        );

        Assert.Equal(Loaded.From(path).Rows, Loaded.From(path, new() { MostBytesInMemory = 100 }).Rows);
    }

    internal static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
            gzip.Write(bytes);
        return packed.ToArray();
    }

    public void Dispose() => _folder.Dispose();

    private sealed record Typed(float? Size, string? Town, long Count, bool? Flag, DateTime Day, decimal Price);
}
