using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// Puts plain bounds in place of the outlets' capacities, which tie an outflow to two volumes and so fit in no network.
/// They are either looser than the truth, and can refute a rung, or stricter, and can prove it feasible.
/// </summary>
/// <param name="linear">The balance whose bounds are changed.</param>
internal sealed class OutletLimits(WaterBalance linear)
{
    private readonly Horizon horizon = linear.Horizon;

    /// <summary>Lets each lake pass, at any level, the most that it passes at one.</summary>
    public void Relax()
    {
        foreach (int plant in linear.LakesWithOutlets)
        {
            for (int cell = plant; cell < horizon.Cells; cell += linear.Plants)
            {
                Set(cell, horizon.LowHm3[cell], horizon.Plants[plant].OutletCapacityM3s!.Highest);
            }
        }
    }

    /// <summary>
    /// Keeps each lake above a floor, and lets it pass only what it can there. The floor lies this share of the way
    /// from its least volume to its initial one.
    /// </summary>
    public void Restrict(double floorShare, int rung)
    {
        foreach (int plant in linear.LakesWithOutlets)
        {
            Plant lake = horizon.Plants[plant];
            double floorHm3 = lake.VolumeAt(floorShare * lake.InitialStoragePct);
            double openingHm3 = lake.InitialVolumeHm3;
            for (int cell = plant; cell < horizon.Cells; cell += linear.Plants)
            {
                double closingHm3 = Math.Clamp(floorHm3, horizon.LowHm3[cell], horizon.HighHm3[cell]);
                double capacityM3s = lake.OutletCapacityM3s!.At(lake.MeanLevelM(openingHm3, closingHm3));

                // An arc's bounds must not cross. A schedule that this lets through is caught by AreKeptBy.
                Set(cell, closingHm3, Math.Max(capacityM3s, linear.MinOutflowM3s[rung][cell]));
                openingHm3 = closingHm3;
            }
        }
    }

    /// <summary>Tells whether the outlets can pass a schedule's outflows at its levels.</summary>
    public bool AreKeptBy(double[] closingHm3, double[] outflowsHm3)
    {
        foreach (int plant in linear.LakesWithOutlets)
        {
            for (int cell = plant; cell < horizon.Cells; cell += linear.Plants)
            {
                if (!linear.CanOutletsPass(closingHm3, cell, outflowsHm3[cell]))
                {
                    return false;
                }
            }
        }

        return true;
    }

    private void Set(int cell, double floorHm3, double capacityM3s)
    {
        double ownM3s = horizon.PlantOf(cell).MaxOutflowM3s[horizon.Calendar[cell / linear.Plants]];
        linear.FloorHm3[cell] = floorHm3;
        linear.MaxOutflowM3s[cell] = Math.Min(ownM3s, capacityM3s);
    }
}
