using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// A linear water balance that stands in for the true one near a schedule: each curved area is replaced, month by
/// month, by its tangent, and each outlet's capacity by <see cref="OutletLimits"/>. A linear balance stands for itself.
/// </summary>
internal sealed class Tangents
{
    private readonly WaterBalance curved;
    private readonly Horizon horizon;
    private readonly Case copy;

    /// <summary>The tangents to the curved areas, by cell.</summary>
    private readonly Line[] areasKm2;

    public Tangents(WaterBalance balance)
    {
        curved = balance;
        horizon = balance.Horizon;
        Balance = balance.IsLinear ? balance : new WaterBalance(horizon);
        copy = new Case(horizon);
        areasKm2 = new Line[horizon.Cells];
    }

    public WaterBalance Balance { get; }

    /// <summary>Moves to a schedule's closing volumes, and returns the case as <see cref="Balance"/> has it.</summary>
    [MethodImpl(Jit.Loop)]
    public Case MoveTo(Case work, double[] closingHm3)
    {
        if (curved.IsLinear)
        {
            return work;
        }

        foreach (int plant in curved.CurvedLakes)
        {
            CurveTable table = horizon.Plants[plant].AreaKm2.Table!;
            for (int step = 0; step < horizon.Steps; step++)
            {
                int cell = step * curved.Plants + plant;
                areasKm2[cell] = table.TangentAt(MeanVolumeHm3(closingHm3, cell));
                Balance.SetArea(step, plant, areasKm2[cell]);
            }
        }

        copy.Copy(work);
        copy.Rung = work.Rung;
        Balance.TryFillSupply(copy);
        return copy;
    }

    /// <summary>Sums by how much the tangents miss the true evaporation of another schedule.</summary>
    [MethodImpl(Jit.Loop)]
    public double ErrorHm3(double[] closingHm3)
    {
        double errorHm3 = 0;
        foreach (int plant in curved.CurvedLakes)
        {
            CurveTable table = horizon.Plants[plant].AreaKm2.Table!;
            for (int cell = plant; cell < closingHm3.Length; cell += curved.Plants)
            {
                double volumeHm3 = MeanVolumeHm3(closingHm3, cell);
                errorHm3 += Math.Abs(curved.DepthM[cell] * (table.At(volumeHm3) - areasKm2[cell].At(volumeHm3)));
            }
        }

        return errorHm3;
    }

    /// <summary>Keeps each curved lake within this share of its useful volume from a schedule.</summary>
    public void Confine(double[] closingHm3, double radiusShare)
    {
        foreach (int plant in curved.CurvedLakes)
        {
            double radiusHm3 = radiusShare * horizon.Plants[plant].UsefulVolumeHm3;
            for (int cell = plant; cell < closingHm3.Length; cell += curved.Plants)
            {
                Balance.FloorHm3[cell] = Math.Max(Balance.FloorHm3[cell], closingHm3[cell] - radiusHm3);
                Balance.CeilingHm3[cell] = Math.Min(Balance.CeilingHm3[cell], closingHm3[cell] + radiusHm3);
            }
        }
    }

    /// <summary>Gives every lake its own bounds again.</summary>
    public void Release()
    {
        horizon.LowHm3.CopyTo(Balance.FloorHm3, 0);
        horizon.HighHm3.CopyTo(Balance.CeilingHm3, 0);
    }

    private double MeanVolumeHm3(double[] closingHm3, int cell) =>
        (horizon.OpeningHm3(closingHm3, cell) + closingHm3[cell]) / 2;
}
