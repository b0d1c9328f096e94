using VarPro.ML;
using VarPro.ML.Support;

namespace Microsoft.ML;

/// <summary>Adds Variable Priority to <c>ml.Transforms.FeatureSelection</c>.</summary>
public static class VarProCatalog
{
    /// <summary>Drops the slots of a vector column that do not help to explain the label. Names and annotations are kept.</summary>
    /// <param name="catalog">The feature selection catalog.</param>
    /// <param name="outputColumnName">The column that receives the kept slots.</param>
    /// <param name="inputColumnName">A fixed-length vector of Single or Double, dense or sparse. Null means the output's name.</param>
    /// <param name="labelColumnName">The label or, for survival, the time.</param>
    /// <param name="options">Null for the defaults.</param>
    public static VarProEstimator SelectFeaturesBasedOnVarPro(
        this TransformsCatalog.FeatureSelectionTransforms catalog,
        string outputColumnName,
        string? inputColumnName = null,
        string labelColumnName = "Label",
        VarProOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentException.ThrowIfNullOrEmpty(outputColumnName);
        return new VarProEstimator([inputColumnName ?? outputColumnName], outputColumnName, labelColumnName, options);
    }

    /// <summary>Drops the whole columns that do not help to explain the label. Columns that are not listed pass through.</summary>
    /// <param name="catalog">The feature selection catalog.</param>
    /// <param name="columnNames">Numbers, Booleans, dates, keys, categories, free text or numeric vectors; each is one feature.</param>
    /// <param name="labelColumnName">The label or, for survival, the time.</param>
    /// <param name="options">Null for the defaults.</param>
    public static VarProEstimator SelectFeaturesBasedOnVarPro(
        this TransformsCatalog.FeatureSelectionTransforms catalog,
        IEnumerable<string> columnNames,
        string labelColumnName = "Label",
        VarProOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(columnNames);
        return new VarProEstimator([.. columnNames], null, labelColumnName, options);
    }

    /// <summary>
    /// Selects among raw columns, and puts a constant in place of each one that it drops. It goes in front of an unchanged pipeline that
    /// names every column. The fitted model needs only the kept ones.
    /// </summary>
    /// <param name="catalog">The feature selection catalog.</param>
    /// <param name="columnNames">Numbers, Booleans, dates, keys, categories, free text or numeric vectors; each is one feature.</param>
    /// <param name="labelColumnName">The label or, for survival, the time.</param>
    /// <param name="options">Null for the defaults.</param>
    public static VarProEstimator SelectAndMaskBasedOnVarPro(
        this TransformsCatalog.FeatureSelectionTransforms catalog,
        IEnumerable<string> columnNames,
        string labelColumnName = "Label",
        VarProOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(columnNames);
        return new VarProEstimator([.. columnNames], null, labelColumnName, options, masks: true);
    }

    /// <summary>
    /// Selects among raw columns, and encodes those that it keeps as one vector that any trainer can follow. The fitted model
    /// needs only the kept columns.
    /// </summary>
    /// <param name="catalog">The feature selection catalog.</param>
    /// <param name="outputColumnName">The column that receives the vector: Single, scaled, and with no missing value.</param>
    /// <param name="columnNames">Numbers, Booleans, dates, keys, categories, free text or numeric vectors; each is one feature.</param>
    /// <param name="labelColumnName">The label or, for survival, the time.</param>
    /// <param name="options">Null for the defaults.</param>
    public static VarProEstimator SelectAndEncodeBasedOnVarPro(
        this TransformsCatalog.FeatureSelectionTransforms catalog,
        string outputColumnName,
        IEnumerable<string> columnNames,
        string labelColumnName = "Label",
        VarProOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentException.ThrowIfNullOrEmpty(outputColumnName);
        ArgumentNullException.ThrowIfNull(columnNames);
        return new VarProEstimator([.. columnNames], null, labelColumnName, options, outputColumnName);
    }

    /// <summary>The result of the selection in a fitted model, however deeply its chains are nested; of several, the last.</summary>
    /// <param name="model">A transformer or a chain.</param>
    /// <exception cref="VarProException">The model holds no selection, as after it is saved and loaded.</exception>
    public static VarProResult GetVarProResult(this ITransformer model)
    {
        ITransformer[] steps = [.. Chains.Flatten(model ?? throw new ArgumentNullException(nameof(model)))];
        int place = Array.FindLastIndex(steps, step => step is VarProTransformer);
        if (place < 0)
        {
            throw new VarProException(
                "The model holds no VarPro selection. One that was loaded is stock ML.NET: keep the result apart, with VarProResult.Save."
            );
        }
        VarProResult result = ((VarProTransformer)steps[place]).Result;
        return place > 0 && result.Summary.ReadsHiddenColumns
            ? result.With(result.Summary with { EarlierSteps = steps[..place] })
            : result;
    }

    /// <summary>Ranks the slots of a vector column in one call, with no pipeline.</summary>
    /// <param name="catalog">The feature selection catalog.</param>
    /// <param name="data">The data.</param>
    /// <param name="featureColumnName">A fixed-length vector of Single or Double.</param>
    /// <param name="labelColumnName">The label or, for survival, the time.</param>
    /// <param name="options">Null for the defaults.</param>
    public static VarProResult VarProImportance(
        this TransformsCatalog.FeatureSelectionTransforms catalog,
        IDataView data,
        string featureColumnName = "Features",
        string labelColumnName = "Label",
        VarProOptions? options = null
    ) => catalog.SelectFeaturesBasedOnVarPro(featureColumnName, null, labelColumnName, options).Run(data).Result;

    /// <summary>Ranks whole columns in one call, with no pipeline.</summary>
    /// <param name="catalog">The feature selection catalog.</param>
    /// <param name="data">The data.</param>
    /// <param name="columnNames">Numbers, Booleans, dates, keys, categories, free text or numeric vectors; each is one feature.</param>
    /// <param name="labelColumnName">The label or, for survival, the time.</param>
    /// <param name="options">Null for the defaults.</param>
    public static VarProResult VarProImportance(
        this TransformsCatalog.FeatureSelectionTransforms catalog,
        IDataView data,
        IEnumerable<string> columnNames,
        string labelColumnName = "Label",
        VarProOptions? options = null
    ) => catalog.SelectFeaturesBasedOnVarPro(columnNames, labelColumnName, options).Run(data).Result;
}
