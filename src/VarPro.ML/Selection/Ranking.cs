using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Selection;

/// <summary>The variables from most to least important, as the features of a result. Unusable ones come last.</summary>
internal sealed class Ranking
{
    private readonly Analysis _analysis;
    private readonly int[] _placeOf;

    public Ranking(Analysis analysis)
    {
        _analysis = analysis;
        Order = [.. analysis.Importances.Order().OrderBy(variable => analysis.Data.SetAside[variable] is not null)];
        _placeOf = Indices.PlacesOf(Order, Order.Length);
        Features = FeaturesWith(null);
    }

    public int[] Order { get; }

    /// <summary>By rank, before any cutoff.</summary>
    public VarProFeature[] Features { get; }

    /// <summary>Ascending.</summary>
    public int[] RanksOf(IEnumerable<int> variables) => [.. variables.Select(variable => _placeOf[variable] + 1).Distinct().Order()];

    public int[] VariablesOf(IEnumerable<VarProFeature> features) => [.. features.Select(feature => Order[feature.Rank - 1])];

    /// <param name="stability">How often resamples kept each; null with none.</param>
    public VarProFeature[] FeaturesWith(Stability? stability)
    {
        (TrainingData data, Importances importances, _) = _analysis;
        (InputVariable[] variables, Target target, TestResults? tests) = (data.Layout.Variables, importances.Target, importances.Tests);
        int usable = data.SetAside.Count(reason => reason is null);
        double[]? p = tests is null ? null : Array.ConvertAll(Order[..usable], variable => Math.Exp(-tests.Conditional[variable]));
        double[]? q = tests?.QValues(Order[..usable]);
        int[][]? standIns = tests?.StandIns();
        double[]? sizes = data.SlotSizes(data.Table.Rows);

        VarProFeature FeatureOf(int variable, int place)
        {
            InputVariable input = variables[variable];
            VariableScore score = place < usable ? importances.ByVariable[variable] : VariableScore.NeverSplit;
            FeatureStatus status = data.SetAside[variable] ?? (score.WasReleased ? FeatureStatus.BelowCutoff : FeatureStatus.NeverSplit);
            return new VarProFeature(input.Name, place + 1, status)
            {
                Importance = score.Importance,
                StandardError = score.StandardError,
                Share = importances.ByVariable[variable].Share,
                PValue = place < usable || p is null ? p?[place] : 1,
                QValue = place < usable || q is null ? q?[place] : 1,
                StandIns = Array.ConvertAll(standIns?[variable] ?? [], other => variables[other].Name),
                IsAlwaysKept = input.IsAlwaysKept,
                Cost = input.Cost,
                ModelLoss = _analysis.Model?.Losses[variable].Loss,
                ModelLossStandardError = _analysis.Model?.Losses[variable].StandardError,
                SlotSize = sizes?[variable],

                // Two classes share one output.
                ImportanceByOutput = score.WasReleased && target.Outputs > 1
                    ? score.ByOutput
                    : [.. Enumerable.Repeat(score.Importance, target.Names.Length)],
                Inputs = input.Inputs,
                Slots = input.Slots,
                Unguarded = _analysis.Readings?.Findings.GetValueOrDefault(variable),
                Frequency = stability?.Frequency([input.Name]),
                Turns = stability?.TurnsOf(input.Name),
            };
        }
        return [.. Order.Select(FeatureOf)];
    }
}
