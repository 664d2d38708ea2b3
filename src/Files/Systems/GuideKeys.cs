namespace SfPlus.Files;

/// <summary>
/// The keys of a [[plant]] table that only the rule `guide` uses. <see cref="GuideReader"/> combines them.
/// </summary>
internal static class GuideKeys
{
    private const string PerZone = "a list with an entry for each zone, which is one number or twelve from January.";

    public static readonly Key<double[]> Level = new("guide_level_m", new MonthlyKind(Allowed.Any, Measure.Level))
    {
        Description = "The level in m that the rule `guide` aims at, in place of guide_storage_pct.",
    };

    public static readonly Key<double[]> Storage = new("guide_storage_pct", new MonthlyKind(Allowed.Percent))
    {
        Description =
            "The storage that the rule `guide` aims at for a month's end, in percent of the useful volume: "
            + "one number, or twelve from January. Without it, the initial storage is the aim.",
        Alternative = Level,
    };

    public static readonly Key<double[][]> BelowLevel = new(
        "ration_below_level_m",
        new ZonesKind(Allowed.Any, Measure.Level)
    )
    {
        Description = "The levels in m at which the rationing zones begin, in place of ration_below_pct.",
    };

    public static readonly Key<double[][]> BelowStorage = new("ration_below_pct", new ZonesKind(Allowed.Percent))
    {
        Description =
            "The storages at a month's start below which the rule `guide` rations, from the highest down and in "
            + $"percent of the useful volume: {PerZone}",
        Alternative = BelowLevel,
    };

    public static readonly Key<double[][]> IrrigationShare = new(
        "ration_irrigation_pct",
        new ZonesKind(Allowed.Percent)
    )
    {
        Description = $"The percentage of the demands that is supplied in the rationing zones: {PerZone}",
    };

    public static readonly Key<double[][]> FlowShare = new("ration_flow_pct", new ZonesKind(Allowed.Percent))
    {
        Description = $"The percentage of the minimum outflows that is kept up in the rationing zones: {PerZone}",
    };

    public static readonly Key[] All = [Level, Storage, BelowLevel, BelowStorage, IrrigationShare, FlowShare];
}
