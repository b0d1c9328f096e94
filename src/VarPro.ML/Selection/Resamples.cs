using VarPro.ML.Input;
using VarPro.ML.Results;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Selection;

/// <summary>
/// Repeats the whole selection on 63% of the training rows' units, drawn without replacement: a row that was drawn twice would sit on
/// both sides of a split. Validation rows stay as they are.
/// </summary>
internal sealed class Resamples(TrainingData data, ColumnRoles roles, FitContext context)
{
    // The squared correlation of near copies' bins.
    private const double LeastLikeness = 0.64;

    // Likeness is measured for each pair of the features that come and go, so only for so many.
    private const int MostCompared = 200;

    private readonly List<HashSet<string>> _runs = [];
    private readonly int _wanted = roles.Options.Resamples;
    private string? _failure;

    public void Run(Func<TrainingData, FitContext, VarProResult> select)
    {
        if (_wanted == 0)
            return;
        context.BeginStage("Selecting on resamples");
        var splits = RowSplits.Subsamples(data.Table.Units, _wanted, perRing: 1, RandomStream.Resamples, context);
        for (int run = 0; run < _wanted; run++)
        {
            context.Checkpoint();
            FitContext inner = context.Inner((int)context.Random(RandomStream.Resamples, ~run).NextBits());
            int[] rows = Array.FindAll(Indices.Upto(data.Input.Count), row => row >= data.Table.Rows || splits.IsGrowing(run, row));
            try
            {
                _runs.Add([
                    .. select(TrainingData.Of(data.Input.Among(rows), roles.Options, inner), inner).Selected.Select(own => own.Name),
                ]);
            }
            catch (VarProException error)
            {
                // Fewer rows can lack a rare class or enough groups, which is no reason to lose the selection itself.
                _failure ??= error.Message;
            }
            context.Advance((run + 1.0) / _wanted);
        }
    }

    /// <summary>Gives each feature its frequency in the runs that were finished.</summary>
    public VarProResult AddTo(VarProResult result)
    {
        if (_wanted == 0)
            return result;
        if (_runs.Count < _wanted)
        {
            string reason = _failure is null ? "The time limit stopped the rest." : $"The first that failed said: {_failure}";
            result = result.Warn(Invariant($"Only {_runs.Count} of the {_wanted} resamples were finished. {reason}"));
        }
        if (_runs.Count == 0)
            return result;
        Dictionary<string, string[]> turns = Turns([.. result.Features.Select(feature => feature.Name)]);
        VarProFeature Counted(VarProFeature feature) =>
            feature.With(
                Frequency([feature.Name]),
                turns.TryGetValue(feature.Name, out string[]? others) ? new Turns(others, Frequency([feature.Name, .. others])) : null
            );
        var settings = new Dictionary<string, string>(result.Summary.Settings) { ["resamples"] = Invariant($"{_runs.Count}") };
        return result.With(result.Summary with { Settings = settings }, [.. result.Features.Select(Counted)]);
    }

    private double Frequency(string[] anyOf) => _runs.Count(kept => kept.Overlaps(anyOf)) / (double)_runs.Count;

    /// <summary>Two near copies take turns if each was kept in some run that dropped the other.</summary>
    private Dictionary<string, string[]> Turns(string[] ranked)
    {
        string[] fickle = [.. ranked.Where(name => Frequency([name]) is > 0 and < 1).Take(MostCompared)];
        Dictionary<string, int> variableOf = fickle.ToDictionary(
            name => name,
            name => Array.FindIndex(data.Layout.Variables, own => own.Name == name)
        );
        bool Replaces(string one, string other) => _runs.Exists(kept => kept.Contains(one) && !kept.Contains(other));
        bool TakeTurns(string one, string other) =>
            Replaces(one, other) && Replaces(other, one) && Association.Of(data.Table, variableOf[one], variableOf[other]) >= LeastLikeness;
        return fickle
            .Select(name => (Name: name, Others: Array.FindAll(fickle, other => TakeTurns(name, other))))
            .Where(own => own.Others.Length > 0)
            .ToDictionary(own => own.Name, own => own.Others);
    }
}
