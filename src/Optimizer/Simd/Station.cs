using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>A generating plant in the month that was last followed: its head, and what its turbines may take.</summary>
internal sealed class Station(Workspace space, Generator generator)
{
    private readonly Plant plant = space.Horizon.Plants[generator.Plant];
    private readonly LaneCurve tailwaterM = new(space.Tape, space.Horizon.Plants[generator.Plant].TailwaterM);

    private readonly LaneCurve? turbineTable = PlantCurves.TurbineTable(space.Horizon.Plants[generator.Plant])
        is CurveTable table
        ? new(space.Tape, table)
        : null;

    public Generator Generator => generator;

    /// <summary>The outflow less the bypass.</summary>
    public Real UsableM3s { get; private set; } = 0;

    /// <summary>The tailwater's level, by the outflow.</summary>
    public LanePoint Tailwater { get; private set; }

    public Real HeadM { get; private set; } = 0;

    /// <summary>This is 1 where the turbines run, and 0 where they stand still.</summary>
    public Real Running { get; private set; } = 1;

    /// <summary>This is 0 where they stand still for want of head, and otherwise 1.</summary>
    public Real HasHead { get; private set; } = 1;

    /// <summary>The largest flow of the turbines that are available, by the head.</summary>
    public LanePoint TurbinesM3s { get; private set; }

    public bool HasTurbineTable => turbineTable is not null;

    /// <summary>
    /// Begins to follow the month, and returns the means to finish, as <see cref="LaneCurve.Seek"/> does.
    /// </summary>
    public Action Seek(Month month)
    {
        ReachTerms reach = month.Reaches[generator.Reach];
        Real outflowM3s = space.Inputs.BaseFlowsM3s[generator.Plant].Value + reach.Flow;

        // Early iterates can have negative outflows, where a polynomial means nothing.
        Func<LanePoint> tailwater = tailwaterM.Seek(
            plant.TailwaterM.Table is null ? Real.Max(outflowM3s, 0) : outflowM3s
        );
        return () => Follow(reach, outflowM3s, tailwater());
    }

    /// <summary>Makes a cap of a quantity that depends on the head alone. More outflow lowers the head.</summary>
    public Cap CapByHead(Real value, Real byHead) => new(value, -byHead * Tailwater.Slope, ByLevel(byHead));

    /// <summary>
    /// Turns a derivative by the head into one by the lake's level. Only a reach's first plant has a lake.
    /// </summary>
    public Real ByLevel(Real byHead) => generator.IsOnLake ? byHead : 0;

    /// <summary>
    /// Notes what a metre of head gains. The tailwater's curvature is kept only where it makes the matrix more
    /// positive.
    /// </summary>
    public void AddHeadPrice(ReachTerms reach, Real headPrice)
    {
        reach.HeadPrice += ByLevel(headPrice);
        reach.FlowFlow += 2 * Real.Max(headPrice * Tailwater.HalfCurvature, 0);
    }

    private void Follow(ReachTerms reach, Real outflowM3s, LanePoint tailwater)
    {
        Tailwater = tailwater;
        HeadM = (generator.IsOnLake ? reach.Level : generator.FixedLevelM) - Tailwater.Value;
        TurbinesM3s = AvailableTurbinesM3s();

        Real bypassM3s = space.Horizon.Seasonal(plant.BypassM3s);
        Real leastUsableM3s = Real.IfLess(0, bypassM3s, -BypassMarginM3s, double.NegativeInfinity);
        Real planned = plant.HasPowerPool ? space.Inputs.Plans[generator.Plant].Running.Value : 1;
        UsableM3s = outflowM3s - bypassM3s;
        HasHead = generator.CanLoseHead ? Real.IfLess(HeadM, 0, 0, 1) : 1;
        Running = Real.IfLess(UsableM3s, leastUsableM3s, 0, planned * HasHead);
    }

    private LanePoint AvailableTurbinesM3s()
    {
        if (turbineTable is null)
        {
            (double intercept, double slope) = PlantCurves.AvailableTurbineM3s(plant, headM: 0);
            return new LanePoint(intercept + slope * HeadM, slope, HalfCurvature: 0);
        }

        LanePoint all = turbineTable.Near(HeadM);
        double share = plant.Availability;
        return new LanePoint(share * all.Value, share * all.Slope, share * all.HalfCurvature);
    }
}
