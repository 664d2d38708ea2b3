namespace SfPlus.Files;

/// <summary>A plant or a site as its table gives it, before the river's order is known.</summary>
/// <param name="Plant">The plant. Its id is empty if the table gives none.</param>
/// <param name="DownstreamId">The id of the next plant down the river, if any.</param>
/// <param name="PinnedOrders">The orders of its inflow model by calendar month, if the table fixes them.</param>
/// <param name="Table">The table, through which later checks report.</param>
internal sealed record PlantEntry(Plant Plant, string? DownstreamId, int[]? PinnedOrders, TableReader Table)
{
    public string Id => Plant.Id;
}

/// <summary>Reads one [[plant]] or [[site]] table.</summary>
internal static class PlantReader
{
    /// <summary>A site is a plant with no lake and no turbines, round which all the water passes.</summary>
    private static readonly Plant BareSite = new()
    {
        IsSite = true,
        LevelM = Curve.Of(0),
        AreaKm2 = Curve.Of(0),
        TailwaterM = Curve.Of(0),
        MaxTurbineM3s = Curve.Of(0),
        BypassM3s = Months.All(double.PositiveInfinity),
        EvaporationMm = Months.All(0),
        MinStoragePct = Months.All(0),
        MaxStoragePct = Months.All(100),
    };

    public static PlantEntry ReadPlant(TableReader table, double[] systemSeasonality, Remedies remedies)
    {
        Plant plant = ReadPlace(new Plant(), SystemDocument.PlantTable, table, systemSeasonality);
        plant = new LakeReader(table).Read(PlantKeys.All.ReadInto(plant, table));
        table.CheckKeys(PlantKeys.WithPlaceKeys, TopKeys.All, remedies);
        PlantChecks.CheckOutflows(plant, table);
        PlantChecks.CheckDam(plant, table);
        PlantWarnings.CheckDam(plant, table);
        PlantWarnings.CheckLadder(plant, table);
        return EntryOf(plant, table);
    }

    public static PlantEntry ReadSite(TableReader table, double[] systemSeasonality, Remedies remedies)
    {
        Plant site = ReadPlace(BareSite, SystemDocument.SiteTable, table, systemSeasonality);
        foreach (Key key in PlantKeys.OfDam.Where(table.Has))
        {
            table.Fail(key, $"{key} belongs to a dam, and a site has none. Remove it, or make this a plant.");
        }

        table.CheckKeys([.. PlaceKeys.All.Keys, .. PlantKeys.OfDam.Where(table.Has)], TopKeys.All, remedies);
        PlantChecks.CheckOutflows(site, table);
        PlantWarnings.CheckLadder(site, table);
        return EntryOf(site, table);
    }

    private static Plant ReadPlace(Plant bare, string kind, TableReader table, double[] systemSeasonality)
    {
        string id = table.Text(PlaceKeys.Id) ?? "";
        table.Title = id.Length > 0 ? $"{kind} {Names.Quote(id)}" : kind;
        Plant place = PlaceKeys.All.ReadInto(bare with { Id = id, Name = id }, table);
        return place with { IrrigationM3s = ReadIrrigation(table, systemSeasonality) };
    }

    private static PlantEntry EntryOf(Plant plant, TableReader table)
    {
        int[]? pinnedOrders = table.TryRead(PlaceKeys.ParOrders, out double[]? orders)
            ? [.. orders.Select(order => (int)order)]
            : null;
        return new PlantEntry(plant, table.Text(PlaceKeys.Downstream), pinnedOrders, table);
    }

    private static double[] ReadIrrigation(TableReader table, double[] systemSeasonality)
    {
        double[] demandM3s = table.Read(PlaceKeys.Irrigation);
        bool hasOwn = table.TryRead(PlaceKeys.IrrigationSeasonality, out double[]? own);
        Value? given = table.ValueOf(PlaceKeys.Irrigation);
        if (given is ListValue)
        {
            if (hasOwn)
            {
                table.Fail(
                    PlaceKeys.IrrigationSeasonality,
                    $"{PlaceKeys.Irrigation} is already given month by month. Remove {PlaceKeys.IrrigationSeasonality}."
                );
            }

            return demandM3s;
        }

        // A volume a year is only shared out among the months, so that they add up to it.
        double[] seasonality = own ?? systemSeasonality;
        double meanFactor =
            seasonality.Select((factor, month) => factor * Months.DaysIn(month)).Sum() / Months.DaysPerYear;
        double divisor = NumberKind.UnitOf(given) is { Period: UnitPeriod.Year } && meanFactor > 0 ? meanFactor : 1;
        return [.. seasonality.Zip(demandM3s, (factor, flowM3s) => factor * flowM3s / divisor)];
    }
}
