using Microsoft.ML;
using VarPro.ML.Input;

namespace VarPro.ML.Trees;

/// <summary>A user's rules. Each becomes one membership column for its region and one for each of its released regions.</summary>
internal sealed class CustomRules : IGivenRules
{
    private readonly VarProRule[] _rules;

    public CustomRules(VarProRule[] rules) =>
        _rules =
            rules.Length > 0 && !rules.Contains(null)
                ? rules
                : throw new VarProException("The list of rules is empty or holds a null. Give at least one rule.");

    public BoundRules Bind(IDataView data, ColumnRoles roles, FeatureLayout layout)
    {
        var columns = new List<DerivedColumn>();
        var bound = new List<(string Text, int Column, int[] Variables)>();
        foreach (VarProRule rule in _rules)
        {
            FeaturePiece[] pieces = [.. rule.Features.Select(layout.NumberNamed)];
            (int, int)[] inputs = [.. pieces.Select(piece => (piece.Source, piece.FirstSlot))];
            int[] variables = [.. pieces.Select(piece => piece.Variable).Distinct()];
            bound.Add((rule.ToString(), columns.Count, variables));
            foreach (int variable in variables.Prepend(-1))
            {
                bool[] released = [.. pieces.Select(piece => piece.Variable == variable)];
                columns.Add(
                    new DerivedColumn(BinScale.Numeric("", [0]), variable < 0 ? variables[0] : variable, inputs, values =>
                        rule.Contains(values, released) ? RegionRule.Inside : RegionRule.Outside
                    )
                );
            }
        }
        RuleSet[] Build(BinnedTable table, CancellationToken _) =>
            [.. bound.Select(rule => new RegionRule(rule.Text, table.OwnColumns + rule.Column, rule.Variables))];

        // A whole step, as each rule comes only once. A rule's effect then does not depend on how many others there are.
        return new BoundRules(columns, Build, LearningRate: 1);
    }
}
