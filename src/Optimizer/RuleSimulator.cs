using System.Runtime.InteropServices;
using SfPlus.Optimizer.Auditing;
using SfPlus.Optimizer.Operating;
using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer;

/// <summary>
/// Operates a system month by month under a rule that sees only the present and the past, and audits each schedule. An
/// answer depends on its case alone. An instance serves one thread.
/// </summary>
public sealed class RuleSimulator
{
    private readonly Horizon horizon;
    private readonly OperatingRule rule;
    private readonly IPolicy policy;
    private readonly SimulatedGroup group;
    private readonly Dispatch dispatch;
    private readonly Audit audit;
    private readonly Foresight? foresight;

    /// <summary>
    /// The lanes share a learned rule's weights, so cases wait here for others of the same grid point.
    /// </summary>
    private readonly List<Case>[] waiting;

    private readonly Stack<Case> spareCases = new();

    /// <summary>The schedule of the case that is being answered. The next case overwrites it.</summary>
    private readonly Schedule schedule;

    /// <summary>Prepares a system for operation under a rule.</summary>
    /// <param name="system">The system.</param>
    /// <param name="formulation">
    /// The horizon, the initial storages and the transfer. Under a rule, shortages are always priced and the final
    /// storage is free. Its solver is the one that has foresight.
    /// </param>
    /// <param name="rule">The rule.</param>
    /// <param name="withForesight">Whether each case is also solved with foresight, for comparison.</param>
    /// <param name="past">A record that ends just before the horizon, which a learned rule then remembers.</param>
    /// <exception cref="InputException">The formulation or the rule does not suit the system.</exception>
    public RuleSimulator(
        ReservoirSystem system,
        Formulation formulation,
        OperatingRule rule,
        bool withForesight = false,
        InflowRecord? past = null
    )
        : this(OperatingRule.HorizonOf(system, formulation), rule, Hardware.Fastest, withForesight, past) { }

    internal RuleSimulator(
        Horizon horizon,
        OperatingRule rule,
        Hardware hardware,
        bool withForesight = false,
        InflowRecord? past = null
    )
    {
        this.horizon = horizon;
        this.rule = rule;
        var balance = new WaterBalance(horizon);
        var tape = new Tape(horizon.Steps);
        policy = rule.PolicyOn(tape, horizon, LatestFlows(past));
        group = new SimulatedGroup(tape, balance, policy, hardware);
        dispatch = new Dispatch(balance, hardware);
        audit = new Audit(horizon, hardware);
        foresight = withForesight ? new Foresight(balance, hardware) : null;
        waiting = [.. Enumerable.Range(0, Math.Max(1, rule.Points.Count)).Select(_ => new List<Case>())];
        schedule = new Schedule(horizon.Cells);

        // Water values come from the optimizer's prices, and a rule has none.
        Array.Fill(schedule.WaterValue, double.NaN);
    }

    /// <summary>Simulates one case.</summary>
    /// <param name="naturalM3s">The natural flows, by month and then by plant.</param>
    /// <param name="point">
    /// The irrigation factor and the shortage cost. A learned rule must have been trained there.
    /// </param>
    public Solution Simulate(ReadOnlySpan<double> naturalM3s, GridPoint point) =>
        GridBatch.SolutionOf(horizon, naturalM3s, point, Simulate);

    /// <summary>
    /// Simulates each series at each grid point, and returns the results by series and then by point.
    /// </summary>
    public CaseResult[] Simulate(IReadOnlyList<double[]> naturalM3s, IReadOnlyList<GridPoint> points) =>
        GridBatch.ResultsOf(horizon, naturalM3s, points, Simulate);

    /// <summary>Simulates every case of a batch, in groups that fill the lanes.</summary>
    public void Simulate(ICaseBatch batch)
    {
        // An earlier batch that threw may have left cases behind.
        Array.ForEach(waiting, cases => cases.Clear());
        foresight?.Clear();

        for (int index = 0; index < batch.Count; index++)
        {
            Case work = spareCases.TryPop(out Case? spare) ? spare : new Case(horizon);
            GridPoint point = batch.Read(index, work.NaturalM3s);
            horizon.RequireSuitable(point);
            work.Begin(index, point);

            int place = rule.PlaceOf(point);
            waiting[place].Add(work);
            if (waiting[place].Count == group.Lanes)
            {
                SimulateWaiting(batch, place);
            }
        }

        for (int place = 0; place < waiting.Length; place++)
        {
            SimulateWaiting(batch, place);
        }

        foresight?.Flush(batch);
    }

    private double[] LatestFlows(InflowRecord? past)
    {
        if (past is null)
        {
            return [];
        }

        YearMonth next = past.Last.Plus(1);
        if (next.Month - 1 != horizon.Calendar[0])
        {
            throw new InputException(
                $"The past flows end in {past.Last}, so a horizon that follows them begins in "
                    + $"{Months.Name(next.Month - 1)}. Start it then."
            )
            {
                Settings = [Setting.StartMonth],
            };
        }

        int months = Math.Min(past.Length, OperatingSettings.RememberedMonths);
        return past.Window(next.Plus(-months), months).ToArray();
    }

    private void SimulateWaiting(ICaseBatch batch, int place)
    {
        ReadOnlySpan<Case> cases = CollectionsMarshal.AsSpan(waiting[place]);
        if (cases.IsEmpty)
        {
            return;
        }

        rule.Choose(policy, place);
        group.Run(cases, dispatch);
        dispatch.Complete(cases);
        audit.Check(cases, dispatch);
        for (int lane = 0; lane < cases.Length; lane++)
        {
            Answer(batch, lane, cases[lane]);
            spareCases.Push(cases[lane]);
        }

        waiting[place].Clear();
    }

    private void Answer(ICaseBatch batch, int lane, Case work)
    {
        CaseResult result = dispatch.Figures(lane) with
        {
            Status = CaseStatus.Simulated,
            BreachHm3 = group.BreachHm3(lane),
            FinalStoragePct = group.FinalStoragePct(lane),
        };
        result.MaxViolation = audit.Violation(lane, work.Point, result);
        if (result.MaxViolation > AuditSettings.Tolerance)
        {
            batch.Write(
                work.Index,
                CaseResult.Unsolved(CaseStatus.Failed, rungsGivenUp: 0),
                shortages: [],
                schedule: null
            );
            return;
        }

        // The optimizer may not breach a limit, so a schedule that did is none of its choices.
        bool isPaired = foresight is not null && result.BreachHm3 == 0;
        if (isPaired || batch.NeedsSchedules)
        {
            dispatch.Schedules.Take(dispatch.Machine, lane, schedule);
            work.UnmetEvaporationHm3.CopyTo(schedule.UnmetEvaporation, 0);
        }

        if (isPaired)
        {
            foresight!.Add(batch, work, result, schedule);
        }
        else
        {
            batch.Write(work.Index, result, shortages: [], batch.NeedsSchedules ? schedule : null);
        }
    }
}
