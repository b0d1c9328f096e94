using Microsoft.ML.Trainers;
using Microsoft.ML.Trainers.LightGbm;

namespace VarPro.ML.Tests.Support;

/// <summary>Quick trainers that give the same model every time.</summary>
internal static class Trainers
{
    public static IEstimator<ITransformer> Linear(float ridge = 0.01f) =>
        new Fresh(ml =>
            ml.Regression.Trainers.Sdca(
                new SdcaRegressionTrainer.Options
                {
                    NumberOfThreads = 1,
                    L1Regularization = 0,
                    L2Regularization = ridge,
                    MaximumNumberOfIterations = 30,
                    BiasLearningRate = 0,
                    ConvergenceTolerance = 1e-5f,
                }
            )
        );

    public static IEstimator<ITransformer> Logistic(string label = "Label") =>
        new MLContext(1).BinaryClassification.Trainers.LbfgsLogisticRegression(
            new LbfgsLogisticRegressionBinaryTrainer.Options { LabelColumnName = label, NumberOfThreads = 1, L1Regularization = 0 }
        );

    public static IEstimator<ITransformer> LightGbm(string? weight = null) =>
        new MLContext(1).Regression.Trainers.LightGbm(
            new LightGbmRegressionTrainer.Options
            {
                ExampleWeightColumnName = weight,
                NumberOfThreads = 1,
                Seed = 1,
                NumberOfIterations = 40,
                NumberOfLeaves = 8,
                LearningRate = 0.2,
            }
        );

    /// <summary>SDCA draws from its context, so each fit gets a new one.</summary>
    private sealed class Fresh(Func<MLContext, IEstimator<ITransformer>> make) : IEstimator<ITransformer>
    {
        public ITransformer Fit(IDataView input) => make(new MLContext(1)).Fit(input);

        public SchemaShape GetOutputSchema(SchemaShape inputSchema) => make(new MLContext(1)).GetOutputSchema(inputSchema);
    }
}
