namespace VarPro.ML.Support;

/// <summary>The second half of a "no such name" message.</summary>
internal static class NameHints
{
    public static string For(string wanted, IReadOnlyCollection<string> names)
    {
        string[] near =
        [
            .. names.Where(name => name.Contains(wanted, StringComparison.OrdinalIgnoreCase)).OrderBy(name => name.Length).Take(3),
        ];
        return near.Length > 0 ? $"Did you mean {DisplayText.Quoted(near, " or ")}?" : $"Use one of {DisplayText.List(names)}.";
    }
}
