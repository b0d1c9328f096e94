using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Simulations;
using static VarPro.ML.Benchmarks.Markdown;
using Step = Microsoft.ML.IEstimator<Microsoft.ML.ITransformer>;

namespace VarPro.ML.Benchmarks;

/// <summary>A stock pipeline beside the same with slot selection, and with selecting and encoding in place of its featurizer.</summary>
internal static class PipelineBenchmark
{
    public static void Run()
    {
        var ml = new MLContext(1);
        Table(
            "Ratios to the stock pipeline", "Pipeline", "Its seconds", "Form", "Selecting", "Slots", "Zip", "Predicting", "Change in skill"
        );

        (IDataView texts, IDataView newTexts) = WeakWords.Raw(1);
        Step featurize = ml.Transforms.Text.FeaturizeText("Features", "Text");
        var text = new Pipeline(ml, texts, newTexts, ["Text"], featurize);
        text.Compare("Text, SDCA", ml.BinaryClassification.Trainers.SdcaLogisticRegression());
        text.Compare("Text, FastTree", ml.BinaryClassification.Trainers.FastTree());

        Dataset ames = RealData.Ames;
        int[] rows = [.. Enumerable.Range(0, ames.Label.Length)];
        Draws.For("pipeline", 1).Shuffle(rows);
        InputOutputColumnPair[] Of<T>() =>
            [.. ames.Features.Where(own => own.Value is T[]).Select(own => new InputOutputColumnPair(own.Key))];
        Step encode = ml
            .Transforms.Categorical.OneHotEncoding(Of<string>())
            .Append(ml.Transforms.ReplaceMissingValues(Of<float>()))
            .Append(ml.Transforms.NormalizeMinMax(Of<float>()))
            .Append(ml.Transforms.Concatenate("Features", [.. ames.Features.Keys]));
        var oneHot =
            new Pipeline(ml, ames.Rows(rows[..2000]).Columns(), ames.Rows(rows[2000..]).Columns(), [.. ames.Features.Keys], encode);
        oneHot.Compare("One-hot, SDCA", ml.Regression.Trainers.Sdca());
        oneHot.Compare("One-hot, FastTree", ml.Regression.Trainers.FastTree());
    }

    private sealed record Figures(double Fit, double Slots, double Bytes, double Predict, double Skill);

    private sealed record Pipeline(MLContext Ml, IDataView Train, IDataView Test, string[] Columns, Step Featurizer)
    {
        public void Compare(string name, Step trainer)
        {
            Figures stock = Measure(Featurizer, trainer);
            IDataView featurized = Ml.Data.Cache(Featurizer.Fit(Train).Transform(Train), "Features", "Label");
            Step bySlot = Ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Features");
            Step encode = Ml.Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro("Features", Columns);
            (string, Step, Action)[] forms =
            [
                ("Slots", Featurizer.Append(bySlot), () => bySlot.Fit(featurized)),
                ("Encode", encode, () => encode.Fit(Train)),
            ];
            foreach ((string form, Step features, Action select) in forms)
            {
                Figures own = Measure(features, trainer);
                double[] ratios =
                    [Timing.Best(select)[0] / stock.Fit, own.Slots / stock.Slots, own.Bytes / stock.Bytes, own.Predict / stock.Predict];
                Row([name, Figure(stock.Fit, 2), form, .. ratios.Select(ratio => Figure(ratio, 2)), Figure(own.Skill - stock.Skill)]);
            }
        }

        private Figures Measure(Step features, Step trainer)
        {
            Step whole = features.AppendCacheCheckpoint(Ml).Append(trainer);
            ITransformer model = whole.Fit(Train);
            IDataView scored = model.Transform(Test);
            double[] seconds = Timing.Best(() => { whole.Fit(Train); }, () => { _ = scored.GetColumn<float>("Score").Sum(); });
            using var zip = new MemoryStream();
            Ml.Model.Save(model, Train.Schema, zip);
            double skill = Train.Schema["Label"].Type is BooleanDataViewType
                ? 2 * Ml.BinaryClassification.Evaluate(scored).AreaUnderRocCurve - 1
                : Ml.Regression.Evaluate(scored).RSquared;
            return new Figures(
                seconds[0], ((VectorDataViewType)scored.Schema["Features"].Type).Size, zip.ToArray().Length, seconds[1], skill
            );
        }
    }
}
