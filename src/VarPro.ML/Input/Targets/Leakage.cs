using static System.FormattableString;

namespace VarPro.ML.Input;

/// <summary>Spots a feature that all but copies the label.</summary>
internal static class Leakage
{
    private const double SuspectShare = 0.97;

    public static IEnumerable<string> Warnings(IEnumerable<int> suspects, InputVariable[] variables, BinnedTable table, float[][] outputs)
    {
        foreach (int variable in suspects)
        {
            if (Of(variable, table, outputs) is { } share)
            {
                yield return Invariant(
                    $"Possible leakage: '{variables[variable].Name}' alone explains {Math.Floor(100 * Math.Min(1, share + 1e-6))}% of the target. "
                ) + "If it is not known before the outcome, leave it out.";
            }
        }
    }

    /// <summary>The share of the label's variance that one of the variable's columns explains, if that is suspiciously high.</summary>
    private static double? Of(int variable, BinnedTable table, float[][] outputs)
    {
        double most = 0;
        for (int column = 0; column < table.OwnColumns; column++)
        {
            if (table.VariableOfColumn[column] == variable && table.Columns[column].SparseRows is null)
                most = Math.Max(most, outputs.Average(output => Explained(table.Columns[column], output, table.Weights)));
        }
        return most >= SuspectShare ? most : null;
    }

    /// <summary>R² of the bin means, adjusted for their number.</summary>
    private static double Explained(BinnedColumn column, float[] output, float[] weights)
    {
        var (sums, totals) = (new double[column.BinCount], new double[column.BinCount]);
        for (int row = 0; row < output.Length; row++)
        {
            sums[column.Bins[row]] += weights[row] * output[row];
            totals[column.Bins[row]] += weights[row];
        }
        double between = sums.Select((sum, bin) => totals[bin] > 0 ? sum * sum / totals[bin] : 0).Sum() / output.Length;
        int freedom = output.Length - column.OccupiedBins;
        return freedom < 5 ? 0 : 1 - (1 - between) * (output.Length - 1) / freedom;
    }
}
