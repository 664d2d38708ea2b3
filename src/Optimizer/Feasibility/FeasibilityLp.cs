using Google.OrTools.LinearSolver;
using SfPlus.Optimizer.Linear;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>The questions about a rung that GLOP, the linear-programming solver, answers.</summary>
internal static class FeasibilityLp
{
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
            using var lp = new WaterLp(balance, work);
            if (lp.SolveOrRefute())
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
    /// Fills in the least water to add, or if negative to remove, for the rung to hold. It is placed as late and as far
    /// downstream as it can be.
    /// </summary>
    public static void LeastRepair(WaterBalance balance, Case work, double[] repairHm3)
    {
        using var lp = new WaterLp(balance, work);
        var repairs = new (Variable Added, Variable Removed)[balance.Horizon.Cells];
        for (int cell = 0; cell < repairs.Length; cell++)
        {
            double gain = -WaterNetwork.RepairCost(balance, cell);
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

        foreach ((int cell, (Variable added, Variable removed)) in repairs.Index())
        {
            repairHm3[cell] = added.SolutionValue() - removed.SolutionValue();
        }
    }
}
