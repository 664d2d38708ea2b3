using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer;

/// <summary>
/// The program's linear part, tabulated by cell. With a and b the volumes at the start and end of a month, in hm³:
/// Closing × b = Opening × a + supply + outflows from above − outflow − yielding withdrawal.
/// </summary>
internal sealed class WaterBalance
{
    private readonly double[] lossHm3;
    private readonly double[] fixedDemandHm3;

    public WaterBalance(Horizon horizon)
    {
        Horizon = horizon;
        Downstream = [.. horizon.Plants.Select(plant => plant.Downstream)];
        InitialHm3 = [.. horizon.Plants.Select(plant => plant.InitialVolumeHm3)];
        Hm3PerM3s = [.. horizon.Calendar.Select(Months.Hm3PerM3s)];

        // Area is linear in the mean volume, so evaporation takes a share of each end volume, plus a constant.
        double Depth(int t, Plant plant) => plant.EvaporationMm[horizon.Calendar[t]] / 1000;
        Opening = horizon.ByCell((t, plant) => 1 - Depth(t, plant) * plant.AreaKm2.C1 / 2);
        Closing = horizon.ByCell((t, plant) => 1 + Depth(t, plant) * plant.AreaKm2.C1 / 2);
        lossHm3 = horizon.ByCell(
            (t, plant) => Depth(t, plant) * plant.AreaKm2.C0 + horizon.TransferM3s(plant) * Hm3PerM3s[t]
        );
        DemandM3s = horizon.ByCell((t, plant) => plant.IrrigationM3s[horizon.Calendar[t]]);
        fixedDemandHm3 =
        [
            .. DemandM3s.Select(
                (demand, cell) => horizon.Yields[cell % Plants] ? 0 : demand * Hm3PerM3s[cell / Plants]
            ),
        ];
        MinOutflowM3s =
        [
            .. Enumerable
                .Range(0, horizon.RungCount)
                .Select(rung => horizon.ByCell((t, plant) => plant.MinOutflowM3s(rung, horizon.Calendar[t]))),
        ];
        MaxOutflowM3s = horizon.ByCell((t, plant) => plant.MaxOutflowM3s[horizon.Calendar[t]]);
    }

    public Horizon Horizon { get; }

    public int Plants => Downstream.Length;

    public int[] Downstream { get; }

    public double[] InitialHm3 { get; }

    /// <summary>By step.</summary>
    public double[] Hm3PerM3s { get; }

    public double[] Opening { get; }

    public double[] Closing { get; }

    /// <summary>At irrigation factor 1.</summary>
    public double[] DemandM3s { get; }

    /// <summary>By rung, then by cell.</summary>
    public double[][] MinOutflowM3s { get; }

    public double[] MaxOutflowM3s { get; }

    /// <summary>Fills in the case's supply from its natural flows. Returns false if they are not all finite.</summary>
    [MethodImpl(Jit.Loop)]
    public bool Supply(Case work)
    {
        (double[] natural, double[] supply, double factor) = (
            work.NaturalM3s,
            work.SupplyHm3,
            work.Point.IrrigationFactor
        );
        bool finite = true;
        for (int t = 0, row = 0; t < Hm3PerM3s.Length; t++, row += Plants)
        {
            for (int u = Plants - 1; u >= 0; u--)
            {
                double volume = natural[row + u] * Hm3PerM3s[t];
                finite &= double.IsFinite(volume);
                supply[row + u] = volume - (lossHm3[row + u] + factor * fixedDemandHm3[row + u]);
                if (Downstream[u] >= 0)
                {
                    supply[row + Downstream[u]] -= volume;
                }
            }
        }

        return finite;
    }
}
