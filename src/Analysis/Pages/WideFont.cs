using OxyPlot;

namespace SfPlus.Analysis.Pages;

/// <summary>
/// Measures text as if it were in a wide font, since the reader's font is unknown. OxyPlot takes its measurer in the
/// form of a whole canvas, but never draws on it.
/// </summary>
internal sealed class WideFont : RenderContextBase
{
    // These are in ems, which are multiples of the font's size.
    private const double IdeographWidth = 1;
    private const double CapitalWidth = 0.72;
    private const double OtherWidth = 0.58;
    private const double LineHeight = 1.15;

    /// <summary>The square characters of Chinese, Japanese and Korean begin here.</summary>
    private const char FirstIdeograph = '\u2E80';

    public override int ClipCount => 0;

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        new(fontSize * text.Sum(Width), LineHeight * fontSize);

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

    private static double Width(char letter)
    {
        if (letter >= FirstIdeograph)
        {
            return IdeographWidth;
        }

        return char.IsUpper(letter) ? CapitalWidth : OtherWidth;
    }
}
