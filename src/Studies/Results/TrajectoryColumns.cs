using SfPlus.Output;

namespace SfPlus.Studies;

/// <summary>The columns of trajectories/*.parquet and of a solved case's schedule. See docs/results.md.</summary>
internal static class TrajectoryColumns
{
    // The names of the columns that are read back.
    public const string StorageHm3 = "storage_hm3";
    public const string OutflowM3s = "outflow_m3s";
    public const string TurbinedM3s = "turbined_m3s";
    public const string IrrigationM3s = "irrigation_m3s";
    public const string EnergyMw = "energy_mw";
    public const string WaterValue = "water_value_mw_per_m3s";

    public static Columns<TrajectoryView> For(RowLayout layout)
    {
        // Water values come from the optimizer's prices, so under a rule they are null.
        Columns<TrajectoryView> columns = OfFirstEdition(layout);
        if (layout.Study.Rule is null)
        {
            columns.Listed(WaterValue, cell => cell.ByCell(Track.WaterValue));
        }
        else
        {
            columns.Number(WaterValue, _ => double.NaN);
        }

        if (layout.Has(Figures.FlowShortM3s))
        {
            columns.Required(Figures.FlowShortM3s.Column, cell => cell.FlowShortM3s);
            columns.Required(Figures.IrrigationShortM3s.Column, cell => cell.IrrigationShortM3s);
        }

        columns = CaseColumns.OldestFirst(columns);
        if (layout.Has(Figures.RungVerdict))
        {
            columns.Required("bypass_m3s", cell => cell.Plant.BypassedM3s(cell.CalendarMonth, cell[Track.Outflow]));
        }

        return columns;
    }

    private static Columns<TrajectoryView> OfFirstEdition(RowLayout layout) =>
        CaseColumns
            .Identifying<TrajectoryView>(layout.Study, cell => cell.Case)
            .Required("step", cell => cell.Step + 1, Varies.ByPlace)
            .Required("month", cell => cell.CalendarMonth + 1, Varies.ByPlace)
            .Text("plant", cell => cell.Plant.Id, Varies.ByPlace)
            .Listed(StorageHm3, cell => cell.ByCell(Track.Storage))
            .Listed("level_m", cell => cell.LevelsM)
            .Listed("head_m", cell => cell.HeadsM)
            .Listed("inflow_m3s", cell => cell.InflowsM3s)
            .Listed(OutflowM3s, cell => cell.ByCell(Track.Outflow))
            .Listed(TurbinedM3s, cell => cell.ByCell(Track.Turbined))
            .Required("spill_m3s", cell => cell.SpillM3s)
            .Listed(IrrigationM3s, cell => cell.ByCell(Track.Irrigation))
            .Required("transfer_m3s", cell => layout.Horizon.TransferM3s(cell.Plant), Varies.ByPlace)
            .Listed("evaporation_hm3", cell => cell.EvaporationsHm3)
            .Listed(EnergyMw, cell => cell.ByCell(Track.Energy));
}
