using VarPro.ML.Data;
using VarPro.ML.Running;
using VarPro.ML.Targets;

namespace VarPro.ML.Inference;

/// <summary>A near copy that could take the place of one of the model's variables.</summary>
/// <param name="Replaced">The model's variable.</param>
/// <param name="Variable">The near copy.</param>
/// <param name="Loss">The log-likelihood that the swap loses.</param>
internal sealed record Substitute(int Replaced, int Variable, double Loss);

/// <summary>What the tests say of each variable. Evidence is minus the log of a p-value, and zero or more.</summary>
/// <param name="Conditional">The evidence that it adds to the others.</param>
/// <param name="Marginal">The evidence that it goes with the target, taken alone.</param>
/// <param name="WithFit">The evidence that it goes with the model's fit; zero for the model's own variables.</param>
/// <param name="Substitutes">The near copies that keep most of a variable's worth, the best first.</param>
internal sealed record TestResults(double[] Conditional, double[] Marginal, double[] WithFit, Substitute[] Substitutes)
{
    /// <summary>The variables that resemble a fixed one.</summary>
    public HashSet<int> CopiesOfFixed { get; init; } = [];

    /// <summary>The data tells a near copy from the model's own choice when it favours that by 400 to 1.</summary>
    private const double LargestLossOfAStandIn = 6;

    /// <summary>
    /// Benjamini and Hochberg's q-values, doubled. A finding is false if the feature adds nothing, or if it only blends
    /// causes that are not among its stand-ins. The p-value covers the first alone, so half of the level is kept for the second.
    /// </summary>
    public static double[] QValues(double[] p) => Array.ConvertAll(Probabilities.QValues(p), q => Math.Min(1, 2 * q));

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

        // A somewhat worse copy still scores on its original's evidence, so what is found for it is found for the two.
        foreach (Substitute worse in Substitutes.Where(each => each.Loss is >= LargestLossOfAStandIn and < 2 * LargestLossOfAStandIn))
            standIns[worse.Variable] = [.. standIns[worse.Variable].Union([worse.Replaced])];
        return standIns;
    }
}

/// <summary>Tests what each variable adds to an additive model of the others, with their pairwise interactions.</summary>
internal static class ConditionalTest
{
    private const int ColumnsTestedExactly = 120;

    // Outside this range of evidence, the slower and more careful test could not change a decision.
    private const double FaintEvidence = 2;
    private const double DecisiveEvidence = 25;

    public static TestResults Run(BinnedTable table, Target target, SearchHints hints, FitContext context)
    {
        context.BeginStage("Testing features");
        var search = new ModelSearch(table, new Family(table, target), hints, context);
        AdditiveModel start = search.Start();
        double[] alone = search.Screen(start);
        AdditiveModel model = search.Run(start);
        search.NearCopies.Find(model.Columns());

        context.Advance(0.7);
        int[] inModel = model.Variables();
        double[] withFit = ByVariable(search.PlainScreen.Test(Array.ConvertAll(model.Fitted(), fitted => Weighted(fitted, table))), table);
        Array.ForEach(inModel, variable => withFit[variable] = 0);
        Substitute[][] substitutes = context.Map(inModel, variable =>
            search.IsFixed(variable) ? [] : SubstitutesOf(variable, model, search)
        );
        context.Advance(0.8);
        (double[] conditional, double scale) = Conditional(model, search, alone, context);
        double[] Scaled(double[] evidence) => table.Units.Count < table.Rows ? Array.ConvertAll(evidence, own => scale * own) : evidence;
        context.Advance(1);
        return new TestResults(
            conditional,
            Scaled(ByVariable(alone, table)),
            Scaled(withFit),
            [.. substitutes.SelectMany(some => some).OrderBy(each => each.Loss)]
        )
        {
            CopiesOfFixed =
            [
                .. hints
                    .Fixed.SelectMany(variable => search.NearCopies.Of(model, variable, inModel: false))
                    .Select(column => table.VariableOfColumn[column]),
            ],
        };
    }

    /// <summary>By variable, the evidence that it goes with the target, taken alone.</summary>
    public static double[] Marginal(BinnedTable table, Target target, FitContext context) =>
        ByVariable(new ColumnScreen(table, context).Test(new Family(table, target).Empty().WeightedResiduals()), table);

    /// <summary>
    /// The likeliest columns get the full test. The rest keep the screen's, which leaves out their likeness to the model's
    /// columns.
    /// </summary>
    private static (double[] Evidence, double ScreenScale) Conditional(
        AdditiveModel model,
        ModelSearch search,
        double[] alone,
        FitContext context
    )
    {
        BinnedTable table = model.Response.Table;
        Bases bases = model.Response.Bases;
        double[] screened = search.Screen(model);
        IGrouping<int, Basis>[] shortlist =
        [
            .. search
                .BestColumns(model, screened, ColumnsTestedExactly)
                .Concat(context.Map(Array.FindAll(Indices.Top(alone, ColumnsTestedExactly / 3), search.IsCandidate), bases.Of))
                .Concat(context.Map(search.Pairs, bases.Like))
                .Concat(model.Terms.Select(term => term.Basis))
                .Distinct()
                .SelectMany(basis => basis.Cells.Columns.Select(column => (Variable: table.VariableOfColumn[column], Basis: basis)))
                .GroupBy(each => each.Variable, each => each.Basis),
        ];
        context.Advance(0.9);
        double[] exact = context.Map(shortlist, own => Evidence(model, search, own.Key, own));

        // The screen takes rows as independent. Where the full test shows that it overstates, it is scaled down to match.
        double[] evidence = ByVariable(
            [.. screened.Select((own, column) => search.IsCandidate(column) ? own + Math.Log(ModelSearch.ShareOfOwnColumns) : 0)],
            table
        );
        int[] inModel = model.Variables();
        double shown = exact.Where((_, index) => !inModel.Contains(shortlist[index].Key)).Sum();
        double scale = Math.Min(1, (shown + 1) / (shortlist.Sum(own => evidence[own.Key]) + 1));
        evidence = Array.ConvertAll(evidence, own => scale * own);
        for (int index = 0; index < exact.Length; index++)
            evidence[shortlist[index].Key] = exact[index];
        return (evidence, scale);
    }

    private static double Evidence(AdditiveModel model, ModelSearch search, int variable, IEnumerable<Basis> bases)
    {
        AdditiveModel rest = model.Without(term => term.Basis.Cells.Involves(variable));
        double evidence = EvidenceGiven(rest, search, variable, bases);
        if (rest == model || evidence > DecisiveEvidence || !search.Family.HasLink)
            return evidence;
        rest = search.Family.RefitReduced(rest);
        return EvidenceGiven(rest, search, variable, bases.Select(rest.Response.Bases.Like));
    }

    /// <summary>The variable's clearest term, with Bonferroni's allowance for the choice.</summary>
    private static double EvidenceGiven(AdditiveModel rest, ModelSearch search, int variable, IEnumerable<Basis> bases)
    {
        BinnedTable table = rest.Response.Table;
        int[] others = rest.Variables();
        TermTest[] tests = [.. bases.Select(basis => rest.Test(basis))];
        double[] penalties = Array.ConvertAll(tests, test => search.Penalty(test.Term.Basis, variable, others));
        double best = 0;
        foreach (int index in Indices.Descending([.. tests.Select((test, index) => test.Evidence - penalties[index])]))
        {
            if (tests[index].Evidence - penalties[index] <= best)
                break;
            Basis basis = tests[index].Term.Basis;
            AdditiveModel against = search.NearCopies.Against(rest, basis, variable);
            TermTest test = against == rest ? tests[index] : against.Test(basis);
            if (test.Evidence - penalties[index] > FaintEvidence || table.Units.Count < table.Rows)
                test = against.Robust(test);
            best = Math.Max(best, test.Evidence - penalties[index]);
        }
        return best;
    }

    private static Substitute[] SubstitutesOf(int variable, AdditiveModel model, ModelSearch search)
    {
        List<Swap> swaps = search.NearCopies.Swaps(model, variable, inModel: false).FindAll(swap => swap.Loss < swap.Worth / 2);
        if (swaps.Count == 0)
            return [];
        double inflation = model.Without(term => term.Basis.Cells.Involves(variable)).Inflation(model, noise: model);
        return
        [
            .. swaps.Select(swap => new Substitute(
                variable,
                model.Response.Table.VariableOfColumn[swap.Column],
                Math.Max(0, swap.Loss) / inflation
            )),
        ];
    }

    /// <summary>Each variable's clearest column, with Bonferroni's allowance for their number.</summary>
    private static double[] ByVariable(double[] byColumn, BinnedTable table)
    {
        var evidence = new double[table.Variables];
        for (int column = 0; column < byColumn.Length; column++)
        {
            int variable = table.VariableOfColumn[column];
            evidence[variable] = Math.Max(evidence[variable], byColumn[column] - Math.Log(table.ColumnsOf(variable).Length));
        }
        return evidence;
    }

    private static float[] Weighted(float[] values, BinnedTable table)
    {
        Kernels.Centre(values, table.Weights);
        return Kernels.Times(values, table.Weights);
    }
}
