using System.Globalization;
using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace VarPro.ML.Reports;

/// <summary>The report's charts, as inline SVG.</summary>
internal static class Charts
{
    private const int Width = 920,
        RowHeight = 22,
        LongestLabel = 32;

    public static readonly OxyColor Kept = OxyColor.Parse("#2563a8"),
        Dropped = OxyColor.Parse("#b9c2cc"),
        Ink = OxyColor.Parse("#1f2933");
    public static readonly OxyColor Accent = OxyColor.Parse("#c2410c"),
        Grid = OxyColor.Parse("#e7ebef");

    public static string Importances(IReadOnlyList<VarProFeature> features, double? cutoff)
    {
        PlotModel plot = NewPlot(features.Select(feature => feature.Name));
        double end = 1.04 * Math.Max(cutoff ?? 1, features.Max(feature => feature.Importance + feature.StandardError));
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Bottom,
                Title = "Importance",
                AxisTitleDistance = 10,
                Minimum = 0,
                Maximum = end,
                MajorGridlineStyle = LineStyle.Solid,
                MajorGridlineColor = Grid,
                TickStyle = TickStyle.None,
            }
        );
        plot.Axes.Add(Names(AxisPosition.Left, features.Select(feature => feature.Name)));
        var bars = new ErrorBarSeries
        {
            StrokeColor = Ink,
            StrokeThickness = 0,
            ErrorWidth = 0.35,
            ErrorStrokeThickness = 1,
        };
        bars.Items.AddRange(
            features.Select(feature => new ErrorBarItem(feature.Importance, feature.StandardError)
            {
                Color = feature.Selected ? Kept : Dropped,
            })
        );
        plot.Series.Add(bars);
        if (cutoff is { } at)
            plot.Annotations.Add(CutoffLine(at));
        return Svg(plot, "ranking", "Importance of the top features", RowHeight * features.Count + 70);
    }

    public static string HeatMap(IReadOnlyList<VarProFeature> features, IReadOnlyList<string> outputs)
    {
        PlotModel plot = NewPlot(features.Select(feature => feature.Name));
        CategoryAxis across = Names(AxisPosition.Top, outputs);
        across.Angle = outputs.Count * outputs.Max(name => Math.Min(LongestLabel, name.Length)) > 90 ? -60 : 0;
        plot.Axes.Add(across);
        plot.Axes.Add(Names(AxisPosition.Left, features.Select(feature => feature.Name)));
        double most = Math.Max(1, features.Max(feature => feature.ImportanceByOutput.Take(outputs.Count).Max()));
        plot.Axes.Add(
            new LinearColorAxis
            {
                Position = AxisPosition.Right,
                Minimum = 0,
                Maximum = most,
                MinorTickSize = 0,
                Palette = OxyPalette.Interpolate(48, OxyColor.Parse("#f7fafc"), OxyColor.Parse("#5b9bdc")),
            }
        );
        var cells = new double[outputs.Count, features.Count];
        for (int feature = 0; feature < features.Count; feature++)
        {
            for (int output = 0; output < outputs.Count; output++)
                cells[output, feature] = features[feature].ImportanceByOutput[output];
        }
        plot.Series.Add(
            new HeatMapSeries
            {
                Data = cells,
                X0 = 0,
                X1 = outputs.Count - 1,
                Y0 = 0,
                Y1 = features.Count - 1,
                Interpolate = false,
                RenderMethod = HeatMapRenderMethod.Rectangles,
                LabelFontSize = outputs.Count <= 16 ? 0.5 : 0,
                LabelFormatString = "0.0",
            }
        );
        return Svg(
            plot,
            "outputs",
            "Importance of the top features for each output",
            RowHeight * features.Count + (across.Angle == 0 ? 50 : 170)
        );
    }

    public static string ErrorCurve(IReadOnlyList<VarProErrorPoint> curve, int selected) =>
        Curve([.. curve.Select(point => (point.FeatureCount, point.Error, point.StandardError))], selected, "errors", "Out-of-bag error");

    /// <summary>Estimated steps only join the measured ones, so past the first few they are left out.</summary>
    public static string Path(VarProPath path, int selected)
    {
        var points = path.Steps.Select((step, before) => (Count: before + 1, Step: step));
        points = points.Where(point => point.Step.IsMeasured || point.Count <= 100 || point.Count == path.Steps.Count);
        return Curve(
            [.. points.Select(point => (point.Count, point.Step.Value, point.Step.StandardError))],
            selected,
            "path",
            Label(path.MetricName)
        );
    }

    /// <summary>The numbers of features rise in equal ratios, so they are placed by the log of one more.</summary>
    private static string Curve((int Count, double Value, double Error)[] curve, int selected, string id, string title)
    {
        static double Place(int count) => Math.Log(1 + count, 2);
        PlotModel plot = NewPlot([]);
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Bottom,
                Title = "Top features kept",
                AxisTitleDistance = 10,
                MajorStep = 1,
                MinorTickSize = 0,
                LabelFormatter = place => FormattableString.Invariant($"{Math.Pow(2, place) - 1:N0}"),
                MinimumPadding = 0.02,
                MaximumPadding = 0.02,
            }
        );
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Left,
                Title = title,
                AxisTitleDistance = 22,
                IntervalLength = 35,
                MinorTickSize = 0,
                MajorGridlineStyle = LineStyle.Solid,
                MajorGridlineColor = Grid,
                MinimumPadding = 0.05,
            }
        );
        var band = new AreaSeries
        {
            Color = OxyColors.Transparent,
            Color2 = OxyColors.Transparent,
            Fill = OxyColor.FromAColor(45, Kept),
        };
        var line = new LineSeries
        {
            Color = Kept,
            MarkerType = MarkerType.Circle,
            MarkerFill = Kept,
        };
        foreach ((int count, double value, double error) in curve)
        {
            line.Points.Add(new DataPoint(Place(count), value));
            band.Points.Add(new DataPoint(Place(count), value + error));
            band.Points2.Add(new DataPoint(Place(count), value - error));
        }
        plot.Series.Add(band);
        plot.Series.Add(line);
        plot.Annotations.Add(CutoffLine(Place(selected)));
        return Svg(plot, id, $"{title} by number of features", 300);
    }

    public static PlotModel NewPlot(IEnumerable<string> rowNames) =>
        new()
        {
            Culture = CultureInfo.InvariantCulture,
            DefaultFont = "Arial, Helvetica, sans-serif",
            TextColor = Ink,
            PlotAreaBorderThickness = new OxyThickness(0),
            // The library measures text in one Latin font, so room for the names is reckoned here.
            PlotMargins = new OxyThickness(
                rowNames.Select(name => 20 + Label(name).Sum(letter => letter < 0x2000 ? 7.5 : 12)).DefaultIfEmpty(64).Max(),
                double.NaN,
                double.NaN,
                double.NaN
            ),
        };

    public static CategoryAxis Names(AxisPosition position, IEnumerable<string> names)
    {
        bool downward = position == AxisPosition.Left;
        var axis = new CategoryAxis
        {
            Position = position,
            StartPosition = downward ? 1 : 0,
            EndPosition = downward ? 0 : 1,
            TickStyle = TickStyle.None,
            GapWidth = 0.35,
            AxisTickToLabelDistance = 8,
        };
        axis.Labels.AddRange(names.Select(Label));
        return axis;
    }

    /// <summary>A zero-width space keeps "_{" and "^{" from being read as the library's subscripts and superscripts.</summary>
    public static string Label(string name) =>
        Words
            .Plain(name.Length <= LongestLabel ? name : name[..(LongestLabel - 1)] + "…")
            .Replace("_{", "_\u200B{")
            .Replace("^{", "^\u200B{");

    private static LineAnnotation CutoffLine(double at) =>
        new()
        {
            Type = LineAnnotationType.Vertical,
            X = at,
            Color = Accent,
            StrokeThickness = 1.5,
            LineStyle = LineStyle.Dash,
        };

    /// <summary>Makes the picture scale with the page, and gives its clip paths ids that the other pictures do not use.</summary>
    public static string Svg(PlotModel plot, string id, string description, int height, int width = Width)
    {
        XElement svg = XElement.Parse(SvgExporter.ExportToString(plot, width, height, isDocument: false).TrimStart('\uFEFF'));
        if (plot.GetLastPlotException() is { } error)
            throw new InvalidOperationException("A chart could not be drawn.", error);
        foreach (XAttribute attribute in svg.Descendants().Attributes().Where(attribute => attribute.Name.LocalName is "id" or "clip-path"))
            attribute.Value = attribute.Value.Replace("clipPath", id + "Clip");
        svg.SetAttributeValue("viewBox", FormattableString.Invariant($"0 0 {width} {height}"));
        svg.SetAttributeValue("width", null);
        svg.SetAttributeValue("height", null);
        svg.SetAttributeValue("role", "img");
        svg.SetAttributeValue("aria-label", description);
        return svg.ToString(SaveOptions.DisableFormatting);
    }
}
