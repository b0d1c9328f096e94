using Microsoft.ML;
using Microsoft.ML.Trainers.FastTree;
using static VarPro.ML.Cli.Training.CSharpText;
using static VarPro.ML.Cli.Training.RecipeStep;

namespace VarPro.ML.Cli.Training;

/// <summary>The pipeline after the encoding. ML.NET can export every step of it to ONNX.</summary>
internal sealed class ModelRecipe
{
    public const string ClassColumn = "PredictedClass";

    private readonly RecipeStep[] _steps;
    private readonly TreeSettings _trees;
    private readonly TrainerColumns _columns;

    /// <param name="encoding">The steps before.</param>
    /// <param name="form">The label.</param>
    /// <param name="trees">FastTree's settings.</param>
    /// <param name="columns">The vector, the weight, and a name for the pipeline's own copy of the label.</param>
    /// <param name="calibration">Null for numbers.</param>
    /// <param name="threshold">Null to predict the likeliest class.</param>
    public ModelRecipe(
        Encoding encoding,
        LabelForm form,
        TreeSettings trees,
        TrainerColumns columns,
        Calibration? calibration,
        Threshold? threshold
    )
    {
        (Encoding, Form, _trees, _columns) = (encoding, form, trees, columns);
        _steps = calibration is null ? ForNumbers() : [.. ForClasses(), .. Probabilities(calibration, threshold)];
    }

    public Encoding Encoding { get; }

    public LabelForm Form { get; }

    public IEnumerable<string> Code => Encoding.Code.Concat(_steps.Select(step => step.Code));

    private string Target => _columns.Label;

    private string LogOdds => Target + "LogOdds";

    /// <summary>The model of the encoding and these steps. Each class's trees read the rows again, so they are cached.</summary>
    public ITransformer Fit(MLContext ml, IDataView rows)
    {
        IDataView encoded = Encoding.Transformer.Transform(rows);
        IEstimator<ITransformer> rest = _steps.Select(step => step.Make(ml)).Aggregate((chain, step) => chain.Append(step));
        return Encoding.Transformer.Append(rest.Fit(Form.Models > 1 ? ml.Data.Cache(encoded) : encoded));
    }

    private RecipeStep[] ForNumbers()
    {
        RecipeStep label = Copy(Target, Encoding.Label.Name);
        if (Form.IsNeverNegative)
        {
            var tweedie = new RecipeStep(
                ml => ml.Regression.Trainers.FastTreeTweedie(_trees.Options(new FastTreeTweedieTrainer.Options(), _columns)),
                $"ml.Regression.Trainers.FastTreeTweedie({_trees.Code<FastTreeTweedieTrainer.Options>(_columns)})"
            );
            return [label, Scale(Target, 1 / Form.Unit).Preparing(tweedie), Scale("Score", Form.Unit)];
        }
        var trees = new RecipeStep(
            ml => ml.Regression.Trainers.FastTree(_trees.Options(new FastTreeRegressionTrainer.Options(), _columns)),
            $"ml.Regression.Trainers.FastTree({_trees.Code<FastTreeRegressionTrainer.Options>(_columns)})"
        );
        RecipeStep centred = Scale(Target, 1 / Form.Unit).Then(Shift(Target, -Form.Centre));
        return [label, centred.Preparing(trees), Shift("Score", Form.Centre), Scale("Score", Form.Unit)];
    }

    /// <summary>Leaves a vector of the trees' scores. One model serves two classes, and its score stands twice.</summary>
    private RecipeStep[] ForClasses()
    {
        FastTreeBinaryTrainer Trees(MLContext ml) =>
            ml.BinaryClassification.Trainers.FastTree(_trees.Options(new FastTreeBinaryTrainer.Options(), _columns));
        var trees = new RecipeStep(
            Trees,
            $"ml.BinaryClassification.Trainers.FastTree({_trees.Code<FastTreeBinaryTrainer.Options>(_columns)})"
        );
        RecipeStep label = Keys(Target, Encoding.Label.Name, Form.Classes);
        if (Form.Models == 1)
        {
            return
            [
                IsClass(Target, Encoding.Label.Name, Form.Classes[1]).Preparing(trees),
                Concatenate(LogOdds, "Score", "Score"),
                Drop("Probability"),
                label,
            ];
        }

        var each = new RecipeStep(
            ml => ml.MulticlassClassification.Trainers.OneVersusAll(Trees(ml), Target, useProbabilities: false),
            $"ml.MulticlassClassification.Trainers.OneVersusAll({trees.Code}, {Literal(Target)}, useProbabilities: false)"
        );
        return [label, each, Concatenate(LogOdds, "Score")];
    }

    /// <summary>With a threshold, the class is chosen on log-odds that are moved by it, and the probabilities are made afterwards.</summary>
    private RecipeStep[] Probabilities(Calibration calibration, Threshold? threshold)
    {
        float slope = (float)(calibration.Slope * _trees.LogOddsOfScore);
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
