using Microsoft.ML;

namespace VarPro.ML.Simulations;

/// <summary>2,000 texts of 15 words, in which 200 of 2,000 words lean toward one class or the other.</summary>
public static class WeakWords
{
    private const int Texts = 2000;

    public static (IDataView Train, IDataView Test) Featurized(MLContext ml, int seed)
    {
        (IDataView train, IDataView test) = Raw(seed);
        ITransformer featurizer = ml.Transforms.Text.FeaturizeText("Features", "Text").Fit(train);
        return (ml.Data.Cache(featurizer.Transform(train)), featurizer.Transform(test));
    }

    /// <summary>The columns are Text and Label.</summary>
    public static (IDataView Train, IDataView Test) Raw(int seed)
    {
        Random random = Draws.For("words", seed);
        string[] words = Draws.Repeat(2000, () => new string(Draws.Repeat(random.Next(4, 9), () => (char)('a' + random.Next(26)))));
        IDataView Draw()
        {
            bool[] labels = Draws.Repeat(Texts, () => random.Next(2) == 0);
            string Word(bool label) =>
                random.NextDouble() < 0.19 ? words[random.Next(100) + (label ? 100 : 0)] : words[random.Next(words.Length)];
            return new ArrayView(Texts)
                .With("Label", labels)
                .With("Text", Array.ConvertAll(labels, label => string.Join(' ', Draws.Repeat(15, () => Word(label)))));
        }

        return (Draw(), Draw());
    }

    /// <summary>A logistic model's area under the ROC curve.</summary>
    public static double Auc(MLContext ml, IDataView train, IDataView test)
    {
        var options = new Microsoft.ML.Trainers.SdcaLogisticRegressionBinaryTrainer.Options { NumberOfThreads = 1 };
        return ml
            .BinaryClassification.Evaluate(ml.BinaryClassification.Trainers.SdcaLogisticRegression(options).Fit(train).Transform(test))
            .AreaUnderRocCurve;
    }
}
