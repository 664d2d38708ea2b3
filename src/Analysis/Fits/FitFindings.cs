using SfPlus.Tables;

namespace SfPlus.Analysis.Fits;

/// <summary>The tables that describe an inflow model, and set its series beside the record.</summary>
/// <param name="Parameters">Each site's regressions.</param>
/// <param name="Autocorrelation">The correlogram of each site's whole record.</param>
/// <param name="Periodic">The correlogram of each calendar month.</param>
/// <param name="Tests">The hypothesis tests.</param>
/// <param name="Moments">The monthly means and deviations, recorded and synthetic.</param>
/// <param name="Annual">The same for annual flows, with their lag-1 correlations. It has a row for each plant.</param>
/// <param name="Cross">The annual correlations between plants.</param>
/// <param name="Droughts">The droughts, and the storage that they call for.</param>
/// <param name="LowFlows">The shares of months with low flows or none, recorded and synthetic.</param>
internal sealed record FitFindings(
    Table Parameters,
    Table Autocorrelation,
    Table Periodic,
    Table Tests,
    Table Moments,
    Table Annual,
    Table Cross,
    Table Droughts,
    Table LowFlows
);
