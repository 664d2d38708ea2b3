using Google.OrTools.LinearSolver;
using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.SlpSettings;

namespace SfPlus.Optimizer.Linear;

/// <summary>
/// Successive linear programming (SLP) with a trust radius for each decision. Every iterate is feasible, because the
/// constraints that can fail are linear or corrected for, and a step is kept only if the true objective rises.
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

        var curves = new CurvedRows(lp, balance);

        // The first iterate is the feasible schedule with the fullest lakes.
        foreach (Variable storage in lp.Storage)
        {
            lp.Objective.SetCoefficient(storage, 1);
        }

        if (!(balance.IsLinear ? lp.TrySolveEitherWay() : TrySolveNear(lp, curves, work.FeasibleHm3)))
        {
            return null;
        }

        ReadSchedule(lp, work, schedule);
        lp.FreeStorage();
        return Improve(lp, curves, work, scale, schedule);
    }

    /// <summary>Tangents hold only near the schedule that showed the rung to be feasible.</summary>
    private static bool TrySolveNear(WaterLp lp, CurvedRows curves, double[] feasibleHm3)
    {
        bool TryWithin(double radiusShare)
        {
            curves.Linearize(feasibleHm3);
            lp.ConfineStorage(feasibleHm3, radiusShare);
            return lp.TrySolveEitherWay() && curves.TryCorrect();
        }

        lp.KeepBasis();
        return TryWithin(FirstRadiusShare) || TryWithin(FirstRadiusShare * FirstRadiusShare);
    }

    private int? Improve(WaterLp lp, CurvedRows curves, Case work, Scale scale, Schedule schedule)
    {
        var trial = new Schedule(horizon.Cells);
        var region = new TrustRegion(lp, schedule, trial);
        var model = new LinearModel(lp, curves, balance, gains, work, scale);
        lp.KeepBasis();

        double merit = CompleteAndRate(schedule, work, scale);
        double meritAtRestart = double.NegativeInfinity;
        for (int iteration = 1; iteration <= MaxIterations; iteration++)
        {
            region.Confine();
            curves.Linearize(schedule.Storage);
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

            if (!curves.TryCorrect())
            {
                region.Shrink(ShrinkAfterLoss);
                continue;
            }

            ReadSchedule(lp, work, trial);
            double trueGain = CompleteAndRate(trial, work, scale) - merit;
            region.Adapt(gainRatio: trueGain / predictedGain);
            if (trueGain > 0)
            {
                ReadSchedule(lp, work, schedule);
                merit = CompleteAndRate(schedule, work, scale);
            }
        }

        return null;
    }

    /// <summary>
    /// Completes a schedule and returns its merit: the objective under the case's plan, with the tie-break on energy,
    /// summed over the months and in the LP's unit of about a MW.
    /// </summary>
    private double CompleteAndRate(Schedule schedule, Case work, Scale scale)
    {
        CaseResult figures = dispatch.Complete(schedule, work.Point, work.Plan);
        double tieBreakPerMw = scale.EnergyWeight - horizon.Weights(work.Point).Energy;
        double heldLevels = scale.PerMw * (work.Plan?.MeanCostMw(schedule.Storage) ?? 0);
        return (figures.Objective + tieBreakPerMw * figures.EnergyMw - heldLevels) * horizon.Steps / scale.LpUnit;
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
        double[] minOutflowM3s = balance.MinOutflowM3sOf(work);
        lp.ReadStorage(schedule.Storage);
        for (int cell = 0; cell < horizon.Cells; cell++)
        {
            double outflow = lp.Outflow[cell].SolutionValue();
            double demand = work.Point.IrrigationFactor * balance.DemandM3s[cell];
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
