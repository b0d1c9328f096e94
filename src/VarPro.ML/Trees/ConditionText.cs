using VarPro.ML.Input;
using static System.FormattableString;

namespace VarPro.ML.Trees;

/// <summary>Puts a condition on one column into words.</summary>
internal static class ConditionText
{
    private const int MostLevelsListed = 6;

    public static string Describe(BinnedColumn column, Func<int, bool> allows)
    {
        BinScale scale = column.Scale;
        int[] bins = Enumerable.Range(1, scale.BinCount - 1).Where(allows).ToArray();
        bool withMissing = column.MissingRows > 0 && allows(BinnedColumn.MissingBin);
        if (bins.Length == 0)
            return $"{scale.Name} is missing";
        if (bins.Length == scale.BinCount - 1)
            return withMissing ? $"{scale.Name} is anything" : $"{scale.Name} is not missing";
        string text = scale.Levels is null ? Interval(scale, bins[0], bins[^1]) : Levels(scale.Name, scale.Levels, bins);
        return withMissing ? $"({text} or missing)" : text;
    }

    private static string Interval(BinScale scale, int first, int last)
    {
        string Edge(int bin) =>
            scale.HasDates ? DisplayText.Date(Calendar.DateOf(scale.Edges[bin - 1])) : Invariant($"{scale.Edges[bin - 1]:G6}");
        return first == 1 ? $"{scale.Name} <= {Edge(last)}"
            : last == scale.BinCount - 1 ? $"{scale.Name} > {Edge(first - 1)}"
            : $"{Edge(first - 1)} < {scale.Name} <= {Edge(last)}";
    }

    private static string Levels(string name, string[] levels, int[] bins)
    {
        bool negated = 2 * bins.Length > levels.Length;
        string[] listed = levels.Where((_, level) => bins.Contains(level + 1) != negated).ToArray();
        string more = listed.Length > MostLevelsListed ? Invariant($" and {listed.Length - MostLevelsListed} more") : "";
        string list = listed.Length == 1 ? listed[0] : $"one of [{string.Join(", ", listed.Take(MostLevelsListed))}{more}]";
        return $"{name} is {(negated ? "not " : "")}{list}";
    }
}
