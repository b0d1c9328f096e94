using VarPro.ML.Data;
using VarPro.ML.Guidance;
using VarPro.ML.Running;

namespace VarPro.ML.Importance;

internal sealed record Trend(LassoTerm Term, int Output, double Z);

/// <summary>
/// The simplest rules have one condition, and releasing them gives the whole table. Summed over a column's thresholds their
/// differences are its rank trend, which needs no fitting and so can use every row. That matters when rows are few.
/// </summary>
internal sealed class Standouts
{
    private const double MedianOfNoise = 0.6745,
        SmallestNotable = 1.5,
        SharedTrend = 2;

    // The robust z runs a little low for a real trend, and should bind only where the quick one is inflated.
    private const double RobustAllowance = 1.15;

    // With very few columns, a trend must still stand out as if there were this many.
    private const int FewestTests = 8;

    private readonly double[]?[] _qValues;
    private readonly Trend?[] _leading;
    private readonly double[] _apart;

    public Standouts(BinnedTable table, LassoTerm[] terms, float[][] outputs, ChainScores chains, FitContext context)
    {
        context.BeginStage("Comparing trends");
        (_qValues, _leading, _apart) = (new double[table.Variables][], new Trend?[table.Variables], new double[table.Variables]);
        int[] released =
        [
            .. Enumerable.Range(0, terms.Length).Where(term => chains.WasReleased(table.VariableOfColumn[terms[term].Column])),
        ];
        var scratch = new float[context.Threads][];
        for (int output = 0; output < outputs.Length && released.Length > 0; output++)
        {
            double[] z = Trends.Quick(table, terms, outputs[output], context);
            // When most columns share a trend, as correlated ones do, a column must stand out from them.
            double usual = Indices.Median(z),
                crowd = Math.Max(1, usual / MedianOfNoise);
            int[] notable = Array.FindAll(released, term => z[term] > SmallestNotable * crowd);
            var p = new double[notable.Length];
            context.ForEach(
                notable.Length,
                (index, worker) =>
                {
                    double robust = Trends.Robust(
                        table,
                        Trends.ValuesOf(terms[notable[index]], scratch[worker] ??= new float[table.Rows]),
                        outputs[output]
                    );
                    p[index] = 2 * Probabilities.NormalTail(Math.Min(z[notable[index]], RobustAllowance * robust) / crowd);
                },
                reportProgress: false
            );

            double[] q = Probabilities.QValues(p, tests: Math.Max(FewestTests, terms.Length) * (double)outputs.Length);
            for (int index = 0; index < notable.Length; index++)
            {
                double[] cells = _qValues[table.VariableOfColumn[terms[notable[index]].Column]] ??= [
                    .. Enumerable.Repeat(1.0, outputs.Length + 1),
                ];
                (cells[output], cells[^1]) = (Math.Min(cells[output], q[index]), Math.Min(cells[^1], q[index]));
            }
            double scatter = Math.Max(0.05, Indices.Median(Array.ConvertAll(z, value => Math.Abs(value - usual))) / MedianOfNoise);
            foreach (int term in released)
            {
                int variable = table.VariableOfColumn[terms[term].Column];
                _leading[variable] = _leading[variable]?.Z >= z[term] ? _leading[variable] : new Trend(terms[term], output, z[term]);
                // A column with far less trend than the crowd is not one of it, and may be plain noise.
                if (usual > SharedTrend && z[term] > usual / 2)
                    _apart[variable] = Math.Max(_apart[variable], Math.Abs(z[term] - usual) / scatter);
            }
            context.Advance((output + 1.0) / outputs.Length);
        }
    }

    /// <summary>The Benjamini-Hochberg q-value of the variable's trend, for one output or for the best of them.</summary>
    public double QValue(int variable, int output) => _qValues[variable]?[output] ?? 1;

    /// <summary>When most variables share a trend, how many of their standard deviations this one lies from it; else zero.</summary>
    public double Apart(int variable) => _apart[variable];

    /// <summary>The variable's strongest trend; null if it has none, or no chain released it.</summary>
    public Trend? Leading(int variable) => _leading[variable];
}
