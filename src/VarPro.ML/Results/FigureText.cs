using System.Globalization;
using static System.FormattableString;

namespace VarPro.ML.Results;

/// <summary>Held-out figures in words, and in the metrics that people know.</summary>
internal static class FigureText
{
    /// <summary>The score of any fitted model, and what the kept features give beside all of them.</summary>
    public static string HeldOut(VarProResult result) =>
        (result.ModelScore is { } score ? $"Your model's {score}.{Environment.NewLine}" : "") + KeptBesideAll(result);

    /// <summary>Numbers get both RMSE and R squared.</summary>
    private static string KeptBesideAll(VarProResult result)
    {
        if ((result.Comparison ?? FromSkill(result)) is not { } figures)
            return "";
        int kept = result.Selected.Count;
        int all = result.Features.Count(feature => feature.IsUsable || feature.Selected);
        bool isMeasured = result.Comparison is not null || result.IsSkillMeasured;
        string these = kept switch { 0 => "none", 1 => "this one", _ => Invariant($"these {kept:N0}") };
        string Both(double withKept, double withAll) =>
            (kept == all ? "" : $"{(isMeasured ? "" : "about ")}{Value(withKept, withAll)} with {these}, and ")
            + Invariant($"{Value(withAll, withAll)} with all {all:N0}.");

        string rows = result.Settings.ContainsKey("validationRows") ? "Validation" : "Held-out";
        string by = result.Settings.TryGetValue("trainer", out string? trainer) && result.Comparison is not null ? $" ({trainer})"
            : trainer is not null || result.ModelScore is not null ? " (our own trees)"
            : "";
        string verdict = kept == all ? ""
            : isMeasured ? " " + Difference(figures)
            : " The first is an estimate from their number. Fit with this cutoff to measure it.";
        string first = $"{rows} {figures.MetricName}{by}: {Both(figures.WithKept, figures.WithAll)}{verdict}";
        return Companion(figures.MetricName, result.Summary.LabelDeviation) is var (name, convert)
            ? $"{first}{Environment.NewLine}{name}: {Both(convert(figures.WithKept), convert(figures.WithAll))}"
            : first;
    }

    /// <summary>An error is compared in percent, and a score by its difference. Within its standard error, that is no difference.</summary>
    public static string Difference(VarProComparison figures)
    {
        (double size, double error) = (Math.Abs(figures.Cost), figures.StandardError);
        bool inPercent = !figures.HigherIsBetter && figures.WithAll > 0;
        double unit = inPercent ? figures.WithAll / 100 : 1;

        // Enough decimals for the first digit of the error.
        int decimals = error > 0 ? Math.Clamp(-(int)Math.Floor(Math.Log10(error / unit)), inPercent ? 0 : Decimals(figures.WithAll), 6) : 3;
        string Amount(double value) => Fixed(value / unit, decimals) + (inPercent ? "%" : "");
        string change = size <= error ? "no difference"
            : inPercent ? $"{Amount(size)} {(figures.Cost > 0 ? "more" : "less")} error"
            : $"{Amount(size)} {(figures.Cost > 0 ? "worse" : "better")}";
        return $"That is {change}{(error > 0 ? $" (+/- {Amount(error)})" : "")}.";
    }

    /// <summary>A value, with the decimals that suit another of about its size, so that a column of them lines up.</summary>
    public static string Value(double value, double like) =>
        Math.Abs(like) is > 1e12 or (> 0 and < 1e-6) ? Invariant($"{value:G4}") : Fixed(value, Decimals(like));

    private static int Decimals(double value) => value == 0 ? 3 : Math.Clamp(2 - (int)Math.Floor(Math.Log10(Math.Abs(value))), 0, 6);

    private static string Fixed(double value, int decimals) =>
        (Math.Round(value, decimals) + 0.0).ToString(Invariant($"N{decimals}"), CultureInfo.InvariantCulture);

    private static VarProComparison? FromSkill(VarProResult result)
    {
        if (result is not { SkillWithAll: { } all, SkillWithSelected: { } kept })
            return null;
        VarProMetric metric = VarProMetric.SkillFor(result.Task);
        double error = metric.WorthOfSkill(1) * (result.CostStandardError ?? 0);
        return new(metric.Name, higherIsBetter: true, metric.ValueOfSkill(all), metric.ValueOfSkill(kept), error);
    }

    private static (string Name, Func<double, double> Convert)? Companion(string metric, double? deviation) =>
        deviation is not { } spread ? null
        : metric == VarProMetric.RootMeanSquaredError.Name ? (VarProMetric.RSquared.Name, rmse => 1 - Math.Pow(rmse / spread, 2))
        : metric == VarProMetric.RSquared.Name ? (VarProMetric.RootMeanSquaredError.Name, r2 => spread * Math.Sqrt(Math.Max(0, 1 - r2)))
        : null;
}
