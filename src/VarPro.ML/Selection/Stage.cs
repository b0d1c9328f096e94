using VarPro.ML.Input;
using VarPro.ML.Results;
using VarPro.ML.Support;

namespace VarPro.ML.Selection;

/// <summary>A whole answer of a fit, which a later stage may improve.</summary>
/// <param name="Analysis">What it rests on.</param>
/// <param name="Ranking">The variables by importance.</param>
/// <param name="Summary">All that has been measured so far.</param>
/// <param name="Asked">The fit's own cutoff.</param>
internal sealed record Stage(Analysis Analysis, Ranking Ranking, ResultSummary Summary, VarProCutoff Asked)
{
    /// <summary>What the answer rests on, in words; null for the last stage.</summary>
    public string? Basis { get; init; }

    /// <summary>The order that the kept set was taken from; null if the fit ran out of time first.</summary>
    public FeatureOrder? Order { get; init; }

    /// <summary>Whether the user's trainer chose and measured the path.</summary>
    public bool IsByTrainer { get; init; }

    /// <summary>What doing without some features costs; null if none were named.</summary>
    public VarProComparison? Without { get; init; }

    /// <summary>The fit's own cutoff or, if this stage lacks what that needs, the best that it can meet.</summary>
    public VarProCutoff Cutoff =>
        Cutoffs.Lack(Asked, Ranking.Features, Summary) is null
            ? Asked
            : (Summary.Sets.Length > 0 ? VarProCutoff.Validated : VarProCutoff.Above(VarProCutoff.UsualZ0)).Within(Asked.Bounds);

    /// <summary>The stage that has only the importances.</summary>
    public static Stage Of(Analysis analysis, ColumnRoles roles, FitContext context)
    {
        var ranking = new Ranking(analysis);
        return new Stage(analysis, ranking, ResultBuilder.Summary(analysis, ranking, roles, context.Seed), roles.Options.Cutoff);
    }

    /// <summary>The usable variables that the cutoff keeps at this stage.</summary>
    public int[] KeptVariables() => [.. Analysis.Usable(Ranking.VariablesOf(Kept()))];

    public IEnumerable<VarProFeature> Kept() =>
        Cutoffs.Apply(Cutoff, Ranking.Features, Summary).Features.Where(feature => feature.Selected);

    /// <summary>The ranks of some variables, and of any that are always kept.</summary>
    public int[] RanksWith(int[] variables) =>
        Ranking.RanksOf(variables.Concat(Ranking.VariablesOf(Ranking.Features.Where(feature => feature.IsAlwaysKept))));

    /// <summary>The same stage, with a set in place of any other for its cutoff.</summary>
    public Stage With(ChosenSet set) =>
        this with
        {
            Summary = Summary with { Sets = [set, .. Summary.Sets.Where(other => !other.Cutoff.IsSameAs(set.Cutoff))] },
        };
}
