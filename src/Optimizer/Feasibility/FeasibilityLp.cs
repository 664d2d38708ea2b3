using Google.OrTools.LinearSolver;
using SfPlus.Optimizer.Linear;
using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.FeasibilitySettings;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>The questions about a rung that GLOP, the linear-programming solver, answers.</summary>
internal static class FeasibilityLp
{
    /// <summary>Tells whether the case's rung is feasible.</summary>
    public static bool Holds(WaterBalance balance, Case work)
    {
        using var lp = new WaterLp(balance, work);
        return lp.SolveOrRefute();
    }

    /// <summary>
    /// Finds the first feasible rung by LPs alone, or -1 if there is none. It is the slow reference that the tests and
    /// the benchmarks hold <see cref="Ladder"/> to.
    /// </summary>
    public static int FirstFeasibleRung(WaterBalance balance, ReadOnlySpan<double> naturalM3s, GridPoint point)
    {
        var work = new Case(balance.Horizon) { Point = point };
        naturalM3s.CopyTo(work.NaturalM3s);
        if (!balance.TryFillSupply(work))
        {
            throw new ArgumentException("Give finite flows.", nameof(naturalM3s));
        }

        for (int rung = 0; rung < balance.Horizon.RungCount; rung++)
        {
            work.Rung = rung;
            if (Holds(balance, work))
            {
                return rung;
            }
        }

        return -1;
    }

    /// <summary>
    /// Finds the largest share, up to 1, of the rung's minimum flows that can be held. It is null if the case is
    /// infeasible even with no minimum flows.
    /// </summary>
    public static double? LargestShare(WaterBalance balance, Case work)
    {
        using var lp = new WaterLp(balance, work);
        Variable share = lp.AddVariable(low: 0, high: 1, gain: 1);
        foreach ((int cell, Variable outflow) in lp.Outflow.Index())
        {
            // The row outflow − share × minimum ≥ 0 takes the place of the outflow's lower bound.
            outflow.SetLb(0);
            Constraint row = lp.AddRow(low: 0, high: double.PositiveInfinity);
            row.SetCoefficient(outflow, 1);
            row.SetCoefficient(share, -balance.MinOutflowM3s[work.Rung][cell]);
        }

        return lp.SolveOrRefute() ? share.SolutionValue() : null;
    }

    /// <summary>
    /// Finds the least water to add or take away for the rung to hold, placed as late and as far downstream as it can
    /// be.
    /// </summary>
    public static Shortage Explain(WaterBalance balance, Case work)
    {
        using var lp = new WaterLp(balance, work);
        var repairs = new (Variable Added, Variable Removed)[balance.Horizon.Cells];
        for (int cell = 0; cell < repairs.Length; cell++)
        {
            (int step, int plant) = Math.DivRem(cell, balance.Plants);
            int earliness = balance.Horizon.Steps - step + balance.Plants - plant;
            double gain = -1 - EarlyRepairSurcharge * earliness;
            Variable added = lp.AddVariable(low: 0, high: double.PositiveInfinity, gain);
            Variable removed = lp.AddVariable(low: 0, high: double.PositiveInfinity, gain);
            lp.Balance[cell].SetCoefficient(added, -1);
            lp.Balance[cell].SetCoefficient(removed, 1);
            repairs[cell] = (added, removed);
        }

        if (!lp.SolveOrRefute())
        {
            // With repairs in every cell the LP is always feasible, so GLOP is wrong.
            throw new SolverException();
        }

        double[] lackHm3 = [.. repairs.Select(repair => repair.Added.SolutionValue() - repair.Removed.SolutionValue())];
        int firstCell = Math.Max(0, Array.FindIndex(lackHm3, lack => Math.Abs(lack) > NegligibleHm3));
        return new Shortage(
            Plant: firstCell % balance.Plants,
            Step: firstCell / balance.Plants + 1,
            FirstHm3: lackHm3[firstCell],
            TotalHm3: lackHm3.Sum(Math.Abs)
        );
    }
}
