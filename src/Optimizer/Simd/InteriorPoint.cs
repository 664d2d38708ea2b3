using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// A primal-dual interior-point method with Mehrotra's predictor and corrector, one case per lane. docs/optimizer.md
/// gives the mathematics. An iteration is two sweeps forward through the months and two back. Its step is not taken at
/// once: the next iteration's first sweep takes it, which saves a pass through the state.
/// </summary>
internal sealed unsafe class InteriorPoint<T> : IKernel
    where T : unmanaged, ILanes<T>
{
    private readonly Horizon horizon;
    private readonly Workspace<T> space;
    private readonly Decisions<T> decisions;
    private readonly Outflows<T> outflows;
    private readonly FlowShortfalls<T>? flowShortfalls;
    private readonly Energies<T> energies;
    private readonly TurbinedFlows<T>? turbinedFlows;
    private readonly Penalties<T>? penalties;
    private readonly NewtonMatrix<T> matrix;
    private readonly NewtonSolver<T> solver;
    private readonly LaneTransfer<T> transfer;
    private readonly Control* control;
    private readonly int inequalityCount;

    /// <summary>The iterations done and allowed, by lane.</summary>
    private readonly int[] iterationsDone;
    private readonly int[] iterationsAllowed;

    public InteriorPoint(WaterBalance balance, Gains[] gains)
    {
        horizon = balance.Horizon;
        space = new Workspace<T>(new Layout(balance), horizon);
        decisions = new Decisions<T>(space, horizon);
        outflows = new Outflows<T>(space);
        flowShortfalls = horizon.Formulation.PricedShortages ? new FlowShortfalls<T>(space, balance) : null;
        energies = new Energies<T>(space, horizon, gains);
        bool isTurbinedPriced = gains.Any(gain => gain.PerTurbined > 0);
        turbinedFlows = isTurbinedPriced ? new TurbinedFlows<T>(space, horizon, gains, energies) : null;
        matrix = new NewtonMatrix<T>(space);
        solver = new NewtonSolver<T>(space, matrix);
        penalties = horizon.Costs.Length > 0 ? new Penalties<T>(space, horizon, gains, energies, matrix) : null;
        transfer = new LaneTransfer<T>(balance, space, outflows, flowShortfalls, energies, penalties);
        control = space.Arena.Allocate<Control>(1);

        int hardCount = decisions.InequalityCount + outflows.InequalityCount + energies.InequalityCount;
        int softCount =
            (flowShortfalls?.InequalityCount ?? 0)
            + (turbinedFlows?.InequalityCount ?? 0)
            + (penalties?.InequalityCount ?? 0);
        inequalityCount = Math.Max(1, hardCount + softCount);
        iterationsDone = new int[Lanes];
        iterationsAllowed = new int[Lanes];
    }

    public int Lanes => Lane.Count<T>();

    [MethodImpl(Jit.Loop)]
    public void Iterate()
    {
        Iteration<T>* iteration = space.Iteration;
        control->SquaredDecrement = LinearizeAndFactor();
        iteration->StartProduct = 0.0;
        iteration->AnyLaneStarts = false;

        // The predictor shows how far the gap could fall. The less it could, the more the corrector centres.
        SweepBack<Predictor>();
        (T primal, T dual) = iteration->RatioTest.StepLengths(fractionToBoundary: 1.0);
        T gap = iteration->Gap;
        T gapRatio = T.Min(iteration->RatioTest.GapAfter(gap, primal, dual) / gap, 1.0);
        T centring = T.Max(gapRatio * gapRatio, control->MinCentring);
        iteration->CentringTarget = centring * gap * (1.0 / inequalityCount);
        iteration->SecondOrderWeight = T.Min(T.Min(primal, dual) * SecondOrderPerStepLength, 1.0);

        BuildCorrectorRhs();
        SweepBack<Corrector>();
        (primal, dual) = iteration->RatioTest.StepLengths(control->FractionToBoundary);
        iteration->PrimalStepLength = primal;
        iteration->DualStepLength = dual;

        // To first order, the gap goes as far towards its target as the shorter of the two steps.
        T targetGap = iteration->CentringTarget * inequalityCount;
        control->NextGap = T.MulAdd(T.Min(primal, dual), targetGap - gap, gap);
        foreach (ref int done in iterationsDone.AsSpan())
        {
            done++;
        }
    }

    public void Load(int lane, Case work, Scale scale)
    {
        Debug.Assert(work.Rung >= 0 && work.Rung < horizon.RungCount);
        transfer.Load(lane, work, scale);

        Iteration<T>* iteration = space.Iteration;
        double startShare = StartProductShare / Math.Max(1, energies.Count);
        iteration->AnyLaneStarts = true;
        Lane.Of(ref iteration->StartProduct, lane) = startShare * (scale.Objective + scale.Shortage);
        Lane.Of(ref iteration->StartEnergySlackMw, lane) = StartEnergySlackFactor * startShare * scale.EnergyMw;
        Lane.Of(ref iteration->EnergyWeight, lane) = scale.EnergyWeight;
        Lane.Of(ref iteration->IrrigationWeight, lane) = horizon.Weights(work.Point).Irrigation;
        Lane.Of(ref iteration->ShortagePrice, lane) = horizon.ShortagePrice(work.Point);
        Lane.Of(ref iteration->MinPivot, lane) = MinPivotShare * scale.Resolution;
        Debug.Assert(Lane.Of(ref iteration->StartProduct, lane) > 0, "Only a positive product marks a start.");

        Attempt attempt = Attempts[work.Retries];
        Lane.Of(ref control->ObjectiveSize, lane) = scale.Resolution * horizon.Steps;
        Lane.Of(ref control->PenaltyShare, lane) = scale.PenaltyShare;
        Lane.Of(ref control->FractionToBoundary, lane) = attempt.FractionToBoundary;
        Lane.Of(ref control->MinCentring, lane) = attempt.MinCentring;
        iterationsDone[lane] = 0;
        iterationsAllowed[lane] = attempt.MaxIterations;
    }

    public LaneState State(int lane)
    {
        Iteration<T>* iteration = space.Iteration;
        double gap = Lane.Of(ref iteration->Gap, lane);
        double nextGap = Lane.Of(ref control->NextGap, lane);
        if (gap == 0 && iterationsDone[lane] == 1)
        {
            // The program has no inequality at all.
            return LaneState.Converged;
        }

        if (iterationsDone[lane] > iterationsAllowed[lane] || !double.IsFinite(nextGap))
        {
            return LaneState.Stalled;
        }

        double size =
            Lane.Of(ref control->ObjectiveSize, lane)
            + Lane.Of(ref iteration->PenaltySize, lane) * Lane.Of(ref control->PenaltyShare, lane);
        double tolerance = GapTolerance * size;
        bool isComplementary = nextGap <= tolerance;

        // The outflow bounds are linear, so a step removes its own share of their residual.
        double stepLength = Lane.Of(ref iteration->PrimalStepLength, lane);
        bool isFeasible = Lane.Of(ref iteration->PrimalResidualM3s, lane) * (1 - stepLength) <= ResidualToleranceM3s;

        // A small gap alone could be a barrier that collapsed early, far from an optimum.
        bool isStationary = Lane.Of(ref control->SquaredDecrement, lane) <= MaxDecrementPerGap * gap + tolerance;
        return isComplementary && isFeasible && isStationary ? LaneState.Converged : LaneState.Running;
    }

    public int Iterations(int lane) => iterationsDone[lane];

    public bool ReadSchedule(int lane, Case work, Schedule schedule)
    {
        Debug.Assert(iterationsDone[lane] > 0, "The lane still holds the iterate of its last case.");
        return transfer.ReadSchedule(lane, work, schedule);
    }

    public void ReadBoundDuals(int lane, double[] prices)
    {
        Debug.Assert(iterationsDone[lane] > 0, "The lane still holds the iterate of its last case.");
        transfer.ReadBoundDuals(lane, DualStepLength(lane), prices);
    }

    public void AddDirectGains(int lane, double[] prices)
    {
        transfer.AddCapDuals(lane, DualStepLength(lane), prices);
        turbinedFlows?.AddDuals(lane, DualStepLength(lane), prices);
        flowShortfalls?.AddDuals(lane, DualStepLength(lane), prices);
    }

    private double DualStepLength(int lane) => Lane.Of(ref space.Iteration->DualStepLength, lane);

    /// <summary>
    /// Takes the last iteration's step, builds and factors the Newton system there, and substitutes forward for the
    /// predictor. Returns the squared Newton decrement.
    /// </summary>
    [MethodImpl(Jit.Loop)]
    private T LinearizeAndFactor()
    {
        space.Iteration->Gap = 0.0;
        space.Iteration->PrimalResidualM3s = 0.0;
        space.Iteration->PenaltySize = 0.0;
        T decrement = 0.0;
        decisions.BeginSweep();
        for (int step = 0; step < space.Steps; step++)
        {
            // Each stage reads the month's scratch as the stage before left it, so their order is fixed.
            decisions.Linearize(step);
            outflows.Linearize(step);
            flowShortfalls?.Linearize(step);
            energies.Linearize(step);
            turbinedFlows?.Linearize(step);
            penalties?.AddFlowGains(step);
            outflows.CarryRhsToDecisions(step);
            matrix.Assemble(step);
            penalties?.Linearize(step);
            decrement += solver.FactorAndSubstitute(step);
        }

        return decrement + solver.FactorAndSubstitute(space.Steps);
    }

    /// <summary>Builds the corrector's right-hand side, and substitutes forward with the same factors.</summary>
    [MethodImpl(Jit.Loop)]
    private void BuildCorrectorRhs()
    {
        for (int step = 0; step < space.Steps; step++)
        {
            decisions.BuildCorrectorRhs(step);
            outflows.BuildCorrectorRhs(step);
            flowShortfalls?.BuildCorrectorRhs(step);
            energies.BuildCorrectorRhs(step);
            turbinedFlows?.BuildCorrectorRhs(step);
            outflows.CarryRhsToDecisions(step);
            penalties?.BuildCorrectorRhs(step);
            solver.SubstituteForward(step);
        }

        solver.SubstituteForward(space.Steps);
    }

    /// <summary>Substitutes back for the decisions' step, and recovers those of the slacks and the duals.</summary>
    [MethodImpl(Jit.Loop)]
    private void SweepBack<TPass>()
        where TPass : struct, IPass
    {
        space.Iteration->RatioTest = RatioTest<T>.Empty;
        solver.SubstituteBack(space.Steps);
        for (int step = space.Steps - 1; step >= 0; step--)
        {
            solver.SubstituteBack(step);
            decisions.RecoverStep<TPass>(step);
            outflows.RecoverStep<TPass>(step);
            flowShortfalls?.RecoverStep<TPass>(step);
            turbinedFlows?.RecoverStep<TPass>(step);
            if (penalties is not null)
            {
                control->EnergyPriceChange = penalties.RecoverStep<TPass>(step);
            }

            energies.RecoverStep<TPass>(step, &control->EnergyPriceChange);
        }
    }

    /// <summary>Each lane's settings and progress.</summary>
    private struct Control
    {
        public T FractionToBoundary;
        public T MinCentring;

        /// <summary>The size of the objective, summed over the months.</summary>
        public T ObjectiveSize;

        /// <inheritdoc cref="Scale.PenaltyShare"/>
        public T PenaltyShare;

        public T SquaredDecrement;

        /// <summary>An estimate of the gap after the step.</summary>
        public T NextGap;

        /// <summary>What a cost on the system's energy adds to its price, in the month at hand.</summary>
        public T EnergyPriceChange;
    }
}
