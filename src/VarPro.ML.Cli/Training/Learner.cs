using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Cli.Training;

/// <summary>The columns that a trainer reads.</summary>
internal sealed record TrainerColumns(string Label, string Features, string? Weight)
{
    /// <summary>As settings of a trainer's options.</summary>
    public string?[] Code =>
        [
            $"LabelColumnName = {CSharpText.Literal(Label)}",
            $"FeatureColumnName = {CSharpText.Literal(Features)}",
            Weight is null ? null : $"ExampleWeightColumnName = {CSharpText.Literal(Weight)}",
        ];
}

/// <summary>A kind of trainer with its settings: as ML.NET's estimator for each form of the label, and as C#.</summary>
internal abstract record Learner
{
    /// <summary>What the table of trials calls it.</summary>
    public abstract string Name { get; }

    /// <summary>Its score for two classes times this is the log-odds.</summary>
    public abstract double LogOddsOfScore { get; }

    /// <summary>The settings that one fit can try, as it passes them on its way to these.</summary>
    public abstract Learner[] Stages { get; }

    /// <summary>The settings for the last model, which has more rows than a fold's.</summary>
    public virtual Learner ForAllRows() => this;

    /// <summary>A sentence with no full stop.</summary>
    public abstract string Describe(LabelForm form);

    public abstract RecipeStep ForNumbers(TrainerColumns columns, bool isNeverNegative);

    public abstract RecipeStep ForTwoClasses(TrainerColumns columns);

    public abstract IEstimator<ITransformer> OneAgainstAll(MLContext ml, TrainerColumns columns);

    /// <summary>By stage, then row: the log-odds, the log of the mean, or else the centred number.</summary>
    /// <param name="model">What one of these trainers fitted, without its calibrator.</param>
    /// <param name="rows">The rows.</param>
    /// <param name="factor">Multiplies the model's own score.</param>
    public abstract float[][] Scores(object model, VBuffer<float>[] rows, double factor);
}
