using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Importance;

/// <summary>Tests what each variable adds to an additive model of the others, with their pairwise interactions.</summary>
internal static class ConditionalTest
{
    // Outside this range of evidence, the slower and more careful test could not change a decision.
    private const double FaintEvidence = 2;
    private const double DecisiveEvidence = 25;

    private const int FewestUnits = 10;

    /// <summary>A long tail is tested again on its own rows: what sets its size hardly moves the bent label.</summary>
    public static TestResults Run(BinnedTable table, Target target, SearchHints hints, FitContext context)
    {
        TestResults bent = Test(table, target with { Observed = target.Observed[..target.Outputs] }, hints, context);
        int[] rows = target.FollowsTails ? Tail.RowsOf(target) : [];
        if (table.Units.Among(rows).Count < FewestUnits)
            return bent;
        BinnedTable tail = table.Among(rows);
        return TestResults.Either(bent, Test(tail, Tail.TargetOf(target, rows, tail.Weights), hints, context));
    }

    /// <summary>By variable, the evidence that it goes with the target, taken alone.</summary>
    public static double[] Marginal(BinnedTable table, Target target, FitContext context) =>
        ByVariable(new ColumnScreen(table).Test(new Family(table, target).Empty().Response.Values, context), table);

    private static TestResults Test(BinnedTable table, Target target, SearchHints hints, FitContext context)
    {
        context.BeginStage("Testing features");
        var search = new ModelSearch(table, new Family(table, target), hints, context);
        AdditiveModel start = search.Start();
        double[] marginal = ByVariable(search.Screen(start), table);
        AdditiveModel model = search.Run(start);

        context.Advance(0.7);
        int[] replaceable = [.. model.Variables().Except(hints.Fixed)];
        Substitute[][] substitutes = context.Map(replaceable, variable => SubstitutesOf(variable, model, search));
        context.Advance(0.8);
        (double[] conditional, double scale) = Conditional(model, search, context);
        int[] copiesOfFixed = [.. hints.Fixed.SelectMany(table.ColumnsOf).SelectMany(search.NearCopies.CopiesOf)];
        context.Advance(1);
        return new TestResults(
            conditional,
            table.Units.AreSingleRows ? marginal : Array.ConvertAll(marginal, own => scale * own),
            [.. substitutes.SelectMany(some => some).OrderBy(each => each.Loss)]
        )
        {
            CopiesOfFixed = Array.ConvertAll(copiesOfFixed, column => table.VariableOfColumn[column]),
        };
    }

    /// <summary>The likeliest columns get the full test. The rest keep the screen's, which ignores likeness to the model's.</summary>
    private static (double[] Evidence, double ScreenScale) Conditional(AdditiveModel model, ModelSearch search, FitContext context)
    {
        BinnedTable table = model.Response.Table;
        double[] screened = search.Screen(model);
        IGrouping<int, Basis>[] shortlist =
        [
            .. search
                .BestColumns(model, screened)
                .Union(search.Pairs(model))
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
            if (test.Evidence - penalties[index] > FaintEvidence || !table.Units.AreSingleRows)
                test = against.Robust(test);
            best = Math.Max(best, test.Evidence - penalties[index]);
        }
        return best;
    }

    private static Substitute[] SubstitutesOf(int variable, AdditiveModel model, ModelSearch search)
    {
        List<Swap> swaps = search.NearCopies.Swaps(model, variable, inModel: false).FindAll(swap => swap.Loss < swap.Added / 2);
        if (swaps.Count == 0)
            return [];
        double inflation = Sandwich.Of(model.Without(term => term.Basis.Cells.Involves(variable)), model, noise: model).Inflation;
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
}
