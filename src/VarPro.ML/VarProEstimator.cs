using Microsoft.ML;
using Microsoft.ML.Runtime;
using VarPro.ML.Reading;
using VarPro.ML.Selection;

namespace VarPro.ML;

/// <summary>
/// Scores features by Variable Priority and drops those that miss the cutoff. Make one with
/// <see cref="VarProCatalog"/>. It keeps no state, so it can be fitted many times and from several threads.
/// </summary>
public sealed class VarProEstimator : IEstimator<VarProTransformer>
{
    private readonly ColumnRoles _roles;
    private readonly IHost? _host;
    private readonly int _seed;

    internal VarProEstimator(string[] features, string? output, string label, VarProOptions? options)
    {
        ArgumentException.ThrowIfNullOrEmpty(label, "labelColumnName");
        if (features.Length == 0 || Array.Exists(features, string.IsNullOrEmpty))
            throw new VarProException("The list of feature columns is empty or holds an empty name. Name at least one column.");
        _roles = new ColumnRoles(features, output, label, (options ?? new VarProOptions()).Checked());
        _host = ((IHostEnvironment?)_roles.Options.Context)?.Register("VarPro");
        _seed = _roles.Options.Seed ?? _host?.Rand.Next() ?? 1;
    }

    /// <summary>Reads the data up to three times, ranks the features, and applies the cutoff.</summary>
    /// <param name="input">The training data.</param>
    /// <exception cref="VarProException">The data cannot be used; the message says why.</exception>
    public VarProTransformer Fit(IDataView input) => new(Score(input), _roles.Options.ThrowIfNothingSelected);

    /// <summary>
    /// Checks the columns before any work. Which whole columns will be dropped is not known until <see cref="Fit"/>, so they
    /// are all still listed.
    /// </summary>
    /// <param name="inputSchema">The shape of the training data.</param>
    /// <exception cref="VarProException">A column is missing or of the wrong type.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        _roles.Check(inputSchema ?? throw new ArgumentNullException(nameof(inputSchema)));
        // SchemaShape.Column has no public constructor, so the stock selector describes the reduced vector.
        return _roles.Output is { } output
            ? new MLContext(0)
                .Transforms.FeatureSelection.SelectFeaturesBasedOnCount(output, _roles.Features[0])
                .GetOutputSchema(inputSchema)
            : inputSchema;
    }

    internal VarProResult Score(IDataView input)
    {
        VarProResult result = Selector.Run(input ?? throw new ArgumentNullException(nameof(input)), _roles, _seed);
        using IChannel? log = _host?.Start("Selection");
        log?.Info(
            MessageSensitivity.Schema,
            "Selected {0} of {1} features from {2} rows: {3}",
            result.Selected.Count,
            result.Features.Count,
            result.Rows,
            DisplayText.List([.. result.Selected.Select(feature => feature.Name)])
        );
        foreach (string warning in result.Warnings)
            log?.Warning(MessageSensitivity.All, "{0}", warning);
        return result;
    }
}
