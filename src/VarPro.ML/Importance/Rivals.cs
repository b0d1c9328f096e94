using VarPro.ML.Data;
using VarPro.ML.Guidance;
using VarPro.ML.Running;

namespace VarPro.ML.Importance;

/// <summary>
/// Inside a region a variable still tracks those that it is correlated with, so its release borrows some of their effect.
/// This measures how much each variable could be borrowing from the strongest ones, its rivals.
/// </summary>
internal sealed class Rivals
{
    private const int MostRivals = 24;

    // A squared correlation below this over the number of rows arises by chance.
    private const double ChanceCorrelation = 12;

    // How much more variance a variable must share with a rival than most variables do, to be a possible echo of it.
    private const double CloseTie = 0.25;

    private readonly double[] _borrowed,
        _echoed;

    public Rivals(BinnedTable table, Standouts standouts, float[][] outputs, ChainScores chains, FitContext context)
    {
        context.BeginStage("Comparing correlated features");
        (_borrowed, _echoed) = (new double[table.Variables], new double[table.Variables]);
        int[] released = [.. Enumerable.Range(0, table.Variables).Where(variable => standouts.Leading(variable) is not null)];
        Trend[] trends = Array.ConvertAll(released, variable => standouts.Leading(variable)!);
        double[] moves = Array.ConvertAll(released, variable => chains.Evidence(variable, outputs.Length).Move);
        int[] rivals = Indices.Descending(moves)[..Math.Min(MostRivals, moves.Length)];
        var correlations = new double[rivals.Length][];
        var scratch = new float[context.Threads][];
        context.ForEach(rivals.Length, (index, worker) =>
        {
            float[] values = Trends.ValuesOf(trends[rivals[index]].Term, scratch[worker] ??= new float[table.Rows]);
            correlations[index] = Array.ConvertAll(trends, trend => trend.Term.Dot(values) / table.Rows);
        });

        for (int index = 0; index < rivals.Length; index++)
        {
            int rival = rivals[index];
            double usual = Indices.Median(Array.ConvertAll(correlations[index], r => r * r));
            for (int other = 0; other < released.Length; other++)
            {
                double r = correlations[index][other];
                if (other == rival || r * r < ChanceCorrelation / table.Rows)
                    continue;
                _borrowed[released[other]] = Math.Max(_borrowed[released[other]], r * r * moves[rival]);
                if (
                    r * r - usual > CloseTie
                    && moves[rival] > moves[other]
                    && Explains(trends[rival].Term, trends[other].Term, r, outputs[trends[other].Output])
                )
                {
                    _echoed[released[other]] = Math.Max(_echoed[released[other]], (r * r - usual) * moves[rival]);
                }
            }
        }
    }

    /// <summary>The largest move of a rival, times the share of variance that the variable has in common with it.</summary>
    public double Borrowed(int variable) => _borrowed[variable];

    /// <summary>The same, counting only a close and stronger rival that accounts for the variable's whole trend.</summary>
    public double Echoed(int variable) => _echoed[variable];

    /// <summary>
    /// Whether a clear trend of the term vanishes given the rival, while the rival's survives the term. Of two duplicates,
    /// neither is the echo.
    /// </summary>
    private static bool Explains(LassoTerm rival, LassoTerm term, double correlation, float[] output)
    {
        double own = term.Dot(output) / output.Length;
        double rivals = rival.Dot(output) / output.Length;
        double alone = Math.Abs(own) * Math.Sqrt(output.Length);
        double given = PartialZ(own, rivals);
        return given < Math.Max(3, alone / 10) && alone > 2 * given + 2 && PartialZ(rivals, own) > 2;

        double PartialZ(double first, double second) =>
            Math.Abs(first - correlation * second)
            * Math.Sqrt(output.Length / Math.Max(1e-4, (1 - correlation * correlation) * (1 - second * second)));
    }
}
