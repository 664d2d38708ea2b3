namespace SfPlus.Files;

/// <summary>A plant as its table gives it, before the river's order is known.</summary>
/// <param name="Plant">The plant. Its id is empty if the table gives none.</param>
/// <param name="DownstreamId">The id of the next plant down the river, if any.</param>
/// <param name="PinnedOrders">The orders of its inflow model by calendar month, if the table fixes them.</param>
/// <param name="Table">The table, through which later checks report.</param>
internal sealed record PlantEntry(Plant Plant, string? DownstreamId, int[]? PinnedOrders, TableReader Table)
{
    public string Id => Plant.Id;
}

/// <summary>Reads one [[plant]] table.</summary>
internal static class PlantReader
{
    public static PlantEntry Read(TableReader table, double[] systemSeasonality, Remedies remedies)
    {
        string id = table.Text(PlantKeys.Id) ?? "";
        table.Title = id.Length > 0 ? $"plant {Names.Quote(id)}" : "plant";
        Plant plant = PlantKeys.All.ReadInto(new Plant { Id = id, Name = id }, table);
        plant = plant with
        {
            IrrigationM3s = ReadIrrigation(table, systemSeasonality),
            TailwaterM = plant.TailwaterM.AsTailwater(plant.LevelM.At(plant.MinVolumeHm3)),
        };
        var entry = new PlantEntry(plant, table.Text(PlantKeys.Downstream), ReadPinnedOrders(table), table);

        table.CheckKeys(PlantKeys.All.Keys, TopKeys.All, remedies);
        PlantChecks.Check(plant, table);
        PlantWarnings.Check(plant, table);
        return entry;
    }

    private static double[] ReadIrrigation(TableReader table, double[] systemSeasonality)
    {
        double demandM3s = table.Read(PlantKeys.Irrigation);
        double[] seasonality = table.TryRead(PlantKeys.IrrigationSeasonality, out double[]? own)
            ? own
            : systemSeasonality;
        return [.. seasonality.Select(factor => factor * demandM3s)];
    }

    private static int[]? ReadPinnedOrders(TableReader table) =>
        table.TryRead(PlantKeys.ParOrders, out double[]? orders) ? [.. orders.Select(order => (int)order)] : null;
}
