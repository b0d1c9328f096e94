using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace VarPro.ML.Encoders;

// The class below is also copied, as text, into the C# that the tool writes. So it uses nothing of ours, and no more than C# 10.

/// <summary>
/// Stock transforms whose numbers are given. ML.NET only lets them be learned, so each is fitted to a few rows that lead to them.
/// </summary>
internal sealed class FixedStep : IEstimator<ITransformer>
{
    private readonly Func<IDataView, ITransformer> _fit;
    private readonly IEstimator<ITransformer> _shape;

    private FixedStep(IEstimator<ITransformer> estimator, IDataView rows)
        : this(_ => estimator.Fit(rows), estimator) { }

    private FixedStep(Func<IDataView, ITransformer> fit, IEstimator<ITransformer> shape)
    {
        _fit = fit;
        _shape = shape;
    }

    /// <summary>A trainer whose label is prepared by steps that the model does not keep. A cache shuffles alike from any source.</summary>
    public static FixedStep Trainer(MLContext ml, IEstimator<ITransformer> prepare, IEstimator<ITransformer> trainer) =>
        new(rows => trainer.Fit(ml.Data.Cache(prepare.Fit(rows).Transform(rows))), prepare.Append(trainer));

    /// <summary>
    /// The weighted sum of a vector's slots, up to a factor: the one principal component of those weights and their opposite.
    /// </summary>
    public static FixedStep Sum(MLContext ml, string output, string input, params float[] weights) =>
        new(
            ml.Transforms.ProjectToPrincipalComponents(output, input, rank: 1, overSampling: 0, ensureZeroMean: false, seed: 1),
            Rows(ml, input, weights, Array.ConvertAll(weights, weight => -weight))
        );

    /// <summary>Multiplies a number by a positive factor, or each slot of a vector by its own. A slot's factor may be zero.</summary>
    public static FixedStep Scale(MLContext ml, string column, params float[] factors) =>
        new(
            ml.Transforms.NormalizeMinMax(column),
            Rows(ml, column, new float[factors.Length], Array.ConvertAll(factors, factor => factor > 0 ? 1 / factor : 0))
        );

    /// <summary>Divides a vector of one slot by four.</summary>
    public static FixedStep Quarter(MLContext ml, string column)
    {
        Row[] rows = Enumerable.Range(0, 2).Select(row => new Row { Values = new VBuffer<float>(1, new[] { 4f * row }) }).ToArray();
        return new(ml.Transforms.NormalizeMinMax(column), View(ml, rows, nameof(Row.Values), column, 1, ""));
    }

    /// <summary>Scales each slot of a vector to at most 1 in size, but for the last ones, which came from some columns.</summary>
    public static FixedStep ScaleAllBut(MLContext ml, string column, params string[] last)
    {
        ITransformer FitTo(IDataView rows)
        {
            int WidthOf(string name) => ((VectorDataViewType)rows.Schema[name].Type).Size;
            int scaled = WidthOf(column) - last.Sum(WidthOf);
            float[] largest = Enumerable.Range(0, WidthOf(column)).Select(slot => slot < scaled ? 0f : 1f).ToArray();
            foreach (VBuffer<float> row in rows.GetColumn<VBuffer<float>>(column))
            {
                foreach (KeyValuePair<int, float> entry in row.Items().TakeWhile(entry => entry.Key < scaled))
                    largest[entry.Key] = Math.Max(largest[entry.Key], Math.Abs(entry.Value));
            }
            return ml.Transforms.NormalizeMinMax(column).Fit(Rows(ml, column, new float[largest.Length], largest));
        }
        return new(FitTo, ml.Transforms.NormalizeMinMax(column));
    }

    /// <summary>Adds to a number, or to each slot of a vector.</summary>
    public static FixedStep Shift(MLContext ml, string column, params float[] amounts) =>
        new(
            ml.Transforms.NormalizeMinMax(column, fixZero: false),
            Rows(ml, column, Array.ConvertAll(amounts, amount => -amount), Array.ConvertAll(amounts, amount => 1 - amount))
        );

    /// <summary>Numbers the values from 1 as they are listed. Any other value is missing.</summary>
    public static IEstimator<ITransformer> Keys(MLContext ml, string output, string input, params string[] values) =>
        ml.Transforms.Conversion.MapValueToKey(output, input, keyData: ml.Data.LoadFromEnumerable(values.Select(value => new { value })));

    /// <summary>Counts only the listed words, and pairs of words with a space between them.</summary>
    public static FixedStep Words(MLContext ml, string output, string input, params string[] terms) =>
        new(
            ml.Transforms.Text.TokenizeIntoWords(output, input)
                .Append(ml.Transforms.Conversion.MapValueToKey(output, maximumNumberOfKeys: int.MaxValue))
                .Append(ml.Transforms.Text.ProduceNgrams(output, ngramLength: 2, useAllLengths: true)),
            Texts(ml, input, terms)
        );

    /// <summary>Counts only the listed runs of characters and, if their lengths differ, the shorter runs within them.</summary>
    public static FixedStep Letters(MLContext ml, string output, string input, params string[] terms)
    {
        int longest = terms.Max(term => term.Length);
        return new(
            ml.Transforms.Text.TokenizeIntoCharactersAsKeys(output, input, useMarkerCharacters: false)
                .Append(
                    ml.Transforms.Text.ProduceNgrams(output, ngramLength: longest, useAllLengths: terms.Any(term => term.Length < longest))
                ),
            Texts(ml, input, terms)
        );
    }

    /// <summary>1 or -1 for an infinite number, as ML.NET or as ONNX writes it, and 0 for any other text.</summary>
    public static IEstimator<ITransformer> SignOfInfinite(MLContext ml, string output, string input) =>
        ml.Transforms.Conversion.MapValue(
            output,
            new Dictionary<string, float> { ["Infinity"] = 1, ["INF"] = 1, ["-Infinity"] = -1, ["-INF"] = -1 },
            input
        );

    /// <summary>Turns a vector of the classes' log-odds into Score, their probabilities, and PredictedLabel.</summary>
    public static FixedStep Softmax(MLContext ml, string label, string logOdds, params string[] classes)
    {
        var options = new LbfgsMaximumEntropyMulticlassTrainer.Options
        {
            LabelColumnName = label,
            FeatureColumnName = logOdds,
            L1Regularization = 0,
            L2Regularization = 0,
            OptimizationTolerance = 1e-9f,
            MaximumNumberOfIterations = 50,
            NumberOfThreads = 1,
        };
        LbfgsMaximumEntropyMulticlassTrainer trainer = ml.MulticlassClassification.Trainers.LbfgsMaximumEntropy(options);

        // A class that is so many times as common as each other one has log-odds of the log of that. The optimizer throws away a first
        // step that lands right on the answer, so the fit is checked, and tried again on other numbers.
        int count = classes.Length;
        for (int times = count + 1; times < count + 20; times++)
        {
            IEnumerable<Row> RowsOf(string common, int slot) =>
                classes
                    .Concat(Enumerable.Repeat(common, times - 1))
                    .Select(name => new Row { Values = new(count, 1, new[] { (float)Math.Log(times) }, new[] { slot }), Name = name });
            IDataView named = View(ml, classes.SelectMany(RowsOf).ToList(), nameof(Row.Values), logOdds, count, label);
            IDataView keyed = Keys(ml, label, label, classes).Fit(named).Transform(named);
            var fitted = trainer.Fit(keyed);
            if (Math.Abs(fitted.Transform(keyed).GetColumn<float[]>("Score").First()[0] - times / (times + count - 1.0)) < 0.01)
                return new FixedStep(_ => fitted, trainer);
        }
        throw new InvalidOperationException("The step that turns log-odds into probabilities could not be fitted.");
    }

    public ITransformer Fit(IDataView input) => _fit(input);

    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => _shape.GetOutputSchema(inputSchema);

    private static IDataView Texts(MLContext ml, string column, string[] texts) =>
        View(ml, texts.Select(text => new Row { Name = text }), nameof(Row.Name), column, 1, "");

    private static IDataView Rows(MLContext ml, string column, params float[][] rows) =>
        View(
            ml,
            rows.Select(row => new Row { Value = row[0], Values = new VBuffer<float>(row.Length, row) }),
            rows[0].Length == 1 ? nameof(Row.Value) : nameof(Row.Values),
            column,
            rows[0].Length,
            ""
        );

    private static IDataView View(MLContext ml, IEnumerable<Row> rows, string member, string column, int width, string label)
    {
        var schema = SchemaDefinition.Create(typeof(Row));
        schema[nameof(Row.Values)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, width);
        schema.RemoveAll(each => each.MemberName != member && (label.Length == 0 || each.MemberName != nameof(Row.Name)));
        schema.ForEach(each => each.ColumnName = each.MemberName == member ? column : label);
        return ml.Data.LoadFromEnumerable(rows, schema);
    }

    private sealed class Row
    {
        public float Value { get; set; }

        public VBuffer<float> Values { get; set; }

        public string Name { get; set; } = "";
    }
}
