using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Support;

namespace VarPro.ML.Explain;

/// <summary>The four columns that an explanation adds to a schema.</summary>
internal static class ExplanationColumns
{
    public const string Reasons = "Reasons";
    public const string Estimate = "Estimate";
    public const string Output = "ExplainedOutput";
    public const string Unfamiliarity = "Unfamiliarity";

    /// <summary>Raw rows are prepared out of sight, so that a model after the explainer still gets them raw.</summary>
    public static ColumnAdder For(Explanation explanation, DataViewSchema schema, SeenRows? seen = null)
    {
        ITransformer[] steps = Preparation.StepsFor(schema ?? throw new ArgumentNullException(nameof(schema)), explanation);
        ITransformer chain = new TransformerChain<ITransformer>(steps);
        IRowToRowMapper? prepare = steps.Length == 0 ? null : chain.GetRowToRowMapper(schema);
        DataViewSchema.Column[] sources = RowReader.SourcesIn(prepare?.OutputSchema ?? schema, explanation.Model);
        string[] names = explanation.Model.Features;
        return new ColumnAdder(
            schema,
            prepare is null ? sources : [.. prepare.GetDependencies(sources)],
            [
                new(
                    Reasons,
                    new VectorDataViewType(NumberDataViewType.Single, names.Length),
                    SlotNames.Of(names.Length, slot => names[slot])
                ),
                new(Estimate, NumberDataViewType.Single),
                new(Output, TextDataViewType.Instance),
                new(Unfamiliarity, NumberDataViewType.Single),
            ],
            row =>
            {
                var explainer = new RowExplainer(explanation, prepare?.GetRow(row, sources) ?? row, sources, seen);
                return
                [
                    (ValueGetter<VBuffer<float>>)explainer.GetReasons,
                    (ValueGetter<float>)explainer.GetEstimate,
                    (ValueGetter<ReadOnlyMemory<char>>)explainer.GetOutput,
                    (ValueGetter<float>)explainer.GetUnfamiliarity,
                ];
            }
        );
    }
}
