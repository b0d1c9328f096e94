using VarPro.ML.Trees;

namespace VarPro.ML;

/// <summary>A region of some numeric features that knows its released regions. Derive from it to bring any kind of rule.</summary>
public abstract class VarProRule
{
    /// <summary>Creates a rule.</summary>
    /// <param name="features">The distinct names of the numeric features that it reads.</param>
    protected VarProRule(IEnumerable<string> features)
    {
        ArgumentNullException.ThrowIfNull(features);
        Features = [.. features];
        if (Features.Count == 0 || Features.Distinct().Count() < Features.Count)
            throw new VarProException($"A rule reads the features [{string.Join(", ", Features)}]. Name at least one, and each only once.");
    }

    /// <summary>The features that the rule reads, in the order that <see cref="Contains"/> receives them.</summary>
    public IReadOnlyList<string> Features { get; }

    /// <summary>The half-space where the sum of coefficient times feature is at most a bound.</summary>
    /// <param name="bound">The largest sum inside the region.</param>
    /// <param name="terms">Each feature's coefficient, and the range that it is free to take when released.</param>
    public static VarProRule Hyperplane(double bound, params (string Feature, double Coefficient, double Min, double Max)[] terms) =>
        new HyperplaneRule(bound, terms ?? throw new ArgumentNullException(nameof(terms)));

    /// <summary>The ellipse or ellipsoid (x - center)' shape⁻¹ (x - center) ≤ 1. Releasing a feature projects it onto the others.</summary>
    /// <param name="features">The features, x.</param>
    /// <param name="center">One coordinate for each feature.</param>
    /// <param name="shape">Symmetric and positive definite. An upright ellipse has its squared radii on the diagonal.</param>
    public static VarProRule Ellipse(string[] features, double[] center, double[][] shape) =>
        new EllipseRule(
            features,
            center ?? throw new ArgumentNullException(nameof(center)),
            shape ?? throw new ArgumentNullException(nameof(shape))
        );

    /// <summary>
    /// Whether some values of the released features put the row in the region. It is called from several threads.
    /// </summary>
    /// <param name="values">The row's value of each of <see cref="Features"/>; NaN where missing.</param>
    /// <param name="released">Which of them are released. All false asks about the region itself.</param>
    public abstract bool Contains(ReadOnlySpan<double> values, ReadOnlySpan<bool> released);

    /// <summary>The rule in words, as results and reports show it.</summary>
    public override string ToString() => $"{GetType().Name} on {string.Join(", ", Features)}";
}
