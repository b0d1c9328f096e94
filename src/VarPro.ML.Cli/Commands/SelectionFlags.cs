using System.CommandLine;
using System.Globalization;

namespace VarPro.ML.Cli.Commands;

/// <summary>The flags that say what to explain, from which columns, and how.</summary>
internal sealed class SelectionFlags
{
    private readonly Option<string[]> _label = Flags.List(
        "--label",
        "The column to explain, by name or number. Several numeric columns make a vector label.",
        "NAME"
    );
    private readonly Option<string> _task = Flags.Choice(
        "--task",
        "Default: classification for text, true/false and labels of two values, else regression.",
        "regression",
        "classification"
    );
    private readonly Option<string[]> _ignore = Flags.List("--ignore", "Columns that are not features.");
    private readonly Option<string[]> _score = Flags.List(
        "--score",
        "Columns to score even if they look like an id. Text is then categories."
    );
    private readonly Option<string[]> _group = Flags.List(
        "--group",
        "Columns to release, score and keep as one. Repeat it for more groups.",
        "NAME=A,B"
    );
    private readonly Option<string> _weight = Flags.Text("--weight", "NAME", "A column of row weights.");
    private readonly Option<string> _rowGroup = Flags.Text(
        "--row-group",
        "NAME",
        "A column, such as a patient id, whose rows stay on one side of every split."
    );
    private readonly Option<string> _orderBy = Flags.Text(
        "--order-by",
        "NAME",
        "A column of times or numbers. Each split holds out a stretch of it."
    );
    private readonly Option<bool> _independent = Flags.Switch(
        "--independent-rows",
        "New rows will be like these: do not look for repeated rows, or for rows that resemble their neighbours."
    );
    private readonly Option<string[]> _always = Flags.List(
        "--always",
        "Columns to keep whatever their score. The others are judged given them."
    );
    private readonly Option<string> _query = Flags.Text(
        "--query",
        "NAME",
        "Ranking: the column of queries. Only differences within a query count."
    );
    private readonly Option<string> _timeLimit = Flags.Text(
        "--time-limit",
        "SECONDS",
        "Stop a selection after this long, with the best result so far."
    );
    private readonly Option<string> _cutoff = Flags.Text(
        "--cutoff",
        "RULE",
        "validated (the default), an importance such as 2, smallest, smallest:TOLERANCE, fdr:LEVEL, top:K, budget:SUM or oob."
    );
    private readonly Option<string[]> _costs = Flags.List(
        "--costs",
        "What columns cost, such as the price of a test. The rest cost 1. The path then goes by gain for the cost.",
        "A=10,B=2"
    );
    private readonly BoundFlags _bounds = new();
    private readonly Option<string> _rules = Flags.Choice("--rules", "Where the rules come from. Default: trees.", "trees", "fasttree");
    private readonly Option<bool> _paper = Flags.Switch("--paper", "Run the paper's Algorithm 1. Best with --cutoff validated.");
    private readonly Option<int?> _seed = Flags.Number("--seed", "The random seed. Default: 1.");
    private readonly Option<int?> _threads = Flags.Number("--threads", "The most threads for selection. Default: every processor.");
    private readonly Option<int?> _memory = Flags.Number(
        "--memory",
        "The memory budget in megabytes; larger data is sampled. Default: 4096."
    );
    private readonly Option<string> _class = Flags.Text("--class", "VALUE", "Explain this one class of the label against the rest.");
    private readonly Option<string[]> _predictions = Flags.List(
        "--predictions",
        "Explain a model's predictions in these columns, in place of the label.",
        "NAME"
    );
    private readonly Option<string> _time = Flags.Text("--time", "NAME", "Survival: the column of times.");
    private readonly Option<string> _event = Flags.Text("--event", "NAME", "Survival: the column that is 1, true or yes for an event.");
    private readonly Option<string[]> _eventValue = Flags.List(
        "--event-value",
        "Survival: the value of that column that is the event; the others are censored. Repeat it for more.",
        "VALUE"
    );
    private readonly Option<string[]> _rmst = Flags.List(
        "--rmst",
        "Survival: explain the restricted mean survival time at these horizons.",
        "T1,T2"
    );
    private readonly Option<string[]> _survivalAt = Flags.List(
        "--survival-at",
        "Survival: explain the probability of outliving these times.",
        "T1,T2"
    );

    public Option<bool> Quiet { get; } = Flags.Switch("--quiet", "Show no progress.");

    public Option[] ForLabels =>
        [
            _label,
            _task,
            _ignore,
            _always,
            _score,
            _group,
            _weight,
            _rowGroup,
            _orderBy,
            _independent,
            _cutoff,
            _costs,
            .. _bounds.All,
            _rules,
            _paper,
            _seed,
            _threads,
            _memory,
            _timeLimit,
            Quiet,
        ];

    public Option[] ForOtherTargets => [_class, _query, _predictions, _time, _event, _eventValue, _rmst, _survivalAt];

    /// <summary>Checks the flags against each other. It needs no file, so a mistake is reported at once.</summary>
    public SelectionRequest Read(ParseResult parsed, ModelBuilderFile? config = null)
    {
        string[] labels = Many(_label),
            predictions = Many(_predictions);
        (string? time, string? events, string? oneClass) = (One(_time), One(_event), One(_class));
        (double[] rmst, double[] survivalAt) = (Times(_rmst), Times(_survivalAt));
        string[] eventValues = Many(_eventValue);
        if ((time is null) != (events is null) || (time is null && rmst.Length + survivalAt.Length + eventValues.Length > 0))
            throw new VarProException("Survival needs both --time and --event. Name the two columns.");
        if (rmst.Length > 0 && survivalAt.Length > 0)
            throw new VarProException("--rmst and --survival-at are two different targets. Give one of them.");
        if (time is not null && (labels.Length + predictions.Length > 0 || oneClass is not null || One(_task) is not null))
        {
            throw new VarProException(
                "--time and --event are the target of a survival task. Leave out --label, --task, --class and --predictions."
            );
        }

        if (predictions.Length > 0 && (oneClass is not null || One(_task) == "classification"))
            throw new VarProException("--predictions names columns of numbers to explain. Leave out --class and --task.");
        if (labels.Length == 0 && time is null && config?.Label is { } configured)
            labels = [configured];
        if (labels.Length + predictions.Length == 0 && time is null)
            throw new VarProException("Name the column to explain with --label NAME.");

        VarProOptions options = parsed.GetValue(_paper) ? VarProOptions.Paper : new VarProOptions();
        return new SelectionRequest
        {
            Targets =
                time is not null ? [time]
                : predictions.Length > 0 ? predictions
                : labels,
            Event = events,
            SurvivalTarget = column => eventValues.Length > 0 ? Survival(column).WithEventValue(eventValues) : Survival(column),
            Class = oneClass,
            Passengers = predictions.Length > 0 ? labels : [],
            Ignored = [.. Many(_ignore), .. config?.Ignored ?? []],
            NeverSetAside = Many(_score),
            Groups = [.. Many(_group).Select(Group)],
            Weight = One(_weight),
            RowGroup = One(_rowGroup),
            Order = One(_orderBy) ?? config?.Order,
            Query = One(_query),
            Always = Many(_always),
            Costs = [.. Many(_costs).SelectMany(Costs)],
            Options = options with
            {
                Task =
                    One(_task) is { } task ? Enum.Parse<VarProTask>(task, ignoreCase: true)
                    : predictions.Length > 0 ? VarProTask.Regression
                    : time is null ? config?.Task ?? VarProTask.Auto
                    : VarProTask.Auto,
                Cutoff = _bounds.Bound(One(_cutoff) is { } cutoff ? VarProCutoff.Parse(cutoff) : options.Cutoff, parsed),
                Rules = One(_rules) == "fasttree" ? VarProRules.FastTree : VarProRules.Trees,
                DetectDependentRows = !parsed.GetValue(_independent),
                TimeLimit = One(_timeLimit) is { } limit ? Seconds(limit) : null,
                Seed = parsed.GetValue(_seed) ?? 1,
                NumberOfThreads = parsed.GetValue(_threads),
                MemoryBudgetMegabytes = parsed.GetValue(_memory) ?? options.MemoryBudgetMegabytes,
            },
        };

        VarProTarget Survival(string column) =>
            rmst.Length > 0 ? VarProTarget.RestrictedMeanSurvival(column, rmst)
            : survivalAt.Length > 0 ? VarProTarget.SurvivalProbability(column, survivalAt)
            : VarProTarget.Survival(column);

        string? One(Option<string> flag) => parsed.GetResult(flag) is null ? null : parsed.GetValue(flag);

        string[] Many(Option<string[]> flag) => parsed.GetResult(flag) is null ? [] : parsed.GetValue(flag) ?? [];

        double[] Times(Option<string[]> flag) =>
            [
                .. Many(flag)
                    .SelectMany(list => list.Split(','))
                    .Select(text =>
                        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                            ? value
                            : throw new VarProException($"{flag.Name} holds '{text}'. Give times such as 365,1825.")
                    ),
            ];
    }

    private static TimeSpan Seconds(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double seconds) && seconds is > 0 and < 1e9
            ? TimeSpan.FromSeconds(seconds)
            : throw new VarProException($"--time-limit is '{text}'. Give a positive number of seconds, such as 30 or 0.5.");

    /// <summary>A name may hold commas, so an entry ends only at the comma after its cost.</summary>
    private static IEnumerable<(string Name, double Cost)> Costs(string list)
    {
        for (string rest = list; rest.Trim().Length > 0;)
        {
            string[] entry = rest.Split('=', 2, StringSplitOptions.TrimEntries);
            string[] after = entry[^1].Split(',', 2);
            yield return entry is [{ Length: > 0 } name, _]
                && double.TryParse(after[0], NumberStyles.Float, CultureInfo.InvariantCulture, out double cost)
                ? (name, cost)
                : throw new VarProException(
                    $"--costs is '{list}'. Write each column and its cost, with a decimal point, such as scan=10,blood=2.5."
                );
            rest = after is [_, var next] ? next : "";
        }
    }

    private static (string Name, string Members) Group(string text) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, { Length: > 0 } members]
            ? (name, members)
            : throw new VarProException($"--group is '{text}'. Write a name and its columns, such as size=width,height.");
}
