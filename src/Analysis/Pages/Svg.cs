using System.Xml.Linq;
using OxyPlot;

namespace SfPlus.Analysis.Pages;

/// <summary>Draws with OxyPlot into SVG that can stand alone or sit in a page beside others.</summary>
internal static class Svg
{
    public const string Font = "Arial, Helvetica, sans-serif";

    /// <summary>On a phone a chart shrinks to about three quarters, which leaves this text legible.</summary>
    public const double FontSize = 13;

    /// <summary>Two charts of this many pixels fit side by side on the page.</summary>
    public const double Width = 460;

    public static readonly OxyColor Blue = OxyColor.Parse("#0072B2");
    public static readonly OxyColor SkyBlue = OxyColor.Parse("#56B4E9");
    public static readonly OxyColor DarkRed = OxyColor.Parse("#A33000");

    /// <summary>Okabe and Ito's colours, which colour-blind readers can tell apart.</summary>
    public static readonly OxyColor[] Colours =
    [
        Blue,
        OxyColor.Parse("#D55E00"), // vermilion
        OxyColor.Parse("#009E73"), // bluish green
        OxyColor.Parse("#CC79A7"), // reddish purple
        OxyColor.Parse("#E69F00"), // orange
        SkyBlue,
        OxyColors.Black,
    ];

    private const string ZeroWidthSpace = "\u200B";

    public static Chart Draw(string name, string title, string caption, double height, Action<IRenderContext> draw)
    {
        XElement svg = Render(height, draw);

        // The view box lets the page scale the chart. The role and the title are for screen readers.
        svg.SetAttributeValue("viewBox", $"0 0 {Width} {height}");
        svg.SetAttributeValue("width", Width);
        svg.SetAttributeValue("height", height);
        svg.SetAttributeValue("role", "img");
        svg.AddFirst(new XElement(svg.Name.Namespace + "title", title));
        RenameClipPaths(svg, name);
        return new Chart(name, title, caption, svg.ToString(SaveOptions.DisableFormatting));
    }

    /// <summary>A user's text, cut short if need be, and made to be drawn just as it is written.</summary>
    public static string Label(string text, int mostLetters)
    {
        if (text.Length > mostLetters)
        {
            // The ellipsis takes one place, and the cut must not split a surrogate pair.
            int kept = mostLetters - 1;
            if (char.IsHighSurrogate(text[kept - 1]))
            {
                kept--;
            }

            text = text[..kept] + "…";
        }

        // OxyPlot would set _{...} as a subscript and ^{...} as a superscript.
        return text.Replace("{", ZeroWidthSpace + "{", StringComparison.Ordinal);
    }

    private static XElement Render(double height, Action<IRenderContext> draw)
    {
        using var stream = new MemoryStream();
        using var canvas = new SvgRenderContext(
            stream,
            Width,
            height,
            isDocument: false,
            textMeasurer: new WideFont(),
            background: OxyColors.White,
            useVerticalTextAlignmentWorkaround: true
        );
        draw(canvas);
        canvas.Complete();
        canvas.Flush();
        return XElement.Load(new MemoryStream(stream.ToArray()));
    }

    /// <summary>Every chart numbers its clip paths from 1, but the charts of a page share one set of ids.</summary>
    private static void RenameClipPaths(XElement svg, string chartName)
    {
        foreach (XAttribute attribute in svg.Descendants().Attributes())
        {
            if (attribute.Name.LocalName is "id" or "clip-path")
            {
                attribute.Value = attribute.Value.Replace("clipPath", $"{chartName}-", StringComparison.Ordinal);
            }
        }
    }
}
