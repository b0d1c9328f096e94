using Microsoft.ML.Data;
using VarPro.ML.Evaluation;
using VarPro.ML.Input;

namespace VarPro.ML.Tests.Evaluating;

/// <summary>
/// With validation rows the trainer is fitted on all the training rows, so ML.NET's own evaluators can check each metric.
/// </summary>
public class MetricTests
{
    private readonly MLContext _ml = new(1);

    [Fact]
    public void TheMetricsOfNumbersAreThoseOfMLNet()
    {
        (IDataView train, IDataView validation) = (Toy.Linear(seed: 1).Vector(), Toy.Linear(seed: 2).Vector());
        RegressionMetrics truth = _ml.Regression.Evaluate(Trainers.LightGbm().Fit(train).Transform(validation));
        double Stated(VarProMetric? metric) => WithAll(train, validation, Trainers.LightGbm(), metric);

        Assert.Equal(truth.RSquared, Stated(null), 1e-5);
        Assert.Equal(truth.RootMeanSquaredError, Stated(VarProMetric.RootMeanSquaredError), 1e-5);
        Assert.Equal(truth.MeanAbsoluteError, Stated(VarProMetric.MeanAbsoluteError), 1e-5);
    }

    [Theory]
    [InlineData(null, null)]
    [InlineData("fraud", "genuine")]
    [InlineData("spam", "ham")]
    public void TheMetricsOfTwoClassesAreThoseOfMLNet(string? rare, string? common)
    {
        static bool IsRare(double[] x, double noise) => x[0] + x[1] + noise > 1.2;
        IDataView Of(int seed) =>
            (
                rare is null ? Toy.With(900, 4, seed, IsRare) : Toy.With(900, 4, seed, (x, noise) => IsRare(x, noise) ? rare : common)
            ).Vector();
        IEstimator<ITransformer> trainer = rare is null
            ? Trainers.Logistic()
            : _ml.Transforms.Conversion.MapValue("IsRare", [KeyValuePair.Create(rare, true)], "Label").Append(Trainers.Logistic("IsRare"));
        var truth = _ml.BinaryClassification.Evaluate(trainer.Fit(Of(1)).Transform(Of(2)), rare is null ? "Label" : "IsRare");
        double Stated(VarProMetric? metric) => WithAll(Of(1), Of(2), trainer, metric);

        Assert.Equal(truth.AreaUnderRocCurve, Stated(null), 1e-5);
        Assert.Equal(truth.AreaUnderPrecisionRecallCurve, Stated(VarProMetric.AreaUnderPrecisionRecallCurve), 0.005);
        Assert.Equal(truth.LogLoss * Math.Log(2), Stated(VarProMetric.LogLoss), 1e-5);
        Assert.Equal(truth.Accuracy, Stated(VarProMetric.Accuracy), 1e-6);
        Assert.Equal(truth.F1Score, Stated(VarProMetric.F1Score), 1e-6);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ClassesAreMatchedByName(bool areNumbers)
    {
        static float ClassOf(double[] x, double noise) =>
            x[0] + 0.5 * noise > 0.5 ? 7
            : x[1] > 0 ? 10
            : 2;
        IDataView Of(int seed) =>
            (areNumbers ? Toy.With(900, 4, seed, ClassOf) : Toy.With(900, 4, seed, (x, e) => $"c{ClassOf(x, e)}")).Vector();
        IEstimator<ITransformer> trainer = _ml
            .Transforms.Conversion.MapValueToKey("Label")
            .Append(_ml.MulticlassClassification.Trainers.LbfgsMaximumEntropy(new() { NumberOfThreads = 1 }));
        MulticlassClassificationMetrics truth = _ml.MulticlassClassification.Evaluate(trainer.Fit(Of(1)).Transform(Of(2)));
        double Stated(VarProMetric metric) => WithAll(Of(1), Of(2), trainer, metric, VarProTask.Classification);

        Assert.Equal(truth.MicroAccuracy, Stated(VarProMetric.Accuracy), 1e-6);
        Assert.Equal(truth.LogLoss, Stated(VarProMetric.LogLoss), 1e-5);
    }

    [Fact]
    public void WeightsCountInTheMetric()
    {
        static ArrayView Weighted(Dataset data) =>
            data.Vector().With("Weight", Array.ConvertAll(data.Numbers("x0003"), x => x > 1 ? 50f : 1f));
        static Dataset Of(int seed) => Toy.With(600, 4, seed, (x, noise) => x[0] + (x[2] > 1 ? 3 : 0.3) * noise);
        IDataView scored = Trainers.LightGbm("Weight").Fit(Weighted(Of(1))).Transform(Weighted(Of(2)));
        (float Label, float Score, float Weight)[] rows =
        [
            .. scored.GetColumn<float>("Label").Zip(scored.GetColumn<float>("Score"), scored.GetColumn<float>("Weight")),
        ];
        VarProOptions options = new()
        {
            Trainer = Trainers.LightGbm("Weight"),
            Metric = VarProMetric.MeanAbsoluteError,
            ValidationData = Weighted(Of(2)),
            ExampleWeightColumnName = "Weight",
        };

        double expected = rows.Sum(row => row.Weight * Math.Abs(row.Label - row.Score)) / rows.Sum(row => row.Weight);
        Assert.Equal(expected, Weighted(Of(1)).RankSlots(options).Comparison!.WithAll, 1e-4);
    }

    [Fact]
    public void AHandWorkedRankingWithTiesAndWeights()
    {
        var answers = new Answers(Labels: [[1, 0, 1, 1, 0]], Weights: [1, 2, 1, 2, 1], Predicted: [[0.9f, 0.7f, 0.7f, 0.4f, 0.1f]]);

        Assert.Equal((3 + 2 + 2) / 12.0, RankMetrics.Auc(answers, 0).Value, 1e-6);
        Assert.Equal((1 + 2 / 4.0 + 2 * 4 / 6.0) / 4, RankMetrics.AveragePrecision(answers, 0).Value, 1e-6);
    }

    [Fact]
    public void RSquaredAucAndConcordanceMatchTheirDefinitions() => RandomTables.ForSeeds(30, random =>
        {
            int[] rows = [.. Enumerable.Range(0, 60)];
            float[] Draw(Func<double> value) => Draws.Repeat(rows.Length, () => (float)value());
            (float[] weights, float[] predicted) = (Draw(() => 0.1 + random.NextDouble()), Draw(() => random.Next(8)));
            (float[] numbers, float[] events, float[] times) =
                (Draw(random.Normal), Draw(() => random.Next(2)), Draw(() => random.Next(10)));
            int[][] byTime = [.. rows.GroupBy(row => (times[row], -events[row])).OrderBy(tied => tied.Key).Select(tied => tied.ToArray())];
            double OverPairs(Func<int, int, bool> isRiskier)
            {
                (int A, int B)[] pairs = [.. from a in rows from b in rows where isRiskier(a, b) select (a, b)];
                return pairs.Sum(pair => weights[pair.A] * weights[pair.B] * (1 + Math.Sign(predicted[pair.A] - predicted[pair.B])) / 2.0)
                    / pairs.Sum(pair => (double)weights[pair.A] * weights[pair.B]);
            }
            double mean = rows.Sum(row => weights[row] * numbers[row]) / weights.Sum();
            double Squares(Func<int, double> guess) => rows.Sum(row => weights[row] * Math.Pow(numbers[row] - guess(row), 2));
            var ofEvents = new Answers([events], weights, [predicted]) { ByTime = [byTime] };

            double rSquared = Metrics.RSquared(new Answers([numbers], weights, [predicted]), 0).Value;

            Assert.Equal(1 - Squares(row => predicted[row]) / Squares(_ => mean), rSquared, 1e-3);
            Assert.Equal(OverPairs((a, b) => events[a] > events[b]), RankMetrics.Auc(ofEvents, 0).Value, 1e-5);
            Assert.Equal(
                OverPairs((a, b) => events[a] == 1 && (times[a] < times[b] || (times[a] == times[b] && events[b] == 0))),
                RankMetrics.Concordance(ofEvents, 0).Value,
                1e-5
            );
        });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AFunctionOfTheUsersRunsEitherWay(bool higherIsBetter)
    {
        int sign = higherIsBetter ? -1 : 1;
        var metric = VarProMetric.Custom("mine", scored => sign * _ml.Regression.Evaluate(scored).MeanAbsoluteError, higherIsBetter);
        VarProOptions options = new() { Trainer = Trainers.Linear(), Metric = metric };
        VarProComparison Top1(VarProMetric own) =>
            Toy.Linear(800).Select(options with { Metric = own, Cutoff = VarProCutoff.Top(1) }).Comparison!;

        (VarProComparison mine, VarProComparison builtIn) = (Top1(metric), Top1(VarProMetric.MeanAbsoluteError));

        Assert.Equal(Toy.Signal, Toy.Linear(800).Select(options).Names());
        Assert.Equal("mine", mine.MetricName);
        Assert.Equal(builtIn.WithKept, sign * mine.WithKept, 1e-4);
        Assert.Equal(builtIn.Cost, mine.Cost, 1e-4);
        Assert.Equal(builtIn.StandardError, mine.StandardError, 0.15 * builtIn.StandardError);
    }

    [Fact]
    public void TheErrorOfTheCostIsItsSpreadOverSamples()
    {
        VarProOptions options = new()
        {
            Trainer = Trainers.Linear(),
            Metric = VarProMetric.MeanAbsoluteError,
            Cutoff = VarProCutoff.Top(1),
        };
        VarProComparison[] runs =
        [
            .. Enumerable
                .Range(1, 25)
                .Select(seed => Toy.With(300, 2, seed, (x, e) => 3 * x[0] + x[1] + e).Vector().RankSlots(options).Comparison!),
        ];

        double mean = runs.Average(run => run.Cost);
        double spread = Math.Sqrt(runs.Sum(run => Math.Pow(run.Cost - mean, 2)) / (runs.Length - 1));
        Assert.InRange(runs.Average(run => run.StandardError) / spread, 0.7, 1.4);
    }

    [Fact]
    public void AMetricThatDoesNotSuitIsRefused()
    {
        Dataset classes = Toy.With(200, 3, 1, (x, _) => x[0] > 0);
        Dataset times = Toy.With(200, 3, 1, (x, _) => Math.Exp(x[0])) with { Events = [.. Enumerable.Repeat(true, 200)] };
        var uncalibrated = _ml.BinaryClassification.Trainers.AveragedPerceptron();

        Toy.Refused(() => Toy.Linear().Select(new() { Metric = VarProMetric.F1Score }), "F1", "'Label'", "RMSE");
        Toy.Refused(() => classes.Select(new() { Metric = VarProMetric.MeanAbsoluteError }), "MAE", "'Label'", "AUC");
        Toy.Refused(() => times.Select(new() { Trainer = Trainers.Linear() }), "survival", "VarProMetric.Custom");
        Toy.Refused(() => classes.Select(new() { Metric = VarProMetric.Custom("mine", _ => 1, true) }), "mine", "Trainer");
        Toy.Refused(() => classes.Select(new() { Trainer = uncalibrated, Metric = VarProMetric.LogLoss }), "'Probability'", "calibrator");
        Toy.Refused(
            () => Toy.Linear().Select(new() { Trainer = Trainers.Linear(), Metric = VarProMetric.Custom("mine", _ => double.NaN, true) }),
            "mine",
            "finite"
        );
    }

    [Fact]
    public void AFunctionServesRanking()
    {
        Dataset data = Toy.With(800, 5, 1, (x, noise) => Math.Clamp(Math.Round(2 + x[0] - x[1] + 0.3 * noise), 0, 4));
        IDataView view = data.Vector().With("GroupId", new KeyDataViewType(typeof(uint), 80), row => (uint)(1 + row / 10));
        var ndcg = VarProMetric.Custom("NDCG", scored => _ml.Ranking.Evaluate(scored).NormalizedDiscountedCumulativeGains[2], true);

        VarProResult result = view.RankSlots(new() { Trainer = Trainers.Linear(), Metric = ndcg, QueryColumnName = "GroupId" });

        Assert.Equal(Toy.Signal, result.Names());
        Assert.InRange(result.Comparison!.WithKept, 0.9, 1);
    }

    private static double WithAll(
        IDataView train,
        IDataView validation,
        IEstimator<ITransformer> trainer,
        VarProMetric? metric,
        VarProTask task = default
    ) =>
        train
            .RankSlots(new() { Trainer = trainer, Metric = metric, ValidationData = validation, Cutoff = VarProCutoff.Top(1), Task = task })
            .Comparison!.WithAll;
}
