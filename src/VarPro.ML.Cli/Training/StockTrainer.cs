using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Microsoft.ML.Transforms;

namespace VarPro.ML.Cli.Training;

/// <summary>
/// The trainers that --for names. Each fit has a new context, and a linear one has one thread, so it is the same every time.
/// </summary>
/// <param name="isLinear">Whether it is linear, and not ML.NET's default FastTree.</param>
/// <param name="columns">The columns that it reads.</param>
/// <param name="isClassification">Whether the label is text that names classes.</param>
/// <param name="oneClass">The class that is told from the rest, if the user named one.</param>
internal sealed class StockTrainer(bool isLinear, TrainerColumns columns, bool isClassification, string? oneClass)
    : IEstimator<ITransformer>
{
    public ITransformer Fit(IDataView input)
    {
        var ml = new MLContext(1);
        (string label, string features, string? weight) = columns;
        ITransformer model = new TransformerChain<ITransformer>();
        StoredRows rows = input as StoredRows ?? StoredRows.Of(input);
        void Then(IEstimator<ITransformer> step)
        {
            ITransformer fitted = step.Fit(rows);
            (model, rows) = (model.Append(fitted), StoredRows.Of(fitted.Transform(rows)));
        }

        Then(Label(ml, rows));
        if (weight is not null)
        {
            // The scale of the weights would otherwise set how much a linear trainer shrinks.
            double usual = rows.GetColumn<double>(weight).Average();
            Then(Map<double>(ml, weight, NumberDataViewType.Double, given => (float)(given / usual)));
        }
        if (isLinear)
        {
            Then(ml.Transforms.ReplaceMissingValues(features).Append(ml.Transforms.NormalizeMinMax(features)));
            Then(Whitening.Of(ml, rows, features, spareName: string.Concat(label, features, weight)));
        }
        bool isBinary = rows.Schema[label].Type is BooleanDataViewType;
        if (!isLinear || isClassification)
            return model.Append((isLinear ? Linear(ml, isBinary, rows.Count) : FastTree(ml, isBinary)).Fit(rows));

        // SDCA shrinks its intercept too, and so is slow to reach a label that lies far from zero.
        float mean = rows.GetColumn<float>(label).Average();
        Then(Shift(ml, label, -mean));
        return model.Append(Linear(ml, isBinary, rows.Count).Append(Shift(ml, label, mean)).Append(Shift(ml, "Score", mean)).Fit(rows));
    }

    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => throw new NotSupportedException("It is only fitted, and never chained.");

    public override string ToString() => isLinear ? "a linear model" : "FastTree";

    private static CustomMappingEstimator<Holder<float>, Holder<float>> Shift(MLContext ml, string name, float by) =>
        Map<float>(ml, name, NumberDataViewType.Single, value => value + by);

    private static CustomMappingEstimator<Holder<T>, Holder<float>> Map<T>(MLContext ml, string name, DataViewType type, Func<T, float> map)
        where T : struct =>
        ml.Transforms.CustomMapping<Holder<T>, Holder<float>>(
            (given, made) => made.Value = map(given.Value),
            contractName: null,
            Holder<T>.Named(name, type),
            Holder<float>.Named(name, NumberDataViewType.Single)
        );

    private IEstimator<ITransformer> Label(MLContext ml, IDataView rows)
    {
        if (!isClassification)
            return ml.Transforms.Conversion.ConvertType(columns.Label);
        string[] classes = oneClass is null
            ? [.. rows.GetColumn<string>(columns.Label).Distinct().Order(StringComparer.Ordinal)]
            : [oneClass];
        return classes.Length <= 2
            ? ml.Transforms.Conversion.MapValue(columns.Label, [KeyValuePair.Create(classes[^1], true)])
            : ml.Transforms.Conversion.MapValueToKey(columns.Label);
    }

    private IEstimator<ITransformer> FastTree(MLContext ml, bool isBinary)
    {
        (string label, string features, string? weight) = columns;
        return !isClassification ? ml.Regression.Trainers.FastTree(label, features, weight)
            : isBinary ? ml.BinaryClassification.Trainers.FastTree(label, features, weight)
            : ml.MulticlassClassification.Trainers.OneVersusAll(ml.BinaryClassification.Trainers.FastTree(label, features, weight), label);
    }

    /// <summary>SDCA gets the ridge that L-BFGS has by default. Neither gets a lasso, which would do its own selecting.</summary>
    private IEstimator<ITransformer> Linear(MLContext ml, bool isBinary, int rows)
    {
        T Reading<T>(T options)
            where T : TrainerInputBaseWithWeight
        {
            (options.LabelColumnName, options.FeatureColumnName, options.ExampleWeightColumnName) = columns;
            return options;
        }
        if (!isClassification)
        {
            // Its usual step for the intercept can diverge on few slots.
            SdcaRegressionTrainer.Options sdca = new()
            {
                NumberOfThreads = 1,
                L1Regularization = 0,
                L2Regularization = 1f / rows,
                BiasLearningRate = 0,
            };
            return ml.Regression.Trainers.Sdca(Reading(sdca));
        }
        LbfgsLogisticRegressionBinaryTrainer.Options ofTwo = new() { NumberOfThreads = 1, L1Regularization = 0 };
        LbfgsMaximumEntropyMulticlassTrainer.Options ofMore = new() { NumberOfThreads = 1, L1Regularization = 0 };
        return isBinary
            ? ml.BinaryClassification.Trainers.LbfgsLogisticRegression(Reading(ofTwo))
            : ml.MulticlassClassification.Trainers.LbfgsMaximumEntropy(Reading(ofMore));
    }
}
