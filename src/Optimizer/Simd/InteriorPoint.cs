using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// A primal-dual interior-point method with Mehrotra's predictor and corrector, recorded for one program.
/// docs/optimizer.md gives the mathematics. An iteration is two sweeps forward through the months and two back. Its
/// step is not taken at once: the next iteration's first sweep takes it, which saves a pass through the state.
/// </summary>
internal sealed class InteriorPoint
{
    private readonly Workspace space;
    private readonly Iteration iteration;
    private readonly Decisions decisions;
    private readonly River river;
    private readonly Outflows outflows;
    private readonly Outlets outlets;
    private readonly Coupling coupling;
    private readonly NewtonSolver solver;

    /// <summary>The other stages come after the energies, whose heads and sums they use.</summary>
    private readonly List<IStage> stages;

    public InteriorPoint(Workspace space, Gains[] gains)
    {
        this.space = space;
        iteration = space.Iteration;
        decisions = new Decisions(space);
        river = new River(space);
        outflows = new Outflows(space);
        Station[] stations = [.. space.Layout.Generators.Select(generator => new Station(space, generator))];
        stages =
        [
            outflows,
            new FlowShortfalls(space, outflows),
            new Energies(space, stations, gains),
            new TurbinedFlows(space, stations, gains),
            new HeldLevels(space),
        ];
        outlets = new Outlets(space, outflows);
        stages.AddRange(outlets, new Penalties(space, river, gains));
        if (space.Horizon.System.HasFirmEnergy)
        {
            stages.Add(new FirmEnergy(space, river));
        }

        coupling = new Coupling(space, river);
        solver = new NewtonSolver(space.Tape, space.Layout, coupling);

        Tape tape = space.Tape;
        Prepare = tape.RecordForward("Prepare", outflows.BeginCase, PrepareMonth);

        // The general linearization comes first, since it settles what is stored for the other sweeps.
        Sweep linearize = RecordLinearization(isFirst: false);
        Sweep start = RecordLinearization(isFirst: true);
        Sweep predict = tape.RecordBackward(
            "Predict",
            iteration.RatioTest.Clear,
            () => RecoverStep(Pass.Predictor),
            ChooseTarget
        );
        Sweep correct = tape.RecordForward("Correct", solver.BeginSubstituting, SubstituteCorrectorRhs, () =>
            solver.SolveFinal()
        );
        Sweep step = tape.RecordBackward(
            "Step",
            iteration.RatioTest.Clear,
            () => RecoverStep(Pass.Corrector),
            ChooseStepLengths
        );
        FirstIteration = [start, predict, correct, step];
        NextIteration = [linearize, predict, correct, step];

        Outputs = new Outputs(space);
        Read = tape.RecordForward("Read", BeginReading, ReadMonth);
    }

    /// <summary>Works out what stays the same throughout a case, once its inputs are loaded.</summary>
    public Sweep Prepare { get; }

    public Sweep[] FirstIteration { get; }

    public Sweep[] NextIteration { get; }

    /// <summary>Fills in the <see cref="Outputs"/>, as they are after the last iteration's step.</summary>
    public Sweep Read { get; }

    public Outputs Outputs { get; }

    public bool HasLargeFront => solver.HasLargeFront;

    private double InequalityCount => (double)space.Inequalities.Count * space.Horizon.Steps;

    private void PrepareMonth()
    {
        space.Inputs.FindBaseFlows();
        outflows.Prepare();
    }

    private Sweep RecordLinearization(bool isFirst)
    {
        iteration.IsFirst = isFirst;
        return space.Tape.RecordForward(
            isFirst ? "Start" : "Linearize",
            BeginLinearization,
            LinearizeAndFactor,
            FactorFinalVolumes
        );
    }

    private void BeginLinearization()
    {
        iteration.Gap.Value = 0;
        iteration.PrimalResidualM3s.Value = 0;
        iteration.PenaltySize.Value = 0;
        iteration.Cancellation.Value = 0;
        iteration.SquaredDecrement.Value = 0;
        decisions.BeginSweep();
        river.BeginSweep();
        solver.BeginFactoring();
        solver.BeginSubstituting();
    }

    /// <summary>
    /// Takes the last iteration's step, builds and factors the Newton system there, and substitutes forward for the
    /// predictor.
    /// </summary>
    private void LinearizeAndFactor()
    {
        var month = new Month(space.Layout);
        decisions.Linearize(month);
        river.Follow(month);
        stages.ForEach(stage => stage.Linearize(month));
        river.AddCurvature(month);
        if (HasLargeFront)
        {
            coupling.Keep(month);
        }

        Real cancellation = solver.Factor(river.MatrixOf(month), decisions.PivotsThatMove, space.Inputs.MinPivot.Value);
        iteration.Cancellation.Value = Real.Max(iteration.Cancellation.Value, cancellation);
        iteration.SquaredDecrement.Value += solver.SubstituteForward(river.RhsOf(month));
    }

    private void FactorFinalVolumes()
    {
        solver.FactorFinal(decisions.FinalVolumesThatMove, space.Inputs.MinPivot.Value);
        iteration.SquaredDecrement.Value += solver.SolveFinal();
    }

    /// <summary>Substitutes back for the decisions' step, and recovers those of the slacks and the duals.</summary>
    private void RecoverStep(Pass pass)
    {
        var month = new Month(space.Layout) { Decisions = solver.SubstituteBack() };
        river.FollowChanges(month);

        // A bound on the system's energy must set the energies' price before they move.
        foreach (IConstraint constraint in Enumerable.Reverse(space.Constraints))
        {
            constraint.RecoverStep(month, pass);
        }
    }

    /// <summary>
    /// The predictor shows how far the gap could fall. The less it could, the more the corrector centres.
    /// </summary>
    private void ChooseTarget()
    {
        (Real primal, Real dual) = iteration.RatioTest.StepLengths(fractionToBoundary: 1);
        Real gap = iteration.Gap.Value;
        Real gapRatio = Real.Min(iteration.RatioTest.GapAfter(gap, primal, dual) / gap, 1);
        Real centring = Real.Max(gapRatio * gapRatio, space.Inputs.MinCentring.Value);

        // The gap must not fall much faster than what is left to gain.
        double gapPerDecrement = space.HasTables ? MinGapPerDecrementWithTables : MinGapPerDecrement;
        centring = Real.Max(centring, Real.Min(gapPerDecrement * iteration.SquaredDecrement.Value / gap, 1));
        iteration.CentringTarget.Value = centring * gap * (1 / InequalityCount);
        iteration.SecondOrderWeight.Value = Real.Min(Real.Min(primal, dual) * SecondOrderPerStepLength, 1);
    }

    /// <summary>Builds the corrector's right-hand side, and substitutes forward with the same factors.</summary>
    private void SubstituteCorrectorRhs()
    {
        var month = new Month(space.Layout);
        space.Constraints.ForEach(constraint => constraint.AddCorrectorRhs(month));
        solver.SubstituteForward(river.RhsOf(month));
    }

    private void ChooseStepLengths()
    {
        (Real primal, Real dual) = iteration.RatioTest.StepLengths(space.Inputs.FractionToBoundary.Value);
        iteration.PrimalStepLength.Value = primal;
        iteration.DualStepLength.Value = dual;

        // To first order, the gap goes as far towards its target as the shorter of the two steps.
        Real gap = iteration.Gap.Value;
        Real targetGap = iteration.CentringTarget.Value * InequalityCount;
        iteration.NextGap.Value = gap + Real.Min(primal, dual) * (targetGap - gap);
    }

    private void BeginReading()
    {
        decisions.BeginSweep();
        river.BeginSweep();
        Outputs.MostExcessM3s.Value = 0;
    }

    private void ReadMonth()
    {
        var month = new Month(space.Layout);
        decisions.Read(month);
        river.Follow(month);
        Outputs.WriteSchedule(month);
        foreach (Real excessM3s in outlets.ExcessesM3s(month, Outputs.OutflowM3s))
        {
            Outputs.NoteExcess(excessM3s);
        }

        Real[] prices = Real.Zeros(space.Balance.Plants);
        outflows.AddPrices(prices);
        Variable.SetAll(Outputs.BoundPrices, prices);
        stages.Except([outflows]).ToList().ForEach(stage => stage.AddPrices(prices));
        Variable.SetAll(Outputs.FlowPrices, prices);
    }
}
