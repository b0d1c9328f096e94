using System.Collections.Concurrent;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Importance;

/// <summary>
/// One weighted least-squares problem. Its outputs are rotated so that their residuals are uncorrelated and their chi-squares
/// add up.
/// </summary>
internal sealed record Response
{
    private readonly ConcurrentDictionary<Basis, double[][]> _moments = new();
    private readonly float[][] _weighted;

    private Response(Bases bases, float[][] values, double[] designEffects)
    {
        Bases = bases;
        Values = values;
        DesignEffects = designEffects;
        bool isEven = Table.Weights.AsSpan().IndexOfAnyExcept(1) < 0;
        _weighted = isEven ? values : Array.ConvertAll(values, value => Kernels.Times(value, Table.Weights));
        TotalSquares = [.. values.Select((value, output) => Kernels.Dot(value, _weighted[output]))];
    }

    /// <summary>The bases under this problem's weights.</summary>
    public Bases Bases { get; }

    /// <summary>For a Newton step, the linear predictor that it starts from; otherwise empty.</summary>
    public float[] Predictor { get; init; } = [];

    /// <summary>For a Newton step, the mean that was taken from the working response.</summary>
    public float Intercept { get; init; }

    /// <summary>For a Newton step, the variance that the likelihood implies; null when the residuals must give it.</summary>
    public double? KnownVariance { get; init; }

    public BinnedTable Table => Bases.Table;

    /// <summary>By rotated output, then row.</summary>
    public float[][] Values { get; }

    public double[] TotalSquares { get; }

    /// <summary>How much uneven weights raise the variance of a weighted sum.</summary>
    public double[] DesignEffects { get; }

    /// <summary>Rotates the outputs by Gram and Schmidt's process on their residuals. One that the others determine is left out.</summary>
    /// <param name="bases">The bases, and with them the weights.</param>
    /// <param name="outputs">Outputs of weighted mean zero. The first is kept, and must not change.</param>
    /// <param name="fitted">Their fitted values; null for none.</param>
    public static Response Of(Bases bases, float[][] outputs, float[][]? fitted)
    {
        using VectorPool.Loan loan = bases.Table.Borrow();
        var rotated = new List<(float[] Value, float[] Residual, float[] Weighted)>();
        for (int output = 0; output < outputs.Length; output++)
        {
            float[] value = output == 0 ? outputs[0] : [.. outputs[output]];
            float[] residual = loan.CopyOf(value);
            float[] product = loan.Singles();
            if (fitted is not null)
                Kernels.AddTo(residual, fitted[output], -1);
            foreach ((float[] earlier, float[] earlierResidual, float[] weighted) in rotated)
            {
                double share =
                    Kernels.Dot(Kernels.Times(residual, bases.Table.Weights, product), weighted) / Math.Max(
                        Kernels.Dot(weighted, weighted),
                        1e-30
                    );
                Kernels.AddTo(value, earlier, -share);
                Kernels.AddTo(residual, earlierResidual, -share);
            }
            if (output == 0 || Kernels.Dot(value, value) > 1e-6 * Kernels.Dot(outputs[output], outputs[output]))
                rotated.Add((value, residual, Kernels.Times(residual, bases.Table.Weights, product)));
        }
        return new Response(
            bases,
            [.. rotated.Select(output => output.Value)],
            [
                .. rotated.Select(output =>
                    Kernels.Dot(output.Weighted, output.Residual) is > 0 and var squares
                        ? Kernels.Dot(output.Weighted, output.Weighted) / squares
                        : 1
                ),
            ]
        );
    }

    /// <summary>By output, the weighted product with each function of the basis.</summary>
    public double[][] Moments(Basis basis) => _moments.GetOrAdd(basis, key => Array.ConvertAll(_weighted, key.Dot));
}
