using System.Text.Json;
using System.Text.Json.Nodes;
using VarPro.ML.Evaluation;
using static System.FormattableString;

namespace VarPro.ML.Results;

/// <summary>
/// Brings a result of format 1 to 5 up to today's. Those had no reasons and no path, and left the validated set and the cutoff's own
/// warnings to be worked out again. What they selected is never changed.
/// </summary>
internal static class ResultMigration
{
    public static StoredResult Migrate(JsonNode root, JsonSerializerOptions json)
    {
        OldResult old = root.Deserialize<OldResult>(json)!;
        foreach (JsonNode? feature in root["features"]?.AsArray() ?? [])
            (feature ?? throw new JsonException("a feature is null"))["reason"] = "";
        root.AsObject().Remove("validation");
        StoredResult result = root.Deserialize<StoredResult>(json)!;

        VarProCutoff cutoff = VarProCutoff.Parse(result.Cutoff);
        cutoff = old is { Validation: not null, CutoffValidated: true } ? VarProCutoff.Validated.Within(cutoff.Bounds) : cutoff;
        bool lacksRows = old.Validation?.Caution is not null;
        StoredFeature Reasoned(StoredFeature feature) =>
            feature with { Reason = Reasons.Of(feature.Feature(), cutoff.Rule, feature.Selected, feature.Selected, lacksRows) };
        Dictionary<string, string> settings = new(result.Settings);
        settings.Remove("encodedAs", out string? encodedAs);
        result = result with
        {
            Cutoff = cutoff.ToString(),
            CutoffWarnings = CutoffWarnings(result, old.Validation?.Caution),
            Features = Array.ConvertAll(result.Features, Reasoned),
            Settings = settings,
            EncodedAs = encodedAs,
        };
        if (old.Validation is not { Curve: [_, _, ..] } validation)
            return old.Validation is null ? result : throw new JsonException("its curve of skill is cut short");
        settings["validatedImportance"] = Invariant($"{validation.Z0:R}");
        return result with
        {
            Validation = new StoredValidation(Sets(result, old, validation), validation.Curve),
            Path = Path(result, old, validation),
        };
    }

    /// <summary>They came last: that of a guess about the rows, the caution, and that nothing was selected.</summary>
    private static int CutoffWarnings(StoredResult result, string? caution)
    {
        bool isEmpty = !Array.Exists(result.Features, feature => feature.Selected);
        bool IsOfCutoff(string warning, int fromEnd) =>
            (isEmpty && fromEnd == 0)
            || warning == caution
            || (result.Guess is { } guess && warning?.EndsWith(guess.Warning, StringComparison.Ordinal) == true);
        return Enumerable.Reverse(result.Warnings).TakeWhile(IsOfCutoff).Count();
    }

    /// <summary>The selected set, any that were measured, and the validated one, which was whatever lay above an importance.</summary>
    private static StoredSet[] Sets(StoredResult result, OldResult old, OldValidation validation)
    {
        int[] RanksOf(Func<StoredFeature, bool> holds) => [.. result.Features.Where(holds).Select(feature => feature.Rank)];
        bool IsValidated(StoredFeature feature) =>
            feature.AlwaysKept == true
            || (feature.Feature().IsUsable && (validation.Z0 == 0 || feature.Importance > validation.Z0))
            || validation.AlsoKept?.Contains(feature.Rank) == true;
        StoredSet[] measured = validation.Sets ?? [];
        string? CautionOf(StoredSet set) => set.Cutoff == "validated" && old.Metric?.Cutoff != set.Cutoff ? validation.Caution : null;
        StoredSet Whole(StoredSet set) =>
            (Array.Find(measured, other => other.Ranks.SequenceEqual(set.Ranks)) ?? set) with
            {
                Cutoff = set.Cutoff,
                Metric = old.Metric?.Ranks.SequenceEqual(set.Ranks) == true ? result.Metric : null,
                Unproven = CautionOf(set) is null ? null : RanksOf(each => IsValidated(each) && each.Importance <= VarProCutoff.UsualZ0),
                Caution = CautionOf(set),
            };
        StoredSet[] sets =
        [
            new(result.Cutoff, RanksOf(feature => feature.Selected)),
            .. old.Metric is { } metric ? [new StoredSet(metric.Cutoff, metric.Ranks)] : Array.Empty<StoredSet>(),
            .. measured,
            new("validated", RanksOf(IsValidated)),
        ];
        return [.. sets.DistinctBy(set => set.Cutoff).Select(Whole)];
    }

    /// <summary>The order of prediction, or the ranking where there was none, with figures estimated from the curve of skill.</summary>
    private static StoredPath Path(StoredResult result, OldResult old, OldValidation validation)
    {
        VarProMetric metric = VarProMetric.SkillFor(StoredResult.Named<VarProTask>(result.Task, "task"));
        StoredSkill[] decisive = validation.BentCurve is [_, ..] winsorized ? winsorized : validation.Curve;
        static double At(StoredSkill[] curve, Func<StoredSkill, double> figure, int size) =>
            SizeSearch.Interpolate(Array.ConvertAll(curve, point => point.FeatureCount), place => figure(curve[place]), size);
        StoredStep Step(StoredFeature feature, int before) =>
            new(
                feature.Name,
                metric.ValueOfSkill(At(validation.Curve, point => point.Skill, before + 1)),
                metric.WorthOfSkill(1) * At(validation.Curve, point => point.StandardError, before + 1),
                Measured: false,
                decisive[^1].Skill - At(decisive, point => point.Skill, before + 1),
                At(decisive, point => point.StandardError, before + 1)
            );
        IEnumerable<StoredFeature> order = result
            .Features.Zip(old.Features, (feature, before) => (feature, before.EliminationRank))
            .Where(each => each.feature.Feature().IsUsable)
            .OrderBy(each => each.feature.AlwaysKept == true ? 0 : each.EliminationRank ?? int.MaxValue)
            .Select(each => each.feature);
        return new StoredPath(metric.Name, HigherIsBetter: true, metric.ValueOfSkill(validation.Curve[^1].Skill), [.. order.Select(Step)])
        {
            Winsorized = validation.BentCurve is null ? null : true,
            LossOfNone = decisive[^1].Skill,
        };
    }

    private sealed record OldResult(
        OldFeature[] Features,
        bool? CutoffValidated = null,
        OldValidation? Validation = null,
        OldMetric? Metric = null
    );

    private sealed record OldFeature(int? EliminationRank = null);

    private sealed record OldMetric(string Cutoff, int[] Ranks);

    private sealed record OldValidation(
        double Z0,
        StoredSkill[] Curve,
        StoredSkill[]? BentCurve = null,
        StoredSet[]? Sets = null,
        int[]? AlsoKept = null,
        string? Caution = null
    );
}
