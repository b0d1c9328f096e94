using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Support;

internal static class Chains
{
    /// <summary>The transformers of a chain in order, however deeply it is nested.</summary>
    public static IEnumerable<ITransformer> Flatten(ITransformer transformer) =>
        transformer is IEnumerable<ITransformer> chain ? chain.SelectMany(Flatten) : [transformer];

    /// <summary>Whether some steps say that they can follow the data and then have a column. Nothing is fitted.</summary>
    public static bool Gives(IEstimator<ITransformer> steps, IDataView data, string name)
    {
        // Only a chain can turn a schema into the shape that an estimator is asked about.
        var probe = new ShapeProbe();
        new EstimatorChain<ITransformer>().Append(probe).Fit(data);
        try
        {
            return steps.GetOutputSchema(probe.Shape!).Any(column => column.Name == name);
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
