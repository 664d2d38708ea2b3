namespace SfPlus.Optimizer;

/// <summary>
/// What the linear objective terms add per unit in one cell. Spill is outflow less turbined flow, and spilled energy
/// is the outflow's potential k·h·d less the energy, so four prices cover them all.
/// </summary>
internal readonly record struct Gains(double PerEnergy, double PerTurbined, double PerPotential, double PerOutflow)
{
    /// <summary>Whether the cost is folded into the gains. The others are penalties, which each solver treats itself.</summary>
    public static bool Covers(Cost cost) =>
        cost is { Shape: Shape.Linear, Quantity: not (Quantity.StorageHm3 or Quantity.LevelM or Quantity.DeficitM3s) };

    /// <summary>The gains of every cell.</summary>
    public static Gains[] Of(Horizon horizon) =>
        horizon.ByCell(
            (t, plant) =>
            {
                double Weight(Quantity quantity) =>
                    horizon
                        .Costs.Where(cost =>
                            Covers(cost)
                            && cost.Quantity == quantity
                            && (cost.Plant < 0 || ReferenceEquals(horizon.Plants[cost.Plant], plant))
                        )
                        .Sum(cost => cost.Weight[horizon.Calendar[t]]);

                return new Gains(
                    PerEnergy: Weight(Quantity.SpilledEnergyMw) - Weight(Quantity.SystemEnergyMw),
                    PerTurbined: Weight(Quantity.SpillM3s) - Weight(Quantity.TurbinedM3s),
                    PerPotential: -Weight(Quantity.SpilledEnergyMw),
                    PerOutflow: -Weight(Quantity.SpillM3s) - Weight(Quantity.OutflowM3s)
                );
            }
        );

    /// <summary>The gain per MW, and per metre of head and per m³/s with the energy held, at an operating point.</summary>
    public (double PerMw, double PerHead, double PerFlow) At(Plant plant, double head, double outflow, double turbined)
    {
        double k = plant.ProductivityMwPerM3sM;
        double safeHead = Math.Max(head, Layout.LeastHeadM);
        double perHead = PerPotential * k * outflow - PerTurbined * turbined / safeHead;
        return plant.Generates
            ? (
                PerEnergy + PerTurbined / (k * safeHead),
                perHead,
                PerOutflow + PerPotential * k * head - perHead * plant.TailwaterM.Slope(outflow)
            )
            : (0, 0, PerOutflow);
    }
}
