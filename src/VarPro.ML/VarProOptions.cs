using Microsoft.ML;
using VarPro.ML.Input;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML;

/// <summary>The settings of a selection. The defaults suit most data; change a copy using <c>with</c>.</summary>
public sealed record VarProOptions
{
    internal const int PaperRepetitions = 500,
        MostRepetitions = 100_000;

    private static readonly VarProCutoff PaperCutoff = VarProCutoff.Above(VarProCutoff.UsualZ0);

    private readonly VarProCutoff? _cutoff = VarProCutoff.Validated;
    private readonly bool _hasOwnCutoff;

    /// <summary>The paper's Algorithm 1: 500 repetitions, 75 branches a tree, and a cutoff of 2.</summary>
    public static VarProOptions Paper { get; } =
        new()
        {
            Method = VarProMethod.Paper,
            Repetitions = PaperRepetitions,
            RulesPerTree = 75,
            Cutoff = PaperCutoff,
        };

    /// <summary>How the label is read. By default this follows from its type.</summary>
    public VarProTask Task { get; init; }

    /// <summary>The quantity whose mean the rules measure. By default, the label itself.</summary>
    public VarProTarget Target { get; init; } = VarProTarget.Label;

    /// <summary>Which features are kept. The default is <see cref="VarProCutoff.Validated"/>, or 2 with the paper's method.</summary>
    public VarProCutoff Cutoff
    {
        get => _hasOwnCutoff || Method != VarProMethod.Paper ? _cutoff! : PaperCutoff;
        init => (_cutoff, _hasOwnCutoff) = (value, true);
    }

    /// <summary>
    /// The steps that will follow the selection, ending in a trainer. They are fitted in folds to choose and measure the
    /// <see cref="VarProResult.Path"/>. Null uses this library's own trees.
    /// </summary>
    /// <remarks>
    /// After whole columns it may read the kept ones as "Features". Or it may name the columns, and then finds a constant in each dropped
    /// one, both in the search and in the fitted chain.
    /// </remarks>
    public IEstimator<ITransformer>? Trainer { get; init; }

    /// <summary>What sets of features are compared by. With a <see cref="Trainer"/>, null means R squared or AUC.</summary>
    public VarProMetric? Metric { get; init; }

    /// <summary>The most fits of the <see cref="Trainer"/> in one selection: four for each set that is tried. The default is 40.</summary>
    public int MaximumTrainerFits { get; init; } = 40;

    /// <summary>
    /// What each feature costs, such as the price of a test, by name. The others cost 1. The path then goes by gain for the cost, and
    /// <see cref="VarProCutoff.Budget"/> keeps the best set within a sum.
    /// </summary>
    public IReadOnlyDictionary<string, double>? Costs { get; init; }

    /// <summary>
    /// Rows on which the rules are released and sets are judged, such as a later month. They must have passed through the same fitted steps
    /// as the training rows. They help to choose the features, so they are no test set afterwards.
    /// </summary>
    public IDataView? ValidationData { get; init; }

    /// <summary>
    /// How often to repeat the whole selection on 63% of the rows, for <see cref="VarProFeature.Frequency"/>. The default is 0.
    /// </summary>
    public int Resamples { get; init; }

    /// <summary>The statistic that ranks the features.</summary>
    public VarProMethod Method { get; init; }

    /// <summary>Where the rules come from. By default, this library's own trees.</summary>
    public VarProRules Rules { get; init; } = VarProRules.Trees;

    /// <summary>
    /// The paper's B, the number of random splits of the rows behind <see cref="VarProFeature.PaperScore"/>. Null chooses it
    /// from the method.
    /// </summary>
    public int? Repetitions { get; init; }

    /// <summary>The paper's K, the most branches sampled in each repetition. The default is 75.</summary>
    public int RulesPerTree { get; init; } = 75;

    /// <summary>Whether the rules lean toward promising features, or try all equally. The default is true.</summary>
    public bool UseGuidance { get; init; } = true;

    /// <summary>Your own guidance, by feature name. A feature that is not listed has weight zero and is never split on.</summary>
    public IReadOnlyDictionary<string, double>? SplitWeights { get; init; }

    /// <summary>Named sets of features that are released, scored and kept together. A feature can be in one set only.</summary>
    public IReadOnlyDictionary<string, string[]>? FeatureGroups { get; init; }

    /// <summary>Whether the one-hot slots of a source column count as one feature with that column's name. The default is true.</summary>
    public bool KeepOneHotTogether { get; init; } = true;

    /// <summary>
    /// Whether encoding leaves out the words, pairs, runs of letters and rare levels of a kept column that prediction can do without. The
    /// default is true. False gives every level a slot, and free text all those of <c>FeaturizeText</c>.
    /// </summary>
    public bool SelectInsideColumns { get; init; } = true;

    /// <summary>
    /// Features to score even if they look like an id, which is otherwise set aside. Text is then categories, never words.
    /// </summary>
    public IReadOnlyCollection<string>? NeverSetAside { get; init; }

    /// <summary>A column of non-negative row weights. Rows of weight zero are left out and counted.</summary>
    public string? ExampleWeightColumnName { get; init; }

    /// <summary>A column, such as a patient id, whose rows stay on one side of every split.</summary>
    public string? RowGroupColumnName { get; init; }

    /// <summary>A column of times or numbers that puts the rows in order. Each split then holds out a stretch of them.</summary>
    public string? OrderColumnName { get; init; }

    /// <summary>
    /// Whether to look for repeated rows and for rows that resemble their neighbours, so that they cannot pass noise off as a
    /// finding. The default is true. Set it to false if new rows will be like these. A row group, an order or a query takes its place.
    /// </summary>
    public bool DetectDependentRows { get; init; } = true;

    /// <summary>For ranking data, the column of queries. Only the differences among the rows of a query are explained.</summary>
    public string? QueryColumnName { get; init; }

    /// <summary>Features to keep whatever their score. The default method judges the others given these.</summary>
    public IReadOnlyCollection<string>? AlwaysKeep { get; init; }

    /// <summary>
    /// When nothing passes the cutoff, the result selects nothing and warns. By default the transformer then passes on the
    /// two top-ranked features, because no trainer accepts an empty input. True makes <c>Fit</c> throw instead.
    /// </summary>
    public bool ThrowIfNothingSelected { get; init; }

    /// <summary>The random seed. Null takes one from <see cref="Context"/>, or else uses 1.</summary>
    public int? Seed { get; init; }

    /// <summary>The context that gives the seed and receives the log. Pass the one that builds the pipeline.</summary>
    public MLContext? Context { get; init; }

    /// <summary>The most threads to use; null uses every processor. It never changes the result.</summary>
    public int? NumberOfThreads { get; init; }

    /// <summary>Data that would need more memory than this is sampled, keeping rare classes. The default is 4096.</summary>
    public int MemoryBudgetMegabytes { get; init; } = 4096;

    /// <summary>Receives the stage and its finished share, possibly on a worker thread.</summary>
    public IProgress<VarProProgress>? Progress { get; init; }

    /// <summary>Stops a fit with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>When this has passed, the fit returns the best result that it has so far, with a warning. Null is no limit.</summary>
    /// <remarks>
    /// Reading stops at three quarters of it, once there are 1,000 rows with more than one label. A cutoff that cannot be met in time
    /// becomes 2.
    /// </remarks>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The columns of numbers that are dates, as days. The tool reads a file's dates so.</summary>
    internal IReadOnlyCollection<string>? DateColumns { get; init; }

    /// <summary>Features whose loss is to be measured.</summary>
    internal string[]? Without { get; init; }

    /// <summary>How the result's warnings name an option, if not as a program does.</summary>
    internal Func<NamedOption, string>? Spelling { get; init; }

    /// <summary>The columns that were left out by request, if the data no longer shows them.</summary>
    internal string[]? LeftOut { get; init; }

    internal int Threads => NumberOfThreads ?? Environment.ProcessorCount;

    /// <summary>Whether sets are compared in the user's terms, and not by this library's skill.</summary>
    internal bool HasOwnMetric => Trainer is not null || Metric is not null;

    /// <summary>The time since the fit began, so that a test can decide when the limit falls.</summary>
    internal Func<TimeSpan>? Clock { get; init; }

    /// <summary>The features that any option names.</summary>
    internal HashSet<string> NamedFeatures() =>
        [
            .. SplitWeights?.Keys ?? [],
            .. Costs?.Keys ?? [],
            .. NeverSetAside ?? [],
            .. AlwaysKeep ?? [],
            .. Without ?? [],
            .. FeatureGroups?.Values.SelectMany(names => names) ?? [],
        ];

    /// <summary>Checks the options, and copies their collections so that later changes cannot reach a fit.</summary>
    internal VarProOptions Checked()
    {
        if (Target is null || Cutoff is null || Rules is null)
            throw new VarProException("The options' Target, Cutoff and Rules cannot be null. Leave them unset for the defaults.");
        if (!Enum.IsDefined(Task) || !Enum.IsDefined(Method))
            throw new VarProException($"The task is {Task} and the method is {Method}. Use named values of VarProTask and VarProMethod.");
        RequireRange("number of repetitions", Repetitions, 2, MostRepetitions);
        RequireRange("number of rules a tree", RulesPerTree, 1, int.MaxValue);
        RequireRange("number of threads", NumberOfThreads, 1, 4096);
        RequireRange("memory budget in megabytes", MemoryBudgetMegabytes, 1, int.MaxValue);
        RequireRange("number of resamples", Resamples, 0, 10_000);
        RequireRange("most fits of the trainer", MaximumTrainerFits, 8, 10_000);
        if (Trainer is null && Metric is { Evaluate: not null })
            throw new VarProException($"The metric {Metric} is your own, and so needs a model's output. Give a Trainer too.");
        if (!HasOwnMetric && Cutoff is { Rule: CutoffRule.SmallestWithin, Amount: >= 1 })
            throw new VarProException(Invariant($"The tolerance is {Cutoff.Amount}. Give a skill below 1, such as 0.01, or a metric."));
        if (Method == VarProMethod.Paper && Cutoff.Rule == CutoffRule.FalseDiscoveryRate)
        {
            throw new VarProException(
                $"The cutoff {Cutoff} needs p-values, which the paper's method does not give. Use the default method, or the cutoff oob."
            );
        }

        if (TimeLimit <= TimeSpan.Zero)
            throw new VarProException($"The time limit is {TimeLimit}. Give a positive time, or null for none.");
        if (QueryColumnName is not null && (Task is VarProTask.Classification || Target.IsSurvival || Target.Kind == TargetKind.Class))
        {
            throw new VarProException(
                $"The query column '{QueryColumnName}' needs a label that is a grade or a number. "
                    + "Leave " + OptionHints.Task + " and " + OptionHints.Target + " unset."
            );
        }

        Target.CheckTask(Task);
        foreach ((string name, double weight) in SplitWeights ?? new Dictionary<string, double>())
        {
            if (!double.IsFinite(weight) || weight < 0)
                throw new VarProException(Invariant($"The split weight of '{name}' is {weight}. Give a finite weight of zero or more."));
        }
        if (SplitWeights?.Values.Any(weight => weight > 0) == false)
            throw new VarProException("Every split weight is zero. Give at least one feature a positive weight.");
        foreach ((string name, double cost) in Costs ?? new Dictionary<string, double>())
        {
            if (!double.IsFinite(cost) || cost < 0)
                throw new VarProException(Invariant($"The cost of '{name}' is {cost}. Give a finite cost of zero or more."));
        }
        return this with
        {
            Costs = Costs?.ToDictionary(pair => pair.Key, pair => pair.Value),
            SplitWeights = SplitWeights?.ToDictionary(pair => pair.Key, pair => pair.Value),
            NeverSetAside = NeverSetAside?.ToArray(),
            AlwaysKeep = AlwaysKeep?.ToArray(),
            FeatureGroups = FeatureGroups?.ToDictionary(pair => pair.Key, pair => pair.Value?.ToArray() ?? []),
        };
    }

    private static void RequireRange(string what, int? value, int least, int most)
    {
        if (value < least || value > most)
            throw new VarProException(Invariant($"The {what} is {value}. Give a value from {least} to {most}."));
    }
}
