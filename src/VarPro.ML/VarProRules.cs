using Microsoft.ML;
using VarPro.ML.Trees;

namespace VarPro.ML;

/// <summary>Where the rules come from.</summary>
public sealed class VarProRules
{
    private readonly string _name;

    private VarProRules(string name) => _name = name;

    /// <summary>This library's guided trees. They are the fastest source, and the most accurate in the benchmarks.</summary>
    public static VarProRules Trees { get; } = new("trees");

    /// <summary>FastTree models that the estimator trains on each split's rule-generation rows.</summary>
    /// <remarks>
    /// Each sees only columns that guidance favours, and at most about 20,000 rows. Of more than 24 outputs, some may go unseen.
    /// </remarks>
    public static VarProRules FastTree { get; } = new("fasttree");

    /// <summary>Rules that exist before the fit; null when they are grown.</summary>
    internal IGivenRules? Given { get; private init; }

    /// <summary>
    /// The rules of a model that you have fitted. Score rows that it was not trained on: their raw columns, or the model's own feature
    /// vector. The result then has <see cref="VarProResult.ModelScore"/>, and each feature a <see cref="VarProFeature.ModelLoss"/>.
    /// </summary>
    /// <remarks>
    /// The rules are the leaves of FastTree, FastForest or LightGbm. For any other model they are those of trees that imitate it.
    /// </remarks>
    /// <param name="model">A trainer's transformer, or a chain that holds one.</param>
    public static VarProRules FromModel(ITransformer model) =>
        new("fitted model") { Given = new FittedModel(model ?? throw new ArgumentNullException(nameof(model))) };

    /// <summary>Your own rules. They may overlap, and should not have been fitted to the rows that score them.</summary>
    /// <param name="rules">One or more rules.</param>
    public static VarProRules From(IEnumerable<VarProRule> rules) =>
        new("custom") { Given = new CustomRules([.. rules ?? throw new ArgumentNullException(nameof(rules))]) };

    /// <summary>The source's name.</summary>
    public override string ToString() => _name;
}
