using SfPlus.Analysis.Pages;

namespace SfPlus.Reproduction;

/// <summary>What the charts of both chapters have in common.</summary>
internal static class ThesisFigures
{
    /// <summary>An empty plot of energy against irrigation.</summary>
    public static Plot TradeOff() => new("Irrigation (m³/s)", "Mean energy (MW)");

    /// <summary>Finishes a plot as the thesis's figure of that number, such as 6.4.</summary>
    public static Chart ToFigure(this Plot plot, string number, string title, string caption) =>
        plot.ToChart("figure_" + number.Replace('.', '_'), $"Figure {number}: {title}", caption);
}
