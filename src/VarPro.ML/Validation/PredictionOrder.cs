using VarPro.ML.Running;
using VarPro.ML.Trees;

namespace VarPro.ML.Validation;

/// <summary>The order in which variables are worth keeping for prediction, when only so many can be.</summary>
internal static class PredictionOrder
{
    /// <summary>The scores' order, with the leading variables ranked again by a backward elimination on all the folds' rows.</summary>
    /// <param name="scores">By variable, how much it adds to the others.</param>
    /// <param name="elimination">Fits the models; null to keep the scores' order.</param>
    /// <param name="folds">The folds.</param>
    /// <param name="workers">The table and the fit.</param>
    public static int[] Of(double[] scores, Elimination? elimination, Folds folds, WorkerPool workers)
    {
        workers.Context.BeginStage("Ordering features for prediction");
        int[] order = Array.FindAll(Indices.Descending(scores), variable => workers.Table.ColumnsOf(variable).Length > 0);
        if (elimination is null)
            return order;
        var everything = new Fold(workers.Table, folds.Rows, [], workers.Context.Random(RandomStream.Elimination, -1));
        int[] leading = [.. order.TakeWhile(variable => scores[variable] > 0).Take(Redundancy.SmallSet)];
        return [.. elimination.Reorder(leading, scores, everything).Union(order)];
    }
}
