using System.Collections.Concurrent;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Trees;

/// <summary>An ellipsoid. Its projection onto some features is the ellipsoid of those rows and columns of its shape.</summary>
internal sealed class EllipseRule : VarProRule
{
    private readonly double[] _center;
    private readonly double[][] _shape;
    private readonly ConcurrentDictionary<ulong, double[][]> _whitenings = new();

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
        if (!symmetric || Whitening(new bool[size]).Length < size)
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

    private double SquaredDistance(ReadOnlySpan<double> values, ReadOnlySpan<bool> released)
    {
        ulong key = 0;
        foreach (bool isReleased in released)
            key = Hashing.Mix(key + (isReleased ? 2UL : 1UL));
        if (!_whitenings.TryGetValue(key, out double[][]? blends))
            _whitenings[key] = blends = Whitening(released.ToArray());
        double distance = 0;
        foreach (double[] blend in blends)
        {
            double along = 0;
            for (int i = 0; i < blend.Length; i++)
                along += released[i] ? 0 : blend[i] * (values[i] - _center[i]);
            distance += along * along;
        }
        return distance;
    }

    /// <summary>The axes along which the shape of the features that are not released is a unit ball.</summary>
    private double[][] Whitening(bool[] released) => Cholesky.Whitening(_center.Length, (i, j) => released[i] ? 0 : _shape[i][j]);
}
