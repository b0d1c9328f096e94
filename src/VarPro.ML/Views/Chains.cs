using Microsoft.ML;

namespace VarPro.ML.Views;

internal static class Chains
{
    /// <summary>The transformers of a chain in order, however deeply it is nested.</summary>
    public static IEnumerable<ITransformer> Flatten(ITransformer transformer) =>
        transformer is IEnumerable<ITransformer> chain ? chain.SelectMany(Flatten) : [transformer];
}
