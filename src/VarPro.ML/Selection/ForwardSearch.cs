using VarPro.ML.Evaluation;
using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Selection;

/// <summary>
/// Adds variables one at a time, each the one that gains most for its cost beside those before it. Only a few are tried at each step: the
/// next in a first order, and those that go best with what is still unexplained.
/// </summary>
internal sealed class ForwardSearch
{
    private const int Candidates = 2;

    // A variable goes before the next in the first order only if it does better by this many standard errors.
    private const double Lead = 0.5;

    private readonly Evaluator _evaluator;
    private readonly int[] _order;
    private readonly Func<int, double> _costOf;
    private readonly ColumnScreen _screen;
    private readonly FitContext _context;

    /// <param name="evaluator">Scores the sets.</param>
    /// <param name="order">The variables that may be added, in a first order.</param>
    /// <param name="costOf">A variable's cost.</param>
    /// <param name="context">The fit.</param>
    public ForwardSearch(Evaluator evaluator, int[] order, Func<int, double> costOf, FitContext context)
    {
        // What is free goes by its gain, before all that is not.
        (_evaluator, _order, _costOf, _context) = (evaluator, order, variable => Math.Max(costOf(variable), 1e-100), context);
        BinnedTable table = evaluator.Folds.AsHeldOut().Keeping(order);
        _screen = new ColumnScreen(evaluator.Folds.HasValidationRows ? table.Among(evaluator.Folds.Rows) : table);
    }

    /// <summary>The best variable to add to some others; null if none is allowed.</summary>
    /// <param name="chosen">The others.</param>
    /// <param name="isAllowed">Whether a variable may be added.</param>
    /// <param name="needsProof">Whether one must be shown to gain before it is.</param>
    public int? Next(int[] chosen, Func<int, bool> isAllowed, Func<int, bool> needsProof)
    {
        int[] open = [.. _order.Except(chosen).Where(isAllowed)];
        if (open.Length == 0 || (open is [var only] && !needsProof(only)))
            return open.Length == 0 ? null : open[0];
        double[] screened = _screen.Table.SumByVariable(_screen.Test(_evaluator.Residuals(chosen), _context));
        IEnumerable<int> Best(Func<int, double> merit) => open.OrderByDescending(merit).Take(Candidates);
        IEnumerable<int> tried =
            open.Take(Candidates).Union(Best(each => screened[each])).Union(Best(each => screened[each] / _costOf(each)));

        Score With(int variable) => _evaluator.Score([.. chosen, variable]);
        SkillLoss GainOf(int variable) => _evaluator.LossOf(_evaluator.Score(chosen), With(variable));
        int[] eligible = [.. tried.Where(each => !needsProof(each) || (GainOf(each) is var gain && gain.Loss > 2 * gain.StandardError))];
        double Margin(int variable) => Lead * _evaluator.LossOf(With(eligible[0]), With(variable)).StandardError;
        double Merit(int variable) => Math.Max(0, GainOf(variable).Loss - Margin(variable)) / _costOf(variable);
        return eligible.Length == 0 ? null : eligible.MaxBy(Merit);
    }
}
