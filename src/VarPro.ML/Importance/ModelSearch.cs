using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Importance;

/// <summary>What the tests may draw on.</summary>
/// <param name="Candidates">The variables that may be tested and enter the model.</param>
/// <param name="Pairs">Pairs of columns that the rules use together, the best first.</param>
internal sealed record SearchHints(HashSet<int> Candidates, (int First, int Second)[] Pairs)
{
    /// <summary>The variables that are in every model, and for which no other can stand in.</summary>
    public int[] Fixed { get; init; } = [];
}

/// <summary>Finds the model that each variable is tested against, by adding, dropping and swapping terms.</summary>
internal sealed class ModelSearch
{
    public const double ShareOfOwnColumns = 0.7;

    /// <summary>How many columns a pass tests in full. It tests as many pairs: half from the rules, half of its leading columns.</summary>
    public const int Shortlist = 48;

    private const double ShareOfModelPairs = 0.2;
    private const int MostPasses = 12;
    private const int MostDimensions = 320;

    // A new variable enters about when this false discovery rate would accept it. A further term of the model's own
    // variables is held to the level of one among a few rivals.
    private const double EntryLevel = 0.2;
    private const double RivalsInsideModel = 4;

    private readonly BinnedTable _table;
    private readonly FitContext _context;
    private readonly SearchHints _hints;
    private readonly int _variables;
    private ColumnScreen _screen;

    public ModelSearch(BinnedTable table, Family family, SearchHints hints, FitContext context)
    {
        _table = table;
        Family = family;
        _context = context;
        _hints = hints;
        _screen = new ColumnScreen(table);
        NearCopies = new NearCopies(_screen, IsCandidate, context.Cancellation);
        _variables = table.UsableVariables;
    }

    public Family Family { get; }

    public NearCopies NearCopies { get; }

    public bool IsCandidate(int column) => _hints.Candidates.Contains(_table.VariableOfColumn[column]);

    /// <summary>The model of the fixed variables alone, whether or not they earn their place.</summary>
    public AdditiveModel Start()
    {
        AdditiveModel model = Family.Empty();
        if (_hints.Fixed.Length == 0)
            return model;
        foreach (int column in Indices.Descending(Screen(model)).Where(IsFixed))
        {
            if (model.Test(model.Response.Bases.Of(column)) is { Freedom: > 0 } test && HasRoom(model, test))
                model = model.With(test.Term);
        }
        return Family.Refit(model);
    }

    public AdditiveModel Run(AdditiveModel model)
    {
        for (int pass = 0; pass < MostPasses; pass++)
        {
            Term[] before = model.Terms;
            _context.Advance(pass / (2.0 * MostPasses));
            model = Pruned(Grown(model, BestColumns(model, Screen(model))));
            _context.Advance((pass + 0.5) / (2 * MostPasses));
            if (pass > 0 || model.Terms.Length == 0)
                model = Pruned(Grown(model, Pairs(model)));
            model = Swapped(model);
            if (model.Terms.ToHashSet().SetEquals(before))
                break;
            model = Family.Refit(model);
        }
        return model;
    }

    /// <summary>Every column's association with the model's residuals.</summary>
    public double[] Screen(AdditiveModel model)
    {
        if (_screen.Table != model.Response.Table)
            _screen = new ColumnScreen(model.Response.Table);
        using VectorPool.Loan loan = _table.Borrow();
        return _screen.Test(model.Residuals(loan), _context);
    }

    /// <summary>The bases of the model's own columns, and of those that go best with its residuals.</summary>
    public Basis[] BestColumns(AdditiveModel model, double[] screened)
    {
        double[] negLogP = [.. screened.Select((evidence, column) => IsCandidate(column) ? evidence : double.MinValue)];
        int[] columns = [.. model.Columns().Union(Indices.Top(negLogP, Shortlist)).Where(IsCandidate)];
        return _context.Map(columns, model.Response.Bases.Of);
    }

    /// <summary>The bases of the pairs of the model's leading columns, of the rules' favourite pairs, and of the model's own.</summary>
    public Basis[] Pairs(AdditiveModel model)
    {
        int[] inModel = model.Columns();
        IEnumerable<(int First, int Second)> leading =
            inModel.SelectMany((second, index) => inModel.Take(index).Select(first => (first, second)));
        IEnumerable<(int First, int Second)> favourites = _hints.Pairs.Where(pair => IsCandidate(pair.First) && IsCandidate(pair.Second));
        (int First, int Second)[] pairs = [.. leading.Take(Shortlist / 2), .. favourites.Take(Shortlist / 2)];
        Basis[] proposed = _context.Map(pairs, pair => model.Response.Bases.OfPair(pair.First, pair.Second));
        return [.. proposed.Union(model.Terms.Select(term => term.Basis).Where(basis => basis.Cells.IsPair))];
    }

    /// <summary>
    /// Minus the log of the share of a variable's level that goes to this basis, given a model without the variable: its own
    /// columns have most, then its pairs with the model's variables, then all its other pairs.
    /// </summary>
    public double Penalty(Basis basis, int variable, int[] modelVariables)
    {
        if (!basis.Cells.IsPair)
            return Math.Log(_table.ColumnsOf(variable).Length / ShareOfOwnColumns);
        int first = _table.VariableOfColumn[basis.Cells.Columns[0]];
        int partner = first == variable ? _table.VariableOfColumn[basis.Cells.Columns[1]] : first;
        double partners = modelVariables.Contains(partner)
            ? modelVariables.Sum(known => _table.ColumnsOf(known).Length) / ShareOfModelPairs
            : _table.OwnColumns / (1 - ShareOfOwnColumns - ShareOfModelPairs);
        return Math.Log(_table.ColumnsOf(variable).Length * partners);
    }

    private bool IsFixed(int column) => _hints.Fixed.Contains(_table.VariableOfColumn[column]);

    /// <summary>By how much a term's -log p passes what it needs to enter a model with these variables.</summary>
    private double Margin(TermTest test, int[] modelVariables)
    {
        Basis basis = test.Term.Basis;
        int[] variables = Array.ConvertAll(basis.Cells.Columns, column => _table.VariableOfColumn[column]);
        int newcomer = Array.FindIndex(variables, variable => !modelVariables.Contains(variable));
        double rivals = newcomer >= 0 ? _variables / (modelVariables.Length + 1.0) : RivalsInsideModel;
        return test.NegLogP
            - Penalty(basis, variables[Math.Max(0, newcomer)], modelVariables)
            - Math.Log(Math.Max(2, rivals) / EntryLevel);
    }

    /// <summary>Adds the best term again and again. One whose worth has fallen since it was last tested goes back in the queue.</summary>
    private AdditiveModel Grown(AdditiveModel model, Basis[] bases)
    {
        int[] variables = model.Variables();
        AdditiveModel start = model;
        double[] margins = _context.Map(bases, basis => Margin(start.Test(basis), variables));
        var testedOn = new AdditiveModel[bases.Length];
        while (bases.Length > 0 && margins.Max() is > 0 and var most)
        {
            _context.Checkpoint();
            int best = Array.IndexOf(margins, most);
            TermTest test = model.Test(bases[best]);
            margins[best] = Margin(test, variables);
            if (testedOn[best] != model && margins[best] < most)
            {
                testedOn[best] = model;
                continue;
            }
            margins[best] = 0;
            if (HasRoom(model, test) && Confirmed(model, test.Term, variables) is { } confirmed)
            {
                model = model.Without(term => term.Basis == test.Term.Basis).With(confirmed);
                variables = model.Variables();
            }
        }
        return model;
    }

    /// <summary>
    /// With many outputs nearly every term helps one of them, so the model would always be full, and slow to test against.
    /// </summary>
    private bool HasRoom(AdditiveModel model, TermTest test) =>
        model.Response.Values.Length is var outputs
        && model.Dimension + test.Freedom / outputs
            <= Math.Min(MostDimensions / Math.Sqrt(outputs), Math.Min(_table.Rows / 3, 2 * _table.Units.Count));

    /// <summary>
    /// As much of a term as still enters by the full test, which is too slow to rank all the candidates by; null if none.
    /// </summary>
    private Term? Confirmed(AdditiveModel model, Term term, int[] variables)
    {
        Basis basis = term.Basis;
        foreach (int newcomer in basis.Cells.Columns.Select(column => _table.VariableOfColumn[column]).Except(variables))
            model = NearCopies.Against(model, basis, newcomer);
        TermTest plain = model.Test(basis);
        TermTest robust = model.Robust(plain);
        return Margin(robust, variables) <= 0 ? null
            : robust.Term == plain.Term ? term
            : robust.Term;
    }

    /// <summary>Tests each term again given the rest, and shortens or drops those that later terms have made needless.</summary>
    private AdditiveModel Pruned(AdditiveModel model)
    {
        AdditiveModel start = model;
        double MarginOf(Term term)
        {
            if (term.Basis.Cells.Columns is [int column] && IsFixed(column))
                return double.MaxValue;
            (_, TermTest test, double margin) = Retested(start, term);
            return test.Term.Size < term.Size ? Math.Min(0, margin) : margin;
        }
        double[] margins = _context.Map(model.Terms, MarginOf);
        foreach (int index in Enumerable.Reverse(Indices.Descending(margins)).TakeWhile(index => margins[index] <= 0))
        {
            (AdditiveModel rest, TermTest test, double margin) = Retested(model, start.Terms[index]);
            if (margin <= 0 && Family.HasLink)
            {
                AdditiveModel refitted = Family.RefitReduced(rest);
                margin = Margin(refitted.Test(refitted.Response.Bases.Like(test.Term.Basis)), rest.Variables());
            }
            if (margin <= 0)
                model = rest;
            else if (test.NegLogP > 0 && Shortens(rest, test, start.Terms[index]))
                model = rest.With(test.Term);
        }
        return model;
    }

    private bool Shortens(AdditiveModel rest, TermTest test, Term term)
    {
        if (test.Term.Size >= term.Size)
            return false;
        AdditiveModel shortened = rest.With(test.Term);
        return Margin(shortened.Test(term.Basis), shortened.Variables()) <= 0;
    }

    private (AdditiveModel Others, TermTest Test, double Margin) Retested(AdditiveModel model, Term term)
    {
        AdditiveModel rest = model.Without(other => other == term);
        TermTest test = rest.Test(term.Basis);
        return (rest, test, Margin(test, rest.Variables()));
    }

    private AdditiveModel Swapped(AdditiveModel model)
    {
        AdditiveModel start = model;
        int[] variables = [.. model.Variables().Except(_hints.Fixed)];
        Swap?[] swaps = _context.Map(variables, variable =>
            NearCopies
                .Swaps(start, variable, inModel: false)
                .Concat(NearCopies.Swaps(start, variable, inModel: true))
                .MaxBy(swap => Benefit(start, swap))
        );
        for (int index = 0; index < variables.Length; index++)
        {
            if (swaps[index] is not { } hoped || Benefit(start, hoped) <= 0)
                continue;
            if (NearCopies.Swaps(model, variables[index], [hoped.Column]) is [var swap] && Benefit(model, swap) > 0)
                model = swap.Model;
        }
        return model;
    }

    /// <summary>A swap that leaves the model with one variable fewer may lose what a variable needs to enter.</summary>
    private double Benefit(AdditiveModel model, Swap swap)
    {
        int variables = swap.Model.Variables().Length;
        return (variables < model.Variables().Length ? Math.Log(Math.Max(2, _variables / (variables + 1.0))) : -0.5) - swap.Loss;
    }
}
