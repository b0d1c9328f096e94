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
    public ModelRecipe(
        Encoding encoding,
        LabelForm form,
        Learner learner,
        TrainerColumns columns,
        Calibration? calibration,
        Threshold? threshold
    )
    {
        (Encoding, Form, _learner, _columns) = (encoding, form, learner, columns);
        _steps = calibration is null ? ForNumbers() : [.. ForClasses(), .. Probabilities(calibration, threshold)];
    }

    public Encoding Encoding { get; }

    public LabelForm Form { get; }

    public IEnumerable<string> Code => Encoding.Code.Concat(_steps.Select(step => step.Code));

    private string Target => _columns.Label;

    private string LogOdds => Target + "LogOdds";

    /// <summary>The model of the encoding and these steps. Each class's model reads the rows again, so they are cached.</summary>
    public ITransformer Fit(MLContext ml, IDataView rows)
    {
        IDataView encoded = Encoding.Transformer.Transform(rows);
        IEstimator<ITransformer> rest = _steps.Select(step => step.Make(ml)).Aggregate((chain, step) => chain.Append(step));
        return Encoding.Transformer.Append(rest.Fit(Form.Models > 1 ? ml.Data.Cache(encoded) : encoded));
    }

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
    private RecipeStep[] ForClasses()
    {
        RecipeStep trainer = _learner.ForTwoClasses(_columns);
        RecipeStep label = Keys(Target, Encoding.Label.Name, Form.Classes);
        if (Form.Models == 1)
        {
            return
            [
                IsClass(Target, Encoding.Label.Name, Form.Classes[1]).Preparing(trainer),
                Concatenate(LogOdds, "Score", "Score"),
                Drop("Probability"),
                label,
            ];
        }

        var each = new RecipeStep(
            ml => _learner.OneAgainstAll(ml, _columns),
            $"ml.MulticlassClassification.Trainers.OneVersusAll({trainer.Code}, {Literal(Target)}, useProbabilities: false)"
        );
        return [label, each, Concatenate(LogOdds, "Score")];
    }

    /// <summary>With a threshold, the class is chosen on log-odds that are moved by it, and the probabilities are made afterwards.</summary>
    private RecipeStep[] Probabilities(Calibration calibration, Threshold? threshold)
    {
        float slope = (float)(calibration.Slope * _learner.LogOddsOfScore);
        RecipeStep[] calibrated =
        [
            Scale(LogOdds, [.. Form.Classes.Select((_, own) => own == 0 && Form.Models == 1 ? 0 : slope)]),
            Shift(LogOdds, Array.ConvertAll(calibration.Offsets, offset => (float)offset)),
        ];
        RecipeStep softmax = Softmax(Target, LogOdds, Form.Classes);
        RecipeStep named = NameOfKey(ClassColumn, "PredictedLabel");
        if (threshold is null)
            return [.. calibrated, softmax, named];
        float[] moves = Array.ConvertAll(Form.Classes, name =>
            name == threshold.Class ? (float)Math.Log(1 / threshold.Probability - 1) : 0
        );
        return [.. calibrated, Shift(LogOdds, moves), softmax, named, Shift(LogOdds, Array.ConvertAll(moves, move => -move)), softmax];
    }
}
