using SfPlus.Optimizer.Auditing;
using SfPlus.Optimizer.Feasibility;
using SfPlus.Optimizer.Linear;
using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Simd;
using SfPlus.Optimizer.Tracing;
using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer;

/// <summary>
/// Takes cases from inflows to audited answers: finds the rung, solves, and falls back where a solver stalls. An answer
/// depends on its case alone. An instance serves one thread.
/// </summary>
public sealed class CaseSolver
{
    private readonly Horizon horizon;
    private readonly WaterBalance balance;
    private readonly Scales scales;
    private readonly SlpSolver slp;
    private readonly Dispatch dispatch;

    /// <summary>
    /// The search among pools completes schedules of its own, while the other dispatch holds a group's.
    /// </summary>
    private readonly Lazy<Dispatch> spareDispatch;

    private readonly WaterValues waterValues;
    private readonly Audit audit;
    private readonly Screening screening;
    private readonly bool hasPowerPools;

    /// <summary>A case is tried on those restrictions that suit it, in order, and last on the whole program.</summary>
    private readonly Stage[] stages;

    /// <summary>The cases that are being solved side by side.</summary>
    private readonly Case[] group = new Case[VectorShape.MostLanes];

    /// <summary>The cases that wait for SLP, which needs the dispatch and the audit to itself.</summary>
    private readonly Queue<Case> waitingForSlp = [];

    /// <summary>Cases that have their answers, and can be used again.</summary>
    private readonly Stack<Case> spareCases = new();

    /// <summary>The schedule of the case that is being answered. The next case overwrites it.</summary>
    private readonly Schedule schedule;

    /// <summary>Prepares the program for a system.</summary>
    /// <exception cref="InputException">The formulation is out of range, or does not suit the system.</exception>
    public CaseSolver(ReservoirSystem system, Formulation formulation)
        : this(new Horizon(system, formulation), Hardware.Fastest) { }

    /// <summary>Lets tests and benchmarks choose the hardware, and stand between this and its kernel.</summary>
    internal CaseSolver(Horizon horizon, Hardware hardware, Func<IKernel, IKernel>? wrapKernel = null)
    {
        Layout.RequireFits(horizon);
        this.horizon = horizon;
        Gains[] gains = Gains.Of(horizon);
        scales = new Scales(horizon, gains);
        balance = new WaterBalance(horizon);
        dispatch = new Dispatch(balance, hardware);
        spareDispatch = new(() => new Dispatch(balance, hardware));
        slp = new SlpSolver(balance, gains, scales, dispatch);
        waterValues = new WaterValues(balance, gains);
        audit = new Audit(horizon, hardware);
        screening = new Screening(balance, hardware);
        hasPowerPools = horizon.Plants.Any(plant => plant.HasPowerPool);
        schedule = new Schedule(horizon.Cells);

        IKernel NewKernel(WaterBalance ownBalance)
        {
            var kernel = new Kernel(ownBalance, gains, hardware);
            return wrapKernel is null ? kernel : wrapKernel(kernel);
        }

        stages =
        [
            .. Restriction
                .Of(horizon, scales, hardware)
                .Select(restriction => new Stage(restriction.Balance, restriction, NewKernel)),
            new Stage(balance, restriction: null, NewKernel),
        ];

        // The kernel refuses curves that it cannot follow, which the caller should hear now.
        _ = stages[0].Kernel;
    }

    internal Ladder Ladder => screening.Ladder;

    /// <summary>Solves one case. A batch is several times faster per case, because it fills every lane.</summary>
    /// <param name="naturalM3s">The natural flows, by month and then by plant.</param>
    /// <param name="point">The irrigation factor, with the alpha or the shortage cost that the method needs.</param>
    public Solution Solve(ReadOnlySpan<double> naturalM3s, GridPoint point) =>
        GridBatch.SolutionOf(horizon, naturalM3s, point, Solve);

    /// <summary>Solves each series at each grid point, and returns the results by series and then by point.</summary>
    public CaseResult[] Solve(IReadOnlyList<double[]> naturalM3s, IReadOnlyList<GridPoint> points) =>
        GridBatch.ResultsOf(horizon, naturalM3s, points, Solve);

    /// <summary>Solves every case of a batch, in groups that fill the lanes.</summary>
    public void Solve(ICaseBatch batch)
    {
        // An earlier batch that threw may have left cases behind.
        waitingForSlp.Clear();
        foreach (Stage stage in stages)
        {
            stage.InSingle.Clear();
            stage.InDouble.Clear();
        }

        for (int index = 0; index < batch.Count; )
        {
            index += StartGroup(batch, index);
            SolveWaiting(batch, onlyFullGroups: true);
        }

        SolveWaiting(batch, onlyFullGroups: false);
    }

    /// <summary>
    /// Finds the largest share, up to 1, of the first rung's minimum flows that could be held. It is null if the case
    /// is infeasible even with no minimum flows. Under priced shortages, it is the share with every demand met.
    /// </summary>
    public double? LargestShareOfFirstRung(ReadOnlySpan<double> naturalM3s, GridPoint point)
    {
        horizon.RequireWhole(naturalM3s);
        var work = new Case(horizon) { Point = point };
        naturalM3s.CopyTo(work.NaturalM3s);
        return screening.LargestShareOfFirstRung(work);
    }

    /// <summary>
    /// Compiles now what most cases spend their time in. Every solver of the same program then finds it ready.
    /// </summary>
    internal void Compile() => stages[0].Kernel.Compile();

    private void WriteUnsolved(ICaseBatch batch, Case work, CaseStatus status)
    {
        CaseResult result = CaseResult.Unsolved(status, work.Rung);
        result.Retries = work.Retries;
        result.ShortageCause = status == CaseStatus.Infeasible ? work.Cause : null;
        result.IsRungProved = status == CaseStatus.Infeasible ? work.IsRungProved : null;
        batch.Write(work.Index, result, work.Shortages.AsSpan(0, work.Rung), schedule: null);
        spareCases.Push(work);
    }

    /// <summary>
    /// Reads a group of cases, finds their rungs, and hands them to a solver. Returns how many it read.
    /// </summary>
    private int StartGroup(ICaseBatch batch, int first)
    {
        // SLP takes up to seconds for a case, so a batch that is cut short should not have to wait for a whole group.
        int groupSize = horizon.Formulation.Solver == SolverKind.Slp ? 1 : screening.Lanes;
        int count = 0;
        for (; count < groupSize && first + count < batch.Count; count++)
        {
            Case work = group[count] = spareCases.TryPop(out Case? spare) ? spare : new Case(horizon);
            GridPoint point = batch.Read(first + count, work.NaturalM3s);
            horizon.RequireSuitable(point);
            work.Begin(first + count, point);
        }

        // A rule's own schedule has shown that a case which is held to it is feasible.
        if (batch is IHeldBatch held)
        {
            held.Hold(group.AsSpan(0, count), balance);
        }
        else
        {
            screening.Screen(group.AsSpan(0, count));
        }

        foreach (Case work in group.AsSpan(0, count))
        {
            Start(batch, work);
        }

        return count;
    }

    private void Start(ICaseBatch batch, Case work)
    {
        if (work.Ending is CaseStatus ending)
        {
            WriteUnsolved(batch, work, ending);
            return;
        }

        if (hasPowerPools)
        {
            work.Search ??= new PoolSearch(horizon);
            work.Search.Begin();
        }

        Launch(work);
    }

    private void Launch(Case work)
    {
        if (horizon.Formulation.Solver == SolverKind.Slp)
        {
            waitingForSlp.Enqueue(work);
        }
        else
        {
            work.Scale = scales.Of(work);
            Enqueue(work, firstStage: 0);
        }
    }

    /// <summary>Queues a case at the first stage, from this one on, that suits it.</summary>
    private void Enqueue(Case work, int firstStage)
    {
        int index = firstStage;
        while (stages[index].Restriction?.Suits(work) == false)
        {
            index++;
        }

        if (stages.Length > 1)
        {
            stages[index].Balance.TryFillSupply(work);
        }

        work.Progress = Progress.Waiting;
        stages[index].InSingle.Enqueue(work);
    }

    /// <summary>Solving a group can queue its cases again, so this goes on until nothing is ready.</summary>
    private void SolveWaiting(ICaseBatch batch, bool onlyFullGroups)
    {
        while (
            TrySolveBySlp(batch)
            || TrySolveGroup(batch, mustBeFull: true)
            || (!onlyFullGroups && TrySolveGroup(batch, mustBeFull: false))
        ) { }
    }

    private bool TrySolveGroup(ICaseBatch batch, bool mustBeFull)
    {
        foreach (Stage stage in stages)
        {
            if (stage.ReadyQueue(mustBeFull) is Queue<Case> queue)
            {
                SolveGroup(batch, stage, queue, maySuspend: mustBeFull);
                return true;
            }
        }

        return false;
    }

    private void SolveGroup(ICaseBatch batch, Stage stage, Queue<Case> queue, bool maySuspend)
    {
        Span<Case> cases = group.AsSpan(0, Math.Min(queue.Count, stage.GroupSize(queue)));
        foreach (ref Case work in cases)
        {
            work = queue.Dequeue();
        }

        IKernel kernel = stage.Kernel;
        bool beginsInSingle = queue == stage.InSingle;
        if (beginsInSingle)
        {
            kernel.Approach(cases, maySuspend);
        }

        for (int first = 0; first < cases.Length; first += kernel.Lanes)
        {
            Span<Case> half = cases[first..Math.Min(first + kernel.Lanes, cases.Length)];
            kernel.Finish(half, beginsInSingle ? first : null, maySuspend, dispatch);
            dispatch.Complete(half);
            audit.Check(half, dispatch);
            for (int lane = 0; lane < half.Length; lane++)
            {
                Advance(batch, stage, lane, half[lane]);
            }
        }
    }

    /// <summary>Answers the case in a lane, or queues it again.</summary>
    private void Advance(ICaseBatch batch, Stage stage, int lane, Case work)
    {
        if (work.Progress is Progress.SuspendedInSingle or Progress.SuspendedInDouble)
        {
            (work.Progress == Progress.SuspendedInSingle ? stage.InSingle : stage.InDouble).Enqueue(work);
        }
        else if (work.Progress == Progress.Stalled || !TryAnswerFromLane(batch, stage, lane, work))
        {
            Retry(stage, work);
        }
    }

    private void Retry(Stage stage, Case work)
    {
        if (stage.Restriction is not null)
        {
            Enqueue(work, firstStage: Array.IndexOf(stages, stage) + 1);
            return;
        }

        work.Retries++;
        work.Progress = Progress.Waiting;
        (work.Retries < InteriorPointSettings.Attempts.Length ? stage.InDouble : waitingForSlp).Enqueue(work);
    }

    private bool TryAnswerFromLane(ICaseBatch batch, Stage stage, int lane, Case work)
    {
        if (stage.Restriction is not null)
        {
            stage.Kernel.ReadBoundPrices(lane, schedule.WaterValue);
            if (!stage.Restriction.AreFlowsWorthHolding(schedule.WaterValue, work.Point))
            {
                return false;
            }
        }

        // Taking a schedule out of its lane costs more than auditing it, so that is done only if it is needed.
        bool takesSchedule = batch.NeedsSchedules || hasPowerPools || horizon.Costs.Length > 0;
        if (takesSchedule)
        {
            dispatch.Schedules.Take(dispatch.Machine, lane, schedule);
            work.UnmetEvaporationHm3.CopyTo(schedule.UnmetEvaporation, 0);
        }

        stage.Kernel.ReadFlowPrices(lane, schedule.WaterValue);
        waterValues.AddTerms(schedule.WaterValue, schedule);
        waterValues.SumDownstream(schedule.WaterValue);
        if (stage.Restriction?.AreDemandsWorthHolding(schedule.WaterValue, work.Point) == false)
        {
            return false;
        }

        CaseResult result = dispatch.Figures(lane);
        result.MaxViolation = audit.Violation(lane, work.Point, result);
        return TryAnswer(batch, work, result, SolverKind.Simd, work.Iterations);
    }

    private bool TrySolveBySlp(ICaseBatch batch)
    {
        if (!waitingForSlp.TryDequeue(out Case? work))
        {
            return false;
        }

        if (slp.Solve(work, schedule) is int iterations)
        {
            CaseResult result = dispatch.Complete(schedule, work.Point);
            result.Rung = work.Rung;
            work.UnmetEvaporationHm3.CopyTo(schedule.UnmetEvaporation, 0);
            result.MaxViolation = audit.Check(work.NaturalM3s, work.Point, schedule, result);
            if (TryAnswer(batch, work, result, SolverKind.Slp, iterations))
            {
                return true;
            }
        }

        Conclude(batch, work, result: null);
        return true;
    }

    /// <summary>
    /// Completes a result that the dispatch began, if it has passed the audit. This is the only way to an optimal
    /// result.
    /// </summary>
    private bool TryAnswer(ICaseBatch batch, Case work, CaseResult result, SolverKind solver, int iterations)
    {
        if (result.MaxViolation > AuditSettings.Tolerance)
        {
            return false;
        }

        waterValues.RestateInMw(schedule.WaterValue, work.Point);
        result.MarginalMwPerM3s = waterValues.MarginalMwPerM3s(schedule.WaterValue);
        result.Status = CaseStatus.Optimal;
        result.Rung = work.Rung;
        result.RungsGivenUp = work.Rung;
        result.ShortageCause = work.Cause;
        result.Solver = solver;
        result.Iterations = iterations;
        result.IsRungProved = work.IsRungProved;
        Conclude(batch, work, result);
        return true;
    }

    /// <summary>
    /// Writes a case's result, which is null if it failed, unless its power pools call for another solve.
    /// </summary>
    private void Conclude(ICaseBatch batch, Case work, CaseResult? result)
    {
        if (work.Search is PoolSearch search)
        {
            if (search.TryAdvance(work, result, schedule, spareDispatch.Value))
            {
                work.Retries = 0;
                Launch(work);
                return;
            }

            work.Retries = search.Retries;
            result = search.Best;
            search.BestSchedule.CopyTo(schedule);
        }

        if (result is not CaseResult optimal)
        {
            WriteUnsolved(batch, work, CaseStatus.Failed);
            return;
        }

        optimal.Retries = work.Retries;
        batch.Write(work.Index, optimal, work.Shortages.AsSpan(0, work.Rung), batch.NeedsSchedules ? schedule : null);
        spareCases.Push(work);
    }
}
