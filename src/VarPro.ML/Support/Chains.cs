using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Support;

internal static class Chains
{
    /// <summary>The transformers of a chain in order, however deeply it is nested.</summary>
    public static IEnumerable<ITransformer> Flatten(ITransformer transformer) =>
        transformer is IEnumerable<ITransformer> chain ? chain.SelectMany(Flatten) : [transformer];

    public static ITransformer Of(params ITransformer?[] steps) =>
        steps.OfType<ITransformer>().ToArray() is var some && some.Length == 1 ? some[0] : new TransformerChain<ITransformer>(some);

    /// <summary>Only a chain can turn a schema into the shape that an estimator is asked about.</summary>
    public static SchemaShape ShapeOf(IDataView data)
    {
        var probe = new ShapeProbe();
        new EstimatorChain<ITransformer>().Append(probe).Fit(data);
        return probe.Shape!;
    }

    /// <summary>Whether some steps say that they can follow data of a shape. Nothing is fitted.</summary>
    public static bool Accepts(IEstimator<ITransformer> steps, SchemaShape shape)
    {
        try
        {
            steps.GetOutputSchema(shape);
            return true;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return false;
        }
    }

    private sealed class ShapeProbe : IEstimator<ITransformer>
    {
        public SchemaShape? Shape { get; private set; }

        public ITransformer Fit(IDataView input) => new TransformerChain<ITransformer>();

        public SchemaShape GetOutputSchema(SchemaShape inputSchema) => Shape = inputSchema;
    }
}
