using static System.FormattableString;

namespace VarPro.ML.Trees;

/// <summary>An ellipsoid. Its projection onto some features is the ellipsoid of those rows and columns of its shape.</summary>
internal sealed class EllipseRule : VarProRule
{
    private readonly double[] _center;
    private readonly double[][] _shape;

    public EllipseRule(string[] features, double[] center, double[][] shape)
        : base(features)
    {
        int size = features.Length;
        if (center.Length != size || shape.Length != size || shape.Any(row => row?.Length != size) || !center.All(double.IsFinite))
        {
            throw new VarProException(
                Invariant($"The ellipse on {string.Join(", ", features)} needs {size} finite centre values and a {size} by {size} shape.")
            );
        }

        (_center, _shape) = ([.. center], [.. shape.Select(row => row.ToArray())]);
        bool symmetric = Enumerable
            .Range(0, size)
            .All(i => Enumerable.Range(0, i).All(j => Math.Abs(shape[i][j] - shape[j][i]) <= 1e-9 * Math.Abs(shape[i][j])));
        if (!symmetric || double.IsNaN(SquaredDistance(center, new bool[size])))
        {
            throw new VarProException(
                $"The shape of the ellipse on {string.Join(", ", features)} is not symmetric and positive definite. "
                    + "Use a covariance matrix, or squared radii on the diagonal."
            );
        }
    }

    public override bool Contains(ReadOnlySpan<double> values, ReadOnlySpan<bool> released) => SquaredDistance(values, released) <= 1;

    public override string ToString() =>
        "in the ellipse around " + string.Join(", ", Features.Select((name, i) => Invariant($"{name} = {_center[i]:G4}")));

    /// <summary>By Cholesky's method on the features that are not released; NaN if the shape is not positive definite.</summary>
    private double SquaredDistance(ReadOnlySpan<double> values, ReadOnlySpan<bool> released)
    {
        int size = _center.Length;
        Span<double> factor = size <= 16 ? stackalloc double[size * (size + 1)] : new double[size * (size + 1)];
        Span<double> solved = factor[(size * size)..];
        double distance = 0;
        for (int i = 0; i < size; i++)
        {
            if (released[i])
                continue;
            double rest = values[i] - _center[i];
            for (int j = 0; j <= i; j++)
            {
                if (released[j])
                    continue;
                double entry = _shape[i][j];
                for (int k = 0; k < j; k++)
                    entry -= factor[i * size + k] * factor[j * size + k];
                factor[i * size + j] = j < i ? entry / factor[j * size + j] : Math.Sqrt(entry);
                rest -= j < i ? factor[i * size + j] * solved[j] : 0;
            }
            solved[i] = rest / factor[i * size + i];
            distance += solved[i] * solved[i];
        }
        return distance;
    }
}
