using Microsoft.ML;
using Microsoft.ML.Calibrators;
using Microsoft.ML.Trainers.FastTree;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>Finds the trees inside ML.NET's fitted transformers.</summary>
internal static class TreeModels
{
    public static TreeEnsembleModelParameters ParametersOf(ITransformer transformer)
    {
        object? model = Predictor(transformer)?.Model;
        if (model is CalibratedModelParametersBase calibrated)
            model = calibrated.SubModel;
        return model as TreeEnsembleModelParameters
            ?? throw new VarProException(
                $"Rules cannot be read from a {(model ?? transformer).GetType().Name}. "
                    + "Use a FastTree, FastTreeTweedie, FastForest or LightGbm model for "
                    + "regression, ranking or two classes. ML.NET hides the trees of a multiclass (one-versus-all) model: use VarProRules.FastTree instead."
            );
    }

    /// <summary>Null for a last predictor that does not say how wide its input is.</summary>
    public static int? InputWidth(ITransformer transformer) =>
        (
            (Predictor(transformer) as ISingleFeaturePredictionTransformer<object>)?.FeatureColumnType
            as Microsoft.ML.Data.VectorDataViewType
        )?.Size;

    public static IReadOnlyList<RegressionTreeBase> Trees(TreeEnsembleModelParameters parameters) =>
        parameters switch
        {
            TreeEnsembleModelParametersBasedOnRegressionTree boosted => boosted.TrainedTreeEnsemble.Trees,
            _ => ((TreeEnsembleModelParametersBasedOnQuantileRegressionTree)parameters).TrainedTreeEnsemble.Trees,
        };

    /// <summary>With nothing to split on, LightGbm still writes a stump, of gain zero.</summary>
    public static bool HasSplits(RegressionTreeBase tree) => tree.NumberOfNodes > 1 || (tree.NumberOfNodes == 1 && tree.SplitGains[0] != 0);

    /// <summary>A chain's transformers, up to its last predictor. A calibrator after that does not count as one.</summary>
    public static ITransformer[] Steps(ITransformer transformer)
    {
        ITransformer[] steps = [.. Chains.Flatten(transformer)];
        return steps[..(1 + Array.FindLastIndex(steps, step => step is IPredictionTransformer<object> { Model: not ICalibrator }))];
    }

    private static IPredictionTransformer<object>? Predictor(ITransformer transformer) =>
        Steps(transformer).LastOrDefault() as IPredictionTransformer<object>;
}
