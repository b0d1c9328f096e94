using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Importance;

/// <summary>How far the labels of some held-out rows confirm a variable's release differences, in the outputs' own units.</summary>
/// <param name="Gain">The mean of a row's difference times what the other variables leave of its label.</param>
/// <param name="Error">The standard error of that.</param>
/// <param name="Size">The mean square of the differences, which the gain would equal if they were exactly right.</param>
internal sealed record Agreement(double Gain, double Error, double Size)
{
    private const double Shown = 3;
    private const double Hinted = 2;

    /// <summary>The variables that predict held-out training rows, and by more than chance fail to predict the validation rows.</summary>
    public static int[] Failing(ReleasedModel model, int[] training, int[] validation, float[][] outputs, BinnedTable table)
    {
        Agreement[] before = Of(model, training, outputs, table, isCentred: false);
        Agreement[] asItIs = Of(model, validation, outputs, table, isCentred: false);

        // A label that has only risen or fallen would count against every variable that points the other way.
        Agreement[] centred = Of(model, validation, outputs, table, isCentred: true);
        return [.. model.Variables.Where((_, at) => before[at].IsLostIn(asItIs[at]) && before[at].IsLostIn(centred[at]))];
    }

    /// <summary>A variable that merely varies less in the other rows gains less there, but its differences are still right.</summary>
    private bool IsLostIn(Agreement other) =>
        Gain > Shown * Error
        && Gain - other.Gain > Shown * Math.Sqrt(Error * Error + other.Error * other.Error)
        && (other.Gain <= Hinted * other.Error || other.Gain / other.Size < Gain / Size / 2);

    private static Agreement[] Of(ReleasedModel model, int[] rows, float[][] outputs, BinnedTable table, bool isCentred)
    {
        int features = model.Variables.Length;
        double total = rows.Sum(row => (double)table.Weights[row]);
        var meanDifferences = new double[features, outputs.Length];
        var meanResiduals = new double[features, outputs.Length];
        ForEachTerm(isCentred ? rows : [], (place, feature, output, difference, residual) =>
        {
            meanDifferences[feature, output] += table.Weights[rows[place]] * difference / total;
            meanResiduals[feature, output] += table.Weights[rows[place]] * residual / total;
        });

        float[][] luck = Array.ConvertAll(model.Variables, _ => new float[rows.Length]);
        var sizes = new double[features];
        ForEachTerm(rows, (place, feature, output, difference, residual) =>
        {
            double share = table.Weights[rows[place]] / total;
            difference -= meanDifferences[feature, output];
            luck[feature][place] += (float)(share * difference * (residual - meanResiduals[feature, output]));
            sizes[feature] += share * difference * difference;
        });
        return
        [
            .. luck.Zip(sizes, (byChance, size) =>
                new Agreement(size + Kernels.Sum(byChance), Math.Sqrt(table.Units.VarianceOfSum(rows, byChance)), size)
            ),
        ];

        void ForEachTerm(int[] some, Action<int, int, int, double, double> visit)
        {
            var differences = new RowDifferences(model.Trees, features, outputs.Length);
            var bins = new byte[model.Columns.Length];
            for (int place = 0; place < some.Length; place++)
            {
                model.Release(some[place], bins, differences);
                for (int output = 0; output < outputs.Length; output++)
                {
                    double residual = outputs[output][some[place]] - differences.Prediction(output);
                    for (int feature = 0; feature < features; feature++)
                        visit(place, feature, output, differences.Of(feature, output), residual);
                }
            }
        }
    }
}
