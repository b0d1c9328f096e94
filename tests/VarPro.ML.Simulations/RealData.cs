using System.Globalization;
using System.IO.Compression;
using Microsoft.VisualBasic.FileIO;

namespace VarPro.ML.Simulations;

/// <summary>The files in samples/data.</summary>
public static class RealData
{
    public static string Repository { get; } = FindRepository();

    public static Dataset Ames => Load(PathOf("ames.csv"), "Sale_Price");

    public static Dataset Penguins => Load(PathOf("penguins.csv"), "species");

    public static Dataset BreastCancer => Load(PathOf("wdbc.csv"), "diagnosis");

    public static Dataset Cirrhosis => Load(PathOf("pbc.csv"), "time", "death");

    public static string PathOf(string file) => Path.Combine(Repository, "samples", "data", file);

    /// <summary>
    /// Reads a plain CSV file, gzipped or not, where empty cells and NA are missing. With no label named, it is the last
    /// column.
    /// </summary>
    public static Dataset Load(string path, string? label = null, string? events = null)
    {
        using FileStream file = File.OpenRead(path);
        using var parser = new TextFieldParser(
            path.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(file, CompressionMode.Decompress) : file
        )
        {
            Delimiters = [","],
        };
        string[] header = parser.ReadFields()!;
        label ??= header[^1];
        var rows = new List<string[]>();
        while (parser.ReadFields() is { } row)
            rows.Add(row);
        var columns = header
            .Index()
            .ToDictionary(
                column => column.Item,
                column => Typed([.. rows.Select(row => row[column.Index] is "" or "NA" ? null : row[column.Index])])
            );
        return new Dataset(columns.Where(column => column.Key != label && column.Key != events).ToDictionary(), columns[label], [])
        {
            Events = events is null ? null : Array.ConvertAll((float[])columns[events], value => value == 1),
        };
    }

    private static Array Typed(string?[] cells) =>
        cells.All(cell => cell is null || float.TryParse(cell, CultureInfo.InvariantCulture, out _))
            ? Array.ConvertAll(cells, cell => cell is null ? float.NaN : float.Parse(cell, CultureInfo.InvariantCulture))
            : cells;

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "VarPro.ML.sln")))
            folder = folder.Parent ?? throw new FileNotFoundException("Run this from a build inside the repository.", "VarPro.ML.sln");
        return folder.FullName;
    }
}
