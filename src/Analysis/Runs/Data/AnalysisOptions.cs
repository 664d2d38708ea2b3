namespace SfPlus.Analysis.Runs;

/// <summary>What the user can ask of an analysis.</summary>
/// <param name="ParetoQuantiles">The quantiles whose curves are drawn.</param>
/// <param name="PrecisionPct">
/// The half-width wanted of an interval: in percent of an energy, or in percentage points of a probability.
/// </param>
internal sealed record AnalysisOptions(double[] ParetoQuantiles, double PrecisionPct)
{
    private static readonly double[] Quartiles = [0.25, 0.5, 0.75];

    private static readonly double[] Tails = [0.01, 0.05, 0.95, 0.99];

    public static AnalysisOptions Default => new(Quartiles, PrecisionPct: 1);

    /// <summary>The curves need the user's quantiles, and the findings the quartiles.</summary>
    public double[] CostQuantiles => [.. ParetoQuantiles.Union(Quartiles)];

    /// <summary>The user's quantiles and the usual ones, in order.</summary>
    public double[] AllQuantiles => [.. CostQuantiles.Union(Tails).Order()];
}
