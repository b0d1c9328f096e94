using VarPro.ML.Data;

namespace VarPro.ML.Featurizing;

/// <summary>How selection read the input columns, by name, so that the encoding can hand on all that it saw.</summary>
/// <param name="FreeText">The columns that were scored by their words.</param>
/// <param name="Parts">The parts of each date.</param>
/// <param name="Categories">Gives a column's category, or those of a vector's one-hot runs, if they have scores.</param>
internal sealed record ColumnReadings(string[] FreeText, ILookup<string, CalendarPart> Parts, Func<string, ScoredCategory[]> Categories);

/// <summary>A category, and for some outputs the score of each of its levels, by hash.</summary>
internal sealed record ScoredCategory(ColumnOrigin Origin, Dictionary<ulong, float>[] Scores);
