using System.IO.Compression;
using System.Text;
using MiniExcelLibs;
using Parquet.Serialization;

namespace VarPro.ML.Tests.Command;

public sealed class DamagedFileTests : IDisposable
{
    private readonly Folder _folder = new();

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("\n\n", "no rows")]
    [InlineData("a,y\n", "header but no rows")]
    [InlineData("a:y\n1:2\n", "--separator")]
    [InlineData("a,y\n1,2\n1,2,3\n4,5\n", "Row 3 has 3 cells")]
    [InlineData("[[1, 2]]", "JSON")]
    [InlineData("\u0001\u0002\u0003\u0004,\u0005", "not text")]
    public void AnUnreadableFileNamesItsCause(string text, string part) => Select(_folder.Write("bad.csv", text)).Failed(part);

    [Fact]
    public void ShortRowsAreFilledWithANote() =>
        Loaded.From(_folder.Write("short.csv", "a,b,y\n1,2,3\n4,5,6\n7,8")).Notes("row 4, have fewer than 3 cells");

    [Fact]
    public void AChangedDigitInAZipFailsItsChecksum()
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        using (Stream entry = zip.CreateEntry("a.csv", CompressionLevel.NoCompression).Open())
            entry.Write("x,y\n12345,1\n2,0\n"u8);
        byte[] bytes = packed.ToArray();
        bytes[bytes.AsSpan().IndexOf("12345"u8)] = (byte)'9';

        Tool.Run("select", _folder.Write("a.zip", bytes), "--label", "y").Failed("fails its checksum");
    }

    [Fact]
    public void AGzipFileCutShortIsNotTakenForAShorterTable()
    {
        byte[] packed = FileReadingTests.Gzip(File.ReadAllBytes(RealData.PathOf("wdbc.csv")));

        Select(_folder.Write("cut.csv.gz", packed[..(packed.Length * 9 / 10)])).Failed("cut short");
    }

    [Fact]
    public void EachLimitIsRefusedByName()
    {
        Select(_folder.Write("field.csv", $"a,y\n1,2\n{new string('x', 1_100_000)},2\n")).Failed("Cell 1 of row 3", "1048576 characters");
        Select(_folder.Write("wide.csv", new string(',', 600_000))).Failed("600001 columns", "500000");
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("gz")]
    [InlineData("xlsx")]
    [InlineData("parquet")]
    [InlineData("zip")]
    [InlineData("aligned")]
    [InlineData("arff")]
    [InlineData("libsvm")]
    [InlineData("ml.net")]
    [InlineData("json")]
    public async Task RandomDamageGivesAResultOrAnErrorNeverACrashOrAHang(string format)
    {
        House[] rows = Houses.Draw(1)[..30];
        byte[] whole = Encoding.UTF8.GetBytes(
            "Size,Town,Label\n" + string.Concat(rows.Select(row => FormattableString.Invariant($"{row.Size},\"{row.Town}\",{row.Label}\n")))
        );
        using var binary = new MemoryStream();
        if (format == "xlsx")
            await binary.SaveAsAsync(rows);
        if (format == "parquet")
            await ParquetSerializer.SerializeAsync(rows, binary);
        if (format == "ml.net")
        {
            new MLContext(0).Data.SaveAsText(
                Houses.Encoder(new MLContext(0)).Fit(Houses.View(1)).Transform(new MLContext(0).Data.LoadFromEnumerable(rows)),
                binary
            );
        }

        whole = format switch
        {
            "csv" => whole,
            "gz" => FileReadingTests.Gzip(whole),
            "zip" => TextFormatTests.Zipped(("a.csv", Encoding.UTF8.GetString(whole))),
            "aligned" => Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(whole).Replace(",", "  ", StringComparison.Ordinal)),
            "arff" => Encoding.UTF8.GetBytes(
                TextFormatTests.Arff.Replace(" y ", " Label ", StringComparison.Ordinal)
                    + string.Concat(rows.Select(row => FormattableString.Invariant($"{{0 {row.Size}}}\n")))
            ),
            "json" => System.Text.Json.JsonSerializer.SerializeToUtf8Bytes(rows),
            "libsvm" => Encoding.UTF8.GetBytes(
                string.Concat(rows.Select(row => FormattableString.Invariant($"{row.Label} qid:1 3:{row.Size} 12:1\n")))
            ),
            _ => binary.ToArray(),
        };
        Tool.Run("select", _folder.Write("whole", whole), "--label", "Label").Succeeded();

        RandomTables.ForSeeds(150, random =>
                {
                    byte[] damaged = random.Next(4) == 0 ? whole[..random.Next(whole.Length)] : [.. whole];
                    for (int hits = random.Next(1, 5); hits > 0 && damaged.Length > 0; hits--)
                    {
                        damaged[random.Next(damaged.Length)] =
                            random.Next(2) == 0 ? (byte)random.Next(256) : "\",;\n\r\t- :{}'%#@\\9"u8[random.Next(17)];
                    }

                    Outcome outcome = Tool.Run("select", _folder.Write("damaged", damaged), "--label", "Label", "--quiet");

                    Assert.True(outcome.ExitCode is 0 or 1, outcome.Error);
                });
    }

    public void Dispose() => _folder.Dispose();

    private static Outcome Select(string path) => Tool.Run("select", path, "--label", "y");
}
