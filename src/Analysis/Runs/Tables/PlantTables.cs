using SfPlus.Studies;
using SfPlus.Tables;

namespace SfPlus.Analysis.Runs;

/// <summary>The tables of what each plant gives, and how reliably. docs/analysis.md describes each.</summary>
internal sealed class PlantTables(RunData[] runs)
{
    public Table ByPlant() =>
        Begin("by_plant", "Means by plant", runs.SelectMany(PlantRows))
            .Number("energy_mw", "Energy (MW)", "0.0", row => row.Tally.EnergyMw.Value)
            .Number("energy_gwh_per_year", "GWh a year", "#,0.0", row => row.Tally.EnergyGwhPerYear.Value)
            .Number("irrigation_m3s", "Irrigation (m³/s)", "0.0#", row => row.Tally.IrrigationM3s.Value)
            .Number("spill_m3s", "Spill (m³/s)", "0.0", row => row.Plant.Generates ? row.Tally.SpillM3s.Value : null)
            .Number("lowest_level_m", "A series' lowest level (m)", "0.0#", row =>
                LakeTables.HasLevels(row.Plant) ? row.Tally.LowestLevelM.Value : null
            )
            .Number("below_power_pool_months", "Months below the power pool", "0.0#", row =>
                row.Plant.HasPowerPool ? row.Tally.BelowPoolMonths.Value : null
            )
            .Counts()
            .BuildWithCaveat();

    public Table Reliability() =>
        Begin("reliability", "The reliability of each minimum flow and demand", runs.SelectMany(PlaceRows))
            .Text("use", "Use", row => row.Place.Use)
            .Number("required_m3s", "Mean required (m³/s)", "0.##", row => row.Place.RequiredM3s)
            .MonthlyRange(row => row.Place.MonthlyM3s)
            .Probability(row => row.Place.OfSeries, "series_reliability", "Series never short")
            .Number("month_reliability", "Months met", "0.00%", row => row.Place.OfMonths)
            .Number("volume_reliability", "Volume met", "0.00%", row => row.Place.OfVolume)
            .Number("short_m3s", "Mean short (m³/s)", "0.0##", row => row.Place.ShortM3s)
            .Counts()
            .BuildWithCaveat();

    private static TableBuilder<TRow> Begin<TRow>(string name, string title, IEnumerable<TRow> rows)
        where TRow : PlantRow =>
        PointTable
            .Of(name, title, rows)
            .Text("series", "Series", row => row.Results.IsSample ? "sample" : "all")
            .Text("plant", "Plant", row => row.Plant.Id)
            .Text("name", "Name", row => row.Plant.Name);

    private static IEnumerable<PlantRow> PlantRows(RunData run) =>
        run.Plants.SelectMany(results =>
            results.ByPlant.Select((_, plant) => new PlantRow(run.Points[results.Point], results, plant))
        );

    private static IEnumerable<PlaceRow> PlaceRows(RunData run) =>
        PlaceReliability.All(run).Select(place => new PlaceRow(place));

    private record PlantRow(PointData Point, PlantResults Results, int Index) : IAtPoint
    {
        public CaseCounts Counts => Results.Outcomes.Counts;

        public Plant Plant => Point.Run.Horizon.Plants[Index];

        public PlantTally Tally => Results.ByPlant[Index];
    }

    private sealed record PlaceRow(PlaceReliability Place) : PlantRow(Place.Point, Place.Results, Place.Index);
}
