using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer;

/// <summary>
/// Pairs simulated cases with the optimizer's answer. The optimizer must make the rule's withdrawals, end with its
/// storages, and give each minimum outflow as far as the rule did. So the rule's own schedule is one of its choices.
/// </summary>
internal sealed class Foresight : IHeldBatch
{
    /// <summary>
    /// Cases wait until about this many cells do, which keeps the solver's lanes full and the memory small.
    /// </summary>
    private const int WaitingCells = 1 << 19;

    private const int FewestWaiting = 16;
    private const int MostWaiting = 256;

    private readonly WaterBalance ofRule;
    private readonly Horizon horizon;
    private readonly CaseSolver solver;

    /// <summary>Values the rule's schedule by the optimizer's objective, which has no cost of shortfalls.</summary>
    private readonly Dispatch dispatch;

    private readonly Schedule scratch;
    private readonly Pairing[] waiting;

    public Foresight(WaterBalance ofRule, Hardware hardware)
    {
        this.ofRule = ofRule;
        horizon = HeldHorizon(ofRule.Horizon);
        solver = new CaseSolver(horizon, hardware);
        dispatch = new Dispatch(new WaterBalance(horizon), hardware);
        scratch = new Schedule(horizon.Cells);
        waiting = new Pairing[Math.Clamp(WaitingCells / horizon.Cells, FewestWaiting, MostWaiting)];
    }

    public int Count { get; private set; }

    public bool NeedsSchedules => false;

    public void Clear() => Count = 0;

    /// <summary>Takes a simulated case, which the batch gets once it is paired.</summary>
    public void Add(ICaseBatch batch, Case work, in CaseResult result, Schedule schedule)
    {
        Pairing pairing = waiting[Count] ??= new Pairing(horizon.Cells);
        pairing.Index = work.Index;
        pairing.Point = work.Point;
        pairing.Result = result;
        work.NaturalM3s.CopyTo(pairing.NaturalM3s, 0);
        schedule.CopyTo(pairing.Schedule);
        Count++;
        if (Count == waiting.Length)
        {
            Flush(batch);
        }
    }

    /// <summary>Pairs the cases that wait, and writes them. A batch that has been cut short is spared that.</summary>
    public void Flush(ICaseBatch batch)
    {
        bool isCutShort = batch.Count == 0;
        if (isCutShort)
        {
            Clear();
        }

        solver.Solve(this);
        foreach (Pairing pairing in waiting.AsSpan(0, Count))
        {
            batch.Write(pairing.Index, pairing.Result, shortages: [], batch.NeedsSchedules ? pairing.Schedule : null);
        }

        Clear();
    }

    /// <summary>
    /// The rule's withdrawals and their returns go into the flows, as do the losses that it did not suffer.
    /// </summary>
    GridPoint ICaseBatch.Read(int index, Span<double> naturalM3s)
    {
        Pairing pairing = waiting[index];
        naturalM3s.Clear();
        for (int cell = 0; cell < naturalM3s.Length; cell++)
        {
            (int step, int plant) = Math.DivRem(cell, ofRule.Plants);
            double withdrawnM3s = pairing.Schedule.Irrigation[cell];
            double changeM3s =
                naturalM3s[cell] - withdrawnM3s + pairing.Schedule.UnmetEvaporation[cell] / ofRule.Hm3PerM3s[step];
            naturalM3s[cell] = pairing.NaturalM3s[cell] + changeM3s;
            if (ofRule.Downstream[plant] >= 0)
            {
                naturalM3s[cell - plant + ofRule.Downstream[plant]] += changeM3s;
            }

            if (horizon.Plants[plant].HasReturn)
            {
                naturalM3s[ofRule.ReturnCellOf(cell)] += horizon.Plants[plant].ReturnShare * withdrawnM3s;
            }
        }

        return pairing.Point;
    }

    void IHeldBatch.Hold(ReadOnlySpan<Case> cases, WaterBalance balance)
    {
        int lastMonth = horizon.Cells - balance.Plants;
        foreach (Case work in cases)
        {
            Schedule schedule = waiting[work.Index].Schedule;
            HeldLimits limits = work.Held!;
            schedule.Storage.CopyTo(work.FeasibleHm3, 0);
            schedule.Storage.AsSpan(lastMonth).CopyTo(limits.LowHm3.AsSpan(lastMonth));
            schedule.Storage.AsSpan(lastMonth).CopyTo(limits.HighHm3.AsSpan(lastMonth));
            for (int cell = 0; cell < horizon.Cells; cell++)
            {
                limits.MinOutflowM3s[cell] = Math.Min(ofRule.WantedOutflowM3s[cell], schedule.Outflow[cell]);
            }

            balance.TryFillSupply(work);
        }
    }

    void ICaseBatch.Write(int index, in CaseResult result, ReadOnlySpan<Shortage> shortages, Schedule? schedule)
    {
        if (result.Status != CaseStatus.Optimal)
        {
            return;
        }

        // The optimizer finds a local optimum, to its tolerance. Where the rule's schedule is better, that is its
        // answer.
        Pairing pairing = waiting[index];
        pairing.Schedule.CopyTo(scratch);
        double gain = result.Objective - dispatch.Complete(scratch, pairing.Point).Objective;
        pairing.Result = pairing.Result with
        {
            ForesightEnergyMw = gain > 0 ? result.EnergyMw : pairing.Result.EnergyMw,
            ForesightObjective = pairing.Result.Objective + Math.Max(gain, 0),
        };
    }

    /// <summary>The same system with no uses of its own, since each case brings the rule's.</summary>
    private static Horizon HeldHorizon(Horizon ofRule)
    {
        static Plant WithNoUses(Plant plant) =>
            plant with
            {
                IrrigationM3s = Months.All(0),
                LadderM3s = [Months.All(0)],
            };
        ReservoirSystem system = ofRule.System with
        {
            Plants = [.. ofRule.System.Plants.Select(WithNoUses)],
            Costs = [.. ofRule.System.Costs.Where(cost => cost.Quantity != Quantity.DeficitM3s)],
        };
        return new Horizon(system, ofRule.Formulation with { PricedShortages = false }) { Regime = Regime.HeldToRule };
    }

    /// <summary>A simulated case that waits for the optimizer. The object is reused from case to case.</summary>
    private sealed class Pairing(int cells)
    {
        public int Index { get; set; }

        public GridPoint Point { get; set; }

        public CaseResult Result { get; set; }

        public double[] NaturalM3s { get; } = new double[cells];

        public Schedule Schedule { get; } = new(cells);
    }
}
