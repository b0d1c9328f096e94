using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using static System.FormattableString;
using static VarPro.ML.Cli.Training.CSharpText;

namespace VarPro.ML.Cli.Training;

/// <summary>A linear trainer with a ridge penalty. It runs on one thread, as more would change its last digits.</summary>
/// <param name="Penalty">The weight of the squared coefficients, beside the loss summed over the rows.</param>
/// <param name="Rows">About how many rows it learns from. SDCA's penalty is beside the mean loss.</param>
internal sealed record LinearSettings(float Penalty, int Rows) : Learner
{
    private const int MostIterations = 60;
    private const float Tolerance = 1e-4f;

    public override string Name => "A linear model";

    public override double LogOddsOfScore => 1;

    public override Learner[] Stages => [this];

    public override string Describe(LabelForm form) => "It is a linear model, which did better than trees on held-out rows";

    public override RecipeStep ForNumbers(TrainerColumns columns, bool isNeverNegative) =>
        isNeverNegative
            ? new(
                ml =>
                    ml.Regression.Trainers.LbfgsPoissonRegression(
                        new LbfgsPoissonRegressionTrainer.Options
                        {
                            LabelColumnName = columns.Label,
                            FeatureColumnName = columns.Features,
                            ExampleWeightColumnName = columns.Weight,
                            L1Regularization = 0,
                            L2Regularization = Penalty,
                            MaximumNumberOfIterations = MostIterations,
                            NumberOfThreads = 1,
                            OptimizationTolerance = Tolerance,
                        }
                    ),
                Code("ml.Regression", "LbfgsPoissonRegression", columns, Penalty, $"OptimizationTolerance = {Literal(Tolerance)}")
            )
            : new(
                // It shuffles by its context's generator, so it has a context of its own.
                _ =>
                    new MLContext(1).Regression.Trainers.Sdca(
                        new SdcaRegressionTrainer.Options
                        {
                            LabelColumnName = columns.Label,
                            FeatureColumnName = columns.Features,
                            ExampleWeightColumnName = columns.Weight,
                            L1Regularization = 0,
                            L2Regularization = Penalty / Rows,
                            MaximumNumberOfIterations = MostIterations,
                            NumberOfThreads = 1,

                            // The default of 1 diverges under a small penalty.
                            BiasLearningRate = 0,
                        }
                    ),
                Code("new MLContext(1).Regression", "Sdca", columns, Penalty / Rows, "BiasLearningRate = 0", "SdcaRegression")
            );

    public override RecipeStep ForTwoClasses(TrainerColumns columns) =>
        new(
            ml => Binary(ml, columns),
            Code(
                "ml.BinaryClassification",
                "LbfgsLogisticRegression",
                columns,
                Penalty,
                $"OptimizationTolerance = {Literal(Tolerance)}",
                "LbfgsLogisticRegressionBinary"
            )
        );

    public override IEstimator<ITransformer> OneAgainstAll(MLContext ml, TrainerColumns columns) =>
        ml.MulticlassClassification.Trainers.OneVersusAll(Binary(ml, columns), columns.Label, useProbabilities: false);

    public override float[][] Scores(object model, VBuffer<float>[] rows, double factor)
    {
        var linear = (LinearModelParameters)model;
        float[] weights = [.. linear.Weights];
        return [Array.ConvertAll(rows, row => linear.Bias + row.Items().Sum(entry => weights[entry.Key] * entry.Value))];
    }

    private static string Code(string task, string method, TrainerColumns columns, float penalty, string more, string? trainer = null)
    {
        string?[] settings =
        [
            .. columns.Code,
            "L1Regularization = 0",
            $"L2Regularization = {Literal(penalty)}",
            Invariant($"MaximumNumberOfIterations = {MostIterations}"),
            "NumberOfThreads = 1",
            more,
        ];
        return $"{task}.Trainers.{method}(new {trainer ?? method}Trainer.Options{Block(settings.OfType<string>())})";
    }

    private LbfgsLogisticRegressionBinaryTrainer Binary(MLContext ml, TrainerColumns columns) =>
        ml.BinaryClassification.Trainers.LbfgsLogisticRegression(
            new LbfgsLogisticRegressionBinaryTrainer.Options
            {
                LabelColumnName = columns.Label,
                FeatureColumnName = columns.Features,
                ExampleWeightColumnName = columns.Weight,
                L1Regularization = 0,
                L2Regularization = Penalty,
                MaximumNumberOfIterations = MostIterations,
                NumberOfThreads = 1,
                OptimizationTolerance = Tolerance,
            }
        );
}
