using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// A primal-dual interior-point method with Mehrotra's predictor and corrector, one case per lane. docs/optimizer.md
/// gives the mathematics. An iteration is two sweeps forward through the months and two back.
/// </summary>
internal sealed unsafe class InteriorPoint<T> : IKernel
    where T : unmanaged, ILanes<T>
{
    /// <summary>The gap, relative to the objective, at which a lane stops.</summary>
    private const double Tolerance = 1e-7;

    /// <summary>The starting s·z as a share of one plant's monthly objective. Smaller starts end in worse local optima more often.</summary>
    private const double StartShare = 0.75;

    /// <summary>Relative to a month's objective. It limits the step along directions in which nothing curves.</summary>
    private const double LeastPivot = 1.5e-13;

    /// <summary>With slacks this close to the truth the outflows usually hold, so it pays to read the schedule and see.</summary>
    private const double NearlyFeasibleM3s = 1e-3;

    private readonly Workspace<T> space;
    private readonly Decisions<T> decisions;
    private readonly Outflows<T> outflows;
    private readonly Energies<T> energies;
    private readonly NewtonSystem<T> newton;
    private readonly Penalties<T>? penalties;
    private readonly LaneTransfer<T> transfer;
    private readonly Horizon horizon;
    private readonly Control* control;
    private readonly int inequalities;
    private readonly (int Done, int Allowed)[] iterations;

    public InteriorPoint(WaterBalance balance, Gains[] gains)
    {
        horizon = balance.Horizon;
        space = new Workspace<T>(new Layout(balance), horizon.Steps);
        decisions = new Decisions<T>(space, horizon);
        outflows = new Outflows<T>(space);
        energies = new Energies<T>(space, horizon, gains);
        newton = new NewtonSystem<T>(space);
        penalties = horizon.Costs.Length > 0 ? new Penalties<T>(space, horizon, gains, energies, newton) : null;
        transfer = new LaneTransfer<T>(balance, space, outflows, energies, penalties);
        control = space.Arena.Take<Control>(1);
        inequalities = Math.Max(
            1,
            decisions.Inequalities + outflows.Inequalities + energies.Inequalities + (penalties?.Inequalities ?? 0)
        );
        iterations = new (int, int)[Lanes];
    }

    public int Lanes => sizeof(T) / sizeof(double);

    [MethodImpl(Jit.Loop)]
    public void Iterate()
    {
        Pace<T>* pace = space.Pace;
        control->Decrement = LinearizeAndFactor();
        (pace->StartProduct, pace->AnyStarts) = (0.0, false);

        SolveBack<Predictor>();
        (T primal, T dual) = StepLengths(1.0);
        T shrink = T.Min(pace->Room.GapAfter(pace->Gap, primal, dual) / pace->Gap, 1.0);
        pace->Centring = T.Max(shrink * shrink, control->LeastCentring) * pace->Gap * (1.0 / inequalities);

        // A short predictor overstates its second-order error, and correcting all of that stalls some cases.
        pace->SecondOrder = T.Min(T.Min(primal, dual) * 1.25, 1.0);
        Correct();
        SolveBack<Corrector>();
        (pace->PrimalStep, pace->DualStep) = StepLengths(control->WayToBoundary);
        control->NextGap = T.MulAdd(
            T.Min(pace->PrimalStep, pace->DualStep),
            pace->Centring * inequalities - pace->Gap,
            pace->Gap
        );
        foreach (ref (int Done, int) count in iterations.AsSpan())
        {
            count.Done++;
        }
    }

    public void Load(int lane, Case work, Scale scale)
    {
        Pace<T>* pace = space.Pace;
        (double wayToBoundary, double leastCentring, int allowed) = work.Retries switch
        {
            0 => (0.995, 0.0, 60),
            1 => (0.9, 0.1, 200),
            _ => (0.6, 0.4, 400),
        };
        double share = StartShare / Math.Max(1, energies.Count);
        transfer.Load(lane, work);
        pace->AnyStarts = true;
        Lane(ref pace->StartProduct, lane) = share * scale.Objective;
        Lane(ref pace->StartMargin, lane) = 1.5 * share * scale.EnergyMw;
        Lane(ref pace->EnergyWeight, lane) = scale.EnergyWeight;
        Lane(ref pace->IrrigationWeight, lane) = horizon.Weights(work.Point).Irrigation;
        Lane(ref pace->LeastPivot, lane) = LeastPivot * scale.Objective;
        Lane(ref control->Objective, lane) = scale.Resolution * horizon.Steps;
        Lane(ref control->WayToBoundary, lane) = wayToBoundary;
        Lane(ref control->LeastCentring, lane) = leastCentring;
        iterations[lane] = (0, allowed);
    }

    public LaneState State(int lane)
    {
        Pace<T>* pace = space.Pace;
        double enough = Tolerance * (Lane(ref control->Objective, lane) + Lane(ref pace->Penalties, lane));
        double nextGap = Lane(ref control->NextGap, lane);
        bool feasible =
            Lane(ref pace->Infeasibility, lane) * (1 - Lane(ref pace->PrimalStep, lane)) <= NearlyFeasibleM3s;

        // A small gap alone could be a barrier that collapsed early. At an optimum the Newton step promises no more than the gap.
        bool stationary = Lane(ref control->Decrement, lane) <= 2 * Lane(ref pace->Gap, lane) + enough;
        return Lane(ref pace->Gap, lane) == 0 && iterations[lane].Done == 1 ? LaneState.Converged
            : iterations[lane].Done > iterations[lane].Allowed || !double.IsFinite(nextGap) ? LaneState.Stalled
            : nextGap <= enough && feasible && stationary ? LaneState.Converged
            : LaneState.Running;
    }

    public int Iterations(int lane) => iterations[lane].Done;

    public bool ReadSchedule(int lane, Case work, Schedule schedule) => transfer.ReadSchedule(lane, work, schedule);

    public void ReadFlowWorth(int lane, double[] worth, bool withEnergy) =>
        transfer.ReadFlowWorth(lane, worth, withEnergy);

    private static ref double Lane(ref T wide, int lane) => ref Workspace<T>.Lane(ref wide, lane);

    /// <summary>Takes the last iteration's step, and factors the Newton system there. Returns the Newton decrement.</summary>
    [MethodImpl(Jit.Loop)]
    private T LinearizeAndFactor()
    {
        (space.Pace->Gap, space.Pace->Infeasibility, space.Pace->Penalties) = (0.0, 0.0, 0.0);
        T decrement = 0.0;
        decisions.Open();
        for (int t = 0; t < space.Steps; t++)
        {
            decisions.Linearize(t);
            outflows.Linearize(t);
            energies.Linearize(t);
            penalties?.AddGains(t);
            outflows.Gather(t);
            newton.Assemble(t);
            penalties?.Linearize(t);
            decrement += newton.Factor(t);
        }

        return decrement + newton.Factor(space.Steps);
    }

    [MethodImpl(Jit.Loop)]
    private void Correct()
    {
        for (int t = 0; t < space.Steps; t++)
        {
            decisions.Correct(t);
            outflows.Correct(t);
            energies.Correct(t);
            outflows.Gather(t);
            penalties?.Correct(t);
            newton.Forward(t);
        }

        newton.Forward(space.Steps);
    }

    [MethodImpl(Jit.Loop)]
    private void SolveBack<TPass>()
        where TPass : struct, IPass
    {
        space.Pace->Room = new Room<T> { MostShortfall = -1.0 };
        newton.Back(space.Steps);
        for (int t = space.Steps - 1; t >= 0; t--)
        {
            newton.Back(t);
            decisions.Respond<TPass>(t);
            outflows.Respond<TPass>(t);
            if (penalties is not null)
            {
                control->PriceChange = penalties.Respond<TPass>(t);
            }

            energies.Respond<TPass>(t, &control->PriceChange);
        }
    }

    /// <summary>The longest steps, up to 1, that go only this share of the way to the nearest bound.</summary>
    private (T Primal, T Dual) StepLengths(T way)
    {
        T primal = way / T.Max(-space.Pace->Room.LeastSlackStep, way);
        T dual = way / T.Max(space.Pace->Room.MostShortfall + 1.0, way);
        return (primal, dual);
    }

    /// <summary>Each lane's settings and progress.</summary>
    private struct Control
    {
        public T WayToBoundary;
        public T LeastCentring;

        /// <summary>The objective's size, summed over the months.</summary>
        public T Objective;

        public T Decrement;
        public T NextGap;
        public T PriceChange;
    }
}
