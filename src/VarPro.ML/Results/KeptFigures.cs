using VarPro.ML.Evaluation;

namespace VarPro.ML.Results;

/// <summary>Looks up how well the kept features predict.</summary>
internal static class KeptFigures
{
    /// <summary>
    /// The figures of a set that the fit chose, or else of the path's step. A skill that neither has is estimated from their number.
    /// </summary>
    public static SetFigures Of(ResultSummary summary, VarProFeature[] features)
    {
        VarProFeature[] kept = Array.FindAll(features, feature => feature.Selected);
        ChosenSet? set = Array.Find(summary.Sets, chosen => chosen.Ranks.SequenceEqual(kept.Select(feature => feature.Rank)));
        SetFigures figures = set?.Figures ?? OfStep(summary, kept) ?? new(null, null, null);
        if (figures.Skill is not null || summary.SkillCurve is not [.., var all] curve)
            return figures;
        if (Array.TrueForAll(features, feature => feature.Selected || !feature.IsUsable))
            return figures with { Skill = all.Skill, SkillError = 0 };
        int[] sizes = Array.ConvertAll(curve, point => point.FeatureCount);
        return figures with { Skill = SizeSearch.Interpolate(sizes, place => curve[place].Skill, kept.Length) };
    }

    /// <summary>How many steps of a path the kept features are; null if they are not its first steps.</summary>
    private static int? StepsOf(VarProPath path, IEnumerable<VarProFeature> kept)
    {
        HashSet<string> names = [.. kept.Where(feature => feature.IsUsable).Select(feature => feature.Name)];
        return names.SetEquals(path.Steps.Take(names.Count).Select(step => step.Feature)) ? names.Count : null;
    }

    private static SetFigures? OfStep(ResultSummary summary, VarProFeature[] kept)
    {
        if (summary.Path.Value is not { } path || StepsOf(path, kept) is not (> 0 and var count))
            return null;
        VarProPathStep step = path.Steps[count - 1];
        if (!step.IsMeasured)
            return null;
        var comparison = new VarProComparison(path.MetricName, path.HigherIsBetter, path.WithAll, step.Value, step.StandardError);
        return path is { SkillUnit: null, IsWinsorized: false } && summary.SkillCurve is [.., var all]
            ? new(comparison, all.Skill - step.Loss.Loss, step.Loss.StandardError)
            : new(comparison, null, null);
    }
}
