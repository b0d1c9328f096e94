using System.Text.RegularExpressions;
using VarPro.ML.Cli.Cells;
using static System.FormattableString;

namespace VarPro.ML.Cli.Files.Formats;

/// <summary>LibSVM or SVMlight text: a label, perhaps a query, and one cell that holds the row's index:value pairs.</summary>
internal sealed partial class LibSvmRecords(InputFile file, TextHead head, bool hasQueries) : LineRecords(file, head)
{
    private const string Query = "qid:";

    /// <summary>A number and then a time of day on each line would look the same, but its minutes would have leading zeros.</summary>
    public static bool Starts(TextHead head) =>
        head.Lines.Where(line => line[0] != '#').Take(20).ToArray() is var lines
        && Array.Exists(lines, line => FirstPair().IsMatch(line))
        && (lines.Length == 1 ? lines : lines[..^1]).All(line => Row().IsMatch(line));

    /// <summary>Reads the whole file, to check it and to find the indices that it fills.</summary>
    public static (Declared Declared, bool HasQueries) Survey(InputFile file, TextHead head, List<string> notes)
    {
        bool hasQueries = head.Lines.Any(line => line[0] != '#' && line.Contains(Query, StringComparison.Ordinal));
        var indices = new HashSet<int>();
        using var records = new LibSvmRecords(file, head, hasQueries);
        var pairs = new List<(int Index, float Value)>();
        records.Read();
        for (long row = 1; records.Read(); row++)
        {
            if (SparseCell.Parse(records[records.Count - 1], pairs) is { } wrong)
            {
                throw new VarProException(
                    Invariant($"Row {row} of the LibSVM file has '{wrong}'. Give each index once, with a finite value, as in 7:0.5.")
                );
            }

            pairs.ForEach(pair => indices.Add(pair.Index));
            Limits.CheckSparseFeatures(indices.Count);
        }
        notes.Add(
            $"Read as LibSVM: the first column is 'label', and index 7 is the feature 'f7'.{(hasQueries ? " To rank within its queries, add --query qid." : "")}"
        );
        return (new Declared { SparseIndices = [.. indices.Order()], Kinds = { [hasQueries ? 2 : 1] = ColumnKind.Sparse } }, hasQueries);
    }

    protected override IEnumerable<string[]> Rows(IEnumerable<(string Text, long Number)> lines)
    {
        yield return hasQueries ? ["label", "qid", "features"] : ["label", "features"];
        foreach ((string text, long number) in lines)
        {
            (string label, string rest) = FirstWord(text.Split('#', 2)[0]);
            if (label.AsSpan().ContainsAny(',', ':'))
            {
                throw new VarProException(
                    Invariant($"Line {number} of the LibSVM file starts with '{DisplayText.Excerpt(label, 40)}'. Give each row one label.")
                );
            }

            (string query, string pairs) =
                hasQueries && rest.StartsWith(Query, StringComparison.Ordinal) ? FirstWord(rest[Query.Length..]) : ("", rest);
            if (label.Length > 0)
                yield return hasQueries ? [label, query, pairs] : [label, pairs];
        }
    }

    private static (string Word, string Others) FirstWord(string text) =>
        text.Trim().Split([' ', '\t'], 2, StringSplitOptions.TrimEntries) is var parts && parts.Length == 2
            ? (parts[0], parts[1])
            : (parts[0], "");

    [GeneratedRegex(@"^[-+0-9.,eE]+([ \t]+qid:[^\s:]+)?([ \t]+[0-9]+:(?!0[0-9])[-+0-9.eE]+)*[ \t]*(#.*)?$", RegexOptions.ExplicitCapture)]
    private static partial Regex Row();

    [GeneratedRegex(@"^[-+0-9.,eE]+[ \t]+([0-9]+|qid):")]
    private static partial Regex FirstPair();
}
