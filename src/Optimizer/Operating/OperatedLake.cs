using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;
using static SfPlus.Optimizer.Operating.OperatingSettings;

namespace SfPlus.Optimizer.Operating;

/// <summary>
/// One plant's lake in the month at hand. Its water is counted in m³/s over the month, from its <i>floor</i>, which is
/// the least storage that the month allows. The <i>ceiling</i> is the greatest. A plant with no lake has no room.
/// </summary>
internal sealed class OperatedLake
{
    private readonly Plant plant;
    private readonly Real hm3PerM3s;
    private readonly Real m3sPerHm3;
    private readonly Real depthM;
    private readonly Real floorHm3;
    private readonly Real maxOutflowM3s;
    private readonly LaneCurve areaKm2;
    private readonly (LaneCurve LevelM, LaneCurve CapacityM3s)? outlets;

    private Real openingHm3 = 0;
    private Real openingLevelM = 0;

    public OperatedLake(Tape tape, WaterBalance balance, int index)
    {
        Horizon horizon = balance.Horizon;
        plant = horizon.Plants[index];
        hm3PerM3s = Real.ByMonth(balance.Hm3PerM3s);
        m3sPerHm3 = 1 / hm3PerM3s;
        depthM = horizon.OfPlant(balance.DepthM, index);
        floorHm3 = horizon.OfPlant(horizon.LowHm3, index);
        CeilingHm3 = horizon.OfPlant(horizon.HighHm3, index);
        maxOutflowM3s = plant.HasMaxOutflow
            ? Real.Min(horizon.Seasonal(plant.MaxOutflowM3s), InteriorPointSettings.UnreachableFlowM3s)
            : double.PositiveInfinity;
        areaKm2 = new LaneCurve(
            tape,
            plant.IsReservoir ? plant.AreaKm2 : Curve.Of(plant.AreaKm2.At(plant.MinVolumeHm3))
        );
        outlets = plant.OutletCapacityM3s is CurveTable table ? (new(tape, plant.LevelM), new(tape, table)) : null;
    }

    public Real CeilingHm3 { get; }

    /// <summary>Whether a maximum or its outlets can hold its outflow back.</summary>
    public bool IsLimited => plant.HasMaxOutflow || outlets is not null;

    /// <summary>What it gives by going down to its floor, after evaporation. That can be less than nothing.</summary>
    public Real StoredM3s { get; private set; } = 0;

    /// <summary>What it takes to go from there up to its ceiling.</summary>
    public Real RoomM3s { get; private set; } = 0;

    public void Open(Real volumeHm3)
    {
        openingHm3 = volumeHm3;
        openingLevelM = outlets?.LevelM.At(volumeHm3) ?? 0;
        StoredM3s = Freed(floorHm3).Value;
        RoomM3s = RoomUpTo(CeilingHm3);
    }

    public Real RoomUpTo(Real volumeHm3) => plant.IsReservoir ? StoredM3s - Freed(volumeHm3).Value : 0;

    /// <summary>Keeps a volume between the floor and the ceiling.</summary>
    public Real WithinBounds(Real volumeHm3) => Real.Clamp(volumeHm3, floorHm3, CeilingHm3);

    /// <summary>Finds the most that it may pass in a month in which it has this much water.</summary>
    public Real MostOutflowM3s(Real waterM3s)
    {
        if (outlets is null)
        {
            return maxOutflowM3s;
        }

        // Newton's method seeks the closing volume at which the outflow is just what the outlets pass.
        Real volumeHm3 = openingHm3;
        Real passableM3s = 0;
        Real tooLowHm3 = plant.MinVolumeHm3 - plant.UsefulVolumeHm3;
        Real tooHighHm3 = plant.MaxVolumeHm3 + plant.UsefulVolumeHm3;
        for (int step = 0; step < OutletSteps; step++)
        {
            LanePoint freed = Freed(volumeHm3);
            LanePoint capacity = Capacity(volumeHm3);
            Real outflowM3s = waterM3s - StoredM3s + freed.Value;

            // The lesser of the two can always be passed, so stopping short of the answer does no harm.
            passableM3s = Real.Max(passableM3s, Real.Min(outflowM3s, capacity.Value));
            Real riseHm3 = (outflowM3s - capacity.Value) / (Real.Max(capacity.Slope, 0) - freed.Slope);
            tooLowHm3 = Real.IfLess(0, riseHm3, volumeHm3, tooLowHm3);
            tooHighHm3 = Real.IfLess(0, riseHm3, tooHighHm3, volumeHm3);

            // On a curve that bends both ways it can swing to and fro, so it may go only part of the way back.
            Real roomHm3 = OutletStepShare * (tooHighHm3 - tooLowHm3);
            volumeHm3 = Real.Clamp(
                volumeHm3 + Real.Clamp(riseHm3, -roomHm3, roomHm3),
                plant.MinVolumeHm3,
                plant.MaxVolumeHm3
            );
        }

        return Real.Min(passableM3s, maxOutflowM3s);
    }

    /// <summary>Ends the month with this much water left above the floor, which is negative if it is below.</summary>
    public ClosedLake Close(Real leftM3s, Real outflowM3s)
    {
        Real volumeHm3 = plant.IsReservoir ? VolumeWith(leftM3s) : plant.MinVolumeHm3;

        // Below its least volume, the evaporation stops first. What is still lacking is a transfer or a river's loss.
        // A lake that was drawn just to its floor lacks nothing, however the two terms round.
        Real lackingHm3 = Real.IfLess(leftM3s, 0, Real.Max(RoomUpTo(plant.MinVolumeHm3) - leftM3s, 0), 0) * hm3PerM3s;
        Real evaporationHm3 = openingHm3 - plant.MinVolumeHm3 - Freed(plant.MinVolumeHm3).Value * hm3PerM3s;
        Real breachHm3 = Real.Max(lackingHm3 - Real.Max(evaporationHm3, 0), 0) + Real.Max(floorHm3 - volumeHm3, 0);
        if (IsLimited)
        {
            Real mostM3s = outlets is null ? maxOutflowM3s : Real.Min(Capacity(volumeHm3).Value, maxOutflowM3s);
            breachHm3 += Real.Max(volumeHm3 - CeilingHm3, 0) + Real.Max(outflowM3s - mostM3s, 0) * hm3PerM3s;
        }

        return new ClosedLake(volumeHm3, lackingHm3, Real.IfLess(Shortfall.BreachTraceHm3, breachHm3, breachHm3, 0));
    }

    /// <summary>The flow that it gives by closing at a volume, after evaporation, with its derivative.</summary>
    private LanePoint Freed(Real closingHm3)
    {
        LanePoint area = depthM.Is(0) ? new LanePoint(0, 0, 0) : areaKm2.Near((openingHm3 + closingHm3) * 0.5);
        return new LanePoint(
            (openingHm3 - closingHm3 - depthM * area.Value) * m3sPerHm3,
            -(1 + depthM * 0.5 * area.Slope) * m3sPerHm3,
            HalfCurvature: 0
        );
    }

    /// <summary>What its outlets pass if it closes at a volume, with its derivative.</summary>
    private LanePoint Capacity(Real closingHm3)
    {
        LanePoint level = outlets!.Value.LevelM.Near(closingHm3);
        LanePoint capacity = outlets.Value.CapacityM3s.Near((openingLevelM + level.Value) * 0.5);
        return new LanePoint(capacity.Value, capacity.Slope * level.Slope * 0.5, HalfCurvature: 0);
    }

    /// <summary>Solves the balance by Newton's method, whose first step is exact unless the area is curved.</summary>
    private Real VolumeWith(Real leftM3s)
    {
        Real volumeHm3 = floorHm3;
        int steps = PlantCurves.CurvedAreaKm2(plant) is null ? 1 : VolumeSteps;
        for (int step = 0; step < steps; step++)
        {
            LanePoint freed = Freed(volumeHm3);
            Real riseHm3 = (StoredM3s - freed.Value - leftM3s) / freed.Slope;
            volumeHm3 = Real.Clamp(volumeHm3 + riseHm3, plant.MinVolumeHm3, plant.MaxVolumeHm3);
        }

        return volumeHm3;
    }
}

/// <param name="VolumeHm3">The volume at the end of the month.</param>
/// <param name="LackingHm3">The evaporation and the other losses that did not take place, for want of water.</param>
/// <param name="BreachHm3">The water by which it passed limits that may not yield.</param>
internal readonly record struct ClosedLake(Real VolumeHm3, Real LackingHm3, Real BreachHm3);
