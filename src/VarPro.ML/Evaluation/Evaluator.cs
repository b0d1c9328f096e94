using VarPro.ML.Support;

namespace VarPro.ML.Evaluation;

/// <summary>
/// How much worse one set of variables predicts than another. It is in units of skill, where 0 is guessing and 1 is perfect.
/// </summary>
internal readonly record struct SkillLoss(double Loss, double StandardError)
{
    /// <summary>A smaller loss does not count as one.</summary>
    public const double Negligible = 0.005;

    public bool IsShownNegligible => Loss + 2 * StandardError < Negligible;

    public bool SeemsReal => Loss - StandardError > Negligible;
}

/// <summary>Scores sets of variables from folds, a learner and a metric. A set is fitted only once.</summary>
internal sealed class Evaluator
{
    private readonly int[] _all;
    private readonly FitContext _context;
    private readonly Dictionary<(int Size, ulong Hash), Predictions[]> _predictions;
    private readonly Dictionary<(int Size, ulong Hash), Score> _scores = [];
    private readonly Dictionary<VarProMetric, Evaluator> _byMetric = [];
    private Score? _none;

    /// <param name="learner">Learns in the metric's folds.</param>
    /// <param name="metric">The metric, bound to the rows that the folds hold out.</param>
    /// <param name="all">The variables that any set is compared with.</param>
    /// <param name="context">The fit.</param>
    public Evaluator(ILearner learner, BoundMetric metric, int[] all, FitContext context)
        : this(learner, metric, all, context, []) { }

    private Evaluator(
        ILearner learner,
        BoundMetric metric,
        int[] all,
        FitContext context,
        Dictionary<(int Size, ulong Hash), Predictions[]> predictions
    ) =>
        (Learner, Metric, _all, _context, _predictions) = (learner, metric, all, context, predictions);

    public ILearner Learner { get; }

    public BoundMetric Metric { get; }

    public Folds Folds => Metric.Folds;

    /// <summary>The score with all the variables.</summary>
    public Score All => Score(_all);

    /// <summary>The score of giving every row the same answer. It is not a number if the metric is the user's own function.</summary>
    public Score None => _none ??= Metric.ScoreGuessing(Predict(InEveryFold(_all)));

    /// <summary>The standard deviation of a numeric label as the learner has it; null if the metric is the user's own function.</summary>
    public double? LabelDeviation => Metric.Metric.Evaluate is null ? By(VarProMetric.RootMeanSquaredError).None.Value : null;

    /// <summary>The sizes of the sets that have been fitted.</summary>
    public IEnumerable<int> FittedSizes => _predictions.Keys.Select(key => key.Size).Distinct();

    /// <summary>What a skill of 1 is worth in the metric.</summary>
    public double SkillUnit => Math.Max(Metric.Metric.WorthOfSkill(All.Value), 1e-300);

    /// <summary>The same models under another metric.</summary>
    public Evaluator By(VarProMetric metric) =>
        metric == Metric.Metric ? this
        : _byMetric.TryGetValue(metric, out Evaluator? known) ? known
        : _byMetric[metric] = new(Learner, new BoundMetric(metric, Folds), _all, _context, _predictions);

    /// <summary>The skill of some sets, by the task's usual metric, and the standard error of its difference from that of all.</summary>
    public (double Skill, double StandardError) SkillOf(int[][] sets)
    {
        Evaluator evaluator = By(VarProMetric.SkillFor(Folds.Target.Task));
        Score score = evaluator.Score(sets);
        return (evaluator.Metric.Metric.SkillOf(score.Value), evaluator.LossOf(score).StandardError);
    }

    /// <summary>The same models, with any further ones fitted under another context.</summary>
    public Evaluator In(FitContext context) => new(Learner, Metric, _all, context, new(_predictions));

    public Score Score(int[] set) => Score(InEveryFold(set));

    /// <param name="sets">By fold, the variables to learn from.</param>
    public Score Score(int[][] sets)
    {
        (int, ulong) key = KeyOf(sets);
        return sets[0].Length == 0 ? None
            : _scores.TryGetValue(key, out Score? known) ? known
            : _scores[key] = Metric.Score(Predict(sets));
    }

    public Predictions[] Predict(int[][] sets)
    {
        (int, ulong) key = KeyOf(sets);
        return _predictions.TryGetValue(key, out Predictions[]? known) ? known : _predictions[key] = Learner.Predict(sets, _context);
    }

    /// <summary>By output, what a model of a set leaves unexplained of each held-out row.</summary>
    public float[][] Residuals(int[] set) =>
        Metric.Residuals(set.Length == 0 ? AnswersWithAll().Guessed() : Metric.Pool(Predict(InEveryFold(set))));

    public Answers AnswersWithAll() => Metric.Pool(Predict(InEveryFold(_all)));

    /// <summary>Whether scoring these sets would take no more fits.</summary>
    public bool HasFitted(int[][] sets) => sets[0].Length == 0 || _predictions.ContainsKey(KeyOf(sets));

    /// <summary>Takes the predictions of models that were fitted elsewhere by the same learner.</summary>
    public void Remember(int[][] sets, Predictions[] predictions) => _predictions[KeyOf(sets)] = predictions;

    /// <summary>How far a score falls short of another on the same rows, or else of the score with all the variables.</summary>
    public SkillLoss LossOf(Score score, Score? other = null) =>
        new(Metric.Sign * ((other ??= All).Value - score.Value) / SkillUnit, Metric.StandardError(score, other) / SkillUnit);

    /// <summary>What guessing loses against a score, which is that score's skill.</summary>
    public SkillLoss GainOf(Score score) => LossOf(None, score);

    /// <summary>A score beside that with all the variables, in the metric's own units.</summary>
    public VarProComparison Compare(Score score) =>
        new(Metric.Name, Metric.Sign > 0, All.Value, score.Value, Metric.StandardError(score, All));

    /// <summary>The order of a set's members does not matter.</summary>
    private static (int Size, ulong Hash) KeyOf(int[][] sets)
    {
        static ulong Hash(ulong seed, int[] set) =>
            Hashing.Mix(set.Aggregate(seed, (sum, variable) => sum + Hashing.Mix((ulong)variable + 1)));
        return (sets[0].Length, sets.Aggregate(0UL, Hash));
    }

    private int[][] InEveryFold(int[] set) => Array.ConvertAll(Folds.Each, _ => set);
}
