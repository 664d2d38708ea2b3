using SfPlus.Analysis.Pages;

namespace SfPlus.Analysis.Fits;

/// <summary>Lays out the report on an inflow model.</summary>
internal static class FitReport
{
    /// <summary>The tables cover every site, but charts of more than these would crowd the page.</summary>
    private const int MostChartedSites = 3;

    public static Report Build(
        ReservoirSystem system,
        string subtitle,
        IEnumerable<string> warnings,
        IEnumerable<string> notices,
        FitFindings found
    )
    {
        SiteCharts[] sites = MostVariableSites(system, found);
        return new Report(
            $"Inflow model of {system.Name}",
            subtitle,
            [.. warnings, .. FitSummary.Sentences(system, found), .. notices],
            [ModelSection(sites, found), TestSection(found), ComparisonSection(sites, found)]
        );
    }

    private static SiteCharts[] MostVariableSites(ReservoirSystem system, FitFindings found)
    {
        double[] Deviations(Plant plant) => found.Parameters.Where("plant", plant.Id).Numbers("sd_m3s");

        IEnumerable<Plant> charted = system
            .Plants.Where(plant => Deviations(plant).Length > 0)
            .OrderByDescending(plant => Deviations(plant).Sum())
            .Take(MostChartedSites);
        return [.. charted.Select((plant, index) => new SiteCharts(plant, rank: index + 1, found))];
    }

    private static Section ModelSection(SiteCharts[] sites, FitFindings found) =>
        new(
            "The model",
            "Each plant's local flow has its own model. "
                + "A plant that is not listed has the same local flow in every year. "
                + "The charts are of the sites that vary most.",
            [.. sites.SelectMany(site => new[] { site.Autocorrelation(), site.PeriodicAutocorrelation() })],
            [new(found.Parameters), new(found.Autocorrelation, Folded: true), new(found.Periodic, Folded: true)]
        );

    private static Section TestSection(FitFindings found) =>
        new(
            "Tests",
            "The residuals are transformed to the normal scale. "
                + "With so many tests at the 5% level, about one in twenty rejects by chance.",
            Charts: [],
            [new(FitSummary.TestsInBrief(found.Tests)), new(found.Tests, Folded: true)]
        );

    private static Section ComparisonSection(SiteCharts[] sites, FitFindings found) =>
        new(
            "Synthetic against historical",
            "A drought is a run of months below their long-term means. "
                + "The record's figures are of its overlapping windows of the same length as the series.",
            [.. sites.Select(site => site.Moments()), CorrelationChart.Of(found.Annual, found.Cross)],
            [
                new(found.Annual),
                new(found.Droughts),
                new(found.LowFlows),
                new(found.Cross, Folded: true),
                new(found.Moments, Folded: true),
            ]
        );
}
