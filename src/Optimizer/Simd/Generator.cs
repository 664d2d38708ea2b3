using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// The constants of a generating plant's energy caps. With h the head and d the outflow, these are the flow cap,
/// Productivity × h × d; the turbine cap, a parabola in h; and the power cap, a constant. A cap that cannot bind at
/// any head is left out, since each one costs a slack and a dual in every month. If that is the turbine cap, the
/// power cap takes its place, as a constant parabola.
/// </summary>
internal struct Generator
{
    public int Plant;
    public int Reach;
    public bool IsOnLake;
    public bool HasFlatTailwater;

    /// <summary>Whether some of these constants give way to a <see cref="Station{T}"/>.</summary>
    public bool HasStation;

    /// <summary>Whether the power cap is needed as a third constraint.</summary>
    public bool HasPowerCap;

    public double Productivity;

    /// <summary>The level of a plant that is not on a lake.</summary>
    public double FixedLevelM;

    /// <summary>The level of a tailwater that is flat.</summary>
    public double FlatTailwaterM;

    /// <summary>The turbine cap is TurbineCap0 + TurbineCap1 × h + TurbineCap2 × h².</summary>
    public double TurbineCap0;
    public double TurbineCap1;
    public double TurbineCap2;

    public double PowerCapMw;
    public Polynomial Tailwater;

    public Generator(Plant plant, int index, int reach)
    {
        Plant = index;
        Reach = reach;
        IsOnLake = plant.IsReservoir;
        Productivity = plant.ProductivityMwPerM3sM;
        PowerCapMw = plant.Availability * plant.InstalledMw;
        Curve tailwater = plant.TailwaterM;
        Tailwater = tailwater.Polynomial;
        HasFlatTailwater = tailwater.IsConstant;
        FlatTailwaterM = tailwater.At(0);

        (double lowestLevel, double highestLevel) = plant.LevelM.Range(plant.MinVolumeHm3, plant.MaxVolumeHm3);
        FixedLevelM = lowestLevel;
        double largestFlow = HasFlatTailwater ? 0 : Math.Min(tailwater.HeldFrom, UnreachableFlowM3s);
        (double lowestTailwater, double highestTailwater) = tailwater.Range(0, largestFlow);

        bool canLoseHead = plant.StopsWithoutHead && lowestLevel < highestTailwater;
        CurveTable? turbineTable = PlantCurves.TurbineTable(plant);
        bool hasTable = (tailwater.Table is not null && !HasFlatTailwater) || turbineTable is not null;
        HasStation = hasTable || canLoseHead || plant.HasBypass || plant.HasPowerPool;
        if (turbineTable is not null)
        {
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

        bool turbinesCanBind = leastCap < ClearlyAbove * PowerCapMw || !HasFlatTailwater;
        if (!turbinesCanBind)
        {
            TurbineCap0 = PowerCapMw;
            return;
        }

        TurbineCap1 = linear;
        TurbineCap2 = quadratic;

        HasPowerCap = greatestCap > ClearlyBelow * PowerCapMw || !NeverDips(tailwater);
    }

    /// <summary>
    /// A polynomial that does not rise at first may dip between its samples, to a higher head than was seen.
    /// </summary>
    private static bool NeverDips(Curve tailwater) =>
        tailwater.Table is not null || tailwater.IsConstant || tailwater.Slope(0) > 0;
}
