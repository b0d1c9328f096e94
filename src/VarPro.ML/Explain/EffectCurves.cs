using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Explain;

/// <summary>A feature's effect against the value of one of its columns.</summary>
/// <param name="Axis">The column's name.</param>
/// <param name="Points">Output by output, the points in order.</param>
/// <param name="GroupOfRow">Each sampled row's group.</param>
/// <param name="Means">By output, then group, the standardised effect.</param>
internal sealed record EffectCurve(string Axis, VarProEffectPoint[] Points, byte[] GroupOfRow, double[][] Means);

/// <summary>The mean release difference of the held-out rows that have about the same value.</summary>
internal static class EffectCurves
{
    private const int MostPoints = 32;
    private const int FewestPoints = 4;
    private const int RowsInPoint = 25;
    private const double ErrorsInBand = 2;

    public static EffectCurve Of(BinnedColumn column, float[][]? differences, HeldOutSample sample, Target target)
    {
        var groups = BinGroups.Of(column, sample.Table.Rows, Math.Clamp(sample.Rows.Length / RowsInPoint, FewestPoints, MostPoints));
        byte[] groupOfRow = sample.GroupsOf(column, groups.OfBin);
        var points = new List<VarProEffectPoint>();
        var means = new double[sample.Residuals.Length][];
        for (int output = 0; output < means.Length; output++)
        {
            (int[] rows, means[output], double[] errors) = Summarise(
                groupOfRow,
                groups.Count,
                differences?[output],
                sample.Residuals[output],
                sample
            );
            double scale = target.Plain[output].Scale;

            // Missing values come last.
            for (int place = 1; place <= rows.Length; place++)
            {
                int group = place % rows.Length;
                if (rows[group] == 0)
                    continue;
                points.Add(
                    new VarProEffectPoint(target.NameOf(output), rows[group], Finite(scale * means[output][group]))
                    {
                        Value = double.IsNaN(groups.Values[group]) ? null : Finite(groups.Values[group]),
                        Date = column.Scale.HasDates && !double.IsNaN(groups.Values[group]) ? Calendar.DateOf(groups.Values[group]) : null,
                        Category = group > 0 ? column.Scale.Levels?[group - 1] : null,
                        Low = Finite(scale * (means[output][group] - ErrorsInBand * errors[group])),
                        High = Finite(scale * (means[output][group] + ErrorsInBand * errors[group])),
                    }
                );
            }
        }
        return new EffectCurve(column.Scale.Name, [.. points], differences is null ? [] : groupOfRow, means);
    }

    private static double Finite(double value) => Math.Clamp(value, double.MinValue, double.MaxValue);

    /// <summary>
    /// The error is that of measuring the effect from the group's own labels. Rows of one unit count together, and a group of few
    /// rows is taken to be at least as noisy as the whole table.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static (int[] Rows, double[] Means, double[] Errors) Summarise(
        byte[] groupOfRow,
        int groups,
        float[]? differences,
        float[] residuals,
        HeldOutSample sample
    )
    {
        var rows = new int[groups];
        var weights = new double[groups];
        var means = new double[groups];
        double noise = 0;
        for (int place = 0; place < groupOfRow.Length; place++)
        {
            rows[groupOfRow[place]]++;
            weights[groupOfRow[place]] += sample.Weights[place];
            means[groupOfRow[place]] += sample.Weights[place] * (differences?[place] ?? 0);
            noise += residuals[place] * residuals[place] / residuals.Length;
        }
        for (int group = 0; group < groups; group++)
            means[group] /= Math.Max(weights[group], 1e-30);

        int[][] members = Array.ConvertAll(rows, count => new int[count]);
        float[][] deviations = Array.ConvertAll(rows, count => new float[count]);
        var filled = new int[groups];
        for (int place = 0; place < groupOfRow.Length; place++)
        {
            int group = groupOfRow[place];
            members[group][filled[group]] = sample.Rows[place];
            deviations[group][filled[group]++] = (float)(
                sample.Weights[place] * ((differences?[place] ?? 0) + residuals[place] - means[group])
            );
        }
        var errors = new double[groups];
        for (int group = 0; group < groups; group++)
        {
            double variance =
                sample.Table.Units.VarianceOfSum(members[group], deviations[group]) / Math.Max(weights[group] * weights[group], 1e-60);
            errors[group] = Math.Sqrt(rows[group] < RowsInPoint / 2 ? Math.Max(variance, noise / rows[group]) : variance);
        }
        return (rows, means, errors);
    }
}
