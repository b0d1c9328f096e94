namespace VarPro.ML.Reports;

/// <summary>Makes an HTML report of a result: one file, with no outside links, that works offline.</summary>
public static class VarProReport
{
    /// <summary>The report as HTML.</summary>
    /// <param name="result">A fitted or loaded result.</param>
    /// <param name="title">The data's name, shown under the heading.</param>
    /// <param name="notes">Your own remarks, shown with the warnings.</param>
    public static string ToHtml(this VarProResult result, string? title = null, IEnumerable<string>? notes = null) =>
        new ReportPage(result ?? throw new ArgumentNullException(nameof(result)), title, [.. notes ?? []]).Render();

    /// <summary>Writes the report to a file.</summary>
    /// <param name="result">A fitted or loaded result.</param>
    /// <param name="path">The file, which is replaced if it exists.</param>
    /// <param name="title">The data's name, shown under the heading.</param>
    public static void SaveReport(this VarProResult result, string path, string? title = null) =>
        File.WriteAllText(path, result.ToHtml(title));
}
