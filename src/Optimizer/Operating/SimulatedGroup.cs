using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Operating;

/// <summary>Runs a <see cref="Simulation"/> on a group of cases, and hands their schedules to the dispatch.</summary>
internal sealed class SimulatedGroup
{
    private readonly WaterBalance balance;
    private readonly Simulation simulation;
    private readonly Variable[] outflowM3s;
    private readonly Variable[] irrigationM3s;
    private readonly Variable[] lackingHm3;
    private readonly Totals totals;
    private readonly Variable allLackingHm3;
    private readonly Variable breachHm3;
    private readonly Sweep sweep;
    private readonly Machine machine;
    private readonly double[] lackingOfLaneHm3;

    public SimulatedGroup(Tape tape, WaterBalance balance, IPolicy policy, Hardware hardware)
    {
        this.balance = balance;
        simulation = new Simulation(tape, balance, policy);
        outflowM3s = tape.Monthly(balance.Plants);
        irrigationM3s = tape.Monthly(balance.Plants);
        lackingHm3 = tape.Monthly(balance.Plants);
        totals = new Totals(tape);
        allLackingHm3 = totals.Add();
        breachHm3 = totals.Add();
        sweep = tape.RecordForward("Simulate", BeginSweep, SimulateMonth);
        machine = new Machine(tape, hardware);
        lackingOfLaneHm3 = new double[balance.Horizon.Cells];
    }

    public int Lanes => machine.Lanes;

    /// <summary>Operates each case in its lane, and tells it of any losses that did not take place.</summary>
    public void Run(ReadOnlySpan<Case> cases, Dispatch dispatch)
    {
        machine.Put(simulation.NaturalM3s, cases, work => work.NaturalM3s);
        for (int lane = 0; lane < machine.Lanes; lane++)
        {
            simulation.Load(machine, lane, cases.InLane(lane).Point, balance.InitialHm3);
        }

        machine.Run(sweep);
        dispatch.TakeFrom(machine, simulation.StorageHm3, outflowM3s, irrigationM3s);
        for (int lane = 0; lane < cases.Length; lane++)
        {
            if (machine[allLackingHm3, lane] > 0)
            {
                machine.Take(lackingHm3, lane, lackingOfLaneHm3);
                cases[lane].Forgive(lackingOfLaneHm3);
            }
        }
    }

    public double BreachHm3(int lane) => machine[breachHm3, lane];

    /// <summary>
    /// What is left in all of a lane's lakes, in percent of their useful volume. NaN if there are none.
    /// </summary>
    public double FinalStoragePct(int lane)
    {
        double storedHm3 = 0;
        double usefulHm3 = 0;
        for (int index = 0; index < balance.Plants; index++)
        {
            Plant plant = balance.Horizon.Plants[index];
            storedHm3 += machine[simulation.StorageHm3[index], lane, balance.Horizon.Steps - 1] - plant.MinVolumeHm3;
            usefulHm3 += plant.UsefulVolumeHm3;
        }

        return 100 * storedHm3 / usefulHm3;
    }

    private void BeginSweep()
    {
        totals.Reset();
        simulation.BeginSweep();
    }

    private void SimulateMonth()
    {
        OperatedMonth month = simulation.Advance();
        Variable.SetAll(outflowM3s, month.OutflowM3s);
        Variable.SetAll(irrigationM3s, month.IrrigationM3s);
        Variable.SetAll(lackingHm3, month.LackingHm3);
        allLackingHm3.Value += Real.Sum(month.LackingHm3);
        breachHm3.Value += Real.Sum(month.BreachHm3);
    }
}
