using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using VarPro.ML.Support;

namespace VarPro.ML.Evaluation;

/// <summary>A row's terms, each once, and a value for each.</summary>
internal sealed record TermRow(int[] Terms, float[] Values);

/// <summary>
/// Ridge regression on sparse rows by conjugate gradients, for eight outputs at a time. Its time follows the filled entries.
/// </summary>
internal static class SparseRidge
{
    private const int Iterations = 10;

    /// <summary>By output, the prediction for each held-out row. The penalty weighs as much as one row does.</summary>
    /// <param name="growing">The rows to learn from.</param>
    /// <param name="weights">Their weights.</param>
    /// <param name="outputs">Their outputs.</param>
    /// <param name="heldOut">The rows to predict.</param>
    /// <param name="terms">The terms are numbered below this.</param>
    public static float[][] Predict(TermRow[] growing, float[] weights, float[][] outputs, TermRow[] heldOut, int terms)
    {
        List<float[]> predictions = [];
        foreach (float[][] some in outputs.Chunk(Kernels.Lanes))
        {
            (Vector256<float>[] residuals, Vector256<float> mean) = Centred(some, weights);
            Vector256<float>[] coefficients = Solve(growing, weights, residuals, terms);
            float[][] own = Array.ConvertAll(some, _ => new float[heldOut.Length]);
            for (int row = 0; row < heldOut.Length; row++)
            {
                Vector256<float> predicted = mean + Dot(heldOut[row], coefficients);
                for (int lane = 0; lane < own.Length; lane++)
                    own[lane][row] = predicted[lane];
            }
            predictions.AddRange(own);
        }
        return [.. predictions];
    }

    /// <summary>By term, the chi-square of the outputs' means in the rows that have it against the rest.</summary>
    [MethodImpl(Jit.Hot)]
    public static double[] ChiSquares(TermRow[] rows, float[] weights, float[][] outputs, int terms)
    {
        var weightOf = new double[terms];
        for (int row = 0; row < rows.Length; row++)
        {
            foreach (int term in rows[row].Terms)
                weightOf[term] += weights[row];
        }
        double total = Kernels.Sum(weights);
        var chiSquares = new double[terms];
        foreach (float[][] some in outputs.Chunk(Kernels.Lanes))
        {
            Vector256<float>[] centred = Centred(some, weights).Values;
            var sums = new Vector256<float>[terms];
            for (int row = 0; row < rows.Length; row++)
            {
                Vector256<float> weighted = centred[row] * weights[row];
                foreach (int term in rows[row].Terms)
                    sums[term] += weighted;
            }
            for (int term = 0; term < terms; term++)
            {
                for (int lane = 0; lane < some.Length; lane++)
                    chiSquares[term] += sums[term][lane] * sums[term][lane] / (1 + weightOf[term] * (1 - weightOf[term] / total));
            }
        }
        return chiSquares;
    }

    private static (Vector256<float>[] Values, Vector256<float> Mean) Centred(float[][] outputs, float[] weights)
    {
        var lanes = new float[Kernels.Lanes];
        double total = Math.Max(Kernels.Sum(weights), 1e-30);
        float[] means = Array.ConvertAll(outputs, output => (float)(Kernels.Dot(output, weights) / total));
        var values = new Vector256<float>[weights.Length];
        for (int row = 0; row < values.Length; row++)
        {
            for (int lane = 0; lane < outputs.Length; lane++)
                lanes[lane] = outputs[lane][row] - means[lane];
            values[row] = Vector256.Create(lanes, 0);
        }
        means.CopyTo(lanes, 0);
        return (values, Vector256.Create(lanes, 0));
    }

    [MethodImpl(Jit.Hot)]
    private static Vector256<float>[] Solve(TermRow[] rows, float[] weights, Vector256<float>[] outputs, int terms)
    {
        float penalty = (float)rows.Select(row => Kernels.Dot(row.Values, row.Values)).DefaultIfEmpty().Average();
        var coefficients = new Vector256<float>[terms];
        var gradient = new Vector256<float>[terms];
        for (int row = 0; row < rows.Length; row++)
            AddTo(gradient, rows[row], outputs[row] * weights[row]);
        Vector256<float>[] direction = [.. gradient];
        var change = new Vector256<float>[terms];

        // An unused lane, or one that has converged, is all zeros.
        Vector256<float> tiny = Vector256.Create(1e-20f);
        Vector256<float> squares = Dot(gradient, gradient);
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            for (int term = 0; term < terms; term++)
                change[term] = direction[term] * penalty;
            for (int row = 0; row < rows.Length; row++)
                AddTo(change, rows[row], Dot(rows[row], direction) * weights[row]);
            Vector256<float> step = squares / (Dot(direction, change) + tiny);
            for (int term = 0; term < terms; term++)
            {
                coefficients[term] += direction[term] * step;
                gradient[term] -= change[term] * step;
            }
            Vector256<float> previous = squares + tiny;
            squares = Dot(gradient, gradient);
            Vector256<float> carried = squares / previous;
            for (int term = 0; term < terms; term++)
                direction[term] = gradient[term] + direction[term] * carried;
        }
        return coefficients;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Dot(TermRow row, Vector256<float>[] byTerm)
    {
        (int[] terms, float[] values) = row;
        Vector256<float> sum = default;
        for (int entry = 0; entry < terms.Length; entry++)
            sum += byTerm[terms[entry]] * values[entry];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Dot(Vector256<float>[] first, Vector256<float>[] second)
    {
        Vector256<float> sum = default;
        for (int term = 0; term < first.Length; term++)
            sum += first[term] * second[term];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo(Vector256<float>[] byTerm, TermRow row, Vector256<float> multiple)
    {
        (int[] terms, float[] values) = row;
        for (int entry = 0; entry < terms.Length; entry++)
            byTerm[terms[entry]] += multiple * values[entry];
    }
}
