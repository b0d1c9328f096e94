namespace VarPro.ML.Results;

/// <summary>Why a feature was kept or dropped. Every reason is given here.</summary>
internal static class Reasons
{
    /// <param name="feature">The feature.</param>
    /// <param name="rule">The cutoff's rule.</param>
    /// <param name="passes">Whether the rule keeps it, before any bounds.</param>
    /// <param name="isKept">Whether it is kept.</param>
    /// <param name="lacksRows">Whether the default keeps it only for want of rows.</param>
    public static string Of(VarProFeature feature, CutoffRule rule, bool passes, bool isKept, bool lacksRows) =>
        (rule, isKept) switch
        {
            (_, true) when feature.IsAlwaysKept => "always kept",
            _ when !feature.IsUsable => DisplayText.Status(feature.StatusIfDropped),
            (CutoffRule.Validated, true) when feature.Importance > VarProCutoff.UsualZ0 => "clear effect",
            _ when rule is CutoffRule.Top or CutoffRule.Budget || passes != isKept => isKept ? "among the best" : "not among the best",
            (CutoffRule.Validated, true) when lacksRows => "too few rows to rule out",
            (CutoffRule.Validated or CutoffRule.Smallest or CutoffRule.SmallestWithin, _) => isKept ? "needed to predict" : "adds little",
            _ => isKept ? "passes the cutoff" : "below the cutoff",
        };
}
