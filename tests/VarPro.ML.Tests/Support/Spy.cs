namespace VarPro.ML.Tests.Support;

/// <summary>A trainer that shows a test the rows of each of its fits first.</summary>
internal sealed class Spy(IEstimator<ITransformer> trainer, Action<IDataView>? watch = null) : IEstimator<ITransformer>
{
    public int Fits { get; private set; }

    public ITransformer Fit(IDataView input)
    {
        Fits++;
        watch?.Invoke(input);
        return trainer.Fit(input);
    }

    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => trainer.GetOutputSchema(inputSchema);
}
