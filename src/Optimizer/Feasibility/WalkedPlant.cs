using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;
using static SfPlus.Optimizer.Problem.FeasibilitySettings;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// One plant in a <see cref="CautiousWalk"/>. All amounts are in hm³ of outflow. Spare water is what a lake holds above
/// its lower bound. The walk counts only that, but a curved area and an outlet's capacity depend on the volume itself.
/// </summary>
internal sealed class WalkedPlant
{
    private readonly WaterBalance balance;
    private readonly RungInputs inputs;
    private readonly int index;
    private readonly Plant plant;
    private readonly Real lowHm3;
    private readonly Real highHm3;
    private readonly Real closing;
    private readonly LaneCurve? curvedAreaKm2;
    private readonly (LaneCurve LevelM, LaneCurve CapacityM3s)? outlets;

    /// <summary>This and the next are what the month before left.</summary>
    private readonly Variable openingSpare;
    private readonly Variable openingHm3;

    // These describe the month at hand.
    private Real minOutflow = 0;
    private Real leastEvaporation = 0;
    private Real capacity = 0;
    private Real overflow = 0;
    private Real spare = 0;
    private Real borrowed = 0;

    /// <param name="tape">The walk's tape.</param>
    /// <param name="balance">The water balance.</param>
    /// <param name="inputs">The case.</param>
    /// <param name="index">The plant.</param>
    /// <param name="highHm3">The upper bounds that the walk keeps to, by cell.</param>
    public WalkedPlant(Tape tape, WaterBalance balance, RungInputs inputs, int index, double[] highHm3)
    {
        this.balance = balance;
        this.inputs = inputs;
        this.index = index;
        plant = balance.Horizon.Plants[index];
        lowHm3 = ByMonth(balance.Horizon.LowHm3);
        this.highHm3 = ByMonth(highHm3);
        closing = ByMonth(balance.Closing);
        DepthM = ByMonth(balance.DepthM);
        curvedAreaKm2 = PlantCurves.CurvedAreaKm2(plant) is CurveTable area ? new LaneCurve(tape, area) : null;
        outlets = plant.OutletCapacityM3s is CurveTable table ? (new(tape, plant.LevelM), new(tape, table)) : null;
        openingSpare = tape.Shared();
        openingHm3 = tape.Shared();
        IsShort = tape.Keep();
        IsFull = tape.Keep();
        IsAboveMinimum = tape.Keep();
        TangentInterceptKm2 = tape.Keep();
        TangentSlope = tape.Keep();
    }

    public Real DepthM { get; }

    /// <summary>This and the next two are 1 or 0, and say what happened in the month.</summary>
    public Kept IsShort { get; }

    public Kept IsFull { get; }

    public Kept IsAboveMinimum { get; }

    /// <summary>With the next, the tangent to a curved area at the month's mean volume.</summary>
    public Kept TangentInterceptKm2 { get; }

    public Kept TangentSlope { get; }

    /// <summary>Its minimum outflow and its overflow, once it has released them.</summary>
    public Real Released => minOutflow + overflow;

    /// <summary>What is then left, in its lake and in all those above, for the plants below.</summary>
    public Real Offered { get; private set; } = 0;

    /// <summary>Its outflow beyond the minimum, once it has lent.</summary>
    public Real AboveMinimum { get; private set; } = 0;

    /// <summary>By how much that passes its maximum.</summary>
    public Real Flood =>
        plant.HasMaxOutflow
            ? minOutflow + AboveMinimum - ByMonth(balance.MaxOutflowM3s) * Real.ByMonth(balance.Hm3PerM3s)
            : 0;

    public void BeginSweep()
    {
        openingSpare.Value = 0;
        openingHm3.Value = plant.InitialVolumeHm3;
    }

    /// <summary>
    /// Releases its minimum and its overflow. Returns what it lacks even with all the spare water above, if it is
    /// short.
    /// </summary>
    public Real Release(Real inflow, Real spareAbove)
    {
        minOutflow = inputs.MinOutflowHm3(index);
        leastEvaporation = EvaporationUpTo(lowHm3);
        capacity = closing * (highHm3 - lowHm3) + (EvaporationUpTo(highHm3) - leastEvaporation);
        Real own = FreedByLowerBound() + inputs.SupplyHm3[index].Value - minOutflow - leastEvaporation;
        Real water = own + (plant.IsReservoir ? KeptShare() * openingSpare.Value : 0) + inflow;

        Real lack = Real.Max(-water, 0);
        overflow = Real.Max(water - capacity, 0);
        spare = plant.IsReservoir ? Real.Clamp(water, 0, capacity) : 0;
        borrowed = spareAbove.Is(0) ? 0 : Real.Min(lack, spareAbove);
        Offered = spare + (spareAbove - borrowed);

        Real missing = lack - spareAbove;
        IsShort.Value = Real.IfLess(NegligibleHm3, missing, 1, 0);
        return IsShort.Value * missing;
    }

    /// <summary>
    /// Gives the plant below what it asks for, first from its own lake. Returns what it asks of those above.
    /// </summary>
    public Real Lend(Real asked)
    {
        Real given = plant.IsReservoir && !asked.Is(0) ? Real.Min(asked, spare) : 0;
        spare -= given;
        AboveMinimum = overflow + asked;
        IsFull.Value = Real.IfLess(spare, capacity, 0, 1);
        IsAboveMinimum.Value = Real.IfLess(0, AboveMinimum, 1, 0);
        return borrowed + (asked - given);
    }

    /// <summary>
    /// Ends the month. Returns the volume that its spare water leaves, the last step of the search for that on a curved
    /// area, and by how much its outflow passes what its outlets can.
    /// </summary>
    public (Real VolumeHm3, Real LastStepHm3, Real PastOutlets) Close()
    {
        (Real volumeHm3, Real lastStepHm3) = curvedAreaKm2 is null
            ? (lowHm3 + spare / closing, 0)
            : VolumeOnCurvedArea();
        if (plant.IsReservoir)
        {
            openingSpare.Value = curvedAreaKm2 is null ? spare : volumeHm3 - lowHm3;
        }

        Real pastOutlets = 0;
        if (outlets is var (levelM, capacityM3s))
        {
            Real meanLevelM = (levelM.At(openingHm3.Value) + levelM.At(volumeHm3)) * 0.5;
            pastOutlets = minOutflow + AboveMinimum - capacityM3s.At(meanLevelM) * Real.ByMonth(balance.Hm3PerM3s);
        }

        if (curvedAreaKm2 is not null || outlets is not null)
        {
            openingHm3.Value = volumeHm3;
        }

        return (volumeHm3, lastStepHm3, pastOutlets);
    }

    private Real ByMonth(double[] byCell) => balance.Horizon.OfPlant(byCell, index);

    /// <summary>The share of last month's spare water that the linear part of the evaporation leaves.</summary>
    private Real KeptShare() =>
        ByMonth(balance.Opening)
        / balance.Horizon.ByStep(step => step == 0 ? 1 : balance.Closing[(step - 1) * balance.Plants + index]);

    /// <summary>What the change in the lake's lower bound frees or takes.</summary>
    private Real FreedByLowerBound()
    {
        Horizon horizon = balance.Horizon;
        Real openingLowHm3 = horizon.ByStep(step => horizon.OpeningHm3(horizon.LowHm3, step * balance.Plants + index));
        return ByMonth(balance.Opening) * openingLowHm3 - closing * lowHm3;
    }

    /// <summary>What a curved area loses if the month closes with this volume.</summary>
    private Real EvaporationUpTo(Real closingHm3) =>
        curvedAreaKm2 is null ? 0 : DepthM * curvedAreaKm2.At((openingHm3.Value + closingHm3) * 0.5);

    /// <summary>Shares the spare water between the lake and the evaporation that it adds, by Newton's method.</summary>
    private (Real VolumeHm3, Real LastStepHm3) VolumeOnCurvedArea()
    {
        Real volumeHm3 = lowHm3 + (highHm3 - lowHm3) * Real.IfLess(0, capacity, spare / capacity, 0);
        Real stepHm3 = 0;
        for (int step = 0; step < VolumeSteps; step++)
        {
            Real meanHm3 = (openingHm3.Value + volumeHm3) * 0.5;
            LanePoint area = curvedAreaKm2!.Near(meanHm3);
            TangentInterceptKm2.Value = area.Value - area.Slope * meanHm3;
            TangentSlope.Value = area.Slope;

            Real excessHm3 = volumeHm3 - lowHm3 + DepthM * area.Value - leastEvaporation - spare;
            stepHm3 = excessHm3 / (1 + DepthM * 0.5 * area.Slope);
            volumeHm3 = Real.Clamp(volumeHm3 - stepHm3, lowHm3, highHm3);
        }

        return (volumeHm3, Real.Abs(stepHm3));
    }
}
