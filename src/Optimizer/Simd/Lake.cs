using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Simd;

/// <summary>How a lake's opening and closing volumes make its release and its mean level.</summary>
internal sealed class Lake
{
    private readonly Plant plant;
    private readonly LaneCurve levelM;
    private readonly LaneCurve? curvedAreaKm2;

    /// <summary>The outflow's derivatives by the two volumes, in m³/s per hm³, but for a curved area.</summary>
    private readonly Real linearByOpening;
    private readonly Real linearByClosing;

    /// <summary>The flow that each km² of a curved area takes.</summary>
    private readonly Real m3sPerKm2;

    /// <summary>What that area adds to both derivatives.</summary>
    private readonly Kept byEvaporation;

    /// <summary>The mean level's derivative by the month's closing volume.</summary>
    private readonly Variable levelSlope;

    /// <summary>These are of the volume with which the month before closed.</summary>
    private readonly Variable openingLevelM;
    private readonly Variable openingHalfCurvature;

    public Lake(Workspace space, int index)
    {
        (Tape tape, WaterBalance balance, Horizon horizon) = (space.Tape, space.Balance, space.Horizon);
        plant = horizon.Plants[index];
        levelM = new LaneCurve(tape, PlantCurves.UnheldLevelM(plant));
        curvedAreaKm2 = PlantCurves.CurvedAreaKm2(plant) is CurveTable area ? new LaneCurve(tape, area) : null;

        Real hm3PerM3s = Real.ByMonth(balance.Hm3PerM3s);
        linearByOpening = horizon.OfPlant(balance.Opening, index) / hm3PerM3s;
        linearByClosing = -horizon.OfPlant(balance.Closing, index) / hm3PerM3s;
        m3sPerKm2 = horizon.OfPlant(balance.DepthM, index) / hm3PerM3s;
        byEvaporation = tape.Keep();
        levelSlope = tape.Monthly();
        openingLevelM = tape.Shared();
        openingHalfCurvature = tape.Shared();
    }

    public Real FlowByOpening => linearByOpening + byEvaporation.Value;

    public Real FlowByClosing => linearByClosing + byEvaporation.Value;

    public Real LevelByOpening => levelSlope.Before;

    public Real LevelByClosing => levelSlope.Value;

    /// <summary>The mean level's second derivatives by the two volumes, in the month that was last followed.</summary>
    public (Real ByOpening, Real ByClosing) LevelCurvature { get; private set; } = (0, 0);

    /// <summary>
    /// In the same month, each of the evaporation's second derivatives by the two, which are all equal.
    /// </summary>
    public Real EvaporationCurvature { get; private set; } = 0;

    /// <summary>Readies a forward sweep. The initial volume is fixed, so its derivatives do not count.</summary>
    public void BeginSweep()
    {
        openingLevelM.Value = plant.LevelM.At(plant.InitialVolumeHm3);
        openingHalfCurvature.Value = 0;
    }

    /// <summary>
    /// Begins to find what it adds to the river between two volumes, and its mean level. Finishing also notes their
    /// derivatives.
    /// </summary>
    public Func<(Real ReleaseM3s, Real LevelM)> Seek(Real openingHm3, Real closingHm3)
    {
        Func<LanePoint> level = levelM.Seek(closingHm3);
        Func<LanePoint>? area = curvedAreaKm2?.Seek((openingHm3 + closingHm3) * 0.5);
        return () => Follow(openingHm3, closingHm3, level(), area?.Invoke() ?? new LanePoint(0, 0, 0));
    }

    private (Real ReleaseM3s, Real LevelM) Follow(Real openingHm3, Real closingHm3, LanePoint closing, LanePoint area)
    {
        // The mean level is half of each volume's level, so its derivatives are half the curve's.
        levelSlope.Value = closing.Slope * 0.5;
        LevelCurvature = (openingHalfCurvature.Exchange(closing.HalfCurvature), closing.HalfCurvature);
        Real meanLevelM = (openingLevelM.Exchange(closing.Value) + closing.Value) * 0.5;

        // The mean volume is half of each, so a first derivative is half the area's, and a second a quarter.
        byEvaporation.Value = -0.5 * m3sPerKm2 * area.Slope;
        EvaporationCurvature = 0.5 * m3sPerKm2 * area.HalfCurvature;
        Real releaseM3s = linearByOpening * openingHm3 + linearByClosing * closingHm3 - m3sPerKm2 * area.Value;
        return (releaseM3s, meanLevelM);
    }
}
