using System.Text.RegularExpressions;

namespace VarPro.ML.Files.Formats;

/// <summary>LibSVM or SVMlight text: a label, perhaps a query and a cost, and one cell that holds the row's index:value pairs.</summary>
internal sealed partial class LibSvmRecords(InputFile file, TextHead head, string[] extras) : LineRecords(file, head)
{
    private static readonly string[] Extras = ["qid", "cost"];

    /// <summary>A number and then a time of day on each line would look the same, but its minutes would have leading zeros.</summary>
    public static bool Starts(TextHead head) =>
        head.Lines.Where(line => line[0] != '#').Take(20).ToArray() is var lines
        && Array.Exists(lines, line => FirstPair().IsMatch(line))
        && (lines.Length == 1 ? lines : lines[..^1]).All(line => Row().IsMatch(line));

    /// <summary>Reads the whole file, to check it and to find the indices that it fills.</summary>
    public static (Func<IRecords> Open, Declared Declared) Survey(InputFile file, TextHead head, List<Message> notes)
    {
        var indices = new HashSet<int>();
        (bool hasQueries, bool hasCosts) = (false, false);
        using var records = new LibSvmRecords(file, head, Extras);
        var pairs = new List<(int Index, float Value)>();
        records.Read();
        for (long row = 1; records.Read(); row++)
        {
            if (SparseCell.Parse(records[records.Count - 1], pairs) is { } wrong)
            {
                throw new VarProException(
                    Invariant($"Row {row} of the LibSVM file has '{wrong}'. Give each index once, with a number, as in 7:0.5.")
                );
            }

            hasQueries |= !records[1].IsEmpty;
            hasCosts |= records[2] is not "1";
            pairs.ForEach(pair => indices.Add(pair.Index));
            Limits.CheckSparseFeatures(indices.Count);
        }
        notes.Add(
            "Read as LibSVM: the first column is 'label', and index 7 is the feature 'f7'."
                + (hasQueries ? " To rank within its queries, name 'qid' as " + OptionHints.Query + "." : "")
                + (hasCosts ? " To weigh its rows by their costs, name 'cost' as " + OptionHints.Weight + "." : "")
        );
        string[] extras = Array.FindAll(Extras, name => name == "qid" ? hasQueries : hasCosts);
        var declared = new Declared { SparseIndices = [.. indices.Order()], Kinds = { [1 + extras.Length] = ColumnKind.Sparse } };
        return (() => new LibSvmRecords(file, head, extras), declared);
    }

    protected override IEnumerable<string[]> Rows(IEnumerable<(string Text, long Number)> lines)
    {
        yield return ["label", .. extras, "features"];
        foreach ((string text, long number) in lines)
        {
            (string label, string rest) = FirstWord(text.Split('#', 2)[0]);
            if (label.AsSpan().ContainsAny(',', ':'))
            {
                throw new VarProException(
                    Invariant($"Line {number} of the LibSVM file starts with '{DisplayText.Excerpt(label, 40)}'. Give each row one label.")
                );
            }

            string[] cells = [label, .. extras.Select(name => name == "cost" ? "1" : ""), ""];
            while (FirstWord(rest) is var (word, others) && word.Split(':', 2) is [var name, var value] && Extras.Contains(name))
            {
                if (Array.IndexOf(extras, name) is >= 0 and var place)
                    cells[1 + place] = value;
                rest = others;
            }
            cells[^1] = rest;
            if (label.Length > 0)
                yield return cells;
        }
    }

    private static (string Word, string Others) FirstWord(string text) =>
        text.Trim().Split([' ', '\t'], 2, StringSplitOptions.TrimEntries) is var parts && parts.Length == 2
            ? (parts[0], parts[1])
            : (parts[0], "");

    [GeneratedRegex(
        @"^([-+0-9.,eE]+|NaN)([ \t]+(qid|cost):[^\s:]+)*([ \t]+[0-9]+:(?!0[0-9])([-+0-9.eE]+|NaN|-?(Infinity|∞)))*[ \t]*(#.*)?$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Row();

    [GeneratedRegex(@"^[-+0-9.,eE]+[ \t]+([0-9]+|qid|cost):")]
    private static partial Regex FirstPair();
}
