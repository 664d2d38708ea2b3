using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Problem;

/// <summary>Completes the schedules of a solver or a rule by their <see cref="Valuation"/>, one in each lane.</summary>
internal sealed class Dispatch
{
    private readonly Horizon horizon;
    private readonly Valuation valuation;

    /// <summary>This is 1 where a plan decides which plants stand still, and 0 where their levels do.</summary>
    private readonly Variable hasPlan;

    /// <summary>By plant that has a power pool, 1 where the plan has it idle and 0 where it has it run.</summary>
    private readonly Dictionary<int, Variable> plannedIdle;

    private readonly Sweep sweep;

    public Dispatch(WaterBalance balance, Hardware hardware)
    {
        horizon = balance.Horizon;
        var tape = new Tape(horizon.Steps);
        Schedules = new ScheduleLanes(tape, balance.Plants);
        hasPlan = tape.Shared();
        plannedIdle = horizon
            .PlantsWhere(plant => plant.HasPowerPool)
            .ToDictionary(plant => plant, _ => tape.Monthly());
        valuation = new Valuation(tape, balance, IdleShare);
        Real[] initialHm3 = Array.ConvertAll(balance.InitialHm3, volumeHm3 => (Real)volumeHm3);
        sweep = tape.RecordForward("Dispatch", () => valuation.Begin(initialHm3), CompleteMonth, valuation.End);
        Machine = new Machine(tape, hardware);
    }

    public ScheduleLanes Schedules { get; }

    public Machine Machine { get; }

    /// <summary>Takes the volumes, outflows and withdrawals of all the lanes of a solver's machine.</summary>
    public void TakeFrom(Machine solver, Variable[] storage, Variable[] outflow, Variable[] irrigation)
    {
        Machine.CopyFrom(solver, storage, Schedules.Storage);
        Machine.CopyFrom(solver, outflow, Schedules.Outflow);
        Machine.CopyFrom(solver, irrigation, Schedules.Irrigation);
    }

    /// <summary>Completes the schedules that the lanes hold, which are those of these cases.</summary>
    public void Complete(ReadOnlySpan<Case> cases)
    {
        for (int lane = 0; lane < cases.Length; lane++)
        {
            Load(lane, cases[lane].Point, plan: null);
        }

        Machine.Run(sweep);
    }

    /// <summary>Completes a single schedule, in the first lane, and returns its <see cref="Figures"/>.</summary>
    /// <param name="schedule">Its volumes, outflows and withdrawals are given.</param>
    /// <param name="point">The case's grid point.</param>
    /// <param name="plan">If given, this says which plants stand still, whatever their levels.</param>
    public CaseResult Complete(Schedule schedule, GridPoint point, PoolPlan? plan = null)
    {
        Schedules.PutWater(Machine, schedule);
        Load(lane: 0, point, plan);
        Machine.Run(sweep);
        Schedules.Take(Machine, lane: 0, schedule);
        return Figures(lane: 0);
    }

    /// <summary>Returns a result with the figures of a lane's completed schedule.</summary>
    public CaseResult Figures(int lane) => valuation.Figures(Machine, lane);

    private void Load(int lane, GridPoint point, PoolPlan? plan)
    {
        valuation.Load(Machine, lane, point);
        Machine[hasPlan, lane] = plan is null ? 0 : 1;
        if (plan is not null)
        {
            LoadPlan(lane, plan);
        }
    }

    private void LoadPlan(int lane, PoolPlan plan)
    {
        foreach ((int plant, Variable idle) in plannedIdle)
        {
            for (int step = 0; step < horizon.Steps; step++)
            {
                Machine[idle, lane, step] = plan.IsIdle[step * horizon.Plants.Length + plant] ? 1 : 0;
            }
        }
    }

    private Real IdleShare(int plant, Real meanLevelM)
    {
        Real isBelowPool = Real.IfLess(meanLevelM, horizon.Plants[plant].MinPowerLevelM - Plant.LevelRoundingM, 1, 0);
        return Real.IfLess(0, hasPlan.Value, plannedIdle[plant].Value, isBelowPool);
    }

    private void CompleteMonth()
    {
        CompletedCell[] cells = valuation.AddMonth(
            Variable.ValuesOf(Schedules.Storage),
            Variable.ValuesOf(Schedules.Outflow),
            Variable.ValuesOf(Schedules.Irrigation)
        );
        foreach ((int plant, CompletedCell cell) in cells.Index())
        {
            Schedules.Turbined[plant].Value = cell.Powerhouse.TurbinedM3s;
            Schedules.Energy[plant].Value = cell.Powerhouse.EnergyMw;
            Schedules.FlowShort[plant].Value = cell.FlowShortM3s;
            Schedules.IrrigationShort[plant].Value = cell.IrrigationShortM3s;
        }
    }
}
