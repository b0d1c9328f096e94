using Microsoft.ML;
using VarPro.ML.Explain;
using VarPro.ML.Results;
using VarPro.ML.Selection;
using VarPro.ML.Support;

namespace VarPro.ML;

/// <summary>Every input feature, ranked and cut. It never changes, and can be saved, loaded and cut again.</summary>
public sealed class VarProResult
{
    private readonly Lazy<SetFigures> _figures;

    /// <param name="summary">The parts that no cutoff changes.</param>
    /// <param name="cut">What a cutoff made of the features.</param>
    internal VarProResult(ResultSummary summary, Cut cut)
    {
        (Summary, Cut) = (summary, cut);
        Array.ForEach(cut.Features, feature => feature.ResultDetails = summary.Details);
        Selected = Array.FindAll(cut.Features, feature => feature.Selected);
        SelectedInputs = [.. Selected.SelectMany(feature => feature.Inputs)];
        Warnings = [.. summary.Warnings, .. cut.Warnings];
        _figures = new(() => KeptFigures.Of(summary, cut.Features));
    }

    /// <summary>Every feature, from most to least important.</summary>
    public IReadOnlyList<VarProFeature> Features => Cut.Features;

    /// <summary>The features that passed the cutoff. It may be empty.</summary>
    public IReadOnlyList<VarProFeature> Selected { get; }

    /// <summary>The columns or slots of the selected features, with groups spelled out; ready for <c>Concatenate</c>.</summary>
    public IReadOnlyList<string> SelectedInputs { get; }

    /// <summary>The cutoff that was applied.</summary>
    public VarProCutoff Cutoff => Cut.Cutoff;

    /// <summary>Whether that is <see cref="VarProCutoff.Validated"/>, with or without bounds.</summary>
    public bool IsCutoffValidated => Cutoff.Rule == CutoffRule.Validated;

    /// <summary>
    /// The order in which the first K features are the best K to have together, with the held-out figure for each K. It is measured when it
    /// is first read, unless the cutoff needed it. Null if the fit ran out of time, and in a result from 0.1.0.
    /// </summary>
    public VarProPath? Path => Summary.Path.Value;

    /// <summary>
    /// The path's metric on held-out rows, with all the features and with the selected ones. Null if this set was not measured in that
    /// metric, as after <see cref="WithCutoff"/> keeps features that are not the first steps of the path.
    /// </summary>
    public VarProComparison? Comparison => _figures.Value.Comparison;

    /// <summary>
    /// A sentence or two that say how well the selected features predict, beside all of them. Empty if nothing was measured.
    /// </summary>
    public string HeldOutSummary => FigureText.HeldOut(this);

    /// <summary>
    /// With <see cref="VarProRules.FromModel"/>, that model's own metric on the rows. Null otherwise, and for a label that is not one
    /// number or class a row. Every other figure of the result is that of this library's trees, or of the options' trainer.
    /// </summary>
    public VarProModelScore? ModelScore => Summary.ModelScore;

    /// <summary>The held-out skill by number of features, from none to all, where each fold chose its own.</summary>
    public IReadOnlyList<VarProSkillPoint> SkillCurve => Summary.SkillCurve;

    /// <summary>The held-out skill with all usable features; null with no <see cref="SkillCurve"/>.</summary>
    public double? SkillWithAll => SkillCurve is [.., var all] ? all.Skill : null;

    /// <summary>
    /// The skill of the selected features on rows that had no part in choosing them. If <see cref="IsSkillMeasured"/> is false, it is
    /// only an estimate, read off <see cref="SkillCurve"/> at their number. Null with no curve.
    /// </summary>
    public double? SkillWithSelected => _figures.Value.Skill;

    /// <summary>
    /// Whether <see cref="SkillWithSelected"/> was measured for these very features. It can be false after <see cref="WithCutoff"/>, and if
    /// the fit ran out of time.
    /// </summary>
    public bool IsSkillMeasured => CostStandardError is not null;

    /// <summary>
    /// The standard error of what dropping costs, which is <see cref="SkillWithAll"/> less <see cref="SkillWithSelected"/>. The two are
    /// compared row by row. Null unless <see cref="IsSkillMeasured"/>.
    /// </summary>
    public double? CostStandardError => _figures.Value.SkillError;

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

    internal Cut Cut { get; }

    /// <summary>What a transformer passes on.</summary>
    internal IReadOnlyList<VarProFeature> Kept => Cut.PassedOn();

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
    /// <param name="cutoff">An out-of-bag cutoff needs a fit that used one.</param>
    public VarProResult WithCutoff(VarProCutoff cutoff) =>
        new(Summary, Cutoffs.Apply(cutoff ?? throw new ArgumentNullException(nameof(cutoff)), Cut.Features, Summary));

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
    /// A row for each feature: Name, Rank, Importance, StandardError, PaperScore, PValue, QValue, Selected, Status, Share, Frequency,
    /// Reason, ModelLoss and ModelLossStandardError.
    /// </summary>
    public IDataView ToDataView() => ResultView.Of(this);

    /// <summary>What was kept and what that costs, and a table of the kept features and the best of the rest.</summary>
    public override string ToString() => ResultText.Of(this);

    internal VarProResult With(ResultSummary summary) => new(summary, Cut);

    internal VarProResult Warn(string warning) => With(Summary with { Warnings = [.. Summary.Warnings, warning] });
}
