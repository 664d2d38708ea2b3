using SfPlus.Analysis.Pages;
using SfPlus.Tables;

namespace SfPlus.Analysis.Runs;

/// <summary>The one table that both the top of the page and the terminal show.</summary>
internal static class SummaryTable
{
    private static readonly string[] ShownFigures =
    [
        "drought_probability",
        "relaxed_probability",
        "unmet_demand_share",
        "total_irrigation_m3s",
        "energy_mean_mw",
        "all_energy_q25_mw",
        "all_energy_q50_mw",
        "all_energy_q75_mw",
    ];

    public static Exhibit Of(RunData[] runs)
    {
        static double OfSurvivors(PointData point, double quantile) =>
            point.EnergyMw.QuantileOfSurvivors(quantile).Value;
        static double OfAll(PointData point, double quantile) => point.EnergyMw.QuantileOfAll(quantile).Value;

        // A priced case is never on a lower rung, though it may fall short of the first.
        string relaxed = runs.Any(run => run.Study.Formulation.PricedShortages) ? "Flows short" : "Relaxed";
        bool areFlowsAlone = runs.All(run => run.CausesOmitDemand);
        string shortOf = areFlowsAlone ? " of their minimum flows" : "";
        string unmet = runs.Any(run => run.CanDemandYield) ? ", the share of the demand that is unmet," : ",";
        string title = $"The share of series that are short{shortOf}{unmet} and the energy";
        Table table = PointTable
            .Of("summary", title, runs.SelectMany(run => run.Points))
            .Number("total_irrigation_m3s", "Irrigation (m³/s)", "0.0#", point => point.TotalIrrigationM3s)
            .Number("energy_mean_mw", "Mean (MW)", "0.0", point => point.EnergyMw.Mean.Value)
            .Number("energy_q25_mw", "25%", "0.0", point => OfSurvivors(point, 0.25))
            .Number("energy_q50_mw", "Median", "0.0", point => OfSurvivors(point, 0.5))
            .Number("energy_q75_mw", "75%", "0.0", point => OfSurvivors(point, 0.75))
            .Number("relaxed_probability", relaxed, "0.0%", point =>
                point.Outcomes.ShareOf(point.Outcomes.Relaxed).Value
            )
            .Counts()
            .Number("drought_probability", "Drought", "0.0%", point =>
                point.Outcomes.ShareDueTo(ShortageCause.Drought).Value
            )
            .Number("unmet_demand_share", "Unmet", "0.00%", point => point.UnmetShare)
            .Number("all_energy_q25_mw", "25%", "0.0", point => OfAll(point, 0.25))
            .Number("all_energy_q50_mw", "Median", "0.0", point => OfAll(point, 0.5))
            .Number("all_energy_q75_mw", "75%", "0.0", point => OfAll(point, 0.75))
            .Text(PointTable.CaveatColumn, "Caveat", point =>
                point.Counts.HasDropped() ? $"means of {point.Counts.OutOfAll()} series" : null
            )
            .Build();
        string[] shown =
        [
            .. PointTable.PointColumns,
            .. ShownFigures,
            .. PointTable.CountColumns,
            PointTable.CaveatColumn,
        ];
        return new Exhibit(table) { Excerpt = table.Only(shown) };
    }
}
