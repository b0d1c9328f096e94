using VarPro.ML.Evaluation;
using VarPro.ML.Support;

namespace VarPro.ML.Selection;

/// <summary>The order that takes no search. The default set is its front, and the path's search starts from it.</summary>
internal static class FirstOrder
{
    public static FeatureOrder Of(Analysis analysis, bool areRulesOurs)
    {
        CrossValidation validation = analysis.Validation!;
        int[] ranked = [.. analysis.Importances.Order().Intersect(validation.Usable)];
        int[][] inFolds = Array.ConvertAll(validation.Orders, int[] (order) => [.. order.Union(ranked)]);

        // Near copies are all clear effects, so the folds' eliminations, which part them, have an equal say in their order.
        IEnumerable<int> clear = FeatureOrder.Consensus([FeatureOrder.Consensus(inFolds), ranked]).Intersect(analysis.Clear);

        // The rest go by importance, or sooner if every fold agrees, as they do on a variable that the rules miss.
        int[][] places = Array.ConvertAll(inFolds, order => Indices.PlacesOf(order, analysis.Importances.ByVariable.Length));
        IEnumerable<int> rest = ranked
            .Select((variable, place) => (Variable: variable, Place: Math.Min(place + 0.5, places.Max(inFold => inFold[variable]))))
            .OrderBy(each => each.Place)
            .Select(each => each.Variable);

        // A variable that other rules never mention must not stand in for a doubtful one, or its absence would go unseen.
        bool IsSure(int variable) =>
            analysis.Importances.ByVariable[variable] is var score
            && (score.IsSure || validation.Folds.HasValidationRows || !(areRulesOurs || score.WasReleased));
        HashSet<int> sure = [.. validation.Usable.Where(IsSure), .. analysis.AlwaysKept];
        return new FeatureOrder([.. clear.Union(rest)], validation.Orders, sure).Through(analysis.AlwaysKept);
    }
}
