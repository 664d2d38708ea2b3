using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Operating;

/// <summary>Keeps every lake as full as it may be, and draws it down only for the uses.</summary>
internal sealed class KeepFullPolicy : IPolicy
{
    public Wish[] Decide(Real[] openingHm3, Real[] naturalM3s) => Array.ConvertAll(openingHm3, _ => new Wish());
}

/// <summary>
/// Follows the guide curves of the system file. A lake that opens the month in one of its rationing zones cuts the uses
/// at and below it, as far as the next lake that has zones.
/// </summary>
internal sealed class GuidePolicy(Horizon horizon) : IPolicy
{
    public Wish[] Decide(Real[] openingHm3, Real[] naturalM3s)
    {
        Wish[] wishes = Array.ConvertAll(openingHm3, _ => new Wish());
        foreach ((int index, Plant plant) in horizon.Plants.Index())
        {
            // Without a curve, a lake keeps the storage that the system file starts it with.
            double[] targetsPct = plant.GuideStoragePct ?? Months.All(horizon.System.Plants[index].InitialStoragePct);
            wishes[index].TargetHm3 = VolumeOf(plant, targetsPct);
            if (plant.RationingZones.Length > 0)
            {
                Ration(plant, openingHm3[index], wishes[index]);
            }

            // Where branches meet, the stricter one holds.
            if (plant.Downstream >= 0 && horizon.Plants[plant.Downstream].RationingZones.Length == 0)
            {
                Wish below = wishes[plant.Downstream];
                below.FlowShare = Real.Min(below.FlowShare, wishes[index].FlowShare);
                below.DemandShare = Real.Min(below.DemandShare, wishes[index].DemandShare);
            }
        }

        return wishes;
    }

    /// <summary>The zones go from the highest down, so the last that the lake is in decides.</summary>
    private void Ration(Plant lake, Real openingHm3, Wish wish)
    {
        foreach (RationingZone zone in lake.RationingZones)
        {
            Real topHm3 = VolumeOf(lake, zone.BelowPct);
            wish.FlowShare = Real.IfLess(openingHm3, topHm3, horizon.Seasonal(zone.FlowPct) / 100, wish.FlowShare);
            wish.DemandShare = Real.IfLess(
                openingHm3,
                topHm3,
                horizon.Seasonal(zone.IrrigationPct) / 100,
                wish.DemandShare
            );
        }
    }

    private Real VolumeOf(Plant lake, double[] percents) => horizon.Seasonal(Array.ConvertAll(percents, lake.VolumeAt));
}
