using Microsoft.ML;
using Microsoft.ML.Calibrators;
using Microsoft.ML.Trainers;
using Microsoft.ML.Trainers.FastTree;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>Finds the trees inside ML.NET's fitted transformers.</summary>
internal static class TreeModels
{
    /// <summary>A predictor's one ensemble, or one for each class; none if it is not made of trees.</summary>
    public static TreeEnsembleModelParameters[] EnsemblesOf(IPredictionTransformer<object> predictor, int width) =>
        predictor.Model switch
        {
            OneVersusAllModelParameters =>
            [
                .. OneVersusAllModels.Of(predictor, width)
                    .SelectMany(Chains.Flatten)
                    .SelectMany(ofClass => EnsemblesOf((IPredictionTransformer<object>)ofClass, width)),
            ],
            TreeEnsembleModelParameters trees => [trees],
            CalibratedModelParametersBase { SubModel: TreeEnsembleModelParameters trees } => [trees],
            _ => [],
        };

    public static IReadOnlyList<RegressionTreeBase> Trees(TreeEnsembleModelParameters parameters) =>
        parameters switch
        {
            TreeEnsembleModelParametersBasedOnRegressionTree boosted => boosted.TrainedTreeEnsemble.Trees,
            _ => ((TreeEnsembleModelParametersBasedOnQuantileRegressionTree)parameters).TrainedTreeEnsemble.Trees,
        };

    /// <summary>With nothing to split on, LightGbm still writes a stump, of gain zero.</summary>
    public static bool HasSplits(RegressionTreeBase tree) => tree.NumberOfNodes > 1 || (tree.NumberOfNodes == 1 && tree.SplitGains[0] != 0);
}
