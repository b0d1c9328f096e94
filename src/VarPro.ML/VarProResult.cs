using Microsoft.ML;
using VarPro.ML.Evaluation;
using VarPro.ML.Explain;
using VarPro.ML.Results;
using VarPro.ML.Support;

namespace VarPro.ML;

/// <summary>Every input feature, ranked and cut. It never changes, and can be saved, loaded and cut again.</summary>
public sealed class VarProResult
{
    // The skill of the selected features, and the standard error of their cost; null if the fit did not measure this set.
    private readonly (double Skill, double Error)? _measured;

    internal VarProResult(ResultSummary summary, IReadOnlyList<VarProFeature> ranked, VarProCutoff cutoff)
    {
        Func<VarProFeature, bool> passes = cutoff.Decide(ranked, summary);
        (Summary, Asked) = (summary, cutoff);
        IsCutoffValidated = cutoff.IsValidated;
        bool isByZ0 = IsCutoffValidated && !cutoff.IsJudgedIn(summary);
        Cutoff = isByZ0 ? VarProCutoff.Above(summary.Validation!.Z0).Within(cutoff.Bounds) : cutoff;
        Func<VarProFeature, bool> isKept = cutoff.Bounds.Apply(passes, ranked);
        Features = [.. ranked.Select(feature => feature.With(isKept(feature), summary.Details))];
        Selected = [.. Features.Where(feature => feature.Selected)];
        SelectedInputs = [.. Selected.SelectMany(feature => feature.Inputs)];
        _measured = Measured(summary.Validation);
        Comparison =
            summary.Metric is { } metric && metric.Ranks.SequenceEqual(Selected.Select(own => own.Rank)) ? metric.Comparison() : null;
        string?[] ofCutoff =
        [
            GuessWarning(passes),
            isByZ0 && Selected.Count != cutoff.Bounds.Most ? summary.Validation!.Caution : null,
            Selected.Count > 0 ? null : NothingSelected,
        ];
        Warnings = [.. summary.Warnings, .. ofCutoff.OfType<string>()];
    }

    /// <summary>Every feature, from most to least important.</summary>
    public IReadOnlyList<VarProFeature> Features { get; }

    /// <summary>The features that passed the cutoff. It may be empty.</summary>
    public IReadOnlyList<VarProFeature> Selected { get; }

    /// <summary>The columns or slots of the selected features, with groups spelled out; ready for <c>Concatenate</c>.</summary>
    public IReadOnlyList<string> SelectedInputs { get; }

    /// <summary>
    /// The cutoff that was applied. For <see cref="VarProCutoff.Validated"/> it is the number that was chosen,
    /// unless your trainer or metric chose the set.
    /// </summary>
    public VarProCutoff Cutoff { get; }

    /// <summary>Whether validation on held-out rows chose the <see cref="Cutoff"/>.</summary>
    public bool IsCutoffValidated { get; }

    /// <summary>
    /// The held-out skill by number of features, from none to all, where each fold chose its own. The paper's method gives it only if
    /// the fit needs it.
    /// </summary>
    public IReadOnlyList<VarProSkillPoint> SkillCurve => Summary.Validation?.Curve ?? [];

    /// <summary>The held-out skill with all usable features; null with no <see cref="SkillCurve"/>.</summary>
    public double? SkillWithAll => Summary.Validation?.Curve[^1].Skill;

    /// <summary>
    /// The skill of the selected features on rows that had no part in choosing them. If <see cref="IsSkillMeasured"/> is false, it is
    /// only an estimate, read off <see cref="SkillCurve"/> at their number. Null with no curve.
    /// </summary>
    public double? SkillWithSelected =>
        _measured?.Skill ?? (SkillCurve.Count > 0 ? SkillCurves.At(SkillCurve, Selected.Count).Skill : null);

    /// <summary>
    /// Whether <see cref="SkillWithSelected"/> was measured for these very features. A fit measures its own cutoff's and the validated
    /// one's, so it is false after <see cref="WithCutoff"/> keeps others, and if the fit ran out of time.
    /// </summary>
    public bool IsSkillMeasured => _measured is not null;

    /// <summary>
    /// The standard error of what dropping costs, which is <see cref="SkillWithAll"/> less <see cref="SkillWithSelected"/>. The two are
    /// compared row by row. Null unless <see cref="IsSkillMeasured"/>.
    /// </summary>
    public double? CostStandardError => _measured?.Error;

    /// <summary>
    /// Your <see cref="VarProOptions.Metric"/> of your <see cref="VarProOptions.Trainer"/>, with all the features and with the selected
    /// ones. Null if the fit had neither, or ran out of time first, or <see cref="WithCutoff"/> keeps other features.
    /// </summary>
    public VarProComparison? Comparison { get; }

    /// <summary>The task that was run; never <see cref="VarProTask.Auto"/>.</summary>
    public VarProTask Task => Summary.Task;

    /// <summary>The statistic behind <see cref="VarProFeature.Importance"/>.</summary>
    public VarProMethod Method => Summary.Method;

    /// <summary>The column that the target came from.</summary>
    public string LabelColumnName => Summary.Label;

    /// <summary>The classes, the slots of a vector label, the survival horizons, or the one numeric target.</summary>
    public IReadOnlyList<string> OutputNames => Summary.OutputNames;

    /// <summary>The rows that were used.</summary>
    public int Rows => Summary.Rows;

    /// <summary>The rows that the data had. <see cref="Warnings"/> says why any were not used.</summary>
    public long RowsRead => Summary.RowsRead;

    /// <summary>What the user should know, such as rows left out, possible leakage, or that nothing was selected.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The other settings of the fit, as text for display.</summary>
    public IReadOnlyDictionary<string, string> Settings => Summary.Settings;

    /// <summary>The out-of-bag errors by number of features; empty unless the fit had an out-of-bag cutoff.</summary>
    public IReadOnlyList<VarProErrorPoint> ErrorCurve => Summary.ErrorCurve;

    /// <summary>The strongest interactions between selected features, up to five; none that chance explains.</summary>
    public IReadOnlyList<VarProInteraction> Interactions =>
        Array.FindAll(Summary.Details.Value.Interactions, pair => this[pair.First].Selected && this[pair.Second].Selected);

    internal ResultSummary Summary { get; }

    /// <summary>The cutoff as it was given, before validation made it a number.</summary>
    internal VarProCutoff Asked { get; }

    /// <summary>
    /// What a transformer passes on. For an empty selection that is two, as SDCA regression can diverge on a single slot.
    /// </summary>
    internal IReadOnlyList<VarProFeature> Kept =>
        Selected.Count > 0
            ? Selected
            :
            [
                .. Features
                    .Take(Math.Min(2, Cutoff.Bounds.Most ?? 2))
                    .Where(own => own.IsUsable)
                    .Select(own => own.With(true, Summary.Details)),
            ];

    internal string NothingSelected =>
        FormattableString.Invariant($"No feature passed the cutoff {Cutoff}; the best was '{Features[0].Name}', ")
        + FormattableString.Invariant($"at {Features[0].Importance:F2}. {(ShowsSignal ? "" : "The data may hold no signal. ")}")
        + "To keep some anyway, use a lower cutoff or top:K.";

    // Older formats are saved again as they came, and always said that there may be none.
    private bool ShowsSignal =>
        Summary.FormatVersion >= 5
        && (Summary.Guess?.AtStake.Length > 0 || Features.Any(own => (own.Unguarded?.Importance ?? own.Importance) > VarProCutoff.UsualZ0));

    /// <summary>The feature of that name.</summary>
    /// <param name="name">A <see cref="VarProFeature.Name"/>.</param>
    public VarProFeature this[string name] =>
        Features.FirstOrDefault(feature => feature.Name == name)
        ?? throw new VarProException(
            $"The result has no feature '{name}'. {NameHints.For(name, [.. Features.Select(feature => feature.Name)])}"
        );

    /// <summary>Reads a result that any release wrote with <see cref="ToJson"/> or <c>varpro select --format json</c>.</summary>
    /// <param name="json">The JSON text.</param>
    public static VarProResult FromJson(string json) => ResultFile.Read(json ?? throw new ArgumentNullException(nameof(json)));

    /// <summary>Reads a result from a JSON file.</summary>
    /// <param name="path">The file.</param>
    public static VarProResult Load(string path) => FromJson(File.ReadAllText(path));

    /// <summary>The same ranking at another cutoff, with no refit.</summary>
    /// <param name="cutoff">An out-of-bag cutoff needs a fit that used one, and so does a smallest with the paper's method.</param>
    public VarProResult WithCutoff(VarProCutoff cutoff) =>
        new(Summary, Features, cutoff ?? throw new ArgumentNullException(nameof(cutoff)));

    /// <summary>The transformer that gives each row its reasons, and says how unfamiliar it is.</summary>
    /// <exception cref="VarProException">The result was loaded, was cut again to other features, or ran out of time.</exception>
    public VarProExplainer GetExplainer() =>
        Summary.Details.Value.Explanation is not { } model
            ? throw new VarProException(
                "This result has no explainer: it was loaded, ran out of time, or keeps nothing that varies. Fit again, "
                    + "and keep the explainer with its own Save."
            )
        : model.Features.SequenceEqual(Kept.Select(feature => feature.Name))
            ? new VarProExplainer(new Explanation(model, null, null) { Steps = Summary.EarlierSteps })
        : throw new VarProException(
            $"The explainer is for the features that the fit selected, and the cutoff {Cutoff} keeps others. Fit again with that cutoff."
        );

    /// <summary>The whole result as versioned JSON.</summary>
    public string ToJson() => ResultFile.Write(this);

    /// <summary>Writes <see cref="ToJson"/> to a file.</summary>
    /// <param name="path">The file, which is replaced if it exists.</param>
    public void Save(string path) => File.WriteAllText(path, ToJson());

    /// <summary>
    /// A row for each feature: Name, Rank, Importance, StandardError, PaperScore, PValue, QValue, Selected, Status, Share and Frequency.
    /// </summary>
    public IDataView ToDataView() => ResultView.Of(this);

    /// <summary>A table of the selected features and the best of the rest.</summary>
    public override string ToString() => ResultText.Of(this);

    /// <summary>The same cutoff, on a changed summary and features.</summary>
    internal VarProResult With(ResultSummary summary, IReadOnlyList<VarProFeature> features) => new(summary, features, Asked);

    internal VarProResult Warn(string warning) => With(Summary with { Warnings = [.. Summary.Warnings, warning] }, Features);

    private (double Skill, double Error)? Measured(ValidationSummary? validation)
    {
        if (validation is null)
            return null;
        int[] ranks = [.. Selected.Select(feature => feature.Rank)];
        return Array.Find(validation.Sets, own => own.Ranks.SequenceEqual(ranks)) is { } set ? (set.Skill, set.StandardError)
            : Features.All(feature => feature.Selected || !feature.IsUsable) ? (validation.Curve[^1].Skill, 0)
            : null;
    }

    /// <summary>Null unless a guess about the rows changes the skill, the leader or what this cutoff keeps.</summary>
    private string? GuessWarning(Func<VarProFeature, bool> passes)
    {
        if (Summary.Guess is not { } guess)
            return null;
        bool IsLost(VarProFeature own) => !IsCutoffValidated && own is { Selected: false, Unguarded: { } other } && passes(own.With(other));
        string[] names = [.. Features.Where(IsLost).Union(guess.AtStake.Select(rank => Features[rank - 1])).Select(own => own.Name)];
        return names.Length == 0 ? null : $"The worth of {DisplayText.List(names)} depends on which new rows you expect. {guess.Warning}";
    }
}
