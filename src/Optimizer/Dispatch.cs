using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer;

/// <summary>The means of a schedule over the horizon.</summary>
internal readonly record struct Totals(double Objective, double EnergyMw, double IrrigationM3s, double SpillM3s);

/// <summary>Completes a solver's schedule: from its volumes and flows, the turbined flow, the energy and the objective.</summary>
internal sealed class Dispatch(Horizon horizon)
{
    [MethodImpl(Jit.Loop)]
    public Totals Complete(Schedule schedule, GridPoint point)
    {
        (double[] storage, double[] outflows) = (schedule.Storage, schedule.Outflow);
        (double energy, double irrigation, double spill) = (0, 0, 0);
        int plants = horizon.Plants.Length;
        for (int u = 0; u < plants; u++)
        {
            Plant plant = horizon.Plants[u];
            (Curve level, Curve tailwater) = (plant.LevelM, plant.TailwaterM);
            double k = plant.Generates ? plant.ProductivityMwPerM3sM : 0;
            double share = plant.Generates ? plant.Availability : 0;
            (double flow0, double flow1, double power) = (
                share * plant.MaxTurbineM3s.C0,
                share * plant.MaxTurbineM3s.C1,
                share * plant.InstalledMw
            );
            double opening = level.At(plant.InitialVolumeHm3);
            for (int cell = u; cell < storage.Length; cell += plants)
            {
                double closing = level.At(storage[cell]);
                double head = (opening + closing) / 2 - tailwater.At(outflows[cell]);
                double turbined = double.MinNative(outflows[cell], double.MaxNative(flow0 + flow1 * head, 0));
                turbined = double.MinNative(turbined, (power + 1e-300) / double.MaxNative(k * head, 1e-300));
                schedule.Turbined[cell] = turbined;
                schedule.Energy[cell] = k * head * turbined;
                energy += k * head * turbined;
                spill += outflows[cell] - turbined;
                irrigation += schedule.Irrigation[cell];
                opening = closing;
            }
        }

        (double perMw, double perM3s) = horizon.Weights(point);
        double objective = perMw * energy + perM3s * irrigation;
        foreach (Cost cost in horizon.Costs)
        {
            for (int t = 0; t < horizon.Steps; t++)
            {
                objective -= cost.At(horizon.Calendar[t], Measure(cost, t, schedule, point));
            }
        }

        return new Totals(
            objective / horizon.Steps,
            energy / horizon.Steps,
            irrigation / horizon.Steps,
            spill / horizon.Steps
        );
    }

    public double Head(Schedule schedule, int cell)
    {
        int plants = horizon.Plants.Length;
        Plant plant = horizon.Plants[cell % plants];
        double opening = cell < plants ? plant.InitialVolumeHm3 : schedule.Storage[cell - plants];
        return (plant.LevelM.At(opening) + plant.LevelM.At(schedule.Storage[cell])) / 2
            - plant.TailwaterM.At(schedule.Outflow[cell]);
    }

    /// <summary>The quantity that a cost prices, in one month of a completed schedule.</summary>
    public double Measure(Cost cost, int step, Schedule schedule, GridPoint point)
    {
        int row = step * horizon.Plants.Length;
        if (cost.Quantity == Quantity.SystemEnergyMw)
        {
            double total = 0;
            foreach (double energy in schedule.Energy.AsSpan(row, horizon.Plants.Length))
            {
                total += energy;
            }

            return total;
        }

        (Plant plant, int cell) = (horizon.Plants[cost.Plant], row + cost.Plant);
        return cost.Quantity switch
        {
            Quantity.StorageHm3 => schedule.Storage[cell],
            Quantity.LevelM => plant.LevelM.At(schedule.Storage[cell]),
            Quantity.OutflowM3s => schedule.Outflow[cell],
            Quantity.TurbinedM3s => schedule.Turbined[cell],
            Quantity.SpillM3s => schedule.Outflow[cell] - schedule.Turbined[cell],
            Quantity.SpilledEnergyMw => plant.ProductivityMwPerM3sM * Head(schedule, cell) * schedule.Outflow[cell]
                - schedule.Energy[cell],
            _ => point.IrrigationFactor * plant.IrrigationM3s[horizon.Calendar[step]] - schedule.Irrigation[cell],
        };
    }
}
