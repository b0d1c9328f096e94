using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Importance;

/// <summary>Tests what each variable adds to an additive model of the others, with their pairwise interactions.</summary>
internal static class ConditionalTest
{
    // Outside this range of -log p, the slower and more careful test could not change a decision.
    private const double FaintNegLogP = 2;
    private const double DecisiveNegLogP = 25;

    private const int FewestUnits = 10;

    /// <summary>A long tail is tested again on its own rows: what sets its size hardly moves the winsorized label.</summary>
    public static TestResults Run(BinnedTable table, Target target, SearchHints hints, FitContext context)
    {
        TestResults winsorized = Test(table, target with { Observed = target.Observed[..target.Outputs] }, hints, context);
        int[] rows = target.FollowsTails ? Tail.RowsOf(target) : [];
        if (table.Units.Among(rows).Count < FewestUnits)
            return winsorized;
        BinnedTable tail = table.Among(rows);
        return TestResults.Either(winsorized, Test(tail, Tail.TargetOf(target, rows, tail.Weights), hints, context));
    }

    /// <summary>By variable, -log p for its going with the target, taken alone.</summary>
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
            table.Units.AreSingleRows ? marginal : Array.ConvertAll(marginal, evidence => scale * evidence),
            [.. substitutes.SelectMany(some => some).OrderBy(each => each.Loss)]
        )
        {
            CopiesOfFixed = Array.ConvertAll(copiesOfFixed, column => table.VariableOfColumn[column]),
        };
    }

    /// <summary>The likeliest columns get the full test. The rest keep the screen's, which ignores likeness to the model's.</summary>
    private static (double[] NegLogP, double ScreenScale) Conditional(AdditiveModel model, ModelSearch search, FitContext context)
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
        double[] exact = context.Map(shortlist, candidate => NegLogP(model, search, candidate.Key, candidate));

        // The screen takes rows as independent. Where the full test shows that it overstates, it is scaled down to match.
        double[] negLogP = ByVariable(
            [.. screened.Select((evidence, column) => search.IsCandidate(column) ? evidence + Math.Log(ModelSearch.ShareOfOwnColumns) : 0)],
            table
        );
        int[] inModel = model.Variables();
        double shown = exact.Where((_, index) => !inModel.Contains(shortlist[index].Key)).Sum();
        double scale = Math.Min(1, (shown + 1) / (shortlist.Sum(candidate => negLogP[candidate.Key]) + 1));
        negLogP = Array.ConvertAll(negLogP, evidence => scale * evidence);
        for (int index = 0; index < exact.Length; index++)
            negLogP[shortlist[index].Key] = exact[index];
        return (negLogP, scale);
    }

    private static double NegLogP(AdditiveModel model, ModelSearch search, int variable, IEnumerable<Basis> bases)
    {
        AdditiveModel rest = model.Without(term => term.Basis.Cells.Involves(variable));
        double negLogP = NegLogPGiven(rest, search, variable, bases);
        if (rest == model || negLogP > DecisiveNegLogP || !search.Family.HasLink)
            return negLogP;
        rest = search.Family.RefitReduced(rest);
        return NegLogPGiven(rest, search, variable, bases.Select(rest.Response.Bases.Like));
    }

    /// <summary>The variable's clearest term, with Bonferroni's allowance for the choice.</summary>
    private static double NegLogPGiven(AdditiveModel rest, ModelSearch search, int variable, IEnumerable<Basis> bases)
    {
        BinnedTable table = rest.Response.Table;
        int[] others = rest.Variables();
        TermTest[] tests = [.. bases.Select(basis => rest.Test(basis))];
        double[] penalties = Array.ConvertAll(tests, test => search.Penalty(test.Term.Basis, variable, others));
        double best = 0;
        foreach (int index in Indices.Descending([.. tests.Select((test, index) => test.NegLogP - penalties[index])]))
        {
            if (tests[index].NegLogP - penalties[index] <= best)
                break;
            Basis basis = tests[index].Term.Basis;
            AdditiveModel against = search.NearCopies.Against(rest, basis, variable);
            TermTest test = against == rest ? tests[index] : against.Test(basis);
            if (test.NegLogP - penalties[index] > FaintNegLogP || !table.Units.AreSingleRows)
                test = against.Robust(test);
            best = Math.Max(best, test.NegLogP - penalties[index]);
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
        var negLogP = new double[table.Variables];
        for (int column = 0; column < byColumn.Length; column++)
        {
            int variable = table.VariableOfColumn[column];
            negLogP[variable] = Math.Max(negLogP[variable], byColumn[column] - Math.Log(table.ColumnsOf(variable).Length));
        }
        return negLogP;
    }
}
