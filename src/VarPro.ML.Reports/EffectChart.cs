using System.Globalization;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;
using static System.FormattableString;
using static VarPro.ML.Reports.Words;

namespace VarPro.ML.Reports;

/// <summary>A feature's effect as a small chart: a curve for numbers, or a row for each category.</summary>
internal static class EffectChart
{
    private const int Width = 320;
    private const int MostCategories = 12;
    private const int LongestCategory = 14;
    private const int FewDays = 5;
    private const double LeastShareOfAxis = 0.1;

    private static readonly OxyColor[] Colours =
    [
        Charts.Kept,
        Charts.Accent,
        OxyColor.Parse("#15803d"),
        OxyColor.Parse("#7e22ce"),
        OxyColor.Parse("#52606d"),
    ];

    /// <summary>Empty if the feature has no effect.</summary>
    public static string Figure(VarProFeature feature)
    {
        if (feature.Effect.Count == 0)
            return "";
        VarProEffectPoint[][] all = [.. feature.Effect.GroupBy(point => point.Output).Select(points => points.ToArray())];
        VarProEffectPoint[][] outputs =
        [
            .. all.Intersect(
                all.OrderByDescending(points => points.Sum(point => point.Rows * Math.Abs(point.Effect))).Take(Colours.Length)
            ),
        ];
        bool isCategorical = Array.TrueForAll(outputs[0], point => point.Value is null);
        (PlotModel plot, int height) = isCategorical ? Categories(outputs) : Curves(outputs);
        string caption =
            string.Concat(
                outputs.Select(
                    (points, index) =>
                        Invariant($"<span style=\"color:#{Colours[index].ToUint() & 0xFFFFFF:x6}\">{Html(points[0].Output)}</span>")
                )
            )
            + (all.Length > outputs.Length ? Invariant($"and {all.Length - outputs.Length} not drawn. ") : "")
            + (feature.EffectAxis == feature.Name ? "" : $"Against {Html(feature.EffectAxis ?? "")}. ")
            + (IsSquashed(ValuesOf(outputs[0])) ? "Spaced by rank. " : "")
            + (
                isCategorical && outputs[0].Length > MostCategories
                    ? Invariant($"The commonest {MostCategories} of {outputs[0].Length}. ")
                    : ""
            )
            + (
                isCategorical
                    ? "Rows in brackets."
                    : Invariant($"{outputs[0].Min(point => point.Rows):N0} to {outputs[0].Max(point => point.Rows):N0} rows a point.")
            );
        return $"<figure>{Charts.Svg(plot, Invariant($"effect{feature.Rank}"), $"Effect of {Plain(feature.Name)}", height, Width)}<figcaption>{caption}</figcaption></figure>";
    }

    private static double[] ValuesOf(VarProEffectPoint[] points) => [.. points.Select(point => point.Value).OfType<double>()];

    /// <summary>Whether a few far values, such as a code of 999 or a long tail, would leave most points a sliver of the axis.</summary>
    private static bool IsSquashed(double[] values)
    {
        int outer = Math.Max(1, values.Length / 8);
        return values.Length > 4
            && Drawable(values[^(outer + 1)]) - Drawable(values[outer]) <= LeastShareOfAxis * (Drawable(values[^1]) - Drawable(values[0]));
    }

    private static (PlotModel, int Height) Curves(VarProEffectPoint[][] outputs)
    {
        PlotModel plot = NewPlot(left: 52);
        double[] ofFirst = ValuesOf(outputs[0]);
        bool isByRank = IsSquashed(ofFirst);
        double[] values = [.. ofFirst.Select((value, rank) => isByRank ? rank : Drawable(value))];
        double span = values[^1] > values[0] ? values[^1] - values[0] : Math.Max(1, Math.Abs(values[0]));
        double missingAt = values[^1] + 0.2 * span;
        bool hasMissing = values.Length < outputs[0].Length;
        LinearAxis across = Axis(AxisPosition.Bottom);
        across.Minimum = values[0] - 0.04 * span;
        across.Maximum = hasMissing ? missingAt + 0.12 * span : values[0] + 1.04 * span;
        across.MinimumMajorStep = isByRank ? 1 : 0;
        Func<double, string>? asDate = DateTicks(outputs[0]);
        across.IntervalLength *= asDate is null ? 1 : 1.4;
        across.LabelFormatter = value =>
            hasMissing && value > values[^1] + 0.04 * span ? ""
            : asDate is not null ? asDate(isByRank ? ofFirst[(int)Math.Clamp(Math.Round(value), 0, ofFirst.Length - 1)] : value)
            : isByRank ? Tick(ofFirst[(int)Math.Clamp(Math.Round(value), 0, ofFirst.Length - 1)], digits: 4)
            : Tick(value);
        plot.Axes.Add(across);

        // The band of a few missing values can be wide enough to flatten the curve, so it may run off the chart.
        double[] heights =
        [
            .. outputs
                .SelectMany(points => points)
                .SelectMany(point => point.Value is null ? [point.Effect] : new[] { point.Low, point.High })
                .Select(Drawable),
        ];
        double margin = heights.Max() > heights.Min() ? 0.05 * (heights.Max() - heights.Min()) : 1;
        LinearAxis upward = Axis(AxisPosition.Left);
        upward.Minimum = heights.Min() - margin;
        upward.Maximum = heights.Max() + (hasMissing ? 4 : 1) * margin;
        plot.Axes.Add(upward);
        foreach ((VarProEffectPoint[] points, OxyColor colour) in outputs.Zip(Colours))
        {
            var band = new AreaSeries { Color = OxyColors.Transparent, Fill = OxyColor.FromAColor(40, colour) };
            var line = new LineSeries
            {
                Color = colour,
                StrokeThickness = 1.8,
                MarkerType = MarkerType.Circle,
                MarkerSize = values.Length < 10 ? 2.5 : 0,
                MarkerFill = colour,
            };
            foreach ((VarProEffectPoint point, double value) in points.Zip(values))
            {
                band.Points.Add(new DataPoint(value, Drawable(point.Low)));
                band.Points2.Add(new DataPoint(value, Drawable(point.High)));
                line.Points.Add(new DataPoint(value, Drawable(point.Effect)));
            }
            plot.Series.Add(band);
            plot.Series.Add(line);
            if (hasMissing)
                AddWhisker(plot, points[^1], colour, effect => new DataPoint(missingAt, effect));
        }
        if (hasMissing)
        {
            plot.Annotations.Add(
                new TextAnnotation
                {
                    Text = "missing",
                    TextPosition = new DataPoint(missingAt, upward.Maximum),
                    StrokeThickness = 0,
                    Padding = new OxyThickness(0),
                    TextVerticalAlignment = VerticalAlignment.Top,
                    Background = OxyColors.White,
                }
            );
        }

        return (plot, 170);
    }

    private static (PlotModel, int Height) Categories(VarProEffectPoint[][] outputs)
    {
        VarProEffectPoint[] shown =
        [
            .. outputs[0].OrderByDescending(point => point.Rows).Take(MostCategories).OrderByDescending(point => point.Effect),
        ];
        PlotModel plot = NewPlot(left: 130);
        CategoryAxis names = Charts.Names(
            AxisPosition.Left,
            shown.Select(point => Invariant($"{DisplayText.Excerpt(point.Category ?? "missing", LongestCategory)} ({point.Rows:N0})"))
        );
        names.Minimum = -0.5;
        names.Maximum = shown.Length - 0.5;
        plot.Axes.Add(names);
        plot.Axes.Add(Axis(AxisPosition.Bottom));
        for (int output = 0; output < outputs.Length; output++)
        {
            double offset = 0.6 * ((output + 0.5) / outputs.Length - 0.5);
            foreach (VarProEffectPoint point in outputs[output])
            {
                if (Array.FindIndex(shown, other => other.Category == point.Category) is >= 0 and var row)
                    AddWhisker(plot, point, Colours[output], effect => new DataPoint(effect, row + offset));
            }
        }
        return (plot, 44 + (15 + 3 * outputs.Length) * shown.Length);
    }

    private static void AddWhisker(PlotModel plot, VarProEffectPoint point, OxyColor colour, Func<double, DataPoint> place)
    {
        plot.Series.Add(
            new LineSeries
            {
                Color = colour,
                StrokeThickness = 1,
                Points = { place(Drawable(point.Low)), place(Drawable(point.High)) },
            }
        );
        plot.Series.Add(
            new LineSeries
            {
                MarkerType = MarkerType.Circle,
                MarkerSize = 3,
                MarkerFill = colour,
                Points = { place(Drawable(point.Effect)) },
            }
        );
    }

    private static PlotModel NewPlot(double left)
    {
        PlotModel plot = Charts.NewPlot([]);
        plot.DefaultFontSize = 11;
        plot.Padding = new OxyThickness(0);
        plot.PlotMargins = new OxyThickness(left, 16, 18, 24);
        return plot;
    }

    private static LinearAxis Axis(AxisPosition position) =>
        new()
        {
            Position = position,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = Charts.Grid,
            ExtraGridlines = position == AxisPosition.Left ? [0] : [],
            ExtraGridlineColor = Charts.Dropped,
            TickStyle = TickStyle.None,
            IntervalLength = position == AxisPosition.Left ? 32 : 60,
            MinimumPadding = 0.05,
            MaximumPadding = 0.05,
            LabelFormatter = value => Tick(value),
        };

    /// <summary>Days, or times too if they span few days; null if the points are not dates.</summary>
    private static Func<double, string>? DateTicks(VarProEffectPoint[] points)
    {
        if (points[0] is not { Date: { } first, Value: { } start })
            return null;
        string format = ValuesOf(points)[^1] - start < FewDays ? "MM-dd HH:mm" : "yyyy-MM-dd";
        return value =>
            first
                .AddDays(Math.Clamp(value - start, (DateTime.MinValue - first).Days, (DateTime.MaxValue - first).Days))
                .ToString(format, CultureInfo.InvariantCulture);
    }

    /// <summary>A result holds an infinite value as the largest number.</summary>
    private static string Tick(double value, int digits = 6) =>
        Math.Abs(value) == double.MaxValue
            ? (value < 0 ? "-∞" : "∞")
            : (value + 0.0).ToString(Math.Abs(value) < 1000 ? Invariant($"G{digits}") : "G6", CultureInfo.InvariantCulture);

    /// <summary>The library cannot lay out an axis whose range overflows.</summary>
    private static double Drawable(double value) => Math.Clamp(value, -1e30, 1e30);
}
