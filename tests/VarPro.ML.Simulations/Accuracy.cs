namespace VarPro.ML.Simulations;

/// <summary>How well a selection matches the true features.</summary>
/// <param name="AucPr">The average precision of the ranking; tied scores enter together.</param>
/// <param name="Gmean">The root of the share of signal selected times the share of noise rejected.</param>
/// <param name="FalseShare">The share of the selected features that are noise; 0 if none is selected.</param>
/// <param name="FalsePicks">Their number.</param>
public sealed record Accuracy(double AucPr, double Gmean, double FalseShare, double FalsePicks)
{
    public static Accuracy Of(VarProResult result, HashSet<string> signal) =>
        Of([.. result.Features.Select(feature => (feature.Name, feature.Importance, feature.Selected))], signal);

    public static Accuracy Of((string Name, double Score, bool Selected)[] features, HashSet<string> signal)
    {
        double seen = 0,
            found = 0,
            precisions = 0;
        foreach (var tied in features.GroupBy(feature => feature.Score).OrderByDescending(tied => tied.Key))
        {
            int hits = tied.Count(feature => signal.Contains(feature.Name));
            (seen, found) = (seen + tied.Count(), found + hits);
            precisions += hits * found / seen;
        }
        double picks = features.Count(feature => feature.Selected),
            right = features.Count(feature => feature.Selected && signal.Contains(feature.Name));
        double rejected = 1 - (picks - right) / Math.Max(1, features.Length - signal.Count);
        return new Accuracy(
            precisions / signal.Count,
            Math.Sqrt(right / signal.Count * rejected),
            (picks - right) / Math.Max(1, picks),
            picks - right
        );
    }

    /// <summary>A finding is a selected feature with its stand-ins, and is false if none of them is signal.</summary>
    public static Accuracy OfFindings(VarProResult result, HashSet<string> signal)
    {
        string[][] findings = [.. result.Selected.Select(feature => feature.StandIns.Append(feature.Name).ToArray())];
        HashSet<string> named = [.. findings.SelectMany(finding => finding)];
        double wrong = findings.Count(finding => !signal.Overlaps(finding));
        return Of([.. result.Features.Select(feature => (feature.Name, feature.Importance, named.Contains(feature.Name)))], signal) with
        {
            FalseShare = wrong / Math.Max(1, findings.Length),
            FalsePicks = wrong,
        };
    }

    public static Accuracy Mean(IReadOnlyCollection<Accuracy> runs) =>
        new(
            runs.Average(run => run.AucPr),
            runs.Average(run => run.Gmean),
            runs.Average(run => run.FalseShare),
            runs.Average(run => run.FalsePicks)
        );
}
