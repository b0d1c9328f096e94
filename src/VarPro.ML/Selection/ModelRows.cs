using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Evaluation;
using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Selection;

/// <summary>What the user's fitted model says of the rows of a fit.</summary>
/// <param name="Scored">Its scores, and the columns that say what they are scores of.</param>
/// <param name="Label">The label that it learned.</param>
internal sealed record ModelRows(StoredRows Scored, string Label)
{
    /// <summary>Whether a model's scores can be compared with the target.</summary>
    public static bool Suits(VarProOptions options, Labels labels) =>
        options is { Target.Kind: TargetKind.Label, QueryColumnName: null } && labels.ValueNames.Length <= 1;

    public static ModelRows Of(ITransformer model, StoredRows rows, string label)
    {
        label = LearnedLabel.Of(model, rows, label);
        string[] wanted = ["Score", "Probability", label];
        return new(
            StoredRows.Of(model.Transform(rows), column => wanted.Contains(column.Name) || column.Type is BooleanDataViewType),
            label
        );
    }

    public ModelRows Among(int[] rows) => this with { Scored = Scored.Among(rows) };

    /// <summary>The model's own score, and what releasing each variable costs it. Null if its scores do not suit the label.</summary>
    public ModelFigures? Figures(Problem problem, CrossValidation validation)
    {
        VarProMetric metric = problem.Options.Metric is { Evaluate: null } asked ? asked : VarProMetric.SkillFor(problem.Target.Task);
        Predictions said;
        try
        {
            said = Predictions(problem.Target, metric);
        }
        catch (VarProException error)
        {
            // The rules of its trees can still tell about another label.
            problem.Workers.Context.Warnings.Add(error.Said + " So there is no score for it.");
            return null;
        }
        return ModelRelease.Measure(said, problem.GivenRules!, metric, validation, problem.Workers);
    }

    /// <param name="target">The target of all the rows.</param>
    /// <param name="metric">The metric that they are for.</param>
    public Predictions Predictions(Target target, VarProMetric metric)
    {
        Predictions said = new ScoredRows(Scored, Label, metric, target, Indices.Upto(Scored.Count)).Read();
        return Array.TrueForAll([.. said.Values, said.Labels ?? []], values => double.IsFinite(Kernels.Sum(values)))
            ? said
            : throw new VarProException(
                $"The model's Score or its label '{Label}' is not a number for some rows. Replace their missing values, or leave them out."
            );
    }
}
