using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Selection;

/// <summary>The variables from most to least important. Unusable variables come last.</summary>
internal sealed class Ranking
{
    private readonly Scores _scores;
    private readonly FeatureStatus?[] _setAside;

    public Ranking(Scores scores, FeatureStatus?[] setAside)
    {
        _scores = scores;
        _setAside = setAside;
        int[] byTieBreak = Indices.Descending(scores.TieBreaks);
        double[] importances = Array.ConvertAll(byTieBreak, variable =>
            setAside[variable] is null ? scores.ByVariable[variable].Importance : -1
        );
        Order = Array.ConvertAll(Indices.Descending(importances), place => byTieBreak[place]);
    }

    public int[] Order { get; }

    public int[] Above(double importance) =>
        [.. Order.TakeWhile(variable => _setAside[variable] is null && _scores.ByVariable[variable].Importance > importance)];

    public VarProFeature[] Features(InputVariable[] variables)
    {
        int usable = _setAside.Count(reason => reason is null);
        double[]? p = _scores.Tests is { } tests
            ? Array.ConvertAll(Order[..usable], variable => Math.Exp(-tests.Conditional[variable]))
            : null;
        double[]? q = p is null ? null : TestResults.QValues(p);
        int[][]? standIns = _scores.Tests?.StandIns();
        var eliminationRanks = new int?[variables.Length];
        for (int place = 0; place < _scores.EliminationOrder?.Length; place++)
            eliminationRanks[_scores.EliminationOrder[place]] = place + 1;

        int names = _scores.Target.Names.Length;
        var features = new VarProFeature[Order.Length];
        for (int rank = 0; rank < features.Length; rank++)
        {
            int variable = Order[rank];
            VariableScore score = _scores.ByVariable[variable];
            bool isScored = rank < usable && score.WasReleased;
            features[rank] = new VarProFeature(
                variables[variable].Name,
                rank + 1,
                _setAside[variable] ?? (isScored ? FeatureStatus.BelowCutoff : FeatureStatus.NeverSplit)
            )
            {
                Importance = isScored ? score.Importance : 0,
                Share = _scores.Shares?[variable],
                StandardError = isScored ? score.StandardError : 0,
                PValue = rank < usable || p is null ? p?[rank] : 1,
                QValue = rank < usable || q is null ? q?[rank] : 1,
                StandIns = Array.ConvertAll(standIns?[variable] ?? [], other => variables[other].Name),
                IsAlwaysKept = variables[variable].IsAlwaysKept,
                EliminationRank = eliminationRanks[variable],

                // Two classes share one output.
                ImportanceByOutput =
                    !isScored ? new double[names]
                    : _scores.Target.Outputs == 1 ? [.. Enumerable.Repeat(score.Importance, names)]
                    : score.ByOutput,
                Inputs = variables[variable].Inputs,
                Slots = variables[variable].Slots,
                Unguarded = _scores.Other?.Findings.GetValueOrDefault(variable),
            };
        }
        return features;
    }
}
