using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Encoders;

namespace VarPro.ML.Files.Tables;

/// <summary>Finds the categories of new rows that training never saw. A model takes them for missing without a word.</summary>
internal static class NewCategories
{
    /// <param name="rows">The new rows.</param>
    /// <param name="seenIn">Gives the categories that training saw in a column of text; null if it is free text.</param>
    /// <param name="mayBeLeftOut">Whether those lack any rare ones that the model could do without.</param>
    public static IEnumerable<string> Notes(TableView rows, Func<string, IEnumerable<string>?> seenIn, bool mayBeLeftOut = false)
    {
        foreach (
            DataViewSchema.Column column in rows.Schema.Where(column => column.Type is TextDataViewType && rows[column].Sources.Length > 0)
        )
        {
            if (seenIn(column.Name)?.ToHashSet() is not { } seen)
                continue;
            IEnumerable<string> unseen = rows.GetColumn<string>(column)
                .Where(level => !string.IsNullOrEmpty(level) && !seen.Contains(level));
            if (unseen.FirstOrDefault() is not { } first)
                continue;
            string? alike = seen.FirstOrDefault(level => Loosely(level) == Loosely(first));
            yield return Invariant($"In '{column.Name}', {unseen.Count()} cell(s) hold a category that training never saw")
                + (mayBeLeftOut && seen.Count >= LevelScores.Many ? " or found too rare to keep" : "")
                + $", such as '{DisplayText.Excerpt(first, 40)}', and count as missing. "
                + (
                    alike is null
                        ? "If they are known ones, spell them as in training."
                        : $"Training had '{DisplayText.Excerpt(alike, 40)}': spell them alike."
                );
        }
    }

    /// <summary>A spreadsheet drops leading zeros, and people change the case.</summary>
    private static string Loosely(string level) => level.TrimStart('0').ToUpperInvariant();
}
