using Microsoft.ML;
using VarPro.ML.Input;

namespace VarPro.ML.Trees;

/// <summary>Given rules, restated over columns of their own.</summary>
/// <param name="Columns">The columns to compute while reading.</param>
/// <param name="Build">Makes the rules, once the table holds those columns after its own.</param>
internal sealed record BoundRules(List<DerivedColumn> Columns, Func<BinnedTable, CancellationToken, RuleSet[]> Build);

/// <summary>Rules that exist before the fit. They need exact values, so they have columns of their own computed while reading.</summary>
internal interface IGivenRules
{
    /// <summary>How large a step each rule set takes when they are boosted in turn.</summary>
    double LearningRate { get; }

    /// <summary>Restates the rules over derived columns, or refuses features that they cannot apply to.</summary>
    BoundRules Bind(IDataView data, FeatureLayout layout);
}
