namespace VarPro.ML.Evaluation;

/// <summary>A held-out row, and what a model said of it.</summary>
/// <param name="Label">The number, or the class's place.</param>
/// <param name="Weight">Its weight.</param>
/// <param name="Predicted">The number, or each class's probability.</param>
/// <param name="Part">Which part of the held-out rows it is in, for standard errors.</param>
internal sealed record Answer(double Label, double Weight, double[] Predicted, int Part)
{
    /// <summary>The class that the model names, which its threshold may make another than the likeliest.</summary>
    public int Called { get; init; }
}

/// <summary>Weighted metrics of some answers. One that they cannot give is NaN.</summary>
internal static class Metrics
{
    public static double RootMeanSquaredError(this Answer[] answers) =>
        Math.Sqrt(answers.Mean(own => Math.Pow(own.Label - own.Predicted[0], 2)));

    public static double MeanAbsoluteError(this Answer[] answers) => answers.Mean(own => Math.Abs(own.Label - own.Predicted[0]));

    public static double RSquared(this Answer[] answers)
    {
        double mean = answers.Mean(own => own.Label);
        return 1 - Math.Pow(answers.RootMeanSquaredError(), 2) / answers.Mean(own => Math.Pow(own.Label - mean, 2));
    }

    public static double LogLoss(this Answer[] answers) => answers.Mean(own => -Math.Log(Math.Max(own.Predicted[(int)own.Label], 1e-15)));

    public static double Accuracy(this Answer[] answers) => answers.Mean(own => own.Called == own.Label ? 1 : 0);

    public static double Share(this Answer[] answers, int ofClass) => answers.Mean(own => own.Label == ofClass ? 1 : 0);

    /// <summary>The chance that a row of the class has a higher probability of it than another row, with ties as half.</summary>
    public static double Auc(this Answer[] answers, int ofClass)
    {
        double others = 0;
        double own = 0;
        double ordered = 0;
        foreach ((double inClass, double outside) in answers.Ties(ofClass))
        {
            ordered += outside * (own + inClass / 2);
            others += outside;
            own += inClass;
        }
        return ordered / (own * others);
    }

    /// <summary>The area under precision against recall, in steps: the mean precision at which the rows of the class are found.</summary>
    public static double AveragePrecision(this Answer[] answers, int ofClass)
    {
        double called = 0;
        double own = 0;
        double area = 0;
        foreach ((double inClass, double outside) in answers.Ties(ofClass))
        {
            called += inClass + outside;
            own += inClass;
            area += inClass * own / called;
        }
        return area / own;
    }

    /// <summary>The mean of a metric over those of some classes for which the answers give it.</summary>
    public static double MeanOver(IEnumerable<int> classes, Func<int, double> metric) =>
        classes.Select(metric).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();

    public static double F1(this Answer[] answers, int ofClass) => answers.Finding(ofClass, own => own.Called == ofClass).F1;

    public static (double Precision, double Recall, double F1) Finding(this Answer[] answers, int ofClass, Func<Answer, bool> isCalled)
    {
        double right = answers.Mean(own => isCalled(own) && own.Label == ofClass ? 1 : 0);
        double called = answers.Mean(own => isCalled(own) ? 1 : 0);
        return (called > 0 ? right / called : 0, right / answers.Share(ofClass), 2 * right / (called + answers.Share(ofClass)));
    }

    public static double Mean(this Answer[] answers, Func<Answer, double> value) =>
        answers.Sum(own => own.Weight * value(own)) / answers.Sum(own => own.Weight);

    /// <summary>
    /// From the highest probability of a class down, the weight of the rows at each that are in the class and outside it.
    /// </summary>
    private static IEnumerable<(double InClass, double Outside)> Ties(this Answer[] answers, int ofClass)
    {
        double[] keys = Array.ConvertAll(answers, own => -own.Predicted[ofClass]);
        Answer[] sorted = [.. answers];
        Array.Sort(keys, sorted);
        (double InClass, double Outside) tied = default;
        for (int place = 0; place < sorted.Length; place++)
        {
            (sorted[place].Label == ofClass ? ref tied.InClass : ref tied.Outside) += sorted[place].Weight;
            if (place + 1 < sorted.Length && keys[place + 1] == keys[place])
                continue;
            yield return tied;
            tied = default;
        }
    }
}
