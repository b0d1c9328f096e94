using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using VarPro.ML.Support;

namespace VarPro.ML.Evaluation;

/// <summary>A row's terms, each once, and a value for each.</summary>
internal sealed record TermRow(int[] Terms, float[] Values);

/// <summary>
/// Ridge regression on sparse rows, for eight outputs at a time. Its time follows the filled entries.
/// </summary>
internal static class SparseRidge
{
    /// <summary>By output, the prediction for each held-out row. The penalty weighs as much as one row does.</summary>
    /// <param name="rows">Every row's terms.</param>
    /// <param name="terms">The terms are numbered below this.</param>
    /// <param name="outputs">The outputs.</param>
    /// <param name="fold">The rows to learn from, and those to predict.</param>
    public static float[][] Predict(TermRow[] rows, int terms, float[][] outputs, Fold fold)
    {
        T[] Growing<T>(T[] values) => Array.ConvertAll(fold.Growing, row => values[row]);
        (TermRow[] growing, float[] weights) = (Growing(rows), Growing(fold.Table.Weights));
        TermRow[] heldOut = Array.ConvertAll(fold.HeldOut, row => rows[row]);
        List<float[]> predictions = [];
        foreach (float[][] some in outputs.Select(Growing).Chunk(Kernels.Lanes))
        {
            (Vector256<float>[] residuals, Vector256<float> mean) = Centred(some, weights);
            Span<Vector256<float>> coefficients = ByTerm(Solve(growing, weights, residuals, terms));
            float[][] byLane = Array.ConvertAll(some, _ => new float[heldOut.Length]);
            for (int row = 0; row < heldOut.Length; row++)
            {
                Vector256<float> predicted = mean + Dot(heldOut[row], coefficients);
                for (int lane = 0; lane < byLane.Length; lane++)
                    byLane[lane][row] = predicted[lane];
            }
            predictions.AddRange(byLane);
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

    /// <summary>By term, then lane. The outputs share one matrix, so they are solved as one system.</summary>
    private static float[] Solve(TermRow[] rows, float[] weights, Vector256<float>[] outputs, int terms)
    {
        double penalty = rows.Select(row => Kernels.Dot(row.Values, row.Values)).DefaultIfEmpty().Average();
        var gradient = new float[terms * Kernels.Lanes];
        for (int row = 0; row < rows.Length; row++)
            AddTo(ByTerm(gradient), rows[row], outputs[row] * weights[row]);
        return ConjugateGradients.Solve(gradient, penalty, (direction, sums) => Multiply(rows, weights, ByTerm(direction), ByTerm(sums)));
    }

    private static Span<Vector256<float>> ByTerm(float[] values) => MemoryMarshal.Cast<float, Vector256<float>>(values.AsSpan());

    [MethodImpl(Jit.Hot)]
    private static void Multiply(TermRow[] rows, float[] weights, Span<Vector256<float>> direction, Span<Vector256<float>> sums)
    {
        for (int row = 0; row < rows.Length; row++)
            AddTo(sums, rows[row], Dot(rows[row], direction) * weights[row]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Dot(TermRow row, Span<Vector256<float>> byTerm)
    {
        (int[] terms, float[] values) = row;
        Vector256<float> sum = default;
        for (int entry = 0; entry < terms.Length; entry++)
            sum += byTerm[terms[entry]] * values[entry];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo(Span<Vector256<float>> byTerm, TermRow row, Vector256<float> multiple)
    {
        (int[] terms, float[] values) = row;
        for (int entry = 0; entry < terms.Length; entry++)
            byTerm[terms[entry]] += multiple * values[entry];
    }
}
