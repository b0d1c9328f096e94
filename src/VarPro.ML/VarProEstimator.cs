using Microsoft.ML;
using Microsoft.ML.Runtime;
using VarPro.ML.Encoders;
using VarPro.ML.Input;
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

    internal VarProEstimator(
        string[] features,
        string? output,
        string label,
        VarProOptions? options,
        string? encoded = null,
        bool masks = false
    )
    {
        ArgumentException.ThrowIfNullOrEmpty(label, "labelColumnName");
        if (features.Length == 0 || Array.Exists(features, string.IsNullOrEmpty))
            throw new VarProException("The list of feature columns is empty or holds an empty name. Name at least one column.");
        _roles = new ColumnRoles(features, output, label, (options ?? new VarProOptions()).Checked()) { Encoded = encoded, Masks = masks };
        _host = ((IHostEnvironment?)_roles.Options.Context)?.Register("VarPro");
        _seed = _roles.Options.Seed ?? _host?.Rand.Next() ?? 1;
    }

    /// <summary>
    /// Reads the data once, ranks the features, and applies the cutoff. Encoding reads the kept columns a few times more.
    /// </summary>
    /// <param name="input">The training data.</param>
    /// <exception cref="VarProException">The data cannot be used; the message says why.</exception>
    public VarProTransformer Fit(IDataView input)
    {
        SelectionRun run = Run(input);
        ColumnMask? mask = RolesFor(input).Masks ? new(input.Schema, _roles.Features) : null;
        if (_roles.Encoded is null)
            return new(run.Result, _roles.Options.ThrowIfNothingSelected, mask);
        VarProResult encoded = run.Result.With(run.Result.Summary with { EncodedAs = _roles.Encoded });
        return new(encoded, _roles.Options.ThrowIfNothingSelected, mask, kept => Encoder(kept, run, input));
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
        if (_roles.Encoded is not null)
            return ColumnEncoding.Shape(_roles.Encoded, _roles.Features[0], inputSchema);
        return _roles.Output is { } output
            ? new MLContext(0)
                .Transforms.FeatureSelection.SelectFeaturesBasedOnCount(output, _roles.Features[0])
                .GetOutputSchema(inputSchema)
            : inputSchema;
    }

    /// <summary>
    /// What is lost without some features, such as those of a paid service: all the features beside all but these, on held-out rows. It is
    /// in the options' metric and for their trainer, or else in this library's skill. The cutoff and the time limit play no part.
    /// </summary>
    /// <param name="input">The training data.</param>
    /// <param name="featureNames">Features, or columns or slots of theirs. A group or a one-hot column goes as a whole.</param>
    /// <exception cref="VarProException">The data cannot be used, or has no such feature.</exception>
    public VarProComparison CostWithout(IDataView input, params string[] featureNames)
    {
        ArgumentNullException.ThrowIfNull(input);
        if (featureNames is not [_, ..] || Array.Exists(featureNames, string.IsNullOrEmpty))
            throw new VarProException("The list of features to do without is empty or holds an empty name. Name at least one.");
        VarProOptions options = _roles.Options with { Without = [.. featureNames], TimeLimit = null };
        return Selector.CostWithout(input, RolesFor(input) with { Options = options }, _seed);
    }

    private FittedEncoder Encoder(IEnumerable<string> kept, SelectionRun run, IDataView input)
    {
        RawColumn[] columns = run.Data.Survey(input, [.. _roles.Features.Intersect(kept)], _roles.Options, _seed);
        return FittedEncoder.Of(_roles.Encoded!, columns, input, _seed).Steadied(run.Result.Task, input, run.Result.Rows);
    }

    private ColumnRoles RolesFor(IDataView input) => _roles with { Masks = _roles.Masks || TrainerInput.ReadsColumns(_roles, input) };

    internal SelectionRun Run(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        SelectionRun run = Selector.Run(input, RolesFor(input), _seed);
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
