using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// Puts a case into a lane, and takes its schedule and its duals out. A plant's outflow is its base flow, which it has
/// with every decision at zero, plus the flow that the decisions make in its reach.
/// </summary>
internal sealed unsafe class LaneTransfer<T>
    where T : unmanaged, ILanes<T>
{
    private const double LowerSign = 1;
    private const double UpperSign = -1;

    private readonly WaterBalance balance;
    private readonly Workspace<T> space;
    private readonly Stages<T> stages;
    private readonly Outflows<T> outflows;
    private readonly Energies<T> energies;
    private readonly int[][] plantsOfReach;

    /// <summary>The flow that carries 1 hm³ in a month, by step.</summary>
    private readonly double[] m3sPerHm3;

    /// <summary>What a fixed volume adds to the supply, by cell. Only evaporation makes it differ from zero.</summary>
    private readonly double[] fixedLakeHm3;

    /// <summary>The base flows, by lane and then by cell.</summary>
    private readonly double[][] baseFlows;

    /// <summary>The cell whose minimum outflow is the tightest, by lane, then by reach and then by month.</summary>
    private readonly int[][] lowerBoundCells;

    /// <summary>The same for the maximum outflows.</summary>
    private readonly int[][] upperBoundCells;

    /// <summary>The flows that the decisions make, by reach and then by month. The last reach is the sea.</summary>
    private readonly double[] reachFlows;

    public LaneTransfer(WaterBalance balance, Workspace<T> space, Stages<T> stages)
    {
        this.balance = balance;
        this.space = space;
        this.stages = stages;
        outflows = stages.Outflows;
        energies = stages.Energies;

        plantsOfReach = [.. Enumerable.Range(0, space.ReachCount).Select(PlantsOf)];
        m3sPerHm3 = [.. balance.Hm3PerM3s.Select(hm3PerM3s => 1 / hm3PerM3s)];
        fixedLakeHm3 = [.. Enumerable.Range(0, balance.Horizon.Cells).Select(FixedLakeSupply)];
        baseFlows = ArrayPerLane<double>(balance.Horizon.Cells);
        lowerBoundCells = ArrayPerLane<int>(space.ReachCount * space.Steps);
        upperBoundCells = ArrayPerLane<int>(space.ReachCount * space.Steps);
        reachFlows = new double[(space.ReachCount + 1) * space.Steps];
    }

    [MethodImpl(Jit.Loop)]
    public void Load(int lane, Case work, Scale scale)
    {
        Debug.Assert(work.SupplyHm3.Length == space.Steps * balance.Plants);
        FillBaseFlows(baseFlows[lane], work.SupplyHm3);
        stages.Decisions.Load(lane, work);
        LoadGenerators(lane);
        for (int reach = 0; reach < space.ReachCount; reach++)
        {
            LoadReach(lane, reach, balance.MinOutflowM3s[work.Rung]);
        }

        LoadDemands(lane, work.Point.IrrigationFactor);
        stages.FlowShortfalls?.Load(
            lane,
            baseFlows[lane],
            balance.Horizon.ShortagePrice(work.Point),
            scale.LeastPricePerM3s
        );
        stages.Outlets?.Load(lane, baseFlows[lane]);
        stages.Penalties?.Load(lane, baseFlows[lane]);
        stages.FirmEnergy?.Load(lane, work.Point, scale);
        if (work.Plan is PoolPlan plan)
        {
            stages.Stations!.Load(lane, plan);
            stages.HeldLevels!.Load(lane, plan, scale);
        }
    }

    /// <inheritdoc cref="IKernel.ReadSchedule"/>
    [MethodImpl(Jit.Loop)]
    public bool ReadSchedule(int lane, Case work, Schedule schedule)
    {
        // What is not a decision keeps these values: a fixed volume, or the whole demand.
        balance.Horizon.LowHm3.CopyTo(schedule.Storage, 0);
        double[] withdrawals = schedule.Irrigation;
        double[] demands = balance.DemandM3s;
        double factor = work.Point.IrrigationFactor;
        for (int cell = 0; cell < withdrawals.Length; cell++)
        {
            withdrawals[cell] = factor * demands[cell];
        }

        Array.Clear(reachFlows);
        for (int place = space.LakeCount; place < space.Stride; place++)
        {
            ReadWithdrawals(lane, place, withdrawals);
        }

        for (int place = space.Stride; place < space.Layout.FrontSize; place++)
        {
            ReadVolumes(lane, place, schedule.Storage);
        }

        stages.Evaporations?.Subtract(schedule.Storage, reachFlows);
        stages.ReturnFlows?.Add(withdrawals, reachFlows);
        double clipped = ReadOutflows(lane, balance.MinOutflowM3s[work.Rung], schedule.Outflow);
        return clipped <= MaxClippingM3s && (stages.Outlets?.LargestExcessM3s(schedule) ?? 0) <= MaxClippingM3s;
    }

    /// <inheritdoc cref="IKernel.ReadBoundDuals"/>
    [MethodImpl(Jit.Loop)]
    public void ReadBoundDuals(int lane, double stepLength, double[] prices)
    {
        Debug.Assert(prices.Length == space.Steps * balance.Plants);
        Array.Clear(prices);
        for (int reach = 0; reach < space.ReachCount; reach++)
        {
            if (space.Reaches[reach].IsControlled)
            {
                AddBoundDuals(lane, reach, stepLength, prices);
            }
        }
    }

    /// <summary>A m³/s through a plant is also worth each cap's dual times the cap's derivative by the flow.</summary>
    [MethodImpl(Jit.Loop)]
    public void AddCapDuals(int lane, double stepLength, double[] prices)
    {
        int plants = balance.Plants;
        int count = energies.Count;
        for (int generator = 0; generator < count; generator++)
        {
            EnergyCell<T>* source = energies.Cell(step: 0, generator);
            bool hasFlatTailwater = space.Layout.Generators[generator].HasFlatTailwater;
            for (int cell = space.Layout.Generators[generator].Plant; cell < prices.Length; cell += plants)
            {
                Debug.Assert(source == energies.Cell(cell / plants, generator));
                double flowCapDual = source->FlowCap.DualAfterStep(lane, stepLength);
                double price = flowCapDual * Lane.Of(ref source->FlowCapByFlow, lane);
                if (!hasFlatTailwater)
                {
                    double turbineCapDual = source->TurbineCap.DualAfterStep(lane, stepLength);
                    price += turbineCapDual * Lane.Of(ref source->TurbineCapByFlow, lane);
                }

                prices[cell] += price;
                source += count;
            }
        }
    }

    private static TItem[][] ArrayPerLane<TItem>(int length) =>
        [.. Enumerable.Range(0, Lane.Count<T>()).Select(_ => new TItem[length])];

    /// <summary>Returns one lane's decision after a step of this length, kept within its box.</summary>
    [MethodImpl(Jit.Inline)]
    private static double ValueAfterStep(Decision<T>* decision, Box* box, int lane, double stepLength)
    {
        double value = Lane.Of(ref decision->Value, lane) + stepLength * Lane.Of(ref decision->Change, lane);
        return double.MinNative(double.MaxNative(value, box->Low), box->High);
    }

    private int[] PlantsOf(int reach) =>
        [.. Enumerable.Range(0, balance.Plants).Where(plant => space.Layout.ReachOf[plant] == reach)];

    private double FixedLakeSupply(int cell)
    {
        int plant = cell % balance.Plants;
        bool isFixed = !balance.Horizon.Plants[plant].IsReservoir;
        return isFixed ? (balance.Opening[cell] - balance.Closing[cell]) * balance.InitialHm3[plant] : 0;
    }

    /// <summary>Returns the months of one reach, from an array that is by reach and then by month.</summary>
    [MethodImpl(Jit.Inline)]
    private Span<TItem> MonthsOf<TItem>(TItem[] items, int reach) => items.AsSpan(reach * space.Steps, space.Steps);

    [MethodImpl(Jit.Loop)]
    private void FillBaseFlows(double[] flows, double[] supplyHm3)
    {
        double[] fixedLake = fixedLakeHm3;
        int plants = balance.Plants;
        Array.Clear(flows);
        for (int plant = 0; plant < plants; plant++)
        {
            // The plants above have already added their flows. At an outlet this offset is negative.
            int toBelow = balance.Downstream[plant] - plant;
            int cell = plant;
            foreach (double perHm3 in m3sPerHm3)
            {
                double flow = flows[cell] + (supplyHm3[cell] + fixedLake[cell]) * perHm3;
                flows[cell] = flow;
                if (toBelow > 0)
                {
                    flows[cell + toBelow] += flow;
                }

                cell += plants;
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private void LoadGenerators(int lane)
    {
        double[] flows = baseFlows[lane];
        int plants = balance.Plants;
        int count = energies.Count;
        for (int generator = 0; generator < count; generator++)
        {
            EnergyCell<T>* target = energies.Cell(step: 0, generator);
            for (int cell = space.Layout.Generators[generator].Plant; cell < flows.Length; cell += plants)
            {
                Debug.Assert(target == energies.Cell(cell / plants, generator));
                Lane.Of(ref target->BaseFlow, lane) = flows[cell];
                target += count;
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private void LoadReach(int lane, int reach, double[] minOutflowM3s)
    {
        FlowBound<T>* lower = outflows.LowerBound(step: 0, reach);
        double typicalFlow = LoadBounds(lane, reach, minOutflowM3s, LowerSign, lower, lowerBoundCells[lane]);
        double minStartSlack = StartFlowSlackShare * typicalFlow + MinStartFlowSlackM3s;
        Lane.Of(ref space.ScratchOfReach(reach).MinStartSlack, lane) = minStartSlack;
        if (space.Reaches[reach].HasUpperBound)
        {
            FlowBound<T>* upper = outflows.UpperBoundOf(lower);
            LoadBounds(lane, reach, balance.MaxOutflowM3s, UpperSign, upper, upperBoundCells[lane]);
        }
    }

    /// <summary>
    /// Gives a reach, in each month, the tightest of its plants' bounds, and notes whose that is. The sign turns an
    /// upper bound into a lower one. Returns the reach's typical flow.
    /// </summary>
    [MethodImpl(Jit.Loop)]
    private double LoadBounds(int lane, int reach, double[] bounds, double sign, FlowBound<T>* target, int[] boundCells)
    {
        double[] flows = baseFlows[lane];
        int[] ownPlants = plantsOfReach[reach];
        int plants = balance.Plants;
        int reaches = space.ReachCount;
        Span<int> tightestCells = MonthsOf(boundCells, reach);
        double flowSum = 0;
        int row = 0;
        for (int step = 0; step < tightestCells.Length; step++)
        {
            Debug.Assert(target == BoundOf(step, reach, sign));

            // A month with no maximum keeps this limit, which no schedule can reach.
            int tightestCell = row + ownPlants[0];
            double limit = -UnreachableFlowM3s;
            foreach (int plant in ownPlants)
            {
                double needed = sign * (bounds[row + plant] - flows[row + plant]);
                if (needed > limit)
                {
                    tightestCell = row + plant;
                    limit = needed;
                }
            }

            tightestCells[step] = tightestCell;
            Lane.Of(ref target->LimitM3s, lane) = sign * (limit - BoundRelaxationM3s);
            flowSum += Math.Abs(flows[tightestCell]) + bounds[tightestCell];
            row += plants;
            target += reaches;
        }

        return flowSum / tightestCells.Length;
    }

    /// <summary>Finds a bound the slow way, for assertions.</summary>
    private FlowBound<T>* BoundOf(int step, int reach, double sign)
    {
        FlowBound<T>* lower = outflows.LowerBound(step, reach);
        return sign == LowerSign ? lower : outflows.UpperBoundOf(lower);
    }

    /// <summary>A withdrawal is decided as a share of the demand, so the demand is its effect on the outflow.</summary>
    [MethodImpl(Jit.Inline)]
    private void LoadDemands(int lane, double irrigationFactor)
    {
        for (int place = space.LakeCount; place < space.Stride; place++)
        {
            int plant = space.Layout.PlantOf[place];
            for (int step = 0; step < space.Steps; step++)
            {
                Decision<T>* decision = space.Decisions + (step * space.Stride + place);
                Debug.Assert(space.Arena.Holds(space.Decisions, decision));
                Lane.Of(ref decision->Slope, lane) =
                    -irrigationFactor * balance.DemandM3s[step * balance.Plants + plant];
            }
        }
    }

    /// <summary>Cuts one plant's demands down to its withdrawals, and takes those out of its reach's flow.</summary>
    [MethodImpl(Jit.Loop)]
    private void ReadWithdrawals(int lane, int place, double[] withdrawals)
    {
        int plant = space.Layout.PlantOf[place];
        int plants = balance.Plants;
        nint stride = space.Stride;
        double stepLength = Lane.Of(ref space.Iteration->PrimalStepLength, lane);
        Decision<T>* decision = space.Decisions + place;
        Box* box = space.Boxes + place;
        int cell = plant;
        foreach (ref double flow in MonthsOf(reachFlows, space.Layout.ReachOf[plant]))
        {
            Debug.Assert(space.Arena.Holds(space.Decisions, decision) && space.Arena.Holds(space.Boxes, box));
            double withdrawal = withdrawals[cell] * ValueAfterStep(decision, box, lane, stepLength);
            withdrawals[cell] = withdrawal;
            flow -= withdrawal;

            cell += plants;
            decision += stride;
            box += stride;
        }
    }

    /// <summary>Reads one lake's closing volumes, and adds what it releases to its reach's flow.</summary>
    [MethodImpl(Jit.Loop)]
    private void ReadVolumes(int lane, int place, double[] storages)
    {
        int plant = space.Layout.PlantOf[place];
        int plants = balance.Plants;
        nint stride = space.Stride;
        double stepLength = Lane.Of(ref space.Iteration->PrimalStepLength, lane);
        Decision<T>* decision = space.Decisions + place;
        Box* box = space.Boxes + place;
        double opening = balance.InitialHm3[plant];
        int cell = plant;
        foreach (ref double flow in MonthsOf(reachFlows, space.Layout.ReachOf[plant]))
        {
            Box* openingBox = box - stride;
            Debug.Assert(space.Arena.Holds(space.Decisions, decision));
            Debug.Assert(space.Arena.Holds(space.Boxes, openingBox, stride + 1));
            double closing = ValueAfterStep(decision, box, lane, stepLength);
            storages[cell] = closing;
            flow += box->FlowAsClosing * closing + openingBox->FlowAsOpening * opening;

            opening = closing;
            cell += plants;
            decision += stride;
            box += stride;
        }
    }

    /// <summary>Sums the flows down the river and clips them to their bounds. Returns the most that it cut.</summary>
    [MethodImpl(Jit.Loop)]
    private double ReadOutflows(int lane, double[] minOutflowM3s, double[] outflowsM3s)
    {
        double[] flows = baseFlows[lane];
        double[] maxOutflowM3s = balance.MaxOutflowM3s;
        int plants = balance.Plants;
        double mostClipped = 0;
        for (int reach = 0; reach < space.ReachCount; reach++)
        {
            Span<double> own = MonthsOf(reachFlows, reach);
            Span<double> below = MonthsOf(reachFlows, space.Reaches[reach].Below);
            for (int step = 0; step < own.Length; step++)
            {
                below[step] += own[step];
            }

            foreach (int plant in plantsOfReach[reach])
            {
                int cell = plant;
                foreach (double decidedFlow in own)
                {
                    // What this clips shows in the water balance, where the audit weighs it.
                    double exact = flows[cell] + decidedFlow;
                    double clipped = double.MinNative(
                        double.MaxNative(exact, minOutflowM3s[cell]),
                        maxOutflowM3s[cell]
                    );
                    outflowsM3s[cell] = clipped;
                    mostClipped = double.MaxNative(mostClipped, Math.Abs(clipped - exact));
                    cell += plants;
                }
            }
        }

        return mostClipped;
    }

    /// <summary>The dual of a reach's bound is a price at the plant whose bound is the tightest.</summary>
    [MethodImpl(Jit.Inline)]
    private void AddBoundDuals(int lane, int reach, double stepLength, double[] prices)
    {
        int reaches = space.ReachCount;
        FlowBound<T>* lower = outflows.LowerBound(step: 0, reach);
        foreach (int cell in MonthsOf(lowerBoundCells[lane], reach))
        {
            Debug.Assert(lower == BoundOf(cell / balance.Plants, reach, LowerSign));
            prices[cell] += lower->Inequality.DualAfterStep(lane, stepLength);
            lower += reaches;
        }

        if (!space.Reaches[reach].HasUpperBound)
        {
            return;
        }

        FlowBound<T>* upper = outflows.UpperBoundOf(outflows.LowerBound(step: 0, reach));
        foreach (int cell in MonthsOf(upperBoundCells[lane], reach))
        {
            Debug.Assert(upper == BoundOf(cell / balance.Plants, reach, UpperSign));
            if (double.IsFinite(balance.MaxOutflowM3s[cell]))
            {
                prices[cell] -= upper->Inequality.DualAfterStep(lane, stepLength);
            }

            upper += reaches;
        }
    }
}
