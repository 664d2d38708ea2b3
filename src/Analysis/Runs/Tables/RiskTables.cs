using SfPlus.Studies;
using SfPlus.Tables;

namespace SfPlus.Analysis.Runs;

/// <summary>The tables of how often water is short, why, and by how much. docs/analysis.md describes each.</summary>
internal sealed class RiskTables(RunData[] runs)
{
    /// <summary>The rows of the stored cases, with a sample's where those lack the new columns.</summary>
    private IEnumerable<OutcomesRow> Rows => runs.SelectMany(RowsOf);

    public Table Risk() =>
        Begin(
                "risk",
                "The share of series on which a shortage is forced, by cause",
                Rows.Concat(HistoryRows()).Where(row => !row.Point.Run.IsByRule)
            )
            .Probability(row => row.Outcomes.ShareDueTo(ShortageCause.Drought), "drought_probability", "Drought")
            .Number("final_storage_probability", "Final storage alone", "0.0%", row =>
                row.Outcomes.ShareDueTo(ShortageCause.FinalStorage).Value
            )
            .Number("flood_probability", "Flood", "0.0%", row => row.Outcomes.ShareDueTo(ShortageCause.Flood).Value)
            .Probability(row => row.Outcomes.Forced, "any_cause_probability", "Any cause")
            .Number("outlet_probability", "Outlets", "0.0%", row =>
                row.Point.Run.Horizon.Plants.Any(plant => plant.OutletCapacityM3s is not null)
                    ? row.Outcomes.ShareDueTo(ShortageCause.Outlet).Value
                    : null
            )
            .Count("independent_series", "Independent", row => row.IndependentSeries)
            .Counts()
            .Build();

    public Table Shortfalls() =>
        Begin("shortfalls", "What the schedules leave unmet", Rows)
            .Probability(row => row.Outcomes.ShareOf(row.Outcomes.Short), "short_probability", "Series short")
            .Number("short_months", "Months short, mean", "0.0#", row => row.Outcomes.ShortMonths.Value)
            .Number("flow_short_m3s", "Flows short, mean (m³/s)", "0.0##", row => row.Outcomes.FlowShortM3s.Value)
            .Number("demand_m3s", "Demand (m³/s)", "0.0#", row => row.IfDemandYields(row.Point.DemandM3s))
            .Number("unmet_demand_probability", "Series with demand unmet", "0.0%", row =>
                row.IfDemandYields(row.Outcomes.ShareOf(row.Outcomes.DemandUnmet).Value)
            )
            .Number("irrigation_short_m3s", "Unmet, mean (m³/s)", "0.0##", row => row.UnmetM3s)
            .Number("unmet_demand_share", "Share of the demand", "0.00%", row => row.UnmetM3s / row.Point.DemandM3s)
            .Number("unmet_demand_share_q95", "Exceeded by one series in twenty", "0.00%", row =>
                row.IsStored ? row.Point.UnmetShareInTail : null
            )
            .Counts()
            .BuildWithCaveat();

    public Table AnnualEnergy() =>
        Begin(
                "annual_energy",
                "A year's energy, and the worst month's power",
                Rows.Where(row => row.Outcomes.HasAllFigures)
            )
            .Number("energy_gwh_per_year", "Mean (GWh a year)", "#,0.0", row => row.Outcomes.EnergyGwhPerYear.Value)
            .Number("least_energy_mw", "A series' worst month, mean (MW)", "0.0", row =>
                row.Outcomes.LeastEnergyMw.Value
            )
            .Number("least_energy_min_mw", "The worst of all (MW)", "0.0", row => row.Outcomes.LeastEnergyMw.Least)
            .Counts()
            .BuildWithCaveat();

    public Table ShortageTradeOff()
    {
        IEnumerable<PointData> points = runs.SelectMany(run => run.CostCurves).SelectMany(curve => curve);
        static string? Caveat(PointData point) =>
            point.Trade!.PairedSeries < point.Counts.Done
                ? $"only {point.Trade.PairedSeries:N0} of {point.Counts.Done:N0} series have a schedule at every cost"
                : null;

        return PointTable
            .Of("shortage_trade_off", "Energy against shortage, in the same series at each cost", points)
            .Number("energy_mw", "Mean energy (MW)", "0.0", point => point.Trade!.EnergyMw.Value)
            .Number("flow_short_m3s", "Flows short (m³/s)", "0.0##", point => point.Trade!.FlowShortM3s.Value)
            .Number("irrigation_short_m3s", "Demand unmet (m³/s)", "0.0##", point =>
                point.Trade!.IrrigationShortM3s.Value
            )
            .Number("energy_gained_mw", "Gained on the dearest cost (MW)", "0.0#", point => point.Trade!.GainedMw)
            .Number("added_short_m3s", "Shortfall added (m³/s)", "0.0##", point => point.Trade!.AddedShortM3s)
            .Number("gained_mw_per_m3s", "MW per m³/s", "0.000", point => point.Trade!.GainedMwPerM3s)
            .Count("paired_series", "Series paired", point => point.Trade!.PairedSeries)
            .Counts()
            .Text(PointTable.CaveatColumn, "Caveat", Caveat)
            .Build();
    }

    /// <summary>The low flows of each run whose series are synthetic; null if there is no such run.</summary>
    public Table? LowFlows()
    {
        static Table WithRun(RunData run, Table table) =>
            table with
            {
                Headings = [new Heading(Table.RunColumn, "Run", CellKind.Text, Format: ""), .. table.Headings],
                Rows = [.. table.Rows.Select(row => (object?[])[run.Name, .. row])],
            };

        Table[] tables =
        [
            .. runs.Where(run => run.Supplement.LowFlows is not null)
                .Select(run => WithRun(run, run.Supplement.LowFlows!.Table())),
        ];
        return tables.Length == 0 ? null : tables[0] with { Rows = [.. tables.SelectMany(table => table.Rows)] };
    }

    private static TableBuilder<OutcomesRow> Begin(string name, string title, IEnumerable<OutcomesRow> rows) =>
        PointTable.Of(name, title, rows).Text("series", "Series", row => row.Series);

    private static IEnumerable<OutcomesRow> RowsOf(RunData run)
    {
        foreach (PointData point in run.Points)
        {
            yield return new OutcomesRow(point, point.Outcomes, "all");
            if (point == run.Reference && run.FullOutcomes != point.Outcomes)
            {
                yield return new OutcomesRow(point, run.FullOutcomes, "sample");
            }
        }
    }

    private IEnumerable<OutcomesRow> HistoryRows() =>
        from run in runs
        where run.Supplement.History is not null
        select new OutcomesRow(run.Reference, run.Supplement.History!, "history");

    private sealed record OutcomesRow(PointData Point, Outcomes Outcomes, string Series) : IAtPoint
    {
        public CaseCounts Counts => Outcomes.Counts;

        public bool IsStored => Outcomes == Point.Outcomes;

        public long? IndependentSeries =>
            Outcomes.Sampling.HasOverlap ? Outcomes.Sampling.IndependentAmong(Outcomes.Decided.Total) : null;

        public double? UnmetM3s => IfDemandYields(Outcomes.IrrigationShortM3s.Value);

        /// <summary>A demand that may not yield is met in every schedule, however dry the other series are.</summary>
        public double? IfDemandYields(double value) => Point.Run.CanDemandYield ? value : null;
    }
}
