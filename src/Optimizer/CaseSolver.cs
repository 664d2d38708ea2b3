using SfPlus.Optimizer.Feasibility;
using SfPlus.Optimizer.Linear;
using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Simd;

namespace SfPlus.Optimizer;

/// <summary>
/// Takes cases from inflows to audited answers: finds the rung, solves, and falls back where a solver stalls. An answer
/// depends on its case alone. An instance serves one thread.
/// </summary>
public sealed class CaseSolver
{
    private readonly Horizon horizon;
    private readonly WaterBalance balance;
    private readonly SlpSolver slp;
    private readonly Dispatch dispatch;
    private readonly WaterValues waterValues;
    private readonly Audit audit;
    private readonly Screening screening;
    private readonly bool hasPowerPools;

    /// <summary>A case is tried on those of these that suit it, in order, before the whole program.</summary>
    private readonly Restriction[] restrictions;

    /// <summary>A stage is a restriction or, last, the whole program. Each has a kernel once a case needs it.</summary>
    private readonly KernelQueue?[] queueOfStage;

    private readonly Func<WaterBalance, KernelQueue> createQueue;

    /// <summary>Cases that have their answers, and can be used again.</summary>
    private readonly Stack<Case> spareCases = new();

    /// <summary>The schedule of the case that is being answered. The next case overwrites it.</summary>
    private Schedule schedule;

    /// <summary>Prepares the program for a system.</summary>
    /// <exception cref="InputException">The formulation is out of range, or does not suit the system.</exception>
    public CaseSolver(ReservoirSystem system, Formulation formulation)
        : this(new Horizon(system, formulation), IKernel.WidestBits) { }

    /// <summary>Lets tests and benchmarks choose the vector width, and stand between this and its kernel.</summary>
    internal CaseSolver(Horizon horizon, int vectorBits, Func<IKernel, IKernel>? wrapKernel = null)
    {
        Layout.RequireFits(horizon);
        this.horizon = horizon;
        Gains[] gains = Gains.Of(horizon);
        var scales = new Scales(horizon, gains);
        balance = new WaterBalance(horizon);
        dispatch = new Dispatch(balance);
        slp = new SlpSolver(balance, gains, scales, dispatch);
        waterValues = new WaterValues(balance, gains, dispatch);
        audit = new Audit(horizon);
        screening = new Screening(balance);
        hasPowerPools = horizon.Plants.Any(plant => plant.HasPowerPool);
        schedule = new Schedule(horizon.Cells);

        restrictions = Restriction.Of(horizon, scales);
        queueOfStage = new KernelQueue?[restrictions.Length + 1];
        createQueue = ownBalance =>
        {
            IKernel kernel = IKernel.Create(vectorBits, ownBalance, gains);
            return new KernelQueue(wrapKernel is null ? kernel : wrapKernel(kernel), scales);
        };

        // The kernel refuses curves that it cannot follow, which the caller should hear now.
        queueOfStage[0] = createQueue(BalanceOf(stage: 0));
    }

    internal Ladder Ladder => screening.Ladder;

    /// <summary>Solves one case. A batch is several times faster per case, because it fills every lane.</summary>
    /// <param name="naturalM3s">The natural flows, by month and then by plant.</param>
    /// <param name="point">The irrigation factor, with the alpha or the shortage cost that the method needs.</param>
    public Solution Solve(ReadOnlySpan<double> naturalM3s, GridPoint point)
    {
        RequireWholeHorizon(naturalM3s);
        Solution? solution = null;
        void Keep(int _, CaseResult result, ReadOnlySpan<Shortage> shortages, Schedule? audited) =>
            solution = new Solution(result, shortages.ToArray(), audited);

        Solve(new GridBatch([naturalM3s.ToArray()], [point], Keep));

        // The caller keeps that schedule, so later cases need another.
        schedule = new Schedule(horizon.Cells);
        return solution!;
    }

    /// <summary>Solves each series at each grid point, and returns the results by series and then by point.</summary>
    public CaseResult[] Solve(IReadOnlyList<double[]> naturalM3s, IReadOnlyList<GridPoint> points)
    {
        foreach (double[] series in naturalM3s)
        {
            RequireWholeHorizon(series);
        }

        var results = new CaseResult[naturalM3s.Count * points.Count];
        Solve(new GridBatch(naturalM3s, points, (index, result, _, _) => results[index] = result));
        return results;
    }

    /// <summary>Solves every case of a batch. A lane takes the next case as soon as its own is done.</summary>
    public void Solve(ICaseBatch batch)
    {
        // An earlier batch that threw may have left cases behind.
        foreach (KernelQueue? queue in queueOfStage)
        {
            queue?.Clear();
        }

        int nextIndex = 0;
        while (true)
        {
            // A kernel iterates with idle lanes only when there is no case left to read.
            int stage = Array.FindIndex(queueOfStage, queue => queue is { IsFull: true });
            if (stage < 0 && nextIndex < batch.Count)
            {
                Start(batch, nextIndex);
                nextIndex++;
                continue;
            }

            stage = stage >= 0 ? stage : Array.FindIndex(queueOfStage, queue => queue is { Count: > 0 });
            if (stage < 0)
            {
                return;
            }

            Iterate(batch, stage);
        }
    }

    /// <summary>
    /// Finds the largest share, up to 1, of the first rung's minimum flows that could be held. It is null if the case
    /// is infeasible even with no minimum flows. Under priced shortages, it is the share with every demand met.
    /// </summary>
    public double? LargestShareOfFirstRung(ReadOnlySpan<double> naturalM3s, GridPoint point)
    {
        RequireWholeHorizon(naturalM3s);
        var work = new Case(horizon) { Point = point };
        naturalM3s.CopyTo(work.NaturalM3s);
        return screening.LargestShareOfFirstRung(work);
    }

    private void WriteUnsolved(ICaseBatch batch, Case work, CaseStatus status)
    {
        CaseResult result = CaseResult.Unsolved(status, work.Rung);
        result.Retries = work.Retries;
        result.ShortageCause = status == CaseStatus.Infeasible ? work.Cause : null;
        result.IsRungProved = status == CaseStatus.Infeasible ? work.IsRungProved : null;
        batch.Write(work.Index, result, work.Shortages.AsSpan(0, work.Rung), schedule: null);
        spareCases.Push(work);
    }

    private void RequireWholeHorizon(ReadOnlySpan<double> naturalM3s)
    {
        if (naturalM3s.Length != horizon.Cells)
        {
            throw new ArgumentException(
                $"Give {horizon.Steps} months of {horizon.Plants.Length} plants: "
                    + $"{horizon.Cells} flows, not {naturalM3s.Length}.",
                nameof(naturalM3s)
            );
        }
    }

    private void RequireSuitable(GridPoint point)
    {
        bool factorSuits = point.IrrigationFactor is >= 0 and < Limits.Magnitude;
        bool alphaSuits = horizon.Formulation switch
        {
            { Weighting: false } => point.Alpha is null,
            { Prices: null } => point.Alpha is >= 0 and <= 1,
            _ => true, // Prices take the place of alpha.
        };
        bool costSuits = horizon.Formulation.PricedShortages
            ? point.ShortageCost is >= 0 and <= Limits.ShortageCost
            : point.ShortageCost is null;
        if (!factorSuits || !alphaSuits || !costSuits)
        {
            throw new ArgumentException(
                $"{point}: give an irrigation factor of zero or more, "
                    + "an alpha from 0 to 1 exactly when the formulation is Weighting, "
                    + $"and a shortage cost from 0 to {Limits.ShortageCost} exactly when it has PricedShortages.",
                nameof(point)
            );
        }
    }

    private WaterBalance BalanceOf(int stage) => stage < restrictions.Length ? restrictions[stage].Balance : balance;

    /// <summary>Reads a case, finds its rung, and hands it to a solver.</summary>
    private void Start(ICaseBatch batch, int index)
    {
        Case work = spareCases.TryPop(out Case? spare) ? spare : new Case(horizon);
        GridPoint point = batch.Read(index, work.NaturalM3s);
        RequireSuitable(point);
        work.Begin(index, point);
        if (screening.Screen(work) is CaseStatus ending)
        {
            WriteUnsolved(batch, work, ending);
            return;
        }

        if (hasPowerPools)
        {
            work.Search ??= new PoolSearch(horizon);
            work.Search.Begin();
        }

        Launch(batch, work);
    }

    private void Launch(ICaseBatch batch, Case work)
    {
        if (horizon.Formulation.Solver == SolverKind.Slp)
        {
            SolveBySlp(batch, work);
        }
        else
        {
            Enqueue(work, firstStage: 0);
        }
    }

    /// <summary>Queues a case at the first stage, from this one on, that suits it.</summary>
    private void Enqueue(Case work, int firstStage)
    {
        int stage = firstStage;
        while (stage < restrictions.Length && !restrictions[stage].Suits(work))
        {
            stage++;
        }

        if (restrictions.Length > 0)
        {
            BalanceOf(stage).TryFillSupply(work);
        }

        KernelQueue queue = queueOfStage[stage] ??= createQueue(BalanceOf(stage));
        queue.Add(work);
    }

    /// <summary>Does one iteration of a stage, and then answers, retries or leaves the case in each lane.</summary>
    private void Iterate(ICaseBatch batch, int stage)
    {
        KernelQueue queue = queueOfStage[stage]!;
        IKernel kernel = queue.Kernel;
        queue.Iterate();
        for (int lane = 0; lane < kernel.Lanes; lane++)
        {
            if (queue.CaseIn(lane) is not Case work)
            {
                continue;
            }

            LaneState state = kernel.State(lane);
            bool hasSchedule = state == LaneState.Converged && kernel.ReadSchedule(lane, work, schedule);
            if (!hasSchedule && state != LaneState.Stalled)
            {
                continue;
            }

            queue.Remove(lane);
            if (!hasSchedule || !TryAnswerFromLane(batch, stage, lane, work))
            {
                Retry(batch, stage, work);
            }
        }
    }

    private void Retry(ICaseBatch batch, int stage, Case work)
    {
        if (stage < restrictions.Length)
        {
            Enqueue(work, firstStage: stage + 1);
            return;
        }

        work.Retries++;
        if (work.Retries < InteriorPointSettings.Attempts.Length)
        {
            Enqueue(work, stage);
        }
        else
        {
            SolveBySlp(batch, work);
        }
    }

    private bool TryAnswerFromLane(ICaseBatch batch, int stage, int lane, Case work)
    {
        IKernel kernel = queueOfStage[stage]!.Kernel;
        Restriction? restriction = stage < restrictions.Length ? restrictions[stage] : null;
        kernel.ReadBoundDuals(lane, schedule.WaterValue);
        if (restriction?.AreFlowsWorthHolding(schedule.WaterValue, work.Point) == false)
        {
            return false;
        }

        CaseResult figures = dispatch.Complete(schedule, work.Point);
        kernel.AddDirectGains(lane, schedule.WaterValue);
        waterValues.AddTerms(schedule.WaterValue, schedule);
        waterValues.SumDownstream(schedule.WaterValue);
        if (restriction?.AreDemandsWorthHolding(schedule.WaterValue, work.Point) == false)
        {
            return false;
        }

        return TryAnswer(batch, work, figures, SolverKind.Simd, kernel.Iterations(lane));
    }

    private void SolveBySlp(ICaseBatch batch, Case work)
    {
        if (slp.Solve(work, schedule) is int iterations)
        {
            CaseResult figures = dispatch.Complete(schedule, work.Point);
            if (TryAnswer(batch, work, figures, SolverKind.Slp, iterations))
            {
                return;
            }
        }

        Conclude(batch, work, result: null);
    }

    /// <summary>
    /// Audits the schedule with the result that the dispatch began, and completes that result if it passes.
    /// This is the only way to an optimal result.
    /// </summary>
    private bool TryAnswer(ICaseBatch batch, Case work, CaseResult result, SolverKind solver, int iterations)
    {
        work.UnmetEvaporationHm3.CopyTo(schedule.UnmetEvaporation, 0);
        result.Rung = work.Rung;
        result.MaxViolation = audit.Check(work.NaturalM3s, work.Point, schedule, result);
        if (result.MaxViolation > AuditSettings.Tolerance)
        {
            return false;
        }

        waterValues.RestateInMw(schedule.WaterValue, work.Point);
        result.MarginalMwPerM3s = waterValues.MarginalMwPerM3s(schedule.WaterValue);
        result.Status = CaseStatus.Optimal;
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
            if (search.TryAdvance(work, result, schedule, dispatch))
            {
                work.Retries = 0;
                Launch(batch, work);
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
        batch.Write(work.Index, optimal, work.Shortages.AsSpan(0, work.Rung), schedule);
        spareCases.Push(work);
    }
}
