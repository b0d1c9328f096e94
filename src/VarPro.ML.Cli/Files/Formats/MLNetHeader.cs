using System.Globalization;
using System.Text.RegularExpressions;
using VarPro.ML.Cli.Cells;
using static System.FormattableString;

namespace VarPro.ML.Cli.Files.Formats;

/// <summary>The lines that ML.NET's SaveAsText puts above a table, each starting "#@".</summary>
/// <param name="Dialect">How the rows are cut.</param>
/// <param name="Names">A name for each cell of a row.</param>
/// <param name="HasNameRow">Whether a row of names follows, which may name a vector's slots.</param>
/// <param name="Declared">The types.</param>
internal sealed partial record MLNetHeader(TextDialect Dialect, string[] Names, bool HasNameRow, Declared Declared)
{
    public static bool Starts(TextHead head) => head.Text.StartsWith("#@ TextLoader{", StringComparison.Ordinal);

    public static MLNetHeader Read(InputFile file, TextHead head)
    {
        using var text = new PlainLines(file, head.Encoding);
        var names = new List<string>();
        var declared = new Declared();
        char separator = '\t';
        bool hasNameRow = false;
        foreach ((string line, long number) in text.Lines().TakeWhile(line => line.Text.StartsWith("#@", StringComparison.Ordinal)))
        {
            string setting = line[2..].Trim();
            hasNameRow |= setting == "header+";
            if (setting.StartsWith("sep=", StringComparison.Ordinal))
                separator = FileSettings.SeparatorNamed(setting[4..] is ['{', var letter, '}'] ? letter.ToString() : setting[4..]);
            if (!setting.StartsWith("col=", StringComparison.Ordinal))
                continue;
            GroupCollection parts = Column().Match(setting).Groups;
            int first = parts["first"].Success ? int.Parse(parts["first"].Value, CultureInfo.InvariantCulture) : -1;
            int last = parts["last"].Success ? int.Parse(parts["last"].Value, CultureInfo.InvariantCulture) : first;
            if (first != names.Count || last < first)
            {
                throw new VarProException(
                    Invariant(
                        $"Line {number}, '{DisplayText.Excerpt(setting, 60)}', is not a column of fixed width that follows the one before. Save the data with schema: false."
                    )
                );
            }

            Limits.CheckColumns(last + 1);
            string name = parts["name"].Value.Replace("\\", "", StringComparison.Ordinal);
            int[] columns = [.. Enumerable.Range(first, last - first + 1)];
            names.AddRange(columns.Select(column => parts["last"].Success ? Invariant($"{name}[{column - first}]") : name));
            if (parts["last"].Success)
                declared.Vectors[name] = columns;
            if (parts["type"].Value == "TX" || parts["key"].Success)
                Array.ForEach(columns, column => declared.Kinds[column] = ColumnKind.Text);
        }
        return new MLNetHeader(new TextDialect(head, separator), [.. names], hasNameRow, declared);
    }

    // A plain name is written col=Size:R4:0, and any other col={name={Size in m} type=R4 src=0}.
    [GeneratedRegex(
        @"^col=((?<name>[^:{]+):(?<type>\w+)(?<key>\[[^\]]*\])?:|\{ ?name=(\{(?<name>.*)\}|(?<name>\S+)) type=(?<type>\w+) src=)(?<first>[0-9]{1,9})(-(?<last>[0-9]{1,9}))?((?<key> key=\S+)? ?\})?$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Column();
}
