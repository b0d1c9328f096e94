using Microsoft.ML;
using VarPro.ML.Evaluation;
using VarPro.ML.Explain;
using VarPro.ML.Input;
using VarPro.ML.Results;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Selection;

/// <summary>Turns a plan's scores into the result.</summary>
internal sealed class ResultMaker
{
    private readonly TrainingData _data;
    private readonly VarProCutoff _cutoff;
    private readonly Scores _scores;
    private readonly VarProFeature[] _features;
    private readonly ResultSummary _summary;
    private readonly int[] _placeOf;

    public ResultMaker(TrainingData data, ColumnRoles roles, Scores scores, FitContext context)
    {
        (_data, _cutoff, _scores) = (data, roles.Options.Cutoff, scores);
        Ranking = new Ranking(scores, data.SetAside);
        _features = Ranking.Features(data.Layout.Variables);
        _placeOf = Indices.PlacesOf(Ranking.Order, _features.Length);
        IEnumerable<int> suspects = Ranking.Above(VarProCutoff.UsualZ0).Take(5);
        int repetitions = scores.Reference?.Repetitions ?? scores.Paper.Repetitions;
        IEnumerable<string> leftOut = roles.Options.LeftOut ?? roles.UnusedIn(data.Input.Schema);
        _summary = new ResultSummary(
            scores.Target.Task,
            roles.Options.Method,
            roles.TargetColumn,
            data.Table.Rows,
            data.Rows.Read,
            scores.Target.Names,
            ResultSettings.Of(roles.Options, leftOut, repetitions, context.Seed, data.Input.Count - data.Table.Rows, scores.Verdict),
            [
                .. context.Warnings.Select(warning => warning.Spelled(roles.Options.Spelling)).Distinct(),
                .. new[] { ValidationRows.Warning(data) }.OfType<string>(),
                .. TailCheck.Warnings(scores.Validation, roles.TargetColumn),
                .. Leakage.Warnings(suspects, data.Layout.Variables, data.Table, scores.Target.Observed[..scores.Target.Outputs]),
            ],
            [],
            roles.Output is { } output ? new VectorInput(roles.Features[0], output, data.Layout.Sources[0].Width) : null,
            scores is { Safe: { } safe, Validation: { } own }
                ? new ValidationSummary(safe.Z0, own.Curve, own.BentCurve, safe.Caution) { AlsoKept = RanksOf(safe.Extras) }
                : null
        )
        {
            Guess = scores.Other is { } other ? new(other.Warning.Spelled(roles.Options.Spelling), RanksOf(other.AtStake)) : null,
            Metric = scores.Verdict is { } verdict ? JudgedSummary.Of(verdict, _cutoff, [.. RanksOf(Kept(verdict)).Order()]) : null,
        };
    }

    public Ranking Ranking { get; }

    private int[] AlwaysKept => VariablesOf(_features.Where(feature => feature.IsAlwaysKept));

    /// <summary>The result at the fit's cutoff, or at another if the fit lacks what that needs.</summary>
    public VarProResult Cut(VarProErrorPoint[] errors, MeasuredSet[] sets)
    {
        ResultSummary summary = _summary with
        {
            ErrorCurve = errors,
            Validation = _summary.Validation is { } validation ? validation with { Sets = sets } : null,
        };
        if (_cutoff.LackIn(_features, summary) is null)
            return new VarProResult(summary, _features, _cutoff);
        VarProCutoff other = summary.Validation is null ? VarProCutoff.Above(VarProCutoff.UsualZ0) : VarProCutoff.Validated;
        other = other.Within(_cutoff.Bounds);
        return new VarProResult(summary, _features, other).Warn($"There was no time for the cutoff {_cutoff}, so the cutoff is {other}.");
    }

    /// <summary>Measures the set that the fit's cutoff keeps, and the validated one.</summary>
    public MeasuredSet[] Measure(VarProErrorPoint[] errors)
    {
        if (_scores.Safe is null)
            return [];
        MeasuredSet Of(VarProCutoff cutoff, int[] variables)
        {
            SetCost cost = _scores.CostOf(variables);
            return new MeasuredSet(cutoff.ToString(), [.. RanksOf(variables).Order()], cost.Skill, cost.Error, cost.Optimism);
        }
        VarProCutoff unbounded = _cutoff.Within(CutoffBounds.None);
        MeasuredSet[] smallest =
            _cutoff.Tolerance is { } tolerance && _summary.Metric is null
                ? [Of(unbounded, [.. Smallest(tolerance).Union(AlwaysKept)])]
                : [];
        if (smallest.Length > 0 && _cutoff.Bounds == CutoffBounds.None)
            return [smallest[0], OfValidated()];
        MeasuredSet kept = Of(_cutoff, VariablesOf(Cut(errors, smallest).Selected));
        return _cutoff == VarProCutoff.Validated ? [kept] : [kept, .. smallest, OfValidated()];

        MeasuredSet OfValidated() =>
            Of(VarProCutoff.Validated, VariablesOf(new VarProResult(_summary, _features, VarProCutoff.Validated).Selected));
    }

    /// <summary>Gives the result what it needs to make its details when they are asked for.</summary>
    public SelectionRun Described(VarProResult result, WorkerPool workers)
    {
        ILookup<string, DataViewSchema.Column> hidden = _data.Input.Schema.Where(column => column.IsHidden).ToLookup(column => column.Name);
        ModelSource[] sources = Array.ConvertAll(_data.Layout.Sources, source => SourceOf(source, hidden[source.Name].Count()));
        double[] importances = Array.ConvertAll(_placeOf, place => _features[place].Importance);
        var ranked = new RankedVariables(_data.Layout.Variables, importances, Ranking.Order, VariablesOf(result.Kept))
        {
            AreSelected = result.Selected.Count > 0,
            Z0 = _scores.Safe?.Z0,
        };
        (Target, WorkerPool) ofPaper = _scores.ReleasedOn ?? (_scores.Target, workers);
        var describer = new Describer(ranked, sources, _scores.Paper, _scores.Reference, _scores.Target, workers, ofPaper);
        ResultSummary summary = result.Summary with { Details = describer.Details, ReadsHiddenColumns = describer.ReadsHiddenColumns };
        VarProResult described = result.With(summary, result.Features);
        foreach ((VarProFeature feature, int variable) in described.Selected.Zip(VariablesOf(described.Selected)))
            feature.TopValues = TopValues.Of(variable, _data.Table, _data.ManyLevels, _data.Target);
        return new(described, _scores, _data) { Seen = describer.Seen(_data.Table, _data.Rows.Positions) };
    }

    public int[] VariablesOf(IEnumerable<VarProFeature> features) => [.. features.Select(feature => Ranking.Order[feature.Rank - 1])];

    private int[] Kept(Verdict verdict) => [.. verdict.Set.Variables.Union(AlwaysKept)];

    private int[] RanksOf(IEnumerable<int> variables) => [.. variables.Select(variable => _placeOf[variable] + 1)];

    /// <summary>The fewest of the order of prediction that come within a tolerance of all, and of the folds' best number.</summary>
    private int[] Smallest(double tolerance)
    {
        (int[] order, CrossValidation validation) = (_scores.EliminationOrder!, _scores.Validation!);
        static double SkillOf(SetCost cost) => (cost.Bent ?? cost).Skill;
        int best = Math.Min(order.Length, validation.Steps.MaxBy(step => step.Skill)!.Size);
        (double ofBest, double ofAll) = (SkillOf(_scores.CostOf(order[..best])), SkillOf(_scores.CostOf(order)));
        int enough = ofBest >= ofAll ? best : order.Length;
        double wanted = Math.Max(ofBest, ofAll) - tolerance;

        // One of many tries would pass by luck, so going below what the folds' own curve suggests needs proof.
        int estimate = SkillCurves.Smallest(validation.BentCurve ?? validation.Curve, tolerance);
        for (int tooFew = -1; enough - tooFew > 1;)
        {
            int middle = Math.Clamp((int)Math.Sqrt((tooFew + 1.0) * enough), tooFew + 1, enough - 1);
            SetCost cost = _scores.CostOf(order[..middle]);
            double doubt = middle < estimate ? 2 * cost.Error : 0;
            (tooFew, enough) = SkillOf(cost) - doubt >= wanted ? (tooFew, middle) : (middle, enough);
        }
        return order[..enough];
    }

    private static ModelSource SourceOf(SourceColumn source, int hidden) =>
        new(source.Name, hidden, source.IsVector ? source.Width : 0, Getters.IsLevel(source.Column.Type));
}
