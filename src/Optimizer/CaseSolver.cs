using SfPlus.Optimizer.Feasibility;
using SfPlus.Optimizer.Linear;
using SfPlus.Optimizer.Simd;

namespace SfPlus.Optimizer;

/// <summary>
/// Takes cases from inflows to audited answers: finds the rung, solves, and falls back where a solver stalls. An answer
/// depends on its case alone. An instance serves one thread.
/// </summary>
public sealed class CaseSolver
{
    /// <summary>The attempts in a lane before SLP takes over.</summary>
    private const int SimdAttempts = 3;

    private readonly Horizon horizon;
    private readonly WaterBalance balance;
    private readonly Scales scales;
    private readonly IKernel kernel;
    private readonly SlpSolver slp;
    private readonly Dispatch dispatch;
    private readonly WaterValues waterValues;
    private readonly Audit audit;
    private readonly Case[] lanes;
    private Schedule schedule;

    /// <summary>Prepares the program for a system.</summary>
    /// <exception cref="InputException">The formulation is out of range, or does not suit the system.</exception>
    public CaseSolver(ReservoirSystem system, Formulation formulation)
        : this(new Horizon(system, formulation), IKernel.WidestBits) { }

    internal CaseSolver(Horizon horizon, int vectorBits, Func<IKernel, IKernel>? wrapKernel = null)
    {
        Gains[] gains = Gains.Of(horizon);
        this.horizon = horizon;
        balance = new WaterBalance(horizon);
        scales = new Scales(horizon, gains);
        kernel = IKernel.Create(vectorBits, balance, gains);
        kernel = wrapKernel?.Invoke(kernel) ?? kernel;
        slp = new SlpSolver(balance, gains, scales);
        dispatch = new Dispatch(horizon);
        waterValues = new WaterValues(balance, gains, dispatch);
        audit = new Audit(horizon);
        Ladder = new Ladder(balance);
        lanes = [.. Enumerable.Range(0, kernel.Lanes).Select(_ => new Case(horizon))];
        schedule = new Schedule(horizon.Cells);
    }

    internal Ladder Ladder { get; }

    /// <summary>Solves one case. A batch is several times faster per case, because it fills every lane.</summary>
    /// <param name="naturalM3s">The natural flows, by month and then by plant.</param>
    /// <param name="point">The irrigation factor, and alpha under the weighting method.</param>
    public Solution Solve(ReadOnlySpan<double> naturalM3s, GridPoint point)
    {
        Solution? solution = null;
        Solve(
            new Grid([Checked(naturalM3s).ToArray()], [point], (_, result, shortages, audited) =>
                solution = new Solution(result, shortages.ToArray(), audited)
            )
        );
        schedule = new Schedule(horizon.Cells);
        return solution!;
    }

    /// <summary>Solves each series at each grid point, and returns the results by series and then by point.</summary>
    public CaseResult[] Solve(IReadOnlyList<double[]> naturalM3s, IReadOnlyList<GridPoint> points)
    {
        foreach (double[] series in naturalM3s)
        {
            Checked(series);
        }

        var results = new CaseResult[naturalM3s.Count * points.Count];
        Solve(new Grid(naturalM3s, points, (index, result, _, _) => results[index] = result));
        return results;
    }

    /// <summary>Solves every case of a batch. A lane takes the next case as soon as its own is done.</summary>
    public void Solve(ICaseBatch batch)
    {
        Array.ForEach(lanes, work => work.Index = -1);
        for (int next = 0; ; )
        {
            bool busy = false;
            for (int lane = 0; lane < lanes.Length; lane++)
            {
                while (lanes[lane].Index < 0 && next < batch.Count)
                {
                    Begin(lanes[lane], next, batch.Read(next++, lanes[lane].NaturalM3s));
                    Attend(batch, lane, isNew: true);
                }

                busy |= lanes[lane].Index >= 0;
            }

            if (!busy)
            {
                return;
            }

            kernel.Iterate();
            for (int lane = 0; lane < lanes.Length; lane++)
            {
                if (lanes[lane].Index >= 0)
                {
                    Attend(batch, lane, isNew: false);
                }
            }
        }
    }

    /// <summary>The largest share, up to 1, of the first rung's minimum flows that could be held; null if not even none could.</summary>
    public double? LargestShareOfFirstRung(ReadOnlySpan<double> naturalM3s, GridPoint point)
    {
        var work = new Case(horizon) { Point = point };
        Checked(naturalM3s).CopyTo(work.NaturalM3s);
        return balance.Supply(work) ? FeasibilityLp.LargestShare(balance, work) : null;
    }

    private ReadOnlySpan<double> Checked(ReadOnlySpan<double> naturalM3s) =>
        naturalM3s.Length == horizon.Cells
            ? naturalM3s
            : throw new ArgumentException(
                $"Give {horizon.Steps} months of {horizon.Plants.Length} plants: {horizon.Cells} flows, not {naturalM3s.Length}.",
                nameof(naturalM3s)
            );

    private void Begin(Case work, int index, GridPoint point)
    {
        bool needsAlpha = horizon.Formulation is { Weighting: true, Prices: null };
        if (
            point.IrrigationFactor is not (>= 0 and < Limits.Magnitude)
            || (
                needsAlpha
                    ? point.Alpha is not (>= 0 and <= 1)
                    : point.Alpha is not null && !horizon.Formulation.Weighting
            )
        )
        {
            throw new ArgumentException(
                $"{point}: give an irrigation factor of zero or more, and an alpha from 0 to 1 exactly when the formulation is Weighting.",
                nameof(point)
            );
        }

        (work.Index, work.Point, work.Rung, work.Retries) = (index, point, 0, 0);
    }

    /// <summary>Moves a lane's case on, until it is answered or is waiting for the next iteration.</summary>
    private void Attend(ICaseBatch batch, int lane, bool isNew)
    {
        Case work = lanes[lane];
        try
        {
            if (!isNew)
            {
                Review(batch, lane, work);
            }
            else if (balance.Supply(work))
            {
                Descend(batch, lane, work);
            }
            else
            {
                GiveUp(batch, work, CaseStatus.Failed);
            }
        }
        catch (SolverException)
        {
            GiveUp(batch, work, CaseStatus.Failed);
        }
    }

    private void Descend(ICaseBatch batch, int lane, Case work)
    {
        if (!Ladder.Descend(work))
        {
            GiveUp(batch, work, CaseStatus.Infeasible);
        }
        else if (horizon.Formulation.Solver == SolverKind.Simd)
        {
            // An open rung is simply tried: an audited schedule proves it, and diverging duals refute it.
            kernel.Load(lane, work, scales.Of(work));
        }
        else if (work.IsProven || Ladder.Holds(work))
        {
            SolveBySlp(batch, work);
        }
        else
        {
            Ladder.GiveUp(work);
            Descend(batch, lane, work);
        }
    }

    private void Review(ICaseBatch batch, int lane, Case work)
    {
        LaneState state = kernel.State(lane);
        state = state == LaneState.Converged && !kernel.ReadSchedule(lane, work, schedule) ? LaneState.Running : state;
        if (state == LaneState.Converged && AnswerFromLane(batch, lane, work))
        {
            return;
        }

        if (!work.IsProven && (DualsRefute(lane, work) || (state != LaneState.Running && !Ladder.Holds(work))))
        {
            Ladder.GiveUp(work);
            Descend(batch, lane, work);
        }
        else if (state != LaneState.Running && ++work.Retries < SimdAttempts)
        {
            kernel.Load(lane, work, scales.Of(work));
        }
        else if (state != LaneState.Running)
        {
            SolveBySlp(batch, work);
        }
    }

    private bool DualsRefute(int lane, Case work)
    {
        kernel.ReadFlowWorth(lane, Ladder.Prices, withEnergy: false);
        waterValues.ToPrices(Ladder.Prices);
        return Ladder.Refutes(work);
    }

    private bool AnswerFromLane(ICaseBatch batch, int lane, Case work)
    {
        Totals totals = dispatch.Complete(schedule, work.Point);
        kernel.ReadFlowWorth(lane, schedule.WaterValue, withEnergy: true);
        waterValues.AddTerms(schedule);
        waterValues.SumDownstream(schedule.WaterValue);
        return Answer(batch, work, totals, SolverKind.Simd, kernel.Iterations(lane));
    }

    private void SolveBySlp(ICaseBatch batch, Case work)
    {
        if (
            slp.Solve(work, schedule) is not int iterations
            || !Answer(batch, work, dispatch.Complete(schedule, work.Point), SolverKind.Slp, iterations)
        )
        {
            GiveUp(batch, work, CaseStatus.Failed);
        }
    }

    /// <summary>The only way to an optimal result. False if the audit rejects the schedule.</summary>
    private bool Answer(ICaseBatch batch, Case work, Totals totals, SolverKind solver, int iterations)
    {
        double violation = audit.Check(work.NaturalM3s, work.Point, work.Rung, schedule, totals);
        if (violation > Audit.Tolerance)
        {
            return false;
        }

        var result = new CaseResult
        {
            Status = CaseStatus.Optimal,
            Rung = work.Rung,
            RungsGivenUp = work.Rung,
            Solver = solver,
            Retries = work.Retries,
            Iterations = iterations,
            Objective = totals.Objective,
            EnergyMw = totals.EnergyMw,
            IrrigationM3s = totals.IrrigationM3s,
            SpillM3s = totals.SpillM3s,
            MarginalMwPerM3s = waterValues.Finish(schedule, work.Point),
            MaxViolation = violation,
        };
        batch.Write(work.Index, result, work.Shortages.AsSpan(0, work.Rung), schedule);
        work.Index = -1;
        return true;
    }

    private static void GiveUp(ICaseBatch batch, Case work, CaseStatus status)
    {
        batch.Write(
            work.Index,
            CaseResult.Unsolved(status, work.Rung) with
            {
                Retries = work.Retries,
            },
            work.Shortages.AsSpan(0, work.Rung),
            null
        );
        work.Index = -1;
    }

    private sealed class Grid(
        IReadOnlyList<double[]> series,
        IReadOnlyList<GridPoint> points,
        Action<int, CaseResult, ReadOnlySpan<Shortage>, Schedule?> take
    ) : ICaseBatch
    {
        public int Count => series.Count * points.Count;

        public GridPoint Read(int index, Span<double> naturalM3s)
        {
            series[index / points.Count].CopyTo(naturalM3s);
            return points[index % points.Count];
        }

        public void Write(int index, in CaseResult result, ReadOnlySpan<Shortage> shortages, Schedule? schedule) =>
            take(index, result, shortages, schedule);
    }
}
