using System.Text.RegularExpressions;

namespace VarPro.ML.Files.Formats;

/// <summary>One declared column.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Absent">What a sparse row means by leaving it out.</param>
/// <param name="DatePattern">How its dates are written, if the header says.</param>
internal sealed record ArffAttribute(string Name, string Absent, string? DatePattern);

/// <summary>The header of Weka's ARFF.</summary>
internal sealed partial record ArffHeader(List<ArffAttribute> Attributes, long DataLine, Declared Declared)
{
    public static bool Starts(TextHead head) => head.Lines.FirstOrDefault(line => line[0] != '%') is { } first && Relation().IsMatch(first);

    public static ArffHeader Read(InputFile file, TextHead head)
    {
        var header = new ArffHeader([], 0, new Declared { MarksMissing = true });
        using var text = new PlainLines(file, head.Encoding);
        foreach ((string raw, long number) in text.Lines())
        {
            string line = raw.Trim();
            if (line.StartsWith("@data", StringComparison.OrdinalIgnoreCase))
                return header with { DataLine = number };
            if (line is "" or ['%', ..] || Relation().IsMatch(line))
                continue;
            if (
                ArffWords.Split(line, number) is not [var keyword, var name, var type, .. var rest]
                || !keyword.Text.Equals("@attribute", StringComparison.OrdinalIgnoreCase)
            )
            {
                throw new VarProException(
                    Invariant(
                        $"Line {number} of the ARFF header, '{DisplayText.Excerpt(line, 60)}', is not an attribute with a type. Correct it."
                    )
                );
            }

            string? detail = rest.Count > 0 ? rest[0].Text : null;
            (ColumnKind kind, string absent) = type.Text.ToUpperInvariant() switch
            {
                "NUMERIC" or "REAL" or "INTEGER" => (ColumnKind.Number, "0"),
                "DATE" => (ColumnKind.Date, "1970-01-01"),
                "STRING" => (ColumnKind.Text, ""),
                "{" => (ColumnKind.Text, detail ?? ""),
                _ => throw new VarProException(
                    Invariant(
                        $"The ARFF attribute '{name.Text}' on line {number} has the type '{type.Text}', which is not read. Use numeric, string, date or a list of values."
                    )
                ),
            };
            header.Declared.Kinds[header.Attributes.Count] = kind;
            header.Attributes.Add(
                new ArffAttribute(name.Text, absent, kind == ColumnKind.Date && detail is not null ? JavaDates.Translated(detail) : null)
            );
            Limits.CheckColumns(header.Attributes.Count);
        }
        throw new VarProException($"'{file.Name}' is ARFF with no @data line. Check that the file is whole.");
    }

    [GeneratedRegex(@"^@relation(\s|$)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Relation();
}
