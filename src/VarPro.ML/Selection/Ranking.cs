using VarPro.ML.Importance;
using VarPro.ML.Reading;
using VarPro.ML.Targets;

namespace VarPro.ML.Selection;

/// <summary>The variables from most to least important. Ties go to the larger split weight, and unusable variables come last.</summary>
internal sealed class Ranking
{
    private const int MostDescribed = 1000;

    private readonly IStatistic _statistic;
    private readonly FeatureStatus?[] _setAside;
    private readonly double[] _importance;
    private readonly int[] _order;

    public Ranking(IStatistic statistic, FeatureStatus?[] setAside, double[] splitWeights, int outputs)
    {
        (_statistic, _setAside, _importance) = (statistic, setAside, new double[setAside.Length]);
        for (int variable = 0; variable < setAside.Length; variable++)
            _importance[variable] = setAside[variable] is null ? statistic.Importance(variable, outputs) : 0;
        _order = Running.Indices.Upto(setAside.Length);
        Array.Sort(_order, (a, b) => _importance[a] != _importance[b] ? _importance[b].CompareTo(_importance[a])
            : splitWeights[a] != splitWeights[b] ? splitWeights[b].CompareTo(splitWeights[a])
            : setAside[a].HasValue != setAside[b].HasValue ? (setAside[a].HasValue ? 1 : -1)
            : a - b);
    }

    public int[] Above(double importance) => [.. _order.TakeWhile(variable => _importance[variable] > importance)];

    /// <summary>All that a later cutoff might well select.</summary>
    public int[] WorthDescribing() => [.. _order.Take(Math.Min(MostDescribed, Above(1).Length + 10))];

    public VarProFeature[] Features(
        InputVariable[] variables,
        ForestScores forest,
        Dictionary<int, VarProRuleExample[]> rules,
        Target target
    )
    {
        int usable = _setAside.Count(reason => reason is null);
        bool hasPValues = _statistic.PValue(_order[0]) is not null;
        double[] p = hasPValues ? Array.ConvertAll(_order[..usable], variable => _statistic.PValue(variable)!.Value) : [],
            q = Probabilities.QValues(p, p.Length);
        var features = new VarProFeature[_order.Length];
        for (int rank = 0; rank < features.Length; rank++)
        {
            int variable = _order[rank];
            bool released = rank < usable && _statistic.WasReleased(variable);
            var byOutput = new double[target.Names.Length];
            for (int output = 0; output < byOutput.Length && released; output++)
                byOutput[output] = target.Outputs == 1 ? _importance[variable] : _statistic.Importance(variable, output);
            features[rank] = new VarProFeature(
                variables[variable].Name,
                rank + 1,
                _setAside[variable] ?? (released ? FeatureStatus.BelowCutoff : FeatureStatus.NeverSplit)
            )
            {
                Importance = _importance[variable],
                StandardError = released ? _statistic.StandardError(variable) : 0,
                PaperScore = released ? forest.Paper(variable, target.Outputs) : 0,
                PValue =
                    !hasPValues ? null
                    : rank < usable ? p[rank]
                    : 1,
                QValue =
                    !hasPValues ? null
                    : rank < usable ? q[rank]
                    : 1,
                ImportanceByOutput = byOutput,
                Inputs = variables[variable].Inputs,
                Slots = variables[variable].Slots,
                StrongestRules = rules.GetValueOrDefault(variable, []),
            };
        }
        return features;
    }
}
