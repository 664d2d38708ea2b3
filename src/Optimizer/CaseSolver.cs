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
    private readonly Scales scales;
    private readonly IKernel kernel;
    private readonly SlpSolver slp;
    private readonly Dispatch dispatch;
    private readonly WaterValues waterValues;
    private readonly Audit audit;
    private readonly CauseFinder causeFinder;
    private readonly Lazy<DryLakes> dryLakes;

    /// <summary>The case in each of the kernel's lanes.</summary>
    private readonly Case[] cases;

    /// <summary>The schedule of the case that is being answered. The next case overwrites it.</summary>
    private Schedule schedule;

    /// <summary>Prepares the program for a system.</summary>
    /// <exception cref="InputException">The formulation is out of range, or does not suit the system.</exception>
    public CaseSolver(ReservoirSystem system, Formulation formulation)
        : this(new Horizon(system, formulation), IKernel.WidestBits) { }

    /// <summary>Lets tests and benchmarks choose the vector width, and stand between this and its kernel.</summary>
    internal CaseSolver(Horizon horizon, int vectorBits, Func<IKernel, IKernel>? wrapKernel = null)
    {
        this.horizon = horizon;
        Gains[] gains = Gains.Of(horizon);
        balance = new WaterBalance(horizon);
        scales = new Scales(horizon, gains);
        IKernel interiorPoint = IKernel.Create(vectorBits, balance, gains);
        kernel = wrapKernel is null ? interiorPoint : wrapKernel(interiorPoint);
        dispatch = new Dispatch(balance);
        slp = new SlpSolver(balance, gains, scales, dispatch);
        waterValues = new WaterValues(balance, gains, dispatch);
        audit = new Audit(horizon);
        causeFinder = new CauseFinder(horizon);
        dryLakes = new(() => new DryLakes(horizon));
        Ladder = new Ladder(balance);
        cases = [.. Enumerable.Range(0, kernel.Lanes).Select(_ => new Case(horizon))];
        schedule = new Schedule(horizon.Cells);
    }

    internal Ladder Ladder { get; }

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
        foreach (Case work in cases)
        {
            work.End();
        }

        int nextIndex = 0;
        while (FillLanes(batch, ref nextIndex))
        {
            kernel.Iterate();
            for (int lane = 0; lane < cases.Length; lane++)
            {
                if (cases[lane].IsActive)
                {
                    Advance(batch, lane, isNew: false);
                }
            }
        }
    }

    /// <summary>
    /// Finds the largest share, up to 1, of the first rung's minimum flows that could be held. It is null if the case
    /// is infeasible even with no minimum flows.
    /// </summary>
    public double? LargestShareOfFirstRung(ReadOnlySpan<double> naturalM3s, GridPoint point)
    {
        RequireWholeHorizon(naturalM3s);
        var work = new Case(horizon) { Point = point };
        naturalM3s.CopyTo(work.NaturalM3s);
        return balance.TryFillSupply(work) ? FeasibilityLp.LargestShare(balance, work) : null;
    }

    private void WriteUnsolved(ICaseBatch batch, Case work, CaseStatus status)
    {
        CaseResult result = CaseResult.Unsolved(status, work.Rung);
        result.Retries = work.Retries;
        result.ShortageCause = status == CaseStatus.Infeasible ? CauseOf(work) : null;
        batch.Write(work.Index, result, work.Shortages.AsSpan(0, work.Rung), schedule: null);
        work.End();
    }

    private ShortageCause CauseOf(Case work)
    {
        if (horizon.Formulation.PricedShortages)
        {
            return work.Cause;
        }

        return work.Rung == 0 ? ShortageCause.None : causeFinder.WhyFirstRungFails(work);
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

    /// <summary>Gives each idle lane a case that needs iterating. Returns false once every case is answered.</summary>
    private bool FillLanes(ICaseBatch batch, ref int nextIndex)
    {
        bool anyActive = false;
        for (int lane = 0; lane < cases.Length; lane++)
        {
            // A case can end without an iteration, for example when no rung holds.
            Case work = cases[lane];
            while (!work.IsActive && nextIndex < batch.Count)
            {
                GridPoint point = batch.Read(nextIndex, work.NaturalM3s);
                RequireSuitable(point);
                work.Begin(nextIndex, point);
                nextIndex++;
                Advance(batch, lane, isNew: true);
            }

            anyActive |= work.IsActive;
        }

        return anyActive;
    }

    /// <summary>Moves a lane's case on, until it is answered or is waiting for the next iteration.</summary>
    private void Advance(ICaseBatch batch, int lane, bool isNew)
    {
        Case work = cases[lane];
        try
        {
            if (!isNew)
            {
                ReviewIteration(batch, lane, work);
            }
            else if (balance.TryFillSupply(work))
            {
                StartFromFirstRung(batch, lane, work);
            }
            else
            {
                WriteUnsolved(batch, work, CaseStatus.Failed);
            }
        }
        catch (SolverException)
        {
            WriteUnsolved(batch, work, CaseStatus.Failed);
        }
    }

    private void StartFromFirstRung(ICaseBatch batch, int lane, Case work)
    {
        work.Rung = 0;
        if (horizon.Formulation.PricedShortages)
        {
            causeFinder.Survey(work);
        }

        StartOnBestRung(batch, lane, work);
    }

    /// <summary>Starts solving on the first rung, from the case's present one, that is not refuted.</summary>
    private void StartOnBestRung(ICaseBatch batch, int lane, Case work)
    {
        if (!Ladder.SkipRefutedRungs(work))
        {
            EndWithNoRung(batch, lane, work);
        }
        else if (horizon.Formulation.Solver == SolverKind.Simd)
        {
            // An open rung is simply tried: an audited schedule proves it, and diverging duals refute it.
            kernel.Load(lane, work, scales.Of(work));
        }
        else if (work.IsRungProven || Ladder.SettleByLp(work))
        {
            SolveBySlp(batch, work);
        }
        else
        {
            StartOnLowerRung(batch, lane, work);
        }
    }

    /// <summary>A case is infeasible, unless its only trouble is evaporation from lakes that have no water.</summary>
    private void EndWithNoRung(ICaseBatch batch, int lane, Case work)
    {
        if (!work.HasUnmetEvaporation && dryLakes.Value.TryForgive(work))
        {
            StartFromFirstRung(batch, lane, work);
        }
        else
        {
            WriteUnsolved(batch, work, CaseStatus.Infeasible);
        }
    }

    private void StartOnLowerRung(ICaseBatch batch, int lane, Case work)
    {
        Ladder.GiveUpRung(work);
        StartOnBestRung(batch, lane, work);
    }

    /// <summary>Answers, gives up the rung, retries, or lets the lane run on.</summary>
    private void ReviewIteration(ICaseBatch batch, int lane, Case work)
    {
        LaneState state = kernel.State(lane);
        if (state == LaneState.Converged)
        {
            if (!kernel.ReadSchedule(lane, work, schedule))
            {
                state = LaneState.Running;
            }
            else if (TryAnswerFromLane(batch, lane, work))
            {
                return;
            }
        }

        // The attempt has stalled, or has ended in a schedule that the audit rejects.
        bool attemptFailed = state != LaneState.Running;
        if (!work.IsRungProven && IsRungRefuted(lane, work, mayUseLp: attemptFailed))
        {
            StartOnLowerRung(batch, lane, work);
        }
        else if (attemptFailed)
        {
            Retry(batch, lane, work);
        }
    }

    /// <summary>On an infeasible rung the duals grow towards prices that prove it so. An LP is much dearer.</summary>
    private bool IsRungRefuted(int lane, Case work, bool mayUseLp)
    {
        kernel.ReadFlowPrices(lane, Ladder.Prices, withObjective: false);
        waterValues.ToPricesPerHm3(Ladder.Prices);
        if (Ladder.PricesRefute(work))
        {
            return true;
        }

        return mayUseLp && !Ladder.SettleByLp(work);
    }

    private void Retry(ICaseBatch batch, int lane, Case work)
    {
        work.Retries++;
        if (work.Retries < InteriorPointSettings.Attempts.Length)
        {
            kernel.Load(lane, work, scales.Of(work));
        }
        else
        {
            SolveBySlp(batch, work);
        }
    }

    private bool TryAnswerFromLane(ICaseBatch batch, int lane, Case work)
    {
        CaseResult figures = dispatch.Complete(schedule, work.Point);
        kernel.ReadFlowPrices(lane, schedule.WaterValue, withObjective: true);
        waterValues.AddTerms(schedule.WaterValue, schedule);
        waterValues.SumDownstream(schedule.WaterValue);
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

        WriteUnsolved(batch, work, CaseStatus.Failed);
    }

    /// <summary>
    /// Audits the schedule with the result that the dispatch began, and completes and writes that result if it passes.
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
        result.ShortageCause = CauseOf(work);
        result.Solver = solver;
        result.Retries = work.Retries;
        result.Iterations = iterations;
        batch.Write(work.Index, result, work.Shortages.AsSpan(0, work.Rung), schedule);
        work.End();
        return true;
    }
}
