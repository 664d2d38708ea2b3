using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// The constants of a generating plant's energy caps. With h the head and d the outflow, these are the flow cap,
/// Productivity × h × d; the turbine cap, in which the turbines' largest flow takes the place of d; and the power cap,
/// a constant. A cap that cannot bind at any head is left out, since each one costs a slack and a dual in every month.
/// </summary>
internal struct Generator
{
    public int Plant;
    public int Reach;
    public bool IsOnLake;

    /// <summary>Whether its turbines stop for want of head at some level and outflow.</summary>
    public bool CanLoseHead;

    /// <summary>Whether the turbine cap can bind. It or the power cap always can.</summary>
    public bool HasTurbineCap;

    public bool HasPowerCap;

    public double Productivity;

    /// <summary>The level of a plant that is not on a lake.</summary>
    public double FixedLevelM;

    public double PowerCapMw;

    public Generator(Plant plant, int index, int reach)
    {
        Plant = index;
        Reach = reach;
        IsOnLake = plant.IsReservoir;
        Productivity = plant.ProductivityMwPerM3sM;
        PowerCapMw = plant.Availability * plant.InstalledMw;
        Curve tailwater = plant.TailwaterM;

        (double lowestLevel, double highestLevel) = plant.LevelM.Range(plant.MinVolumeHm3, plant.MaxVolumeHm3);
        FixedLevelM = lowestLevel;
        double largestFlow = tailwater.IsConstant ? 0 : Math.Min(tailwater.HeldFrom, UnreachableFlowM3s);
        (double lowestTailwater, double highestTailwater) = tailwater.Range(0, largestFlow);

        CanLoseHead = plant.StopsWithoutHead && lowestLevel < highestTailwater;
        if (PlantCurves.TurbineTable(plant) is CurveTable turbineTable)
        {
            HasTurbineCap = true;
            double mostMw = Productivity * plant.Availability * turbineTable.Highest * (highestLevel - lowestTailwater);
            HasPowerCap = mostMw > ClearlyBelow * PowerCapMw || !NeverDips(tailwater);
            return;
        }

        Line turbines = PlantCurves.MaxTurbineM3s(plant);
        double linear = Productivity * plant.Availability * turbines.Intercept;
        double quadratic = Productivity * plant.Availability * turbines.Slope;
        (double leastCap, double greatestCap) = Curve
            .Of(0, linear, quadratic)
            .Range(lowestLevel - highestTailwater, highestLevel - lowestTailwater);

        HasTurbineCap = leastCap < ClearlyAbove * PowerCapMw || !tailwater.IsConstant;
        HasPowerCap = !HasTurbineCap || greatestCap > ClearlyBelow * PowerCapMw || !NeverDips(tailwater);
    }

    /// <summary>
    /// A polynomial that does not rise at first may dip between its samples, to a higher head than was seen.
    /// </summary>
    private static bool NeverDips(Curve tailwater) =>
        tailwater.Table is not null || tailwater.IsConstant || tailwater.Slope(0) > 0;
}
