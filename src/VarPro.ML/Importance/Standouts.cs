using VarPro.ML.Data;
using VarPro.ML.Guidance;
using VarPro.ML.Running;

namespace VarPro.ML.Importance;

/// <summary>
/// The simplest rules have one condition, and releasing them gives the whole table. Summed over a column's thresholds their
/// differences are its rank trend, which needs no fitting and so can use every row. That matters when rows are few.
/// </summary>
internal sealed class Standouts
{
    private const int MostRivals = 24;
    private const double MedianOfNoise = 0.6745;

    private readonly double[]?[] _z;
    private readonly double[] _rivalMove;
    private readonly int _outputs;

    public Standouts(BinnedTable table, LassoTerm[] terms, float[][] outputs, ChainScores chains, FitContext context)
    {
        context.BeginStage("Comparing trends");
        (_z, _rivalMove, _outputs, Tests) = (new double[table.Variables][], new double[table.Variables], outputs.Length, Math.Max(1, terms.Length));
        var leading = new LassoTerm?[table.Variables];
        var scratch = new float[context.Threads][];
        for (int output = 0; output < outputs.Length && terms.Length > 0; output++)
        {
            double[] z = Trends.Quick(table, terms, outputs[output], context);
            // When most columns share a trend, as correlated ones do, a column must stand out from them.
            double crowd = Math.Max(1, z.Order().ElementAt((z.Length - 1) / 2) / MedianOfNoise);
            int[] notable = [.. Enumerable.Range(0, z.Length).Where(term => z[term] > 2 * crowd && chains.WasReleased(table.VariableOfColumn[terms[term].Column]))];
            context.ForEach(notable.Length, (index, worker) => z[notable[index]] = Math.Min(z[notable[index]],
                Lab.Get("rb", 1) * Trends.Robust(table, Trends.ValuesOf(terms[notable[index]], scratch[worker] ??= new float[table.Rows]), outputs[output])), reportProgress: false);
            for (int term = 0; term < terms.Length; term++)
            {
                int variable = table.VariableOfColumn[terms[term].Column];
                if (!chains.WasReleased(variable))
                    continue;
                double[] cells = _z[variable] ??= new double[_outputs + 1];
                cells[output] = Math.Max(cells[output], z[term] / crowd);
                if (cells[output] > cells[_outputs])
                    (cells[_outputs], leading[variable]) = (cells[output], terms[term]);
            }
            context.Advance(0.5 * (output + 1) / outputs.Length);
        }
        FindRivals(table, leading, chains, context);
    }

    /// <summary>How many trends were compared for each output.</summary>
    public int Tests { get; }

    /// <summary>The variable's trend as a z statistic, for one output or for the best of them.</summary>
    public double Z(int variable, int output) => _z[variable]?[output] ?? 0;

    /// <summary>How far that is above the largest that noise alone would be expected to give.</summary>
    public double Excess(int variable, int output) => Z(variable, output) - Math.Sqrt(2 * Math.Log(Math.Max(8, Tests) * (double)_outputs));

    /// <summary>The largest move of another variable, times its squared correlation with this one: what this one could be borrowing.</summary>
    public double RivalMove(int variable) => _rivalMove[variable];

    private void FindRivals(BinnedTable table, LassoTerm?[] leading, ChainScores chains, FitContext context)
    {
        int[] released = [.. Enumerable.Range(0, table.Variables).Where(variable => leading[variable] is not null)];
        double[] moves = Array.ConvertAll(released, variable => chains.Evidence(variable, _outputs).Move);
        int[] rivals = [.. Indices.Descending(moves).Take(MostRivals)];
        var borrowed = new double[rivals.Length][];
        var scratch = new float[context.Threads][];
        context.ForEach(rivals.Length, (index, worker) =>
        {
            int rival = rivals[index];
            float[] values = Trends.ValuesOf(leading[released[rival]]!, scratch[worker] ??= new float[table.Rows]);
            borrowed[index] = new double[released.Length];
            for (int other = 0; other < released.Length; other++)
            {
                double shared = Math.Pow(leading[released[other]]!.Dot(values) / table.Rows, 2);
                // Smaller correlations than this arise by chance.
                borrowed[index][other] = other != rival && shared > 12.0 / table.Rows ? shared * moves[rival] : 0;
            }
            context.Advance(0.5 + 0.5 * index / rivals.Length);
        }, reportProgress: false);
        foreach (double[] fromRival in borrowed)
        {
            for (int other = 0; other < released.Length; other++)
                _rivalMove[released[other]] = Math.Max(_rivalMove[released[other]], fromRival[other]);
        }
    }
}
