namespace SfPlus.Files;

/// <summary>
/// Decides when to warn that a tailwater curve is held constant beyond some flow. Nearly every fitted quartic
/// misbehaves somewhere, so a hold is worth a word only at a flow that the plant may see. The system's reader judges
/// that by the turbines, and the record's reader by the floods.
/// </summary>
internal static class TailwaterHold
{
    /// <summary>Floods of a few times the turbines' flow are ordinary.</summary>
    private const double TurbineFlowsInReach = 5;

    /// <summary>This leaves a margin, because synthetic series exceed the record's largest flood.</summary>
    private const double RecordFloodsInReach = 1.5;

    /// <summary>The hold is found by bisection, so it meets the lake's level only this closely.</summary>
    private const double LevelToleranceM = 1e-6;

    public static bool IsNearTurbineFlow(Plant plant) =>
        IsHeldBefore(plant, plant.FullHeadTurbineM3s, TurbineFlowsInReach);

    public static bool IsNearFlood(Plant plant, double largestFloodM3s) =>
        IsHeldBefore(plant, largestFloodM3s, RecordFloodsInReach);

    public static string Describe(Plant plant)
    {
        double flowM3s = plant.TailwaterM.HeldFrom;
        double levelM = plant.TailwaterM.At(flowM3s);
        if (plant.TailwaterM.Table is not null)
        {
            return $"tailwater_m ends at {flowM3s:F0} m³/s. It is held at {levelM:F2} m for larger flows.";
        }

        bool reachesLake = levelM > plant.LevelM.At(plant.MinVolumeHm3) - LevelToleranceM;
        string fault = reachesLake ? "reaches the lake's lowest level" : "turns over";
        return $"tailwater_m {fault} at {flowM3s:F0} m³/s. It is held at its peak of {levelM:F2} m for larger flows.";
    }

    /// <summary>Every table ends somewhere, so one is worth a word only if it ends before the flow itself.</summary>
    private static bool IsHeldBefore(Plant plant, double flowM3s, double reach) =>
        plant.Generates && plant.TailwaterM.HeldFrom < (plant.TailwaterM.Table is null ? reach : 1) * flowM3s;
}
