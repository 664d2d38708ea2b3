using SfPlus.Output;

namespace SfPlus.Studies;

/// <summary>The columns of plants/*.parquet. See docs/results.md.</summary>
internal static class PlantColumns
{
    // The names of the columns that are read back, and that no figure of a case shares.
    public const string FlowShortMonths = "flow_short_months";
    public const string IrrigationShortMonths = "irrigation_short_months";
    public const string LowestLevelM = "lowest_level_m";
    public const string BelowPoolMonths = "below_power_pool_months";

    public static Columns<PlantView> For(RowLayout layout)
    {
        Columns<PlantView> columns = OfSecondEdition(layout);
        if (layout.Has(Figures.RungVerdict))
        {
            columns.Optional<int>(BelowPoolMonths, row => row.Plant.HasPowerPool ? row.Figures.BelowPoolMonths : null);
        }

        return columns;
    }

    private static Columns<PlantView> OfSecondEdition(RowLayout layout) =>
        CaseColumns
            .Identifying<PlantView>(layout.Study, row => row.Case)
            .Text("plant", row => row.Plant.Id, Varies.ByPlace)
            .Required(Figures.EnergyMw.Column, row => row.Figures.EnergyMw)
            .Required(Figures.EnergyGwhPerYear.Column, row => row.Figures.EnergyGwhPerYear)
            .Required(Figures.IrrigationM3s.Column, row => row.Figures.IrrigationM3s)
            .Required(Figures.SpillM3s.Column, row => row.Figures.SpillM3s)
            .Required("evaporation_m3s", row => row.Figures.EvaporationM3s)
            .Required(Figures.FlowShortM3s.Column, row => row.Figures.FlowShortM3s)
            .Required(Figures.IrrigationShortM3s.Column, row => row.Figures.IrrigationShortM3s)
            .Required("short_months", row => row.Figures.ShortMonths)
            .Required(FlowShortMonths, row => row.Figures.FlowShortMonths)
            .Required(IrrigationShortMonths, row => row.Figures.IrrigationShortMonths)
            .Required("least_outflow_m3s", row => row.Figures.LeastOutflowM3s)
            .Required("lowest_storage_hm3", row => row.Figures.LowestStorageHm3)
            .Required(LowestLevelM, row => row.Figures.LowestLevelM);
}
