using Microsoft.ML;
using Microsoft.ML.Runtime;
using VarPro.ML.Featurizing;
using VarPro.ML.Reading;
using VarPro.ML.Results;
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
    private readonly string? _encoded;

    internal VarProEstimator(string[] features, string? output, string label, VarProOptions? options, string? encoded = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(label, "labelColumnName");
        if (features.Length == 0 || Array.Exists(features, string.IsNullOrEmpty))
            throw new VarProException("The list of feature columns is empty or holds an empty name. Name at least one column.");
        _roles = new ColumnRoles(features, output, label, (options ?? new VarProOptions()).Checked());
        _encoded = encoded;
        _host = ((IHostEnvironment?)_roles.Options.Context)?.Register("VarPro");
        _seed = _roles.Options.Seed ?? _host?.Rand.Next() ?? 1;
    }

    /// <summary>Reads the data once, ranks the features, and applies the cutoff. Encoding reads the kept columns a few times more.</summary>
    /// <param name="input">The training data.</param>
    /// <exception cref="VarProException">The data cannot be used; the message says why.</exception>
    public VarProTransformer Fit(IDataView input)
    {
        SelectionRun run = Run(input);
        if (_encoded is null)
            return new(run.Result, _roles.Options.ThrowIfNothingSelected);
        ResultSummary summary = run.Result.Summary;
        summary = summary with { Settings = new(summary.Settings) { [ResultSummary.EncodedSetting] = _encoded } };
        return new(run.Result.With(summary, run.Result.Features), _roles.Options.ThrowIfNothingSelected, kept => Encoder(kept, run, input));
    }

    /// <summary>
    /// Checks the columns before any work. Which whole columns will be dropped is not known until <see cref="Fit"/>, so they
    /// are all still listed.
    /// </summary>
    /// <param name="inputSchema">The shape of the training data.</param>
    /// <exception cref="VarProException">A column is missing or of the wrong type.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        _roles.Check(inputSchema ?? throw new ArgumentNullException(nameof(inputSchema)));

        // SchemaShape.Column has no public constructor, so stock estimators describe the new vector.
        if (_encoded is not null)
        {
            SchemaShape.Column first = inputSchema.Last(column => column.Name == _roles.Features[0]);
            RawColumn[] columns = [new(first.Name, first.ItemType, first.IsKey)];
            List<EncodingStep> steps = ColumnEncoding.Steps(_encoded, columns, inputSchema.Select(column => column.Name));
            return ColumnEncoding.Estimator(new MLContext(0), steps).GetOutputSchema(inputSchema);
        }
        return _roles.Output is { } output
            ? new MLContext(0)
                .Transforms.FeatureSelection.SelectFeaturesBasedOnCount(output, _roles.Features[0])
                .GetOutputSchema(inputSchema)
            : inputSchema;
    }

    private FittedEncoder Encoder(IEnumerable<string> kept, SelectionRun run, IDataView input)
    {
        RawColumn[] columns = run.Survey(input, [.. _roles.Features.Intersect(kept)]);
        List<EncodingStep> steps = ColumnEncoding.Steps(_encoded!, columns, input.Schema.Select(column => column.Name));
        return new FittedEncoder(ColumnEncoding.Estimator(new MLContext(_seed), steps).Fit(input), columns);
    }

    internal SelectionRun Run(IDataView input)
    {
        SelectionRun run = Selector.Run(input ?? throw new ArgumentNullException(nameof(input)), _roles, _seed);
        VarProResult result = run.Result;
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
        return run;
    }
}
