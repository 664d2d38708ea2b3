namespace SfPlus.Analysis.Runs;

/// <summary>Picks plants and their values out of a horizon, and takes means over it.</summary>
internal static class HorizonValues
{
    /// <summary>The plants with their indices, by useful volume and then by power, the largest first.</summary>
    public static IEnumerable<(int Index, Plant Plant)> LargestFirst(this Horizon horizon) =>
        horizon
            .Plants.Index()
            .OrderByDescending(entry => entry.Item.UsefulVolumeHm3)
            .ThenByDescending(entry => entry.Item.InstalledMw);

    /// <summary>One plant's values, by step, out of a list by cell.</summary>
    public static IEnumerable<T> OfPlant<T>(this Horizon horizon, IEnumerable<T> byCell, int plant) =>
        byCell.Where((_, cell) => cell % horizon.Plants.Length == plant);

    /// <summary>The mean of values by step, with the months weighed as the system says.</summary>
    public static double MeanOfSteps(this Horizon horizon, IEnumerable<double> byStep) =>
        byStep.Zip(horizon.StepWeights, (value, weight) => value * weight).Sum() / horizon.Steps;
}
