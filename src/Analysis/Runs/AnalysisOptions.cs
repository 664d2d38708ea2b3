namespace SfPlus.Analysis.Runs;

/// <summary>What the user can ask of an analysis.</summary>
/// <param name="ParetoQuantiles">The quantiles whose curves are drawn.</param>
/// <param name="PrecisionPct">
/// The half-width wanted of an interval: in percent of an energy, or in percentage points of a probability.
/// </param>
internal sealed record AnalysisOptions(double[] ParetoQuantiles, double PrecisionPct)
{
    public static AnalysisOptions Default => new(ParetoQuantiles: [0.25, 0.5, 0.75], PrecisionPct: 1);
}
