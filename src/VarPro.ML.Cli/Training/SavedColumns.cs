using VarPro.ML.Selection;
using VarPro.ML.Validation;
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

    public SavedColumns(SelectionRun whole)
    {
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

    /// <summary>The input columns to try.</summary>
    /// <param name="ofFold">The selection on the fold's training rows.</param>
    public string[] In(VarProResult ofFold)
    {
        IEnumerable<string> order = ofFold.Kept.Concat(ofFold.Features.Where(own => own.IsUsable)).Select(own => own.Name).Distinct();
        return [.. SetMeter.AsChosenBy(_saved, _sure, order.Where(_features.ContainsKey)).SelectMany(name => _features[name].Inputs)];
    }
}
