using VarPro.ML.Input;
using VarPro.ML.Results;

namespace VarPro.ML.Selection;

/// <summary>How often resamples kept each feature, and which near copies took turns.</summary>
internal sealed class Stability
{
    // The squared correlation of near copies' bins.
    private const double LeastLikeness = 0.64;

    // Likeness is measured for each pair of the features that come and go, so only for so many.
    private const int MostCompared = 200;

    private readonly List<HashSet<string>> _runs;
    private readonly Dictionary<string, string[]> _turns;

    /// <param name="runs">The names that each run kept.</param>
    /// <param name="ranked">The variables, best first.</param>
    /// <param name="data">The data.</param>
    public Stability(List<HashSet<string>> runs, int[] ranked, TrainingData data)
    {
        _runs = runs;
        string NameOf(int variable) => data.Layout.Variables[variable].Name;
        int[] fickle = [.. ranked.Where(variable => Frequency([NameOf(variable)]) is > 0 and < 1).Take(MostCompared)];

        // Two near copies take turns if each was kept in some run that dropped the other.
        bool Replaces(int one, int other) => runs.Exists(kept => kept.Contains(NameOf(one)) && !kept.Contains(NameOf(other)));
        bool TakeTurns(int one, int other) =>
            Replaces(one, other) && Replaces(other, one) && Association.Of(data.Table, one, other) >= LeastLikeness;
        _turns = fickle.ToDictionary(NameOf, one => fickle.Where(other => TakeTurns(one, other)).Select(NameOf).ToArray());
    }

    public double Frequency(string[] anyOf) => _runs.Count(kept => kept.Overlaps(anyOf)) / (double)_runs.Count;

    /// <summary>Null if it takes turns with none.</summary>
    public Turns? TurnsOf(string name) =>
        _turns.TryGetValue(name, out string[]? others) && others.Length > 0 ? new Turns(others, Frequency([name, .. others])) : null;
}
