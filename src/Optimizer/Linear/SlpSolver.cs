using Google.OrTools.LinearSolver;
using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.SlpSettings;

namespace SfPlus.Optimizer.Linear;

/// <summary>
/// Successive linear programming (SLP) with a trust radius for each decision. Every iterate is feasible, because the
/// constraints that can fail are linear, and a step is kept only if the true objective rises.
/// </summary>
internal sealed class SlpSolver(WaterBalance balance, Gains[] gains, Scales scales, Dispatch dispatch)
{
    private readonly Horizon horizon = balance.Horizon;

    /// <summary>
    /// Solves a feasible rung into the schedule. Returns the number of LPs, or null if it did not converge.
    /// </summary>
    public int? Solve(Case work, Schedule schedule)
    {
        Scale scale = scales.Of(work);
        int? iterations = Solve(work, scale, schedule);
        if (iterations is null && scale.Resolution < scale.Objective)
        {
            // An optimum whose ties are left unbroken is better than none.
            return Solve(work, scale with { Resolution = scale.Objective }, schedule);
        }

        return iterations;
    }

    private int? Solve(Case work, Scale scale, Schedule schedule)
    {
        using var lp = new WaterLp(balance, work);

        // The first iterate is the feasible schedule with the fullest lakes.
        foreach (Variable storage in lp.Storage)
        {
            lp.Objective.SetCoefficient(storage, 1);
        }

        if (!lp.TrySolveEitherWay())
        {
            return null;
        }

        ReadSchedule(lp, work, schedule);
        return Improve(lp, work, scale, schedule);
    }

    private int? Improve(WaterLp lp, Case work, Scale scale, Schedule schedule)
    {
        var trial = new Schedule(horizon.Cells);
        var region = new TrustRegion(lp, schedule, trial);
        var model = new LinearModel(lp, balance, gains, dispatch, work.Point, scale);
        lp.KeepBasis();

        double merit = CompleteAndRate(schedule, work.Point, scale);
        double meritAtRestart = double.NegativeInfinity;
        for (int iteration = 1; iteration <= MaxIterations; iteration++)
        {
            region.Confine();
            double modelValue = model.Linearize(schedule);
            if (!lp.TrySolve())
            {
                region.Shrink(ShrinkAfterLpFailure);
                continue;
            }

            double predictedGain = lp.Objective.Value() - modelValue;
            double tolerance = Math.Max(Tolerance(iteration, merit, scale), LpRoundingShare * Math.Abs(modelValue));
            if (predictedGain <= tolerance)
            {
                if (merit - meritAtRestart <= MaxGainAfterRestart * tolerance)
                {
                    ReadWaterValues(lp, scale, schedule);
                    return iteration;
                }

                // Small radii predict little wherever they are. Only a restart that finds nothing shows an optimum.
                meritAtRestart = merit;
                region.Restart();
                continue;
            }

            ReadSchedule(lp, work, trial);
            double trueGain = CompleteAndRate(trial, work.Point, scale) - merit;
            region.Adapt(gainRatio: trueGain / predictedGain);
            if (trueGain > 0)
            {
                ReadSchedule(lp, work, schedule);
                merit = CompleteAndRate(schedule, work.Point, scale);
            }
        }

        return null;
    }

    /// <summary>
    /// Completes a schedule and returns its merit: the objective with the tie-break on energy, summed over the months
    /// and in the LP's unit of about a MW.
    /// </summary>
    private double CompleteAndRate(Schedule schedule, GridPoint point, Scale scale)
    {
        CaseResult figures = dispatch.Complete(schedule, point);
        double tieBreakPerMw = scale.EnergyWeight - horizon.Weights(point).Energy;
        return (figures.Objective + tieBreakPerMw * figures.EnergyMw) * horizon.Steps / scale.LpUnit;
    }

    private double Tolerance(int iteration, double merit, Scale scale)
    {
        int easing = Math.Clamp((iteration - EasingStart) / EasingInterval, 1, MaxEasing);
        double typicalMerit = scale.Resolution * horizon.Steps / scale.LpUnit;
        return GainTolerance * easing * Math.Max(scale.PenaltyShare * Math.Abs(merit), typicalMerit);
    }

    /// <summary>Reads the LP's answer, and clips what GLOP's own tolerances let past the bounds.</summary>
    private void ReadSchedule(WaterLp lp, Case work, Schedule schedule)
    {
        double[] minOutflowM3s = balance.MinOutflowM3s[work.Rung];
        for (int cell = 0; cell < horizon.Cells; cell++)
        {
            double storage = lp.Storage[cell].SolutionValue();
            double outflow = lp.Outflow[cell].SolutionValue();
            double demand = work.Point.IrrigationFactor * balance.DemandM3s[cell];
            schedule.Storage[cell] = Math.Clamp(storage, horizon.LowHm3[cell], horizon.HighHm3[cell]);
            schedule.Outflow[cell] = Math.Clamp(outflow, minOutflowM3s[cell], balance.MaxOutflowM3s[cell]);
            schedule.Irrigation[cell] = lp.Withdrawal[cell] is Variable withdrawal
                ? Math.Clamp(withdrawal.SolutionValue(), 0, demand)
                : demand;
        }
    }

    /// <summary>The dual of a cell's balance is its water value, per hm³ and in the LP's unit.</summary>
    private void ReadWaterValues(WaterLp lp, Scale scale, Schedule schedule)
    {
        for (int cell = 0; cell < horizon.Cells; cell++)
        {
            double hm3PerM3s = balance.Hm3PerM3s[cell / balance.Plants];
            schedule.WaterValue[cell] = lp.Balance[cell].DualValue() * hm3PerM3s * scale.LpUnit;
        }
    }
}
