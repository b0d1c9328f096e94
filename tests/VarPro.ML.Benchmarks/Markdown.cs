namespace VarPro.ML.Benchmarks;

internal static class Markdown
{
    public static void Table(string title, params string[] columns)
    {
        Console.WriteLine($"\n{title}\n");
        Row(columns);
        Console.WriteLine($"|{string.Concat(columns.Select(_ => "---|"))}");
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    /// <summary>A dash for a measure that does not apply.</summary>
    public static string Figure(double value, int decimals = 3) => double.IsNaN(value) ? "-" : value.ToString($"F{decimals}", null);
}
