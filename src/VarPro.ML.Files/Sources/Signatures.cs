using System.Text;

namespace VarPro.ML.Files.Sources;

/// <summary>Tells formats by their first bytes, and refuses by name those that are not read.</summary>
internal static class Signatures
{
    public const int HeadBytes = 264;

    private const string Unpack = "Unpack it first";
    private const string Export = "Save it as CSV or Parquet";
    private const string FromStata = "Write it as CSV with 'export delimited'";
    private const string FromSpss = "Save it as CSV, with value labels in place of their codes";
    private const string FromSas = "Write it as CSV with PROC EXPORT";

    private static readonly (int Offset, string Bytes, string Format, string Mend)[] Unread =
    [
        (4, "1AY&SY", "a bzip2 file", Unpack),
        (0, "\u00FD7zXZ", "an xz file", Unpack),
        (0, "(\u00B5/\u00FD", "a Zstandard file", Unpack),
        (0, "7z\u00BC\u00AF", "a 7-Zip archive", Unpack),
        (0, "Rar!\u001A", "a RAR archive", Unpack),
        (257, "ustar\0", "a tar archive", Unpack),
        (257, "ustar  \0", "a tar archive", Unpack),
        (0, "ARROW1\0", "an Arrow or Feather file", Export),
        (0, "\u0089HDF", "an HDF5 file", Export),
        (0, "SQLite format 3\0", "an SQLite database", Export),
        (0, "<stata_dta>", "a Stata file", FromStata),
        .. from release in "nopqrs" from order in "\u0001\u0002" select (0, $"{release}{order}\u0001\0", "a Stata file", FromStata),
        (0, "$FL2", "an SPSS file", FromSpss),
        (0, "$FL3", "an SPSS file", FromSpss),
        (12, "\u00C2\u00EA\u0081`\u00B3\u0014\u0011\u00CF", "a SAS file", FromSas),
        (0, "HEADER RECORD*******LIB", "a SAS transport file", FromSas),
        (0, "CML\0DVB\0", "ML.NET's binary data", "Save it with SaveAsText"),
        (0, "PARE\u0015", "an encrypted Parquet file", "Save it without encryption"),
    ];

    public static FileFormat FormatOf(byte[] head, string name)
    {
        string text = Encoding.Latin1.GetString(head);
        foreach ((int offset, string bytes, string format, string mend) in Unread)
        {
            if (text.Length > offset && text.AsSpan(offset).StartsWith(bytes, StringComparison.Ordinal))
                throw new VarProException($"'{name}' is {format}, which is not read. {mend}.");
        }
        return head is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..]
                ? FileFormat.Excel
            : IsParquet(head) ? FileFormat.Parquet
            : FileFormat.Text;
    }

    /// <summary>A CSV's first column could be called PAR1.</summary>
    public static bool IsParquet(byte[] head) => head.AsSpan().StartsWith("PAR1"u8) && head.Take(64).Any(letter => letter is < 9 or 0x15);
}
