using System.Collections.Concurrent;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Importance;

/// <summary>A model with another column in one variable's place.</summary>
/// <param name="Column">The column that came in.</param>
/// <param name="Model">The model after the swap.</param>
/// <param name="Loss">The log-likelihood that the swap loses.</param>
/// <param name="Added">The log-likelihood that the variable adds to the model without it.</param>
internal sealed record Swap(int Column, AdditiveModel Model, double Loss, double Added);

/// <summary>Finds the columns that resemble a model's own, and tries each in its place. Several threads may ask.</summary>
internal sealed class NearCopies(ColumnScreen screen, Predicate<int> isCandidate, CancellationToken cancellation)
{
    private const int FailuresInARow = 12;
    private const double LeastCloseness = 0.2;

    private readonly ConcurrentDictionary<int, int[]> _copies = new();
    private readonly Bases _bases = new(screen.Table);
    private readonly BinnedTable _table = screen.Table;

    /// <summary>A column's near copies, the closest first.</summary>
    public int[] CopiesOf(int column) => _copies.GetOrAdd(column, _ =>
        {
            Basis basis = _bases.Of(column);
            using VectorPool.Loan loan = _table.Borrow();
            float[] shape = loan.Singles();
            int functions = _table.Columns[column].IsCategorical ? basis.Size : Math.Min(1, basis.Size);
            Kernels.Shift(shape, basis.AddTo(shape, [.. Enumerable.Repeat(1.0, functions)]));
            double[] closeness = screen.Test([shape], new FitContext(seed: 0, threads: 1, cancellation: cancellation));
            bool IsClose(int other) => closeness[other] > LeastCloseness * closeness[column] && other != column && isCandidate(other);
            return [.. Enumerable.Range(0, closeness.Length).Where(IsClose).OrderByDescending(other => closeness[other])];
        });

    /// <summary>
    /// The model that a pair must add to for one of its variables to get the credit. Where the variable is a near copy of one
    /// of the model's, the model gains that one's pair too.
    /// </summary>
    public AdditiveModel Against(AdditiveModel model, Basis basis, int variable)
    {
        if (!basis.Cells.IsPair)
            return model;
        int[] columns = basis.Cells.Columns;
        (int ofVariable, int partner) =
            _table.VariableOfColumn[columns[0]] == variable ? (columns[0], columns[1]) : (columns[1], columns[0]);
        foreach (int column in model.Columns().Where(column => CopiesOf(column).Contains(ofVariable)))
        {
            Basis twin = model.Response.Bases.OfPair(column, partner);
            if (model.Test(twin) is { NegLogP: > 0 } test)
                model = model.With(test.Term);
        }
        return model;
    }

    /// <summary>Tries the variable's near copies that are in the model, or those that are not.</summary>
    public List<Swap> Swaps(AdditiveModel model, int variable, bool inModel)
    {
        int[] taken = model.Variables();
        int[] copies = ColumnOf(model, variable) is { } own ? CopiesOf(own) : [];
        return Swaps(model, variable, Array.FindAll(copies, copy => taken.Contains(_table.VariableOfColumn[copy]) == inModel));
    }

    /// <summary>Hands the variable's terms to each of the columns in turn, until several in a row have done badly.</summary>
    public List<Swap> Swaps(AdditiveModel model, int variable, int[] copies)
    {
        if (copies.Length == 0 || ColumnOf(model, variable) is not { } inModel)
            return [];
        Term[] terms = Array.FindAll(model.Terms, term => term.Basis.Cells.Involves(variable));
        AdditiveModel rest = model.Without(terms.Contains);
        double[] variances = model.Variances();
        double fit = Fit(model, variances);
        double added = fit - Fit(rest, variances);
        var swaps = new List<Swap>();
        for (int index = 0, failures = 0; index < copies.Length && failures < FailuresInARow; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            AdditiveModel swapped = rest;
            foreach (Term term in terms)
            {
                int[] columns = Array.ConvertAll(term.Basis.Cells.Columns, column => column == inModel ? copies[index] : column);
                Basis basis = model.Response.Bases.OfPair(columns[0], columns[^1]);
                if (swapped.Test(basis, variances) is { Freedom: > 0 } test)
                    swapped = swapped.Without(other => other.Basis == basis).With(test.Term);
            }
            swaps.Add(new Swap(copies[index], swapped, fit - Fit(swapped, variances), added));
            failures = swaps[^1].Loss < 2 * TestResults.LargestLossOfAStandIn ? 0 : failures + 1;
        }
        return swaps;
    }

    /// <summary>The log-likelihood, less Akaike's 1 for each coefficient.</summary>
    private static double Fit(AdditiveModel model, double[] variances) =>
        model.ChiSquare(variances) / 2 - model.Dimension * variances.Length;

    /// <summary>Null if the variable is in the model with several columns, or with none.</summary>
    private int? ColumnOf(AdditiveModel model, int variable) =>
        Array.FindAll(model.Columns(), column => _table.VariableOfColumn[column] == variable) is [int only] ? only : null;
}
