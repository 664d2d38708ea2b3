namespace SfPlus.Analysis.Runs;

/// <summary>What decides whether a report shows a plant.</summary>
internal static class PlantTraits
{
    public static bool HasMinOutflow(this Plant plant) => plant.LadderM3s[0].Any(flowM3s => flowM3s > 0);

    /// <summary>The plants with their indices, by useful volume and then by power, the largest first.</summary>
    public static IEnumerable<(int Index, Plant Plant)> LargestFirst(this Horizon horizon) =>
        horizon
            .Plants.Index()
            .OrderByDescending(entry => entry.Item.MaxVolumeHm3 - entry.Item.MinVolumeHm3)
            .ThenByDescending(entry => entry.Item.InstalledMw);

    /// <summary>One plant's values, by step, out of a list by cell.</summary>
    public static IEnumerable<T> OfPlant<T>(this Horizon horizon, IEnumerable<T> byCell, int plant) =>
        byCell.Where((_, cell) => cell % horizon.Plants.Length == plant);
}
