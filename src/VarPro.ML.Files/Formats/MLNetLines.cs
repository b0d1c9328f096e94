using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.ML.Data;

namespace VarPro.ML.Files.Formats;

/// <summary>
/// A file from SaveAsText for the TextLoader: decoded, within the limits, and mended where the saver and the loader disagree.
/// </summary>
internal sealed partial class MLNetLines(InputFile file, TextHead head) : IMultiStreamSource
{
    public int Count => 1;

    public string? GetPathOrNull(int index) => null;

    public Stream Open(int index) => file.Open();

    public TextReader OpenTextReader(int index) =>
        new Reader(new PlainLines(file, head.Encoding) { KeepsReturns = head.Text.Contains('\n', StringComparison.Ordinal) });

    /// <summary>The saver writes a name with a colon in a form that the loader refuses.</summary>
    private static string Mended(string setting)
    {
        if (LastColumn().Match(setting) is { Success: true } last)
            Limits.CheckColumns(long.Parse(last.ValueSpan, CultureInfo.InvariantCulture));
        if (NameWithColon().Match(setting) is not { Success: true, Groups: var parts })
            return setting;
        string key = parts["key"].Success ? $" key={parts["key"]}" : "";
        return $"#@ col={{name={{{parts["name"]}}} type={parts["type"]} src={parts["source"]}{key}}}";
    }

    [GeneratedRegex(@"^#@ +col=(?<name>[^{}]*:[^{}]*):(?<type>\w+)(\[(?<key>[0-9]*)\])?:(?<source>[-0-9*]+)$")]
    private static partial Regex NameWithColon();

    [GeneratedRegex(@"(?<=(:|src=)([0-9]+-)?)[0-9]{6,18}(?=\s|\}|$)")]
    private static partial Regex LastColumn();

    private sealed class Reader(PlainLines lines) : TextReader
    {
        private long _read;
        private string _separator = "\t";
        private bool _isPastSettings;

        public override string? ReadLine()
        {
            // The loader heeds a header only if it is given no options, and the saver leaves out those that its own rows need.
            if (_read++ == 1)
                return "#@ quote+ sparse+ threads-";
            string? line = lines.ReadLine();
            if (string.IsNullOrWhiteSpace(line))
                return line is null ? null : "";
            if (!_isPastSettings && line.StartsWith("#@", StringComparison.Ordinal))
            {
                _isPastSettings = line.TrimEnd() == "#@ }";
                if (line.Split("sep=") is [var start, var name] && start.TrimEnd() == "#@")
                    _separator = name switch { "tab" => "\t", "comma" => ",", "semicolon" => ";", "bar" => "|", "space" => " ", _ => name };
                return Mended(line);
            }

            // The loader would take such a row for a comment. A cell's padding is trimmed later.
            bool looksLikeComment = line is ['#', ..] or ['/', '/', ..] && line.Contains(_separator, StringComparison.Ordinal);
            return Whole(looksLikeComment ? '\u00A0' + line : line);
        }

        protected override void Dispose(bool disposing)
        {
            lines.Dispose();
            base.Dispose(disposing);
        }

        private static bool HasOpenQuote(string line) => line.AsSpan().Count('"') % 2 == 1;

        /// <summary>The loader's own joining of lines misses quotes in the sparse form.</summary>
        private string Whole(string first)
        {
            if (!HasOpenQuote(first))
                return first;
            var row = new StringBuilder(first);
            while (row.Length <= Limits.RowLength && lines.ReadLine() is { } more)
            {
                row.Append('\n').Append(more);
                if (HasOpenQuote(more))
                    return row.ToString();
            }
            throw new VarProException(
                $"The row that starts '{DisplayText.Excerpt(first, 40)}' has a quote that is never closed. Correct it."
            );
        }
    }
}
