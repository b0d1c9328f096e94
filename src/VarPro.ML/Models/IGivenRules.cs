using VarPro.ML.Reading;
using VarPro.ML.Rules;

namespace VarPro.ML.Models;

/// <summary>Rules that exist before the fit. They need exact values, so they have columns of their own computed while reading.</summary>
internal interface IGivenRules
{
    /// <summary>Restates the rules over derived columns, or refuses features that they cannot apply to.</summary>
    /// <returns>The columns to compute, and a way to make the rules from the first one's index and each column's variable.</returns>
    (List<DerivedColumn> Columns, Func<int, int[], RuleSet[]> Build) Bind(FeatureLayout layout);
}
