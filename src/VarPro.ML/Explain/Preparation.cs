using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Support;

namespace VarPro.ML.Explain;

/// <summary>
/// A step that writes over its input, as a normalizer does, leaves a column that raw rows have too, with other values. So an explainer
/// that reads such a column carries the steps that came before the selection, and applies them to raw rows.
/// </summary>
internal static class Preparation
{
    /// <summary>With its steps as a model zip, unless ML.NET cannot save them: it then refuses raw rows once it is loaded.</summary>
    public static Explanation Packed(Explanation explanation)
    {
        if (explanation.Steps.Length == 0)
            return explanation;
        try
        {
            return explanation with { Preparation = ModelImage.Of(new TransformerChain<ITransformer>(explanation.Steps), null) };
        }
        catch (Exception error)
            when (error is (InvalidOperationException and not VarProException) or NotSupportedException or NotImplementedException)
        {
            return explanation;
        }
    }

    /// <summary>The steps that rows of this schema still need: none if they are prepared.</summary>
    public static ITransformer[] StepsFor(DataViewSchema schema, Explanation explanation)
    {
        ModelSource[] sources = explanation.Model.Sources;
        if (Array.Find(sources, source => LooksRaw(source, schema)) is not { } raw)
            return [];
        List<ITransformer> needed = [];
        foreach (ITransformer step in explanation.Preparation is { } image ? Loaded(image) : explanation.Steps)
        {
            // New rows lack some columns, such as the label, and so the steps that read them are left out.
            if (!step.IsRowToRowMapper || After(step, schema) is not { } next)
                continue;
            needed.Add(step);
            schema = next;
        }
        return Array.TrueForAll(sources, source => Copies(source, schema) == source.Hidden + 1)
            ? [.. needed]
            : throw new VarProException(
                $"The selection saw '{raw.Name}' after an earlier step had written over it, "
                    + "and these rows have not been through that step. "
                    + "Explain model.Transform(rows), or take the explainer from GetVarProResult() of the whole chain."
            );
    }

    private static int Copies(ModelSource source, DataViewSchema schema) => schema.Count(column => column.Name == source.Name);

    /// <summary>
    /// Prepared rows hide the earlier columns of the name. If they were saved and loaded, only a type or a mark is left to tell.
    /// </summary>
    private static bool LooksRaw(ModelSource source, DataViewSchema schema) =>
        schema.GetColumnOrNull(source.Name) is not { } column
            ? source.Hidden > 0
            : Copies(source, schema) <= source.Hidden && !column.IsNormalized() && column.Type is not KeyDataViewType;

    private static IEnumerable<ITransformer> Loaded(byte[] image)
    {
        try
        {
            return Chains.Flatten(ModelImage.Load(image).Model);
        }
        catch (Exception error)
            when (error is (InvalidOperationException and not VarProException) or FormatException or InvalidDataException)
        {
            return [];
        }
    }

    private static DataViewSchema? After(ITransformer step, DataViewSchema schema)
    {
        try
        {
            return step.GetOutputSchema(schema);
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            return null;
        }
    }
}
