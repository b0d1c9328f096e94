namespace VarPro.ML.Cli.Training;

/// <summary>A held-out row, and what a model said of it.</summary>
/// <param name="Label">The number, or the class's place.</param>
/// <param name="Weight">Its weight.</param>
/// <param name="Predicted">The number, or each class's probability.</param>
/// <param name="Part">Which part of the held-out rows it is in, for standard errors.</param>
internal sealed record Answer(float Label, double Weight, double[] Predicted, int Part);

/// <summary>Weighted metrics of some answers. One that they cannot give is NaN.</summary>
internal static class Metrics
{
    public static double RootMeanSquaredError(this Answer[] answers) =>
        Math.Sqrt(answers.Mean(own => Math.Pow(own.Label - own.Predicted[0], 2)));

    public static double RSquared(this Answer[] answers)
    {
        double mean = answers.Mean(own => own.Label);
        return 1 - Math.Pow(answers.RootMeanSquaredError(), 2) / answers.Mean(own => Math.Pow(own.Label - mean, 2));
    }

    public static double LogLoss(this Answer[] answers) => answers.Mean(own => -Math.Log(Math.Max(own.Predicted[(int)own.Label], 1e-15)));

    public static double Share(this Answer[] answers, int ofClass) => answers.Mean(own => own.Label == ofClass ? 1 : 0);

    /// <summary>The chance that a row of the class has a higher probability of it than another row, with ties as half.</summary>
    public static double Auc(this Answer[] answers, int ofClass)
    {
        double others = 0;
        double own = 0;
        double ordered = 0;
        foreach (IGrouping<double, Answer> tied in answers.GroupBy(each => each.Predicted[ofClass]).OrderBy(tied => tied.Key))
        {
            double inClass = tied.Sum(each => each.Label == ofClass ? each.Weight : 0);
            double outside = tied.Sum(each => each.Label == ofClass ? 0 : each.Weight);
            ordered += inClass * (others + outside / 2);
            others += outside;
            own += inClass;
        }
        return ordered / (own * others);
    }

    /// <summary>The measure of the skill that selection prints.</summary>
    public static double Skill(this Answer[] answers, LabelForm form) =>
        form.HasClasses
            ? 2 * form.Classes.Select((_, own) => answers.Auc(own)).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average() - 1
            : answers.RSquared();

    public static (double Precision, double Recall, double F1) Finding(this Answer[] answers, int ofClass, Func<Answer, bool> isCalled)
    {
        double right = answers.Mean(own => isCalled(own) && own.Label == ofClass ? 1 : 0);
        double called = answers.Mean(own => isCalled(own) ? 1 : 0);
        return (called > 0 ? right / called : 0, right / answers.Share(ofClass), 2 * right / (called + answers.Share(ofClass)));
    }

    public static double Mean(this Answer[] answers, Func<Answer, double> value) =>
        answers.Sum(own => own.Weight * value(own)) / answers.Sum(own => own.Weight);
}
