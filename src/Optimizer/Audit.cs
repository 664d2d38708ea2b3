using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer;

/// <summary>
/// Checks a schedule against the program as the system file states it. It starts from the natural flows and the plants'
/// own figures, and uses none of the solvers' tables, so that a slip in their algebra cannot also be here.
/// </summary>
internal sealed class Audit(Horizon horizon)
{
    /// <summary>In m³/s, hm³ or MW: ten millilitres a second, ten cubic metres, or ten watts.</summary>
    public const double Tolerance = 1e-5;

    private readonly double[] fromAboveM3s = new double[horizon.Cells];
    private readonly double[] headM = new double[horizon.Cells];

    /// <summary>The largest violation of any constraint or claimed figure; infinite if anything is not a number.</summary>
    [MethodImpl(Jit.Loop)]
    public double Check(ReadOnlySpan<double> naturalM3s, GridPoint point, int rung, Schedule schedule, Totals claimed)
    {
        Array.Clear(fromAboveM3s);
        (double worst, double energy, double irrigation, double spill) = (0, 0, 0, 0);
        for (int u = 0; u < horizon.Plants.Length; u++)
        {
            worst = Math.Max(worst, CheckWater(u, naturalM3s, point.IrrigationFactor, rung, schedule, ref irrigation));
            worst = Math.Max(worst, CheckPower(u, schedule, ref energy, ref spill));
        }

        (double perMw, double perM3s) = horizon.Weights(point);
        double gain = (perMw * energy + perM3s * irrigation) / horizon.Steps;
        (double cost, double size) = Costs(schedule, point.IrrigationFactor);
        worst = Math.Max(worst, Math.Abs(claimed.EnergyMw - energy / horizon.Steps));
        worst = Math.Max(worst, Math.Abs(claimed.IrrigationM3s - irrigation / horizon.Steps));
        worst = Math.Max(worst, Math.Abs(claimed.SpillM3s - spill / horizon.Steps));

        // An objective can be in any unit, so it is held to one part in a billion of its terms.
        worst = Math.Max(
            worst,
            Math.Abs(claimed.Objective - (gain - cost)) / Math.Max(1, 1e-4 * (Math.Abs(gain) + size))
        );
        return double.IsNaN(worst) ? double.PositiveInfinity : worst;
    }

    /// <summary>A plain comparison is several times faster than Math.Max. It skips NaN, which the callers' sums catch.</summary>
    private static double Worse(double a, double b) => double.MaxNative(a, b);

    [MethodImpl(Jit.Loop)]
    private double CheckWater(
        int u,
        ReadOnlySpan<double> naturalM3s,
        double factor,
        int rung,
        Schedule schedule,
        ref double irrigation
    )
    {
        Plant plant = horizon.Plants[u];
        int plants = horizon.Plants.Length;
        double[] minimum = plant.LadderM3s[Math.Min(rung, plant.LadderM3s.Length - 1)];
        (double area0, double area1, double transfer) = (
            plant.AreaKm2.C0,
            plant.AreaKm2.C1,
            horizon.TransferM3s(plant)
        );
        double owedShare = horizon.Yields[u] ? 0 : 1;
        (double start, double worst, double imbalances, double withdrawn) = (plant.InitialVolumeHm3, 0, 0, 0);
        for (int t = 0, cell = u; t < horizon.Steps; t++, cell += plants)
        {
            int month = horizon.Calendar[t];
            (double end, double outflow, double withdrawal) = (
                schedule.Storage[cell],
                schedule.Outflow[cell],
                schedule.Irrigation[cell]
            );
            double inflow = naturalM3s[cell] + fromAboveM3s[cell];
            double evaporated = plant.EvaporationMm[month] * (area0 + area1 * (start + end) * 0.5) * 0.001;
            double imbalance = Math.Abs(
                start + Months.Hm3PerM3s(month) * (inflow - outflow - withdrawal - transfer) - evaporated - end
            );
            double demand = factor * plant.IrrigationM3s[month];
            double volumeError = Worse(horizon.LowHm3[cell] - end, end - horizon.HighHm3[cell]);
            double outflowError = Worse(minimum[month] - outflow, outflow - plant.MaxOutflowM3s[month]);
            double withdrawalError = Worse(owedShare * demand - withdrawal, withdrawal - demand);
            worst = Worse(worst, Worse(Worse(imbalance, volumeError), Worse(outflowError, withdrawalError)));
            if (plant.Downstream >= 0)
            {
                // The plant below receives this outflow in place of this plant's natural flow.
                fromAboveM3s[cell - u + plant.Downstream] += outflow - naturalM3s[cell];
            }

            (start, imbalances, withdrawn) = (end, imbalances + imbalance, withdrawn + withdrawal);
        }

        irrigation += withdrawn;
        return double.IsFinite(imbalances) ? worst : double.PositiveInfinity;
    }

    [MethodImpl(Jit.Loop)]
    private double CheckPower(int u, Schedule schedule, ref double energy, ref double spill)
    {
        Plant plant = horizon.Plants[u];
        (Curve level, Curve tailwater, Curve turbines) = (plant.LevelM, plant.TailwaterM, plant.MaxTurbineM3s);
        double available = plant.Generates ? plant.Availability : 0;
        (double startLevel, double worst, double generated, double spilled) = (
            level.At(plant.InitialVolumeHm3),
            0,
            0,
            0
        );
        for (int cell = u; cell < headM.Length; cell += horizon.Plants.Length)
        {
            (double outflow, double turbined, double power) = (
                schedule.Outflow[cell],
                schedule.Turbined[cell],
                schedule.Energy[cell]
            );
            double endLevel = level.At(schedule.Storage[cell]);
            double head = headM[cell] = 0.5 * (startLevel + endLevel) - tailwater.At(outflow);

            // The plant turbines all that it can: none of its three limits is passed, and one is reached.
            double overTurbines = turbined - available * Worse(turbines.C0 + turbines.C1 * head, 0);
            double overLimits = Worse(Worse(turbined - outflow, overTurbines), power - available * plant.InstalledMw);
            double powerError = Math.Abs(power - plant.ProductivityMwPerM3sM * head * turbined);
            worst = Worse(worst, Worse(Worse(Math.Abs(overLimits), -turbined), powerError));
            (startLevel, generated, spilled) = (endLevel, generated + power, spilled + (outflow - turbined));
        }

        energy += generated;
        spill += spilled;
        return worst;
    }

    /// <summary>The mean cost of the further terms, and the same without signs.</summary>
    private (double Cost, double Size) Costs(Schedule schedule, double factor)
    {
        (double total, double size) = (0, 0);
        foreach (Cost cost in horizon.Costs)
        {
            for (int cell = 0; cell < headM.Length; cell += horizon.Plants.Length)
            {
                int month = horizon.Calendar[cell / horizon.Plants.Length];
                double quantity = 0;
                for (
                    int u = Math.Max(cost.Plant, 0);
                    u <= (cost.Plant < 0 ? horizon.Plants.Length - 1 : cost.Plant);
                    u++
                )
                {
                    Plant plant = horizon.Plants[u];
                    double spill = schedule.Outflow[cell + u] - schedule.Turbined[cell + u];
                    quantity += cost.Quantity switch
                    {
                        Quantity.StorageHm3 => schedule.Storage[cell + u],
                        Quantity.LevelM => plant.LevelM.At(schedule.Storage[cell + u]),
                        Quantity.OutflowM3s => schedule.Outflow[cell + u],
                        Quantity.TurbinedM3s => schedule.Turbined[cell + u],
                        Quantity.SpillM3s => spill,
                        Quantity.SpilledEnergyMw => spill * headM[cell + u] * plant.ProductivityMwPerM3sM,
                        Quantity.DeficitM3s => factor * plant.IrrigationM3s[month] - schedule.Irrigation[cell + u],
                        _ => schedule.Energy[cell + u],
                    };
                }

                double amount = cost.At(month, quantity);
                (total, size) = (total + amount, size + Math.Abs(amount));
            }
        }

        return (total / horizon.Steps, size / horizon.Steps);
    }
}
