using VarPro.ML.Data;
using VarPro.ML.Running;

namespace VarPro.ML.Inference;

/// <summary>A model with another column in one variable's place.</summary>
/// <param name="Column">The column that came in.</param>
/// <param name="Model">The model after the swap.</param>
/// <param name="Loss">The log-likelihood that the swap loses.</param>
/// <param name="Worth">The log-likelihood that the variable adds to the model without it.</param>
internal sealed record Swap(int Column, AdditiveModel Model, double Loss, double Worth);

/// <summary>Finds the columns that resemble a model's own, and tries each in its place.</summary>
internal sealed class NearCopies(BinnedTable table, ColumnScreen screen, Predicate<int> isCandidate, FitContext context)
{
    private const int MostCopies = 400;
    private const int MostTwins = 4;
    private const int FailuresInARow = 12;
    private const double LeastCloseness = 0.2;
    private const double HopelessLoss = 10;

    private readonly Dictionary<int, int[]> _copies = [];
    private readonly Bases _bases = new(table);

    /// <summary>Lists the near copies of these columns, the closest first, for swaps to use.</summary>
    public void Find(IEnumerable<int> columns)
    {
        foreach (int column in columns.Where(column => !_copies.ContainsKey(column)))
        {
            Basis basis = _bases.Of(column);
            var shape = new float[table.Rows];
            basis.AddTo(shape, [.. Enumerable.Repeat(1.0, table.Columns[column].IsCategorical ? basis.Size : 1)]);
            double[] closeness = screen.Test([Kernels.Times(shape, table.Weights)]);
            _copies[column] = Array.FindAll(Indices.Top(closeness, MostCopies), other =>
                other != column && isCandidate(other) && closeness[other] > LeastCloseness * closeness[column]
            );
        }
    }

    /// <summary>
    /// The model that a pair must add to for one of its variables to get the credit. Where the variable is a near copy of one
    /// of the model's, the model gains that one's pair too.
    /// </summary>
    public AdditiveModel Against(AdditiveModel model, Basis basis, int variable)
    {
        if (!basis.Cells.IsPair)
            return model;
        int[] columns = basis.Cells.Columns;
        (int own, int partner) = table.VariableOfColumn[columns[0]] == variable ? (columns[0], columns[1]) : (columns[1], columns[0]);
        foreach (int column in model.Columns().Where(column => _copies.GetValueOrDefault(column, []).Contains(own)).Take(MostTwins))
        {
            Basis twin = model.Response.Bases.OfPair(column, partner);
            if (model.Test(twin) is { Evidence: > 0 } test)
                model = model.With(test.Term);
        }
        return model;
    }

    /// <summary>The variable's near copies that are in the model, or those that are not.</summary>
    public int[] Of(AdditiveModel model, int variable, bool inModel)
    {
        int[] taken = model.Variables();
        return ColumnOf(model, variable) is { } own
            ? Array.FindAll(_copies.GetValueOrDefault(own, []), copy => taken.Contains(table.VariableOfColumn[copy]) == inModel)
            : [];
    }

    public List<Swap> Swaps(AdditiveModel model, int variable, bool inModel) => Swaps(model, variable, Of(model, variable, inModel));

    /// <summary>Hands the variable's terms to each of the columns in turn, until several in a row have done badly.</summary>
    public List<Swap> Swaps(AdditiveModel model, int variable, int[] copies)
    {
        if (copies.Length == 0 || ColumnOf(model, variable) is not { } own)
            return [];
        Term[] terms = Array.FindAll(model.Terms, term => term.Basis.Cells.Involves(variable));
        AdditiveModel rest = model.Without(terms.Contains);
        double[] variances = model.Variances();
        double fit = Fit(model, variances);
        double worth = fit - Fit(rest, variances);
        var swaps = new List<Swap>();
        for (int index = 0, failures = 0; index < copies.Length && failures < FailuresInARow; index++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            AdditiveModel swapped = rest;
            foreach (Term term in terms)
            {
                int[] columns = Array.ConvertAll(term.Basis.Cells.Columns, column => column == own ? copies[index] : column);
                Basis basis = model.Response.Bases.OfPair(columns[0], columns[^1]);
                if (swapped.Test(basis, variances) is { Freedom: > 0 } test)
                    swapped = swapped.Without(other => other.Basis == basis).With(test.Term);
            }
            swaps.Add(new Swap(copies[index], swapped, fit - Fit(swapped, variances), worth));
            failures = swaps[^1].Loss < HopelessLoss ? 0 : failures + 1;
        }
        return swaps;
    }

    /// <summary>The log-likelihood, less Akaike's 1 for each coefficient.</summary>
    private static double Fit(AdditiveModel model, double[] variances) =>
        model.ChiSquare(variances) / 2 - model.Dimension * variances.Length;

    /// <summary>Null if the variable is in the model with several columns, or with none.</summary>
    private int? ColumnOf(AdditiveModel model, int variable) =>
        model
            .Terms.SelectMany(term => term.Basis.Cells.Columns)
            .Where(column => table.VariableOfColumn[column] == variable)
            .Distinct()
            .ToArray()
            is [int own]
            ? own
            : null;
}
