using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace SfPlus.Analysis.Pages;

/// <summary>
/// An x-y chart in the reports' style. Lines differ in dash and marker as well as colour, so that they survive print.
/// Points that are not finite are left out. Sizes are in pixels.
/// </summary>
internal sealed class Plot(string xTitle, string yTitle)
{
    // Labels along the x axis lie end to end, so they need more room than those stacked along the y axis.
    private const double XLabelSpacing = 62;
    private const double YLabelSpacing = 32;

    // An axis spans at least this share of its largest value. A quantity that is constant but for rounding would
    // otherwise get an axis of identical labels.
    private const double LeastXSpanShare = 1e-2;
    private const double LeastYSpanShare = 1e-3;

    // Opacities are out of 255. Both are light enough for a line to show through.
    private const byte BandOpacity = 45;
    private const byte StrongBandOpacity = 90;

    /// <summary>With more points than this, their markers would hide the line.</summary>
    private const int MostMarkedPoints = 15;

    // The legend is below the plot. Its rows are estimated on the high side, and the chart grows to hold them.
    private const double HeightWithoutLegend = 290;
    private const double LegendRowHeight = 19;
    private const double LegendRowWidth = 330;
    private const int LegendSymbolWidth = 45;
    private const int LegendLetterWidth = 8;
    private const int MostLegendLetters = 32;

    private const double WarningHeight = 36;

    private static readonly LineStyle[] Dashes =
    [
        LineStyle.Solid,
        LineStyle.Dash,
        LineStyle.DashDot,
        LineStyle.LongDash,
        LineStyle.Dot,
    ];
    private static readonly MarkerType[] Markers =
    [
        MarkerType.Circle,
        MarkerType.Square,
        MarkerType.Triangle,
        MarkerType.Diamond,
    ];

    private readonly LinearAxis xAxis = NewAxis(AxisPosition.Bottom, xTitle, XLabelSpacing);
    private readonly LinearAxis yAxis = NewAxis(AxisPosition.Left, yTitle, YLabelSpacing);
    private readonly List<LineSeries> series = [];

    /// <summary>The number that chooses the next line's colour, dash and marker.</summary>
    private int nextStyle;

    private (string First, string Second)? warning;

    /// <summary>The x values that go with <see cref="CalendarAxis"/>.</summary>
    public static double[] CalendarMonths => [.. Enumerable.Range(1, 12).Select(month => (double)month)];

    /// <summary>Fixes the ends of the y axis. NaN leaves an end to the data.</summary>
    public Plot YRange(double low, double high)
    {
        yAxis.Minimum = low;
        yAxis.Maximum = high;
        return this;
    }

    public Plot XFromZero()
    {
        xAxis.Minimum = 0;
        return this;
    }

    /// <summary>Labels the x axis with the months' names, from 1 for January.</summary>
    public Plot CalendarAxis()
    {
        xAxis.Minimum = 0.5;
        xAxis.Maximum = 12.5;
        xAxis.MajorStep = 1;
        xAxis.MinorStep = 1;
        xAxis.LabelFormatter = month => month is >= 1 and <= 12 ? Months.ShortName((int)month - 1) : "";
        return this;
    }

    /// <summary>Labels the x axis with whole years, each at its January.</summary>
    public Plot YearAxis()
    {
        xAxis.StringFormat = "0";
        xAxis.MinimumMajorStep = 1;
        xAxis.MinimumMinorStep = 1;
        xAxis.MinimumRange = 1;
        return this;
    }

    /// <summary>Adds a line in the next style. Without a label it has no entry in the legend.</summary>
    public Plot Line(string? label, double[] xs, double[] ys, bool marked = false)
    {
        var line = new LineSeries
        {
            LineStyle = Dashes[nextStyle % Dashes.Length],
            StrokeThickness = 1.8,
            Color = Colour(nextStyle),
            MarkerFill = Colour(nextStyle),
        };
        Add(line, label, xs, ys);

        // A line of one point would be invisible without its marker.
        if (marked || line.Points.Count == 1)
        {
            line.MarkerType = Markers[nextStyle % Markers.Length];
        }

        nextStyle++;
        return this;
    }

    /// <summary>Adds points with no line. They take the colour of the last line if they belong to it.</summary>
    public Plot Dots(string? label, double[] xs, double[] ys, bool ofLastLine = false)
    {
        if (!ofLastLine)
        {
            nextStyle++;
        }

        var dots = new LineSeries
        {
            LineStyle = LineStyle.None,
            Color = OxyColors.Transparent,
            MarkerType = MarkerType.Circle,
            MarkerSize = 4,
            MarkerFill = OxyColors.Transparent,
            MarkerStroke = Colour(nextStyle - 1),
            MarkerStrokeThickness = 1.4,
        };
        Add(dots, label, xs, ys);
        return this;
    }

    /// <summary>Draws some points of the last line as large rings, which cover their markers.</summary>
    public Plot Hollow(double[] xs, double[] ys, bool[] isHollow)
    {
        Dots(label: null, [.. xs.Where((_, i) => isHollow[i])], [.. ys.Where((_, i) => isHollow[i])], ofLastLine: true);
        series[^1].MarkerSize = 6;
        series[^1].MarkerFill = OxyColors.White;
        return this;
    }

    /// <summary>Writes two short lines above the plot, which stay with it when it is copied from the page.</summary>
    public Plot Warn(string firstLine, string secondLine)
    {
        warning = (firstLine, secondLine);
        return this;
    }

    /// <summary>Adds a shaded range, in the colour of the next line.</summary>
    public Plot Band(string? label, double[] xs, double[] lows, double[] highs, bool strong = false)
    {
        var band = new AreaSeries
        {
            Color = OxyColors.Transparent,
            Fill = OxyColor.FromAColor(strong ? StrongBandOpacity : BandOpacity, Colour(nextStyle)),
            StrokeThickness = 0,
        };

        // Both edges must leave out the same points. A sum is finite only if all its terms are.
        int[] known = [.. Enumerable.Range(0, xs.Length).Where(i => double.IsFinite(xs[i] + lows[i] + highs[i]))];
        band.Points2.AddRange(known.Select(i => new DataPoint(xs[i], highs[i])));
        Add(band, label, [.. known.Select(i => xs[i])], [.. known.Select(i => lows[i])]);
        return this;
    }

    /// <summary>Adds a line inside its confidence band. For a single point, the band is a bar.</summary>
    public Plot Estimates(string label, double[] xs, Estimate[] ys)
    {
        if (xs.Length == 1)
        {
            var bar = new LineSeries { Color = Colour(nextStyle), StrokeThickness = 1.2 };
            Add(bar, label: null, [xs[0], xs[0]], [ys[0].Low, ys[0].High]);
        }

        Band(label: null, xs, [.. ys.Select(y => y.Low)], [.. ys.Select(y => y.High)]);
        return Line(label, xs, [.. ys.Select(y => y.Value)], marked: xs.Length <= MostMarkedPoints);
    }

    public Chart ToChart(string name, string title, string caption)
    {
        PlotModel model = BuildModel();
        double height = HeightWithoutLegend + LegendHeight() + (warning is null ? 0 : WarningHeight);
        Chart chart = Svg.Draw(name, title, caption, height, canvas => Render(model, canvas, height));

        // OxyPlot catches its own exceptions, and draws their text in place of the chart.
        if (model.GetLastPlotException() is Exception error)
        {
            throw new InvalidOperationException($"The chart {name} could not be drawn.", error);
        }

        return chart;
    }

    private static void Render(IPlotModel model, IRenderContext canvas, double height)
    {
        model.Update(updateData: true);
        model.Render(canvas, new OxyRect(left: 0, top: 0, Svg.Width, height));
    }

    private static OxyColor Colour(int style) => Svg.Colours[style % Svg.Colours.Length];

    private static LinearAxis NewAxis(AxisPosition position, string title, double labelSpacing) =>
        new()
        {
            Position = position,
            Title = title,
            AxisTitleDistance = 8,
            IntervalLength = labelSpacing,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = OxyColor.FromRgb(232, 232, 232),
            MinorTickSize = 0,
            MajorTickSize = 4,
            MinimumPadding = 0.03,
            MaximumPadding = 0.03,
            StringFormat = "#,0.######",
        };

    private static Legend NewLegend() =>
        new()
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.BottomLeft,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendSymbolLength = 26,
            LegendItemSpacing = 10,
            LegendLineSpacing = 4,
            LegendPadding = 2,
            LegendMargin = 4,
        };

    private void Add(LineSeries line, string? label, double[] xs, double[] ys)
    {
        IEnumerable<DataPoint> points = xs.Zip(ys, (x, y) => new DataPoint(x, y));
        line.Points.AddRange(points.Where(point => double.IsFinite(point.X + point.Y)));
        line.Title = label is null ? null : Svg.Label(label, MostLegendLetters);
        series.Add(line);
    }

    private PlotModel BuildModel()
    {
        if (xAxis.MinimumRange == 0)
        {
            xAxis.MinimumRange = LeastXSpanShare * Magnitude(point => point.X);
        }

        yAxis.MinimumRange = LeastYSpanShare * Magnitude(point => point.Y);
        var model = new PlotModel
        {
            Title = warning?.First,
            TitleColor = Svg.DarkRed,
            TitleFontSize = Svg.FontSize,
            TitleFontWeight = FontWeights.Normal,
            Subtitle = warning?.Second,
            SubtitleColor = Svg.DarkRed,
            SubtitleFontSize = Svg.FontSize,
            DefaultFont = Svg.Font,
            DefaultFontSize = Svg.FontSize,
            PlotAreaBorderColor = OxyColors.Gray,
            Padding = new OxyThickness(left: 6, top: 12, right: 22, bottom: 6),
            Axes = { xAxis, yAxis },
            Legends = { NewLegend() },
        };
        foreach (LineSeries line in series)
        {
            model.Series.Add(line);
        }

        return model;
    }

    /// <summary>The largest size of a coordinate over all the points, or 1 if that is more.</summary>
    private double Magnitude(Func<DataPoint, double> coordinate) =>
        series.SelectMany(line => line.Points).Select(point => Math.Abs(coordinate(point))).Append(1).Max();

    private double LegendHeight()
    {
        IEnumerable<string> labels = series.Select(line => line.Title).OfType<string>();
        int width = labels.Sum(label => LegendSymbolWidth + LegendLetterWidth * label.Length);
        return LegendRowHeight * Math.Ceiling(width / LegendRowWidth);
    }
}
