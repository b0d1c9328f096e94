using System.Text.RegularExpressions;

namespace VarPro.ML.Files.Cells;

/// <summary>Letters after a column's numbers: one unit, as in 62 kg, or magnitudes, as in $39.6M.</summary>
internal static partial class Unit
{
    /// <summary>Stands for any mix of thousands, millions and billions.</summary>
    public const string Magnitudes = "K, M, B";

    // A column of no more values is categories, such as 2WD and 4WD.
    private const int MostCategories = 10;

    /// <summary>The units that follow a number in nearly all of some distinct cells, the commonest first.</summary>
    /// <param name="words">A column's cells that are no plain numbers.</param>
    /// <param name="plainNumbers">How many of its cells are.</param>
    /// <param name="largest">The largest of those.</param>
    /// <param name="isNumeric">Whether the user said that it holds numbers.</param>
    public static string[] In(IReadOnlyCollection<string> words, long plainNumbers, double largest, bool isNumeric)
    {
        Match[] cells =
        [
            .. words.Select(word => Suffixed().Match(word)).Where(cell => cell.Success && IsNumber(cell.Groups["number"].Value)),
        ];
        if (cells.Length == 0 || cells.Length < words.Count - Math.Max(1, words.Count / 10))
            return [];
        string[] units =
        [
            .. cells.CountBy(cell => cell.Groups["unit"].Value).OrderByDescending(unit => unit.Value).Select(unit => unit.Key),
        ];

        bool mayBeMagnitudes = Array.TrueForAll(cells, cell => PowerOf(cell) > 0);
        bool areMagnitudes = mayBeMagnitudes && ShowMagnitudes(cells, plainNumbers > 0 ? largest : null, isNumeric);

        // Neither reading is shown for a few such letters among plain numbers, so they stay as they are, and get a note.
        if (mayBeMagnitudes && !areMagnitudes && plainNumbers > cells.Length)
            return [];
        bool areMany = isNumeric || cells.Length + (areMagnitudes && cells.Length == words.Count ? plainNumbers : 0) > MostCategories;
        return !areMany ? []
            : areMagnitudes ? [Magnitudes]
            : units;
    }

    /// <summary>The cell as a number with no letters after it; any other cell as it is.</summary>
    public static ReadOnlySpan<char> Removed(ReadOnlySpan<char> text, string? unit)
    {
        if (unit is null || Suffixed().Match(text.ToString()) is not { Success: true } cell)
            return text;
        string number = cell.Groups["number"].Value;
        return unit == cell.Groups["unit"].Value ? number
            : unit == Magnitudes && PowerOf(cell) is > 0 and var power ? FormattableString.Invariant($"{number}e{power}")
            : text;
    }

    /// <summary>
    /// 12B is a house, 300K a temperature and 8M a shoe. A currency or a word shows a magnitude, and so do numbers that climb from each
    /// suffix to the next, as they do where a program has shortened them.
    /// </summary>
    private static bool ShowMagnitudes(Match[] cells, double? largestPlain, bool isNumeric)
    {
        static double SizeOf(Match cell) =>
            WrittenNumber.Parse(cell.Groups["number"].Value, out double point, out double comma) == Marks.Comma ? comma : point;
        static bool IsSpelled(Match cell) => HasCurrency(cell) || cell.Groups["unit"].Value is { Length: > 1 } and not "MM";
        (int Power, double Most)[] rungs =
        [
            .. largestPlain is { } plain ? [(0, plain)] : Array.Empty<(int, double)>(),
            .. cells.GroupBy(PowerOf, (power, same) => (power, same.Max(SizeOf) * Math.Pow(10, power))).Order(),
        ];
        return Array.Exists(cells, cell => IsSpelled(cell) || (isNumeric && !double.IsInteger(SizeOf(cell))))
            || (rungs.Any(rung => rung.Power == 3) && rungs.Any(rung => rung.Power == 6))
            || (rungs.Length > 1 && rungs.Zip(rungs[1..]).All(pair => pair.First.Most >= Math.Pow(10, pair.Second.Power - 1)));
    }

    private static bool IsNumber(string text) => WrittenNumber.Parse(text, out _, out _) != Marks.None;

    private static bool HasCurrency(Match cell) => Currency().IsMatch(cell.Groups["number"].ValueSpan);

    private static int PowerOf(Match cell) =>
        cell.Groups["unit"].Value switch
        {
            "K" or "k" or "thousand" => 3,
            "M" or "MM" or "mn" or "million" => 6,
            "B" or "bn" or "Bn" or "billion" => 9,
            "m" when HasCurrency(cell) => 6,
            "b" when HasCurrency(cell) => 9,
            _ => 0,
        };

    [GeneratedRegex(@"^(?<number>.{0,30}?[0-9])(?<gap>\s?)(?<unit>[\p{L}°][\p{L}°²³/. ]{0,11})$", RegexOptions.ExplicitCapture)]
    private static partial Regex Suffixed();

    [GeneratedRegex(@"\p{Sc}|[A-Z]{3}")]
    private static partial Regex Currency();
}
