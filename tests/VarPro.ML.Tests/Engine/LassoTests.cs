using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Support;
using static VarPro.ML.Tests.Support.RandomTables;

namespace VarPro.ML.Tests.Engine;

public class LassoTests
{
    [Fact]
    public void TheSolutionMeetsTheOptimalityConditions() => ForSeeds(30, random =>
        {
            BinnedTable table = Table(random, random.Next(60, 200), 12);
            LinearTerm[] terms = LinearTerm.Of(table);
            double[][] x = Array.ConvertAll(terms, term => Array.ConvertAll(term.Values(new float[table.Rows]), value => (double)value));
            float[] y = [.. Enumerable.Range(0, table.Rows).Select(row => (float)(x[0][row] - x[^1][row] + random.Normal()))];
            const double penalty = 0.08;
            var path = new LassoPath(terms, y, table.Weights, default);

            path.Solve(penalty);

            double[] beta = path.Coefficients();
            int[] rows = Indices.Upto(table.Rows);
            float[] residual = Array.ConvertAll(rows, row => (float)(y[row] - beta.Select((value, term) => value * x[term][row]).Sum()));
            double intercept = table.Mean(rows, residual);
            Assert.Contains(beta, value => value != 0);
            for (int term = 0; term < terms.Length; term++)
            {
                double gradient = table.Mean(rows, Array.ConvertAll(rows, row => (float)(x[term][row] * (residual[row] - intercept))));
                if (beta[term] == 0)
                    Assert.InRange(Math.Abs(gradient), 0, 1.03 * penalty);
                else
                    Assert.Equal(Math.Sign(beta[term]) * penalty, gradient, 0.03 * penalty);
            }
        });

    [Fact]
    public void CrossValidationKeepsSignalAndShrinksNoise()
    {
        Random random = Draws.For("lasso", 1);
        BinnedColumn[] columns = Draws.Repeat(30, () =>
            BinnedColumn.Dense(BinScale.Numeric("x", [1, 2, 3, 4]), Draws.Repeat(1000, () => (byte)random.Next(1, 6)))
        );
        var table = new BinnedTable(1000, columns, Indices.Upto(30), 30)
        {
            Weights = Draws.Repeat(1000, () => 1f),
            Units = RowUnits.SingleRows(1000),
        };
        // The bins have variance 2, so the standardised coefficients are 1 and -0.5.
        float[] y =
        [
            .. Enumerable
                .Range(0, 1000)
                .Select(row => (float)((columns[0].Bins[row] - 0.5 * columns[1].Bins[row]) / Math.Sqrt(2) + random.Normal())),
        ];

        (double[] beta, double unexplained) = CrossValidatedLasso.Fit(table, LinearTerm.Of(table), y, new FitContext(1, 2));

        // On unrelated terms a coefficient is the true one less the penalty, which starts at 1 and falls by 0.3 a step.
        static double Mean(double size, int steps) => Enumerable.Range(0, steps).Average(step => Math.Max(0, size - Math.Pow(0.7, step)));
        Assert.InRange(beta[0], Mean(0.95, 7), Mean(1.05, 12));
        Assert.InRange(-beta[1], Mean(0.45, 7), Mean(0.55, 12));
        Assert.Equal(1 / 2.25, unexplained, 0.05);
        Assert.All(beta[2..], value => Assert.InRange(value, -0.06, 0.06));
        Assert.True(beta.Count(value => value == 0) >= 14);
    }
}
