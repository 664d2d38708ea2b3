using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer.Simd;

/// <summary>Puts a case into a lane, and takes its schedule and its duals out.</summary>
internal sealed unsafe class LaneTransfer<T>(
    WaterBalance balance,
    Workspace<T> space,
    Outflows<T> outflows,
    Energies<T> energies,
    Penalties<T>? penalties
)
    where T : unmanaged, ILanes<T>
{
    /// <summary>Outflow bounds are eased by this much, so that a rung that holds with nothing to spare still has an interior.</summary>
    private const double EasingM3s = 2e-7;

    /// <summary>By lane and cell: the outflow with every decision at zero.</summary>
    private readonly double[][] baseFlows = ByLane<double>(balance.Horizon.Cells);

    /// <summary>By cell: what a fixed volume adds to the supply. Only evaporation makes it differ from zero.</summary>
    private readonly double[] fixedLakeHm3 =
    [
        .. balance.Opening.Select(
            (opening, cell) =>
                balance.Horizon.Plants[cell % balance.Plants].IsReservoir
                    ? 0
                    : (opening - balance.Closing[cell]) * balance.InitialHm3[cell % balance.Plants]
        ),
    ];

    /// <summary>By lane, reach and month: the cells whose minimum and maximum outflows are the tightest.</summary>
    private readonly int[][] floorCells = ByLane<int>(space.ReachCount * space.Steps);
    private readonly int[][] ceilingCells = ByLane<int>(space.ReachCount * space.Steps);

    private readonly int[][] plantsOfReach =
    [
        .. Enumerable
            .Range(0, space.ReachCount)
            .Select(r => Enumerable.Range(0, balance.Plants).Where(u => space.Layout.ReachOf[u] == r).ToArray()),
    ];
    private readonly double[] m3sPerHm3 = [.. balance.Hm3PerM3s.Select(volume => 1 / volume)];

    /// <summary>By reach and month: the part of the outflow that the decisions make.</summary>
    private readonly double[] reachFlows = new double[(space.ReachCount + 1) * space.Steps];

    [MethodImpl(Jit.Loop)]
    public void Load(int lane, Case work)
    {
        (double[] flows, double[] supply, double[] fixedLake, double[] perHm3) = (
            baseFlows[lane],
            work.SupplyHm3,
            fixedLakeHm3,
            m3sPerHm3
        );
        int plants = balance.Plants;
        Array.Clear(flows);
        for (int u = 0; u < plants; u++)
        {
            int toBelow = balance.Downstream[u] - u;
            for (int t = 0, cell = u; t < perHm3.Length; t++, cell += plants)
            {
                double flow = flows[cell] += (supply[cell] + fixedLake[cell]) * perHm3[t];
                if (toBelow > 0)
                {
                    flows[cell + toBelow] += flow;
                }
            }
        }

        for (int g = 0, count = energies.Count; g < count; g++)
        {
            EnergyCell<T>* target = energies.Cell(0, g);
            for (int cell = space.Layout.Generators[g].Plant; cell < flows.Length; cell += plants, target += count)
            {
                Lane(ref target->BaseFlow, lane) = flows[cell];
            }
        }

        for (int r = 0; r < space.ReachCount; r++)
        {
            double[] minimum = balance.MinOutflowM3s[work.Rung];
            Lane(ref space.Month[r].StartSlack, lane) =
                0.5 * LoadBounds(lane, r, minimum, 1, outflows.Floor(0, r), floorCells[lane]) + 1e-3;
            if (space.Reaches[r].HasCeiling)
            {
                LoadBounds(lane, r, balance.MaxOutflowM3s, -1, outflows.Ceiling(0, r), ceilingCells[lane]);
            }
        }

        for (int place = space.Lakes; place < space.Stride; place++)
        {
            for (int t = 0, cell = space.Layout.PlantOf[place]; t < perHm3.Length; t++, cell += plants)
            {
                Lane(ref space.Decisions[t * space.Stride + place].Slope, lane) =
                    -work.Point.IrrigationFactor * balance.DemandM3s[cell];
            }
        }

        penalties?.Load(lane, flows);
    }

    /// <summary>The volumes and flows, with the iteration's step taken. False if an outflow still passes a bound.</summary>
    [MethodImpl(Jit.Loop)]
    public bool ReadSchedule(int lane, Case work, Schedule schedule)
    {
        (double[] storage, double[] irrigation, double[] demand) = (
            schedule.Storage,
            schedule.Irrigation,
            balance.DemandM3s
        );
        (int plants, int steps, int stride) = (balance.Plants, space.Steps, space.Stride);
        (double length, double factor) = (Lane(ref space.Pace->PrimalStep, lane), work.Point.IrrigationFactor);
        balance.Horizon.LowHm3.CopyTo(storage, 0);
        Array.Clear(reachFlows);
        for (int cell = 0; cell < irrigation.Length; cell++)
        {
            irrigation[cell] = factor * demand[cell];
        }

        for (int place = space.Lakes; place < space.Layout.FrontSize; place++)
        {
            int cell = space.Layout.PlantOf[place];
            Span<double> flow = reachFlows.AsSpan(space.Layout.ReachOf[cell] * steps, steps);
            Decision<T>* decision = space.Decisions + place;
            Box* box = space.Boxes + place;
            double opening = balance.InitialHm3[cell];
            for (int t = 0; t < flow.Length; t++, cell += plants, decision += stride, box += stride)
            {
                double value = double.MinNative(
                    double.MaxNative(
                        Lane(ref decision->Value, lane) + length * Lane(ref decision->Change, lane),
                        box->Low
                    ),
                    box->High
                );
                flow[t] +=
                    place < stride
                        ? -(irrigation[cell] *= value)
                        : box->AsClosing * (storage[cell] = value) + (box - stride)->AsOpening * opening;
                opening = value;
            }
        }

        (double[] flows, double[] minimum, double[] maximum, double[] outflow) = (
            baseFlows[lane],
            balance.MinOutflowM3s[work.Rung],
            balance.MaxOutflowM3s,
            schedule.Outflow
        );
        double clipped = 0;
        for (int r = 0; r < space.ReachCount; r++)
        {
            Span<double> flow = reachFlows.AsSpan(r * steps, steps);
            Span<double> below = reachFlows.AsSpan(space.Reaches[r].Below * steps, steps);
            for (int t = 0; t < flow.Length; t++)
            {
                below[t] += flow[t];
            }

            foreach (int u in plantsOfReach[r])
            {
                for (int t = 0, cell = u; t < flow.Length; t++, cell += plants)
                {
                    // What this clips shows in the water balance, where the audit weighs it.
                    double exact = flows[cell] + flow[t];
                    double bounded = outflow[cell] = double.MinNative(
                        double.MaxNative(exact, minimum[cell]),
                        maximum[cell]
                    );
                    clipped = double.MaxNative(clipped, Math.Abs(bounded - exact));
                }
            }
        }

        return clipped <= 1.5 * EasingM3s;
    }

    /// <summary>By cell: the objective's gain per m³/s through the plant, from its outflow bounds and, if asked, its caps.</summary>
    [MethodImpl(Jit.Loop)]
    public void ReadFlowWorth(int lane, double[] worth, bool withEnergy)
    {
        (int reaches, int steps, int plants, double length) = (
            space.ReachCount,
            space.Steps,
            balance.Plants,
            Lane(ref space.Pace->DualStep, lane)
        );
        Array.Clear(worth);
        for (int r = 0; r < reaches; r++)
        {
            FlowBound<T>* floor = outflows.Floor(0, r);
            foreach (int cell in floorCells[lane].AsSpan(r * steps, space.Reaches[r].IsControlled ? steps : 0))
            {
                worth[cell] += Workspace<T>.FinalDual(ref floor->Inequality, lane, length);
                floor += reaches;
            }

            FlowBound<T>* ceiling = outflows.Ceiling(0, r);
            foreach (int cell in ceilingCells[lane].AsSpan(r * steps, space.Reaches[r].HasCeiling ? steps : 0))
            {
                worth[cell] -= double.IsFinite(balance.MaxOutflowM3s[cell])
                    ? Workspace<T>.FinalDual(ref ceiling->Inequality, lane, length)
                    : 0;
                ceiling += reaches;
            }
        }

        for (int g = 0, count = withEnergy ? energies.Count : 0; g < count; g++)
        {
            EnergyCell<T>* source = energies.Cell(0, g);
            bool isFlat = space.Layout.Generators[g].HasFlatTailwater;
            for (int cell = space.Layout.Generators[g].Plant; cell < worth.Length; cell += plants, source += count)
            {
                worth[cell] +=
                    Workspace<T>.FinalDual(ref source->FlowCap, lane, length) * Lane(ref source->FlowCapByFlow, lane)
                    + (
                        isFlat
                            ? 0
                            : Workspace<T>.FinalDual(ref source->TurbineCap, lane, length)
                                * Lane(ref source->TurbineCapByFlow, lane)
                    );
            }
        }
    }

    private static TItem[][] ByLane<TItem>(int length) =>
        [.. Enumerable.Range(0, sizeof(T) / sizeof(double)).Select(_ => new TItem[length])];

    [MethodImpl(Jit.Inline)]
    private static ref double Lane(ref T wide, int lane) => ref Workspace<T>.Lane(ref wide, lane);

    /// <summary>Gives a reach, in each month, the tightest of its plants' minimums (side 1) or maximums (side −1). Returns its typical flow.</summary>
    [MethodImpl(Jit.Loop)]
    private double LoadBounds(
        int lane,
        int reach,
        double[] bounds,
        double side,
        FlowBound<T>* target,
        int[] tightestCells
    )
    {
        (double[] flows, int[] own, int plants, int reaches) = (
            baseFlows[lane],
            plantsOfReach[reach],
            balance.Plants,
            space.ReachCount
        );
        Span<int> tightest = tightestCells.AsSpan(reach * space.Steps, space.Steps);
        double typical = 0;
        for (int t = 0, row = 0; t < tightest.Length; t++, row += plants, target += reaches)
        {
            // A month with no maximum gets one that no schedule can reach.
            (int chosen, double limit) = (row + own[0], -1e7);
            foreach (int u in own)
            {
                double needed = side * (bounds[row + u] - flows[row + u]);
                (chosen, limit) = needed > limit ? (row + u, needed) : (chosen, limit);
            }

            tightest[t] = chosen;
            Lane(ref target->Limit, lane) = side * (limit - EasingM3s);
            typical += Math.Abs(flows[chosen]) + bounds[chosen];
        }

        return typical / tightest.Length;
    }
}
