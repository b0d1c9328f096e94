using Microsoft.ML;
using VarPro.ML.Input;

namespace VarPro.ML.Trees;

/// <summary>Given rules, restated over columns of their own.</summary>
/// <param name="Columns">The columns to compute while reading.</param>
/// <param name="Build">Makes the rules, once the table holds those columns after its own. Null if trees must imitate the model.</param>
/// <param name="LearningRate">How large a step each rule set takes when they are boosted in turn.</param>
internal sealed record BoundRules(List<DerivedColumn> Columns, Func<BinnedTable, CancellationToken, RuleSet[]>? Build, double LearningRate)
{
    /// <summary>The user's model, whose vector the columns are then computed from, after reading; null for rules of their own.</summary>
    public ModelSteps? Model { get; init; }
}

/// <summary>Rules that exist before the fit. They need exact values, so they have columns of their own.</summary>
internal interface IGivenRules
{
    /// <summary>Restates the rules over derived columns, or refuses features that they cannot apply to.</summary>
    BoundRules Bind(IDataView data, ColumnRoles roles, FeatureLayout layout);
}
