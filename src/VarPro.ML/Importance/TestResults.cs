using VarPro.ML.Support;

namespace VarPro.ML.Importance;

/// <summary>A near copy that could take the place of one of the model's variables.</summary>
/// <param name="Replaced">The model's variable.</param>
/// <param name="Variable">The near copy.</param>
/// <param name="Loss">The log-likelihood that the swap loses.</param>
internal sealed record Substitute(int Replaced, int Variable, double Loss);

/// <summary>What the tests say of each variable. Each figure is -log p, which is zero or more.</summary>
/// <param name="Conditional">For its adding to the others.</param>
/// <param name="Marginal">For its going with the target, taken alone.</param>
/// <param name="Substitutes">The near copies that keep most of what a variable adds, the best first.</param>
internal sealed record TestResults(double[] Conditional, double[] Marginal, Substitute[] Substitutes)
{
    /// <summary>The data tells a near copy from the model's own choice when it favours that by 400 to 1.</summary>
    public const double LargestLossOfAStandIn = 6;

    /// <summary>The variables that resemble a fixed one.</summary>
    public int[] CopiesOfFixed { get; init; } = [];

    /// <summary>
    /// Benjamini and Hochberg's q-values, doubled. A finding is false if the feature adds nothing, or if it only blends
    /// causes that are not among its stand-ins. The p-value covers the first alone, so half of the level is kept for the second.
    /// </summary>
    public double[] QValues(int[] variables) =>
        Array.ConvertAll(Probabilities.QValuesOf(Array.ConvertAll(variables, variable => Conditional[variable])), q => Math.Min(1, 2 * q));

    /// <summary>Each variable's clearer result of two, with Bonferroni's allowance. Its near copies are those of the same test.</summary>
    public static TestResults Either(TestResults first, TestResults second)
    {
        static double[] Clearer(double[] some, double[] others) =>
            [.. some.Zip(others, (a, b) => Math.Max(0, Math.Max(a, b) - Math.Log(2)))];
        bool IsFirsts(Substitute each) => first.Conditional[each.Replaced] >= second.Conditional[each.Replaced];
        IEnumerable<Substitute> substitutes = first.Substitutes.Where(IsFirsts).Concat(second.Substitutes.Where(each => !IsFirsts(each)));
        return first with
        {
            Conditional = Clearer(first.Conditional, second.Conditional),
            Marginal = Clearer(first.Marginal, second.Marginal),
            Substitutes = [.. substitutes.OrderBy(each => each.Loss)],
        };
    }

    /// <summary>By variable, the conditional -log p. A near copy has its original's, the less the more that the swap loses.</summary>
    /// <remarks>Each hides the other from the test, so without this the true cause of the two would often score nothing.</remarks>
    public double[] SharedWithCopies()
    {
        double[] negLogP = [.. Conditional];
        foreach ((int replaced, int variable, double loss) in Substitutes)
            negLogP[variable] = Math.Max(negLogP[variable], Conditional[replaced] / (1 + loss * loss));
        return negLogP;
    }

    /// <summary>By variable, the others of each set of stand-ins that it is in.</summary>
    public int[][] StandIns()
    {
        var standIns = new int[Conditional.Length][];
        Array.Fill(standIns, []);
        foreach (
            IGrouping<int, Substitute> same in Substitutes.Where(each => each.Loss < LargestLossOfAStandIn).GroupBy(each => each.Replaced)
        )
        {
            int[] members = [same.Key, .. same.Select(each => each.Variable)];
            foreach (int member in members)
                standIns[member] = [.. standIns[member].Union(members).Where(other => other != member)];
        }

        // A somewhat worse copy still scores on its original's test, so what is found for it is found for the two.
        foreach (Substitute worse in Substitutes.Where(each => each.Loss is >= LargestLossOfAStandIn and < 2 * LargestLossOfAStandIn))
            standIns[worse.Variable] = [.. standIns[worse.Variable].Union([worse.Replaced])];
        return standIns;
    }
}
