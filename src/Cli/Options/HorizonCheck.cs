namespace SfPlus.Cli;

/// <summary>What the user must hear about a program before anything is solved or written.</summary>
internal static class HorizonCheck
{
    /// <summary>Refuses a program too large to solve, and warns where the end condition outranks a bound.</summary>
    public static void Run(Horizon horizon, Terminal terminal)
    {
        Optimizer.Simd.Layout.RequireFits(horizon);

        int lastMonth = horizon.Calendar[^1];
        int firstCellOfLastMonth = horizon.Cells - horizon.Plants.Length;
        foreach ((int index, Plant plant) in horizon.Plants.Index())
        {
            double leastFinalHm3 = horizon.LowHm3[firstCellOfLastMonth + index];
            double floorHm3 = plant.VolumeAt(plant.MinStoragePct[lastMonth]);
            double capHm3 = plant.VolumeAt(plant.MaxStoragePct[lastMonth]);
            if (leastFinalHm3 < floorHm3 || leastFinalHm3 > capHm3)
            {
                terminal.Warn(
                    $"plant '{plant.Id}' must end outside its storage bounds for {Months.Name(lastMonth)}, "
                        + "which give way in that last month. See --final-storage."
                );
            }
        }
    }
}
