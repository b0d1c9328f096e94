using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Explain;

/// <summary>
/// Takes from a fit what its details are made from, and makes them when they are first asked for. It holds nothing else of the fit or
/// of its data view, and once the details are made they no longer hold it.
/// </summary>
internal sealed class Describer
{
    private readonly RankedVariables _ranked;
    private readonly ModelSource[] _sources;
    private readonly TableSample _sample;
    private readonly PaperReference? _reference;
    private readonly FeatureDetails[] _known;
    private readonly (int Seed, int Threads) _fit;
    private KeptModel? _model;

    /// <param name="ranked">The variables.</param>
    /// <param name="sources">The input columns.</param>
    /// <param name="importances">The paper's scores, or how to make them.</param>
    /// <param name="target">The training rows' target.</param>
    /// <param name="workers">Their table, and the fit.</param>
    /// <param name="releasedOn">The table that the importances were taken on, which may end with validation rows.</param>
    public Describer(
        RankedVariables ranked,
        ModelSource[] sources,
        Importances importances,
        Target target,
        WorkerPool workers,
        WorkerPool releasedOn
    )
    {
        PaperReference? reference = importances.Reference;
        (_ranked, _sources, _fit) = (ranked, sources, (workers.Context.Seed, workers.Context.Threads));
        BinnedTable table = workers.Table;
        HashSet<int> sampled = ranked.Sampled();
        _sample = TableSample.Of(sampled, target, workers);
        double WeightOf(double weight, int column) => sampled.Contains(table.VariableOfColumn[column]) ? weight : 0;
        _reference = reference is null ? null : reference with { SplitWeights = [.. reference.SplitWeights.Select(WeightOf)] };
        _known = reference is null ? RulesOf(importances.Paper, importances.Target, releasedOn) : [];
        ReadsHiddenColumns =
            ranked.Kept.SelectMany(table.ColumnsOf).Any(column => sources[table.Columns[column].Origin!.Source].Hidden > 0);
        Details = new(Make);
    }

    public Lazy<ResultDetails> Details { get; }

    /// <summary>Whether a later column of the same name hides one that the explainer reads.</summary>
    public bool ReadsHiddenColumns { get; }

    /// <summary>Reads the fitted rows for the explainer; null if nothing that was kept varies.</summary>
    public Lazy<SeenRows?> Seen(BinnedTable whole, RowPositions positions) =>
        new(() => Details.Value.Explanation is null ? null : _model!.Reader(whole, _sample.Rows, positions));

    private ResultDetails Make()
    {
        var workers = new WorkerPool(_sample.Table, new FitContext(_fit.Seed, _fit.Threads));
        (FeatureDetails[] features, Target target) = (_known, _sample.Target);
        if (_reference is not null)
        {
            (PaperScores paper, target) = _reference.Measure(target, workers);
            features = RulesOf(paper, target, workers);
        }
        Explanations? made = workers.Table.ColumnsOf(_ranked.Kept[0]).Length > 0 ? new(_ranked, _sources, target, workers) : null;
        _model = made?.Model;
        foreach ((int variable, EffectCurve? curve) in _ranked.Kept.Zip(_ranked.AreSelected ? made?.Curves ?? [] : []))
            features[variable] = features[variable] with { EffectAxis = curve?.Axis, Effect = curve?.Points ?? [] };
        Dictionary<string, FeatureDetails> byName =
            _ranked.Variables.Zip(features).ToDictionary(pair => pair.First.Name, pair => pair.Second);
        return new ResultDetails(byName, made?.Pairs ?? []) { Explanation = made?.Portable };
    }

    private FeatureDetails[] RulesOf(PaperScores paper, Target target, WorkerPool workers)
    {
        Dictionary<int, VarProRuleExample[]> rules = StrongestRules.Find(_ranked.Described(), paper.Examples, target, workers);
        FeatureDetails Of(int variable) => new(paper.Overall(variable), rules.GetValueOrDefault(variable, []), null, []);
        return Array.ConvertAll(Indices.Upto(paper.ByVariable.Length), Of);
    }
}
