using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace SfPlus.Analysis.Pages;

/// <summary>An x-y chart in the reports' style. Lines differ in dash and marker as well as colour, so that they survive print.</summary>
internal sealed class Plot(string xTitle, string yTitle)
{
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

    private readonly LinearAxis x = NewAxis(AxisPosition.Bottom, xTitle, 62);
    private readonly LinearAxis y = NewAxis(AxisPosition.Left, yTitle, 32);
    private readonly List<LineSeries> series = [];
    private int lines;

    public static double[] CalendarMonths => [.. Enumerable.Range(1, 12).Select(month => (double)month)];

    /// <summary>Fixes the ends of the y axis; NaN leaves one to the data.</summary>
    public Plot YRange(double low, double high)
    {
        (y.Minimum, y.Maximum) = (low, high);
        return this;
    }

    public Plot CalendarAxis()
    {
        (x.Minimum, x.Maximum, x.MajorStep, x.MinorStep) = (0.5, 12.5, 1, 1);
        x.LabelFormatter = month => month is >= 1 and <= 12 ? Months.ShortName((int)month - 1) : "";
        return this;
    }

    public Plot Line(string? label, double[] xs, double[] ys, bool marked = false)
    {
        LineSeries line = Add(
            new LineSeries { LineStyle = Dashes[lines % Dashes.Length], StrokeThickness = 1.8 },
            label,
            xs,
            ys
        );
        line.MarkerType = marked || line.Points.Count == 1 ? Markers[lines % Markers.Length] : MarkerType.None;
        line.Color = line.MarkerFill = Colour(lines++);
        return this;
    }

    /// <summary>Points with no line: in the colour of the last line if they belong to it.</summary>
    public Plot Dots(string? label, double[] xs, double[] ys, bool ofLastLine = false)
    {
        OxyColor colour = Colour(ofLastLine ? lines - 1 : lines++);
        Add(
            new LineSeries
            {
                LineStyle = LineStyle.None,
                MarkerType = MarkerType.Circle,
                MarkerSize = 4,
                MarkerFill = OxyColors.Transparent,
                MarkerStroke = colour,
                MarkerStrokeThickness = 1.4,
            },
            label,
            xs,
            ys
        );
        return this;
    }

    /// <summary>A shaded range, in the colour of the next line.</summary>
    public Plot Band(string? label, double[] xs, double[] lows, double[] highs, bool strong = false)
    {
        int[] known = [.. Enumerable.Range(0, xs.Length).Where(i => double.IsFinite(xs[i] + lows[i] + highs[i]))];
        var area = new AreaSeries
        {
            Color = OxyColors.Transparent,
            Fill = OxyColor.FromAColor((byte)(strong ? 90 : 45), Colour(lines)),
            StrokeThickness = 0,
        };
        area.Points2.AddRange(known.Select(i => new DataPoint(xs[i], highs[i])));
        Add(area, label, [.. known.Select(i => xs[i])], [.. known.Select(i => lows[i])]);
        return this;
    }

    /// <summary>A line inside its confidence band, which for a single point is a bar.</summary>
    public Plot Estimates(string label, double[] xs, Estimate[] ys)
    {
        if (xs is [double only])
        {
            Add(
                new LineSeries { Color = Colour(lines), StrokeThickness = 1.2 },
                null,
                [only, only],
                [ys[0].Low, ys[0].High]
            );
        }

        return Band(null, xs, [.. ys.Select(at => at.Low)], [.. ys.Select(at => at.High)])
            .Line(label, xs, [.. ys.Select(at => at.Value)], marked: xs.Length <= 15);
    }

    public Chart ToChart(string name, string title, string caption)
    {
        var model = new PlotModel
        {
            DefaultFont = Svg.Font,
            DefaultFontSize = Svg.FontSize,
            PlotAreaBorderColor = OxyColors.Gray,
            Padding = new OxyThickness(6, 12, 22, 6),
        };
        model.Axes.Add(x);
        model.Axes.Add(y);
        model.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.BottomLeft,
                LegendOrientation = LegendOrientation.Horizontal,
                LegendSymbolLength = 26,
                LegendItemSpacing = 10,
                LegendLineSpacing = 4,
                LegendPadding = 2,
                LegendMargin = 4,
            }
        );
        series.ForEach(model.Series.Add);

        // A quantity that is constant but for rounding would otherwise get an axis of identical labels.
        y.MinimumRange =
            1e-3 * series.SelectMany(line => line.Points).Select(point => Math.Abs(point.Y)).Append(1).Max();
        x.MinimumRange =
            1e-2 * series.SelectMany(line => line.Points).Select(point => Math.Abs(point.X)).Append(1).Max();
        double height =
            290 + 19 * Math.Ceiling(series.Sum(line => line.Title is null ? 0 : 45 + 8 * line.Title.Length) / 330.0);
        return Svg.Draw(name, title, caption, height, canvas =>
        {
            ((IPlotModel)model).Update(true);
            ((IPlotModel)model).Render(canvas, new OxyRect(0, 0, Svg.Width, height));
            _ = model.GetLastPlotException() is Exception error
                ? throw new InvalidOperationException($"The chart {name} could not be drawn.", error)
                : true;
        });
    }

    private static OxyColor Colour(int line) => Svg.Colours[line % Svg.Colours.Length];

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

    private LineSeries Add(LineSeries line, string? label, double[] xs, double[] ys)
    {
        line.Title = label is null ? null : Svg.Label(label, 32);
        line.Points.AddRange(
            xs.Zip(ys)
                .Where(point => double.IsFinite(point.First + point.Second))
                .Select(point => new DataPoint(point.First, point.Second))
        );
        series.Add(line);
        return line;
    }
}
