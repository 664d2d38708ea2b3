using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Auditing;

/// <summary>
/// Checks schedules against the program as docs/model.md states it, one in each lane. It starts from the natural flows
/// and the plants' own figures, evaluates every curve in full, and uses none of the solvers' tables or formulas, so
/// that a slip or an assumption in their algebra cannot also be here.
/// </summary>
internal sealed class Audit
{
    private readonly Horizon horizon;
    private readonly AuditInputs inputs;
    private readonly AuditOfPlant[] plants;
    private readonly AuditOfFigures figures;
    private readonly Totals totals;

    /// <summary>The largest violation of a constraint.</summary>
    private readonly Variable worst;

    /// <summary>
    /// The sum of all inputs and imbalances. Taking the larger of two numbers can skip NaN, but a sum cannot.
    /// </summary>
    private readonly Variable sumOfAll;

    private readonly Sweep sweep;
    private readonly Machine machine;

    /// <summary>Whether any lane's unmet evaporation may be other than zero, which is seldom.</summary>
    private bool holdsUnmetEvaporation;

    public Audit(Horizon horizon, Hardware hardware)
    {
        this.horizon = horizon;
        var tape = new Tape(horizon.Steps);
        inputs = new AuditInputs(tape, horizon.Plants.Length);
        totals = new Totals(tape);
        worst = totals.Add();
        sumOfAll = totals.Add();
        plants =
        [
            .. Enumerable
                .Range(0, horizon.Plants.Length)
                .Select(plant => new AuditOfPlant(tape, horizon, inputs, plant)),
        ];
        figures = new AuditOfFigures(horizon, totals);
        sweep = tape.RecordForward("Audit", BeginSweep, CheckMonth);
        machine = new Machine(tape, hardware);
    }

    /// <summary>Checks the schedules that a dispatch has just completed, which are those of these cases.</summary>
    public void Check(ReadOnlySpan<Case> cases, Dispatch dispatch)
    {
        machine.CopyFrom(dispatch.Machine, dispatch.Schedules.All, inputs.Schedules.All);
        machine.Put(inputs.NaturalM3s, cases, work => work.NaturalM3s);
        bool hasUnmetEvaporation = false;
        for (int lane = 0; lane < cases.Length; lane++)
        {
            machine[inputs.IrrigationFactor, lane] = cases[lane].Point.IrrigationFactor;
            machine[inputs.Rung, lane] = cases[lane].Rung;
            hasUnmetEvaporation |= cases[lane].HasUnmetEvaporation;
        }

        if (hasUnmetEvaporation || holdsUnmetEvaporation)
        {
            machine.Put(inputs.UnmetEvaporationHm3, cases, work => work.UnmetEvaporationHm3);
            holdsUnmetEvaporation = hasUnmetEvaporation;
        }

        machine.Run(sweep);
    }

    /// <summary>
    /// Checks a single schedule on the claimed rung, in the first lane, and returns its <see cref="Violation"/>.
    /// </summary>
    public double Check(double[] naturalM3s, GridPoint point, Schedule schedule, in CaseResult claimed)
    {
        inputs.Schedules.Put(machine, schedule);
        machine.Put(inputs.NaturalM3s, [naturalM3s]);
        machine.Put(inputs.UnmetEvaporationHm3, [schedule.UnmetEvaporation]);
        holdsUnmetEvaporation = true;
        machine[inputs.IrrigationFactor, lane: 0] = point.IrrigationFactor;
        machine[inputs.Rung, lane: 0] = claimed.Rung;
        machine.Run(sweep);
        return Violation(lane: 0, point, claimed);
    }

    /// <summary>
    /// Returns the largest violation of a constraint in a lane that was just checked, or error in a claimed figure. It
    /// is infinite if anything is not a number.
    /// </summary>
    public double Violation(int lane, GridPoint point, in CaseResult claimed)
    {
        double violation = Math.Max(machine[worst, lane], figures.LargestError(machine, lane, point, claimed));
        return double.IsFinite(violation + machine[sumOfAll, lane]) ? violation : double.PositiveInfinity;
    }

    private void BeginSweep()
    {
        totals.Reset();
        Array.ForEach(plants, plant => plant.BeginSweep());
    }

    private void CheckMonth()
    {
        // This is what the plants above add to each plant's natural flow.
        Real[] fromAboveM3s = Real.Zeros(plants.Length);
        var measured = new MeasuredMonth[plants.Length];
        foreach ((int index, Plant plant) in horizon.Plants.Index())
        {
            measured[index] = plants[index]
                .Check(fromAboveM3s[index], violation => worst.Value = Real.Max(worst.Value, violation));
            sumOfAll.Value += Real.Sum(inputs.Of(index).Select(variable => variable.Value));
            sumOfAll.Value += measured[index].ImbalanceHm3;
            if (plant.Downstream >= 0)
            {
                // The plant below receives this outflow in place of this plant's natural flow.
                fromAboveM3s[plant.Downstream] += measured[index].OutflowM3s - inputs.NaturalM3s[index].Value;
            }

            if (plant.ReturnShare > 0)
            {
                fromAboveM3s[plant.ReturnsTo] += plant.ReturnShare * measured[index].IrrigationM3s;
            }
        }

        figures.AddMonth(measured);
    }
}
