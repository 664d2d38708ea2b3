using System.Xml.Linq;
using OxyPlot;

namespace SfPlus.Analysis.Pages;

/// <summary>Draws with OxyPlot into SVG that can stand alone or sit in a page beside others.</summary>
internal static class Svg
{
    public const string Font = "Arial, Helvetica, sans-serif";

    /// <summary>On a phone a chart shrinks to about three quarters, which leaves this text legible.</summary>
    public const double FontSize = 13;
    public const double Width = 460;

    /// <summary>Okabe and Ito's colours, which colour-blind readers can tell apart.</summary>
    public static readonly OxyColor[] Colours =
    [
        .. new[] { "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000" }.Select(OxyColor.Parse),
    ];

    public static Chart Draw(string name, string title, string caption, double height, Action<IRenderContext> draw)
    {
        using var stream = new MemoryStream();
        using (
            var canvas = new SvgRenderContext(
                stream,
                Width,
                height,
                isDocument: false,
                new WideFont(),
                OxyColors.White,
                useVerticalTextAlignmentWorkaround: true
            )
        )
        {
            draw(canvas);
            canvas.Complete();
            canvas.Flush();
        }

        var svg = XElement.Load(new MemoryStream(stream.ToArray()));
        svg.SetAttributeValue("viewBox", $"0 0 {Width} {height}");
        svg.SetAttributeValue("width", Width);
        svg.SetAttributeValue("height", height);
        svg.SetAttributeValue("role", "img");
        svg.AddFirst(new XElement(svg.Name.Namespace + "title", title));

        // Every chart numbers its clip paths from 1, and a page has one set of ids.
        foreach (
            XAttribute reference in svg.Descendants()
                .Attributes()
                .Where(attribute => attribute.Name.LocalName is "id" or "clip-path")
        )
        {
            reference.Value = reference.Value.Replace("clipPath", $"{name}-", StringComparison.Ordinal);
        }

        return new Chart(name, title, caption, svg.ToString(SaveOptions.DisableFormatting));
    }

    /// <summary>A user's text, short enough to fit, and with nothing that OxyPlot would set as a subscript or superscript.</summary>
    public static string Label(string text, int most) =>
        (
            text.Length > most ? text[..(char.IsHighSurrogate(text[most - 2]) ? most - 2 : most - 1)] + "…" : text
        ).Replace("{", "\u200B{", StringComparison.Ordinal);

    /// <summary>The reader's font is unknown, so text is measured as if in a wide one.</summary>
    private sealed class WideFont : RenderContextBase
    {
        public override int ClipCount => 0;

        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(
                fontSize
                    * text.Sum(letter =>
                        letter > 0x2E7F ? 1
                        : char.IsUpper(letter) ? 0.72
                        : 0.58
                    ),
                1.15 * fontSize
            );

        public override void DrawLine(
            IList<ScreenPoint> points,
            OxyColor stroke,
            double thickness,
            EdgeRenderingMode edgeRenderingMode,
            double[] dashArray,
            LineJoin lineJoin
        ) => throw new NotSupportedException();

        public override void DrawPolygon(
            IList<ScreenPoint> points,
            OxyColor fill,
            OxyColor stroke,
            double thickness,
            EdgeRenderingMode edgeRenderingMode,
            double[] dashArray,
            LineJoin lineJoin
        ) => throw new NotSupportedException();

        public override void DrawText(
            ScreenPoint p,
            string text,
            OxyColor fill,
            string fontFamily,
            double fontSize,
            double fontWeight,
            double rotate,
            HorizontalAlignment halign,
            VerticalAlignment valign,
            OxySize? maxSize
        ) => throw new NotSupportedException();

        public override void PushClip(OxyRect clippingRectangle) => throw new NotSupportedException();

        public override void PopClip() => throw new NotSupportedException();
    }
}
