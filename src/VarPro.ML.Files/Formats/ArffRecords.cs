using System.Globalization;

namespace VarPro.ML.Files.Formats;

/// <summary>The rows of an ARFF file, dense or sparse.</summary>
internal sealed class ArffRecords(InputFile file, TextHead head, ArffHeader header) : LineRecords(file, head)
{
    private long _weighted;

    public override IEnumerable<Message> Doubts =>
        _weighted == 0
            ? []
            : [Invariant($"{_weighted} row(s) end in a weight, which was not read. Make them a column for ") + OptionHints.Weight + "."];

    protected override IEnumerable<string[]> Rows(IEnumerable<(string Text, long Number)> lines) =>
        lines
            .Where(line => line.Number > header.DataLine)
            .Select(line => (Words: ArffWords.Split(line.Text, line.Number), line.Number))
            .Where(line => line.Words.Count > 0)
            .Select(line => Cells(line.Words, line.Number))
            .Prepend([.. header.Attributes.Select(attribute => attribute.Name)]);

    private string[] Cells(List<ArffWord> words, long line)
    {
        if (words is [_, .., var open, _, var close] && open.Is("{") && close.Is("}"))
        {
            _weighted++;
            words = words[..^3];
        }
        int width = header.Attributes.Count;
        if (!words[0].Is("{"))
        {
            return words.Count == width
                ? [.. words.Select(Cell)]
                : throw new VarProException(
                    Invariant(
                        $"Line {line} has {words.Count} values, but the header declares {width}. Put quotes around values with spaces, and ? for missing ones."
                    )
                );
        }

        string[] cells = [.. header.Attributes.Select(attribute => attribute.Absent)];
        for (int at = 1; at != words.Count - 1 || !words[at].Is("}"); at += 2)
        {
            if (
                at + 2 >= words.Count
                || !int.TryParse(words[at].Text, NumberStyles.None, CultureInfo.InvariantCulture, out int column)
                || column >= width
            )
            {
                throw new VarProException(
                    Invariant(
                        $"Line {line} is not a sparse row of indices below {width} and their values, such as {{0 1.5, 2 yes}}. Correct it."
                    )
                );
            }

            cells[column] = Cell(words[at + 1], column);
        }
        return cells;
    }

    /// <summary>A date that does not fit its own pattern is left for the usual spellings.</summary>
    private string Cell(ArffWord word, int column) =>
        word.Is("?") ? ""
        : header.Attributes[column].DatePattern is { Length: > 1 } pattern ? JavaDates.Read(word.Text, pattern) ?? word.Text
        : word.Text;
}
