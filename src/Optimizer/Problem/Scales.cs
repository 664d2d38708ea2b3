using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Vectors;
using static SfPlus.Optimizer.Problem.ScaleSettings;

namespace SfPlus.Optimizer.Problem;

/// <summary>The sizes that a case's tolerances and starting point are measured in.</summary>
/// <param name="EnergyMw">Roughly the system's mean power.</param>
/// <param name="Objective">Roughly the size of a month's objective.</param>
/// <param name="EnergyWeight">
/// The weight of energy. It is never quite zero, so that among equal schedules the plants turbine what they can.
/// </param>
/// <param name="Resolution">
/// What the duality gap is measured against: the objective, or less where energy weighs very little.
/// </param>
internal readonly record struct Scale(double EnergyMw, double Objective, double EnergyWeight, double Resolution)
{
    /// <summary>Roughly what the shortfalls that the case cannot avoid will cost a month.</summary>
    public double Shortage { get; init; }

    /// <summary>Roughly what the objective gains by a MW, with the firm energy that it may make up.</summary>
    public double PerMw { get; init; }

    /// <summary>A price of a m³/s that is too small to move any schedule.</summary>
    public double LeastPricePerM3s => NegligiblePriceMw * EnergyWeight;

    /// <summary>
    /// How much of the size of the penalties is added to the resolution. Where energy only breaks ties, that is just
    /// enough to stay above their rounding.
    /// </summary>
    public double PenaltyShare => Resolution < Objective ? PenaltyShareWhenTied : 1;

    /// <summary>SLP divides its objective by this, so that GLOP's tolerances suit any unit, and see ties.</summary>
    public double LpUnit => Resolution / EnergyMw;
}

/// <summary>
/// Estimates a case's <see cref="Scale"/>, so that a village turbine and a continental basin converge alike, in any
/// unit of value.
/// </summary>
internal sealed class Scales
{
    private readonly Horizon horizon;
    private readonly TypicalPower[] plants;
    private readonly double meanDemandM3s;
    private readonly double meanFirmEnergyMw;
    private readonly double termsPerMw;
    private readonly double typicalPenalties;
    private readonly (double Typical, double Highest) priorities;

    public Scales(Horizon horizon, Gains[] gains)
    {
        this.horizon = horizon;
        plants = [.. horizon.Plants.Select(TypicalPowerOf)];
        meanDemandM3s = horizon.Plants.Sum(plant => plant.IrrigationM3s.Average());
        meanFirmEnergyMw = horizon.System.FirmEnergyMw.Average();
        termsPerMw = gains.Average(gain => gain.PerEnergy) + TurbinedGainPerMw(gains);
        typicalPenalties = horizon.Costs.Where(cost => !IsPriceOnEnergy(cost)).Sum(TypicalAmount);
        priorities = PrioritiesOf(horizon.Plants);
    }

    /// <summary>Estimates how far a cost's quantity can range in a calendar month.</summary>
    public static double RangeOf(Horizon horizon, Cost cost, int month)
    {
        if (cost.Plant < 0)
        {
            return Math.Max(MinRange, cost.Target[month]);
        }

        Plant plant = horizon.Plants[cost.Plant];
        double usefulHm3 = plant.UsefulVolumeHm3;
        double range = cost.Quantity switch
        {
            Quantity.StorageHm3 => usefulHm3,
            Quantity.LevelM => plant.LevelRangeM,
            Quantity.DeficitM3s => plant.IrrigationM3s[month],
            _ => Math.Max(cost.Target[month], Math.Max(plant.MaxTurbineM3s.At(0), usefulHm3 / Hm3PerM3sYear)),
        };
        return Math.Max(MinRange, range);
    }

    /// <summary>Estimates the MW that a m³/s gives at a plant and at all those below it.</summary>
    public double CascadeMwPerM3s(int plant)
    {
        int below = horizon.Plants[plant].Downstream;
        double own = plants[plant].CapacityMw > 0 ? plants[plant].MwPerM3s : 0;
        return below < 0 ? own : own + CascadeMwPerM3s(below);
    }

    [MethodImpl(Jit.Loop)]
    public Scale Of(Case work)
    {
        double energy = UnregulatedEnergyMw(work.NaturalM3s);
        (double perMw, double perM3s) = horizon.Weights(work.Point);
        double irrigationGain = perM3s * work.Point.IrrigationFactor * meanDemandM3s;
        double estimate = (perMw + termsPerMw) * energy + irrigationGain + typicalPenalties;
        double objective = estimate > 0 ? estimate : energy;

        bool hasTerms = horizon.Costs.Length > 0;
        double tieBreakShare = hasTerms ? TieBreakShareWithTerms : TieBreakShare;
        double energyWeight = Math.Max(perMw, tieBreakShare * objective / energy);
        double resolution = Math.Min(objective, MaxResolutionPerEnergy * energyWeight * energy);

        // Shortfalls can cost so much more than the energy that the rounding of that cost sets the resolution.
        double shortage = horizon.ShortagePrice(work.Point) * work.MissingM3s;
        double firmPrice = meanFirmEnergyMw > 0 ? horizon.FirmEnergyPrice(work.Point) : 0;
        double firmShortage = firmPrice * Math.Max(meanFirmEnergyMw - energy, TypicalFirmShortShare * meanFirmEnergyMw);
        double leastResolution = PenaltyShareWhenTied * priorities.Highest * shortage;
        leastResolution += PenaltyShareWhenTied * firmShortage;

        double perAnyMw = Math.Max(perMw + termsPerMw, energyWeight) + firmPrice;
        double poolShortage = perAnyMw * (work.Plan?.ExpectedCostMw ?? 0);
        return new Scale(
            energy,
            Math.Max(objective, leastResolution),
            energyWeight,
            Math.Max(resolution, leastResolution)
        )
        {
            Shortage = priorities.Typical * shortage + firmShortage + poolShortage,
            PerMw = perAnyMw,
        };
    }

    /// <summary>
    /// Of the priorities in use, the typical one lies halfway between the extremes, on a logarithmic scale.
    /// </summary>
    private static (double Typical, double Highest) PrioritiesOf(Plant[] plants)
    {
        IEnumerable<double> ofFlows = plants.Where(plant => plant.HasMinOutflow).Select(plant => plant.FlowPriority);
        IEnumerable<double> ofDemands = plants
            .Where(plant => plant.HasDemand)
            .Select(plant => plant.IrrigationPriority);
        double[] inUse = [.. ofFlows.Concat(ofDemands).Where(priority => priority > 0).DefaultIfEmpty()];
        return (Math.Sqrt(inUse.Min() * inUse.Max()), inUse.Max());
    }

    private static TypicalPower TypicalPowerOf(Plant plant)
    {
        double level = plant.LevelM.At(plant.VolumeAt(TypicalStoragePct));
        double head = Math.Max(level - plant.TailwaterM.At(0), MinHeadM);
        double mwPerM3s = plant.ProductivityMwPerM3sM * head;
        double turbinesMw = mwPerM3s * Math.Abs(plant.MaxTurbineM3s.At(head));
        double capacityMw = plant.Generates ? plant.Availability * Math.Min(plant.InstalledMw, turbinesMw) : 0;
        return new TypicalPower(mwPerM3s, capacityMw);
    }

    /// <summary>A gain on turbined flow is one on energy too, at the plants' mean power for a m³/s.</summary>
    private double TurbinedGainPerMw(Gains[] gains)
    {
        double gainAtCapacity = 0;
        foreach ((int cell, Gains gain) in gains.Index().Where(cell => cell.Item.PerTurbined > 0))
        {
            (double mwPerM3s, double capacityMw) = plants[cell % plants.Length];
            gainAtCapacity += capacityMw > 0 ? gain.PerTurbined * capacityMw / mwPerM3s / horizon.Steps : 0;
        }

        return gainAtCapacity / (plants.Sum(plant => plant.CapacityMw) + MinEnergyMw);
    }

    /// <summary>Such a cost is already counted, in the gain per MW.</summary>
    private static bool IsPriceOnEnergy(Cost cost) =>
        cost.Quantity == Quantity.SpilledEnergyMw || cost is { Quantity: Quantity.SystemEnergyMw, Shape: Shape.Linear };

    private double TypicalAmount(Cost cost)
    {
        double InMonth(int month)
        {
            double miss = RangeOf(horizon, cost, month) / RangePerTypicalMiss;
            return Math.Abs(cost.Weight[month]) * (cost.Shape == Shape.Linear ? miss : miss * miss);
        }

        return Enumerable.Range(0, 12).Average(InMonth);
    }

    /// <summary>Estimates the mean power if every plant turbined its natural flow as it came.</summary>
    [MethodImpl(Jit.Inline)]
    private double UnregulatedEnergyMw(double[] naturalM3s)
    {
        double energy = MinEnergyMw;
        for (int plant = 0; plant < plants.Length; plant++)
        {
            (double mwPerM3s, double capacityMw) = plants[plant];
            double sum = 0;
            for (int cell = plant; cell < naturalM3s.Length; cell += plants.Length)
            {
                sum += double.MinNative(capacityMw, mwPerM3s * double.MaxNative(naturalM3s[cell], 0));
            }

            energy += Math.Max(sum / horizon.Steps, MinCapacityShare * capacityMw);
        }

        return energy;
    }

    private readonly record struct TypicalPower(double MwPerM3s, double CapacityMw);
}
