using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.FeasibilitySettings;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// Follows one lake through a <see cref="CautiousWalk"/> where the balance is not linear. The walk counts only spare
/// water, but a curved area and an outlet's capacity depend on the volume itself.
/// </summary>
internal sealed class WalkedLake(WaterBalance balance, int plant, double[] highHm3, double[] closingHm3)
{
    private readonly CurveTable? areaKm2 = PlantCurves.CurvedAreaKm2(balance.Horizon.Plants[plant]);

    // These describe the month at hand.
    private double openingHm3;
    private double leastEvaporationHm3;
    private double capacityHm3;

    public int Plant => plant;

    public bool HasOutlets { get; } = balance.LakesWithOutlets.Contains(plant);

    public bool IsCurved => areaKm2 is not null;

    /// <summary>
    /// Begins a curved lake's month. Returns what evaporates if it ends at its lower bound, and the spare water that
    /// takes it to its upper bound.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public (double EvaporationHm3, double CapacityHm3) Open(int cell)
    {
        double low = balance.Horizon.LowHm3[cell];
        double high = highHm3[cell];
        double depthM = balance.DepthM[cell];
        openingHm3 = balance.Horizon.OpeningHm3(closingHm3, cell);
        leastEvaporationHm3 = depthM * areaKm2!.At((openingHm3 + low) / 2);
        capacityHm3 = high - low + depthM * areaKm2.At((openingHm3 + high) / 2) - leastEvaporationHm3;
        return (leastEvaporationHm3, capacityHm3);
    }

    /// <summary>
    /// Notes the volume that its spare water leaves, and returns what is spare after a curved area's loss.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public double Close(int cell, double spareHm3)
    {
        double low = balance.Horizon.LowHm3[cell];
        closingHm3[cell] = IsCurved ? ClosingVolumeHm3(cell, spareHm3) : low + spareHm3 / balance.Closing[cell];
        return IsCurved ? closingHm3[cell] - low : spareHm3;
    }

    /// <summary>Shares the spare water between the lake and the evaporation that it adds, by Newton's method.</summary>
    [MethodImpl(Jit.Inline)]
    private double ClosingVolumeHm3(int cell, double spareHm3)
    {
        double low = balance.Horizon.LowHm3[cell];
        double high = highHm3[cell];
        if (spareHm3 <= 0 || spareHm3 >= capacityHm3)
        {
            return spareHm3 <= 0 ? low : high;
        }

        double depthM = balance.DepthM[cell];
        double volume = low + (high - low) * spareHm3 / capacityHm3;
        for (int i = 0; i < MaxVolumeSteps; i++)
        {
            CurvePoint area = areaKm2!.Near((openingHm3 + volume) / 2);
            double excessHm3 = volume - low + depthM * area.Value - leastEvaporationHm3 - spareHm3;
            double change = excessHm3 / (1 + depthM * area.Slope / 2);
            volume = double.MinNative(double.MaxNative(volume - change, low), high);
            if (Math.Abs(change) <= LastVolumeStepHm3)
            {
                break;
            }
        }

        return volume;
    }
}
