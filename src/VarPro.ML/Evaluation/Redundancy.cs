using System.Collections.Concurrent;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Evaluation;

/// <summary>
/// Trees share their gain between near copies, so both would outlast a weaker variable that the model does need. This
/// lowers the gain of the weaker copy. It reads no label, and several threads may use it.
/// </summary>
internal sealed class Redundancy(BinnedTable table)
{
    /// <summary>In a set of up to so many, each variable counts. In a larger one there is room for both of two copies.</summary>
    public const int SmallSet = 14;

    private readonly ConcurrentDictionary<long, double> _squaredCorrelations = new();
    private readonly Dictionary<int, LinearTerm> _termOf = table
        .LinearTerms.Where(term => table.Columns[term.Column].Origin?.Scores is null)
        .DistinctBy(term => term.Column)
        .ToDictionary(term => term.Column);

    /// <summary>Discounts each variable's gain by its closest likeness to a stronger one.</summary>
    public void Discount(int[] variables, double[] gains)
    {
        int[] leading = Array.FindAll(Indices.Descending(gains), place => gains[place] > 0 && TermOf(variables[place]) is not null);
        for (int weaker = 1; weaker < leading.Length; weaker++)
        {
            using VectorPool.Loan loan = table.Borrow();
            float[]? values = null;
            double closest = 0;
            for (int stronger = 0; stronger < weaker; stronger++)
                closest = Math.Max(closest, SquaredCorrelation(variables[leading[weaker]], variables[leading[stronger]], loan, ref values));
            gains[leading[weaker]] *= 1 - Math.Min(1, closest * closest);
        }
    }

    private LinearTerm? TermOf(int variable) => table.ColumnsOf(variable) is [var column] ? _termOf.GetValueOrDefault(column) : null;

    private double SquaredCorrelation(int variable, int other, VectorPool.Loan loan, ref float[]? values)
    {
        long pair = (long)variable << 32 | (uint)other;
        if (_squaredCorrelations.TryGetValue(pair, out double known))
            return known;
        values ??= TermOf(variable)!.Values(loan.Singles());
        return _squaredCorrelations[pair] = Math.Pow(TermOf(other)!.Dot(values) / table.Rows, 2);
    }
}
