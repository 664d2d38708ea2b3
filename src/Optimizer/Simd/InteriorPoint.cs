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
    private readonly Stages<T> stages;
    private readonly NewtonMatrix<T> matrix;
    private readonly NewtonSolver<T> solver;
    private readonly LaneTransfer<T> transfer;
    private readonly Control* control;
    private readonly int inequalityCount;
    private readonly bool hasTables;

    /// <summary>The iterations done and allowed, by lane.</summary>
    private readonly int[] iterationsDone;
    private readonly int[] iterationsAllowed;

    public InteriorPoint(WaterBalance balance, Gains[] gains)
    {
        horizon = balance.Horizon;
        space = new Workspace<T>(new Layout(balance), horizon);
        matrix = new NewtonMatrix<T>(space);
        solver = new NewtonSolver<T>(space, matrix);
        stages = new Stages<T>(space, balance, gains, matrix);
        transfer = new LaneTransfer<T>(balance, space, stages);
        control = space.Arena.Allocate<Control>(1);
        inequalityCount = Math.Max(1, stages.InequalityCount);
        hasTables = horizon.Plants.Any(plant => plant.HasTable);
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
        if (hasTables)
        {
            // A step across a table's bends can leave more to gain than it found, and the gap must wait for that.
            centring = T.Max(centring, T.Min(MinGapPerDecrement * control->SquaredDecrement / gap, 1.0));
        }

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
        double startShare = StartProductShare / Math.Max(1, stages.Energies.Count);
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
        iterationsAllowed[lane] = attempt.MaxIterations * (hasTables ? IterationFactorWithTables : 1);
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
        stages.TurbinedFlows?.AddDuals(lane, DualStepLength(lane), prices);
        stages.FlowShortfalls?.AddDuals(lane, DualStepLength(lane), prices);
        stages.Outlets?.AddDuals(lane, DualStepLength(lane), prices);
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
        stages.Decisions.BeginSweep();
        for (int step = 0; step < space.Steps; step++)
        {
            // Each stage reads the month's scratch as the stage before left it, so their order is fixed.
            stages.Decisions.Linearize(step);
            stages.LevelTables?.Linearize(step);
            stages.Evaporations?.Linearize(step);
            stages.ReturnFlows?.Linearize(step);
            stages.Outflows.Linearize(step);
            stages.FlowShortfalls?.Linearize(step);
            stages.Stations?.Linearize(step);
            stages.Energies.Linearize(step);
            stages.Stations?.AddCurvature(step);
            stages.TurbinedFlows?.Linearize(step);
            stages.HeldLevels?.Linearize(step);
            stages.Outlets?.Linearize(step);
            stages.Penalties?.AddFlowGains(step);
            CarryRhsToDecisions(step);
            matrix.Assemble(step);
            stages.Evaporations?.AddCurvature(step);
            stages.Penalties?.Linearize(step);
            stages.FirmEnergy?.Linearize(step);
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
            stages.Decisions.BuildCorrectorRhs(step);
            stages.Outflows.BuildCorrectorRhs(step);
            stages.FlowShortfalls?.BuildCorrectorRhs(step);
            stages.Energies.BuildCorrectorRhs(step);
            stages.TurbinedFlows?.BuildCorrectorRhs(step);
            stages.HeldLevels?.BuildCorrectorRhs(step);
            stages.Outlets?.BuildCorrectorRhs(step);
            CarryRhsToDecisions(step);
            stages.Penalties?.BuildCorrectorRhs(step);
            stages.FirmEnergy?.BuildCorrectorRhs(step);
            solver.SubstituteForward(step);
        }

        solver.SubstituteForward(space.Steps);
    }

    [MethodImpl(Jit.Inline)]
    private void CarryRhsToDecisions(int step)
    {
        stages.Outflows.CarryRhsToDecisions(step);
        stages.Evaporations?.CarryRhsToDecisions(step);
        stages.ReturnFlows?.CarryRhsToDecisions(step);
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
            stages.Decisions.RecoverStep<TPass>(step);
            stages.Evaporations?.RecoverStep(step);
            stages.ReturnFlows?.RecoverStep(step);
            stages.Outflows.RecoverStep<TPass>(step);
            stages.FlowShortfalls?.RecoverStep<TPass>(step);
            stages.TurbinedFlows?.RecoverStep<TPass>(step);
            stages.HeldLevels?.RecoverStep<TPass>(step);
            stages.Outlets?.RecoverStep<TPass>(step);
            if (stages.Penalties is not null)
            {
                control->EnergyPriceChange = stages.Penalties.RecoverStep<TPass>(step);
            }

            // A system with a firm energy has no penalty on its energy, so one of the two sets the price.
            if (stages.FirmEnergy is not null)
            {
                control->EnergyPriceChange = stages.FirmEnergy.RecoverStep<TPass>(step);
            }

            stages.Energies.RecoverStep<TPass>(step, &control->EnergyPriceChange);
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
