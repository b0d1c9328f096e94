using VarPro.ML.Evaluation;
using VarPro.ML.Selection;
using static System.FormattableString;

namespace VarPro.ML.Cli.Training;

/// <summary>
/// The features that the model is saved with, as a fold should try them. All the rows chose them, held-out ones too. If the selection
/// found that this flatters them, a fold chooses its own in place of the doubtful ones.
/// </summary>
internal sealed class SavedColumns
{
    private readonly Dictionary<string, VarProFeature> _features;
    private readonly string[] _saved;
    private readonly HashSet<string> _sure;
    private readonly SelectionRun _whole;

    public SavedColumns(SelectionRun whole)
    {
        _whole = whole;
        VarProResult result = whole.Result;
        _features = result.Features.ToDictionary(feature => feature.Name);
        _saved = [.. result.Kept.Select(feature => feature.Name)];
        bool isFair = result is { Selected.Count: > 0, Summary.Validation.Sets: [{ Optimism: < ResultWords.NoCost }, ..] };
        _sure = isFair ? [.. _saved] : [.. whole.Scores.Sure().Select(variable => whole.Data.Layout.Variables[variable].Name)];
    }

    /// <summary>Null if the folds try the very columns that are saved.</summary>
    public string? Remark =>
        _saved.Count(name => !_sure.Contains(name)) is > 0 and var doubtful
            ? Invariant($"{doubtful} of them may owe their place to chance. So that the metrics do not flatter them, each fold chose ")
                + Invariant($"its own {doubtful}.")
            : null;

    public string[] Inputs => InputsOf(_saved);

    /// <summary>The input columns of every feature that can be scored.</summary>
    public string[] Usable => InputsOf(_features.Values.Where(own => own.IsUsable).Select(own => own.Name));

    /// <summary>A fold's training rows as read, and the input columns to try. It selects only if it must choose some of its own.</summary>
    public (TrainingData Read, string[] Inputs) In(ModelTrainer trainer, HashSet<long> rows)
    {
        if (_sure.IsSupersetOf(_saved))
            return (trainer.Read(rows, _whole), Inputs);
        SelectionRun run = trainer.Select(rows);
        IEnumerable<string> order = run.Result.Kept.Concat(run.Result.Features.Where(own => own.IsUsable)).Select(own => own.Name);
        return (run.AsScored, InputsOf(SetMeter.AsChosenBy(_saved, _sure, order.Distinct().Where(_features.ContainsKey))));
    }

    private string[] InputsOf(IEnumerable<string> features) => [.. features.SelectMany(name => _features[name].Inputs)];
}
