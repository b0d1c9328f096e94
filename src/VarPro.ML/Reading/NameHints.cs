using static System.FormattableString;

namespace VarPro.ML.Reading;

/// <summary>The second half of a "no such name" message.</summary>
internal static class NameHints
{
    private const int MostListed = 12;

    public static string For(string wanted, IReadOnlyCollection<string> names)
    {
        string[] near =
        [
            .. names.Where(name => name.Contains(wanted, StringComparison.OrdinalIgnoreCase)).OrderBy(name => name.Length).Take(3),
        ];
        return near.Length > 0 ? $"Did you mean {Quote(near, " or ")}?" : $"Use one of {List(names)}.";
    }

    public static string List(IReadOnlyCollection<string> names) =>
        Quote(names.Take(MostListed), ", ") + (names.Count > MostListed ? Invariant($" and {names.Count - MostListed} more") : "");

    private static string Quote(IEnumerable<string> names, string separator) => string.Join(separator, names.Select(name => $"'{name}'"));
}
