using System.IO.Compression;
using System.Text;
using Parquet.Serialization;

namespace VarPro.ML.Tests.Command;

/// <summary>Small files that unpack to huge tables, each given to a process with 512 MB.</summary>
public sealed class LimitTests : IDisposable
{
    private readonly Folder _folder = new();

    [Theory]
    [InlineData("gzip", "250 times its size")]
    [InlineData("gzip of one row", "Row 2 is longer than the limit")]
    [InlineData("gzip of one line of ARFF", "Line 5 is longer than the limit")]
    [InlineData("zip", "250 times its size")]
    [InlineData("workbook", "250 times its size")]
    [InlineData("row groups", "250 times its size")]
    [InlineData("parts", "250 times its size")]
    [InlineData("sparse ARFF", "250 cells for each of its bytes")]
    [InlineData("ML.NET header", "the limit is 500000")]
    public async Task EachFormatStopsAtItsLimit(string kind, string part)
    {
        string path = kind switch
        {
            "gzip" => Gzip("a,y\n", new string(' ', 1023) + "\n"),
            "gzip of one row" => Gzip("a,y\n", "x"),
            "gzip of one line of ARFF" => Gzip("@relation r\n@attribute a real\n@attribute y real\n@data\n", "1"),
            "zip" => Zip("t.csv"),
            "workbook" => Zip("xl/workbook.xml"),
            "row groups" => Fixtures.PathOf("row-groups.parquet"),
            "parts" => await Parts(),
            "sparse ARFF" => _folder.Write(
                "wide.arff",
                $"@relation r\n@attribute y real\n{string.Concat(Enumerable.Range(0, 15_000).Select(column => $"@attribute a{column} real\n"))}@data\n{string.Concat(Enumerable.Repeat("{}\n", 20_000))}"
            ),
            _ => _folder.Write("wide.txt", "#@ TextLoader{\n#@ col=y:R4:0-999999999\n#@ }\n"),
        };

        Outcome outcome = Tool.Dotnet([Tool.Dll, "select", path, "--label", "y"], ("DOTNET_GCHeapHardLimit", "20000000"));

        outcome.Failed(part);
    }

    public void Dispose() => _folder.Dispose();

    /// <summary>A start and then 160 MB of one pattern.</summary>
    private static void Fill(Stream stream, string start, string pattern)
    {
        byte[] block = Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat(pattern, (1 << 20) / pattern.Length)));
        stream.Write(Encoding.ASCII.GetBytes(start));
        for (int megabytes = 0; megabytes < 160; megabytes++)
            stream.Write(block);
    }

    private string Gzip(string start, string pattern)
    {
        using var gzip = new GZipStream(File.Create(_folder["packed"]), CompressionLevel.Optimal);
        Fill(gzip, start, pattern);
        return _folder["packed"];
    }

    private string Zip(string name)
    {
        using ZipArchive zip = ZipFile.Open(_folder["packed"], ZipArchiveMode.Create);
        using Stream entry = zip.CreateEntry(name).Open();
        Fill(entry, "a,y\n", "\n");
        return _folder["packed"];
    }

    /// <summary>Each part is within the limit.</summary>
    private async Task<string> Parts()
    {
        string first = Path.Combine(Directory.CreateDirectory(_folder["parts"]).FullName, "first");
        await ParquetSerializer.SerializeAsync(
            Enumerable.Repeat(new Row(1, 2), 1_000_000),
            first,
            new Parquet.ParquetOptions { CompressionMethod = Parquet.CompressionMethod.Zstd }
        );
        for (int copy = 0; copy < 20; copy++)
            File.Copy(first, $"{first}{copy}");
        return _folder["parts"];
    }

    private sealed record Row(long A, long Y);
}
