using Microsoft.ML;
using static VarPro.ML.Cli.Training.CSharpText;
using static VarPro.ML.Cli.Training.RecipeStep;

namespace VarPro.ML.Cli.Training;

/// <summary>The pipeline after the encoding. ML.NET can export every step of it to ONNX.</summary>
internal sealed class ModelRecipe
{
    public const string ClassColumn = "PredictedClass";

    private readonly RecipeStep[] _steps;
    private readonly Learner _learner;
    private readonly TrainerColumns _columns;

    /// <param name="encoding">The steps before.</param>
    /// <param name="form">The label.</param>
    /// <param name="learner">The trainer.</param>
    /// <param name="columns">The vector, the weight, and a name for the pipeline's own copy of the label.</param>
    /// <param name="calibration">Null for numbers.</param>
    /// <param name="threshold">Null to predict the likeliest class.</param>
    /// <param name="positive">Of two classes, the one whose probability is given.</param>
    public ModelRecipe(
        Encoding encoding,
        LabelForm form,
        Learner learner,
        TrainerColumns columns,
        Calibration? calibration,
        Threshold? threshold,
        string? positive
    )
    {
        (Encoding, Form, Positive, _learner, _columns) = (encoding, form, positive, learner, columns);
        _steps = calibration is null
            ? ForNumbers()
            : [.. ForClasses(calibration, threshold), .. Probabilities(calibration, threshold)];
    }

    public Encoding Encoding { get; }

    public LabelForm Form { get; }

    public IEnumerable<string> Code => Encoding.Code.Concat(_steps.Select(step => step.Code));

    public string? Positive { get; }

    /// <summary>The type of ML.NET's metrics for the task, and the call that gives them.</summary>
    public (string Metrics, string Call) Evaluator =>
        Positive is not null ? ("CalibratedBinaryClassificationMetrics", Evaluate("BinaryClassification", Truth, Margin))
        : Form.HasClasses ? ("MulticlassClassificationMetrics", Evaluate("MulticlassClassification", Target))
        : ("RegressionMetrics", Evaluate("Regression", Target));

    private string Truth => Target + "Binary";

    private string Margin => Target + "Margin";

    private string Target => _columns.Label;

    private string LogOdds => Target + "LogOdds";

    /// <summary>The model of the encoding and these steps. Each class's model reads the rows again, so they are cached.</summary>
    public ITransformer Fit(MLContext ml, IDataView rows)
    {
        IDataView encoded = Encoding.Transformer.Transform(rows);
        IEstimator<ITransformer> rest = _steps.Select(step => step.Make(ml)).Aggregate((chain, step) => chain.Append(step));
        return Encoding.Transformer.Append(rest.Fit(Form.Models > 1 ? ml.Data.Cache(encoded) : encoded));
    }

    private static string Evaluate(string task, params string[] columns) =>
        $"ml.{task}.Evaluate(model.Transform(data), {string.Join(", ", columns.Select(Literal))})";

    /// <summary>How far a threshold moves a class's log-odds.</summary>
    private static float Move(Threshold? threshold, string name) =>
        name == threshold?.Class ? (float)Math.Log(1 / threshold.Probability - 1) : 0;

    private float SlopeOf(Calibration calibration) => (float)(calibration.Slope * _learner.LogOddsOfScore);

    private RecipeStep[] ForNumbers()
    {
        RecipeStep label = Copy(Target, Encoding.Label.Name);
        RecipeStep trainer = _learner.ForNumbers(_columns, Form.IsNeverNegative);
        if (Form.IsNeverNegative)
            return [label, Scale(Target, 1 / Form.Unit).Preparing(trainer), Scale("Score", Form.Unit)];
        RecipeStep centred = Scale(Target, 1 / Form.Unit).Then(Shift(Target, -Form.Centre));
        return [label, centred.Preparing(trainer), Shift("Score", Form.Centre), Scale("Score", Form.Unit)];
    }

    /// <summary>Leaves a vector of the models' scores. One model serves two classes, and its score stands twice.</summary>
    private RecipeStep[] ForClasses(Calibration calibration, Threshold? threshold)
    {
        RecipeStep trainer = _learner.ForTwoClasses(_columns);
        RecipeStep label = Keys(Target, Encoding.Label.Name, Form.Classes);
        if (Positive is not null)
        {
            // The trainer's outputs could hide the label, so that is read first.
            int positive = Array.IndexOf(Form.Classes, Positive);
            string negative = Form.Classes[1 - positive];
            string isPositive = Target + "IsPositive";
            return
            [
                label,
                Keys(Truth, Encoding.Label.Name, [negative, Positive]),
                IsClass(isPositive, Encoding.Label.Name, Positive).Preparing(_learner.ForTwoClasses(_columns with { Label = isPositive })),
                Concatenate(LogOdds, "Score", "Score"),
                Drop("Probability"),

                // ML.NET's binary evaluator needs a single score, whose sign is the decision, and a single probability.
                Copy(Margin, "Score"),
                Scale(Margin, SlopeOf(calibration)),
                Shift(Margin, (float)(calibration.Offsets[positive] - calibration.Offsets[1 - positive])),
                Probability(Margin),
                .. threshold is null ? [] : new[] { Shift(Margin, Move(threshold, Positive) - Move(threshold, negative)) },
            ];
        }

        var each = new RecipeStep(
            ml => _learner.OneAgainstAll(ml, _columns),
            $"ml.MulticlassClassification.Trainers.OneVersusAll({trainer.Code}, {Literal(Target)}, useProbabilities: false)"
        );
        return [label, each, Concatenate(LogOdds, "Score")];
    }

    /// <summary>
    /// With a threshold, the class is chosen on log-odds that are moved by it, and the probabilities are made afterwards.
    /// </summary>
    private RecipeStep[] Probabilities(Calibration calibration, Threshold? threshold)
    {
        RecipeStep[] calibrated =
        [
            Scale(LogOdds, [.. Form.Classes.Select(name => Positive is null || name == Positive ? SlopeOf(calibration) : 0)]),
            Shift(LogOdds, Array.ConvertAll(calibration.Offsets, offset => (float)offset)),
        ];
        RecipeStep softmax = Softmax(Target, LogOdds, Form.Classes);
        RecipeStep named = NameOfKey(ClassColumn, "PredictedLabel");
        if (threshold is null)
            return [.. calibrated, softmax, named];
        float[] moves = Array.ConvertAll(Form.Classes, name => Move(threshold, name));
        return [.. calibrated, Shift(LogOdds, moves), softmax, named, Shift(LogOdds, Array.ConvertAll(moves, move => -move)), softmax];
    }
}
