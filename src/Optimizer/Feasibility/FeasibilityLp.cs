using Google.OrTools.LinearSolver;
using SfPlus.Optimizer.Linear;
using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.FeasibilitySettings;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>The questions about a rung that GLOP, the linear-programming solver, answers.</summary>
internal static class FeasibilityLp
{
    /// <summary>
    /// Finds the first feasible rung by LPs alone, or -1 if there is none. It is the slow reference that the tests and
    /// the benchmarks hold <see cref="Ladder"/> to. Where the balance is not linear, it searches from full lakes.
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
            if (IsFeasible(balance, work))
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
    /// downstream as it can be. Unless the balance is linear, the search starts from the closing volumes, and leaves
    /// those that it found in them.
    /// </summary>
    public static void LeastRepair(WaterBalance balance, Case work, double[] closingHm3, double[] repairHm3)
    {
        using var lp = new WaterLp(balance, work);
        var curves = new CurvedRows(lp, balance);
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

        // What an outlet cannot pass counts as water removed, though it is let through.
        List<(int Cell, Variable Hm3)> excesses = [];
        foreach ((int cell, Constraint row) in curves.Outlets)
        {
            Variable excess = lp.AddVariable(
                low: 0,
                high: double.PositiveInfinity,
                -WaterNetwork.RepairCost(balance, cell)
            );
            row.SetCoefficient(excess, -1 / balance.Hm3PerM3s[cell / balance.Plants]);
            excesses.Add((cell, excess));
        }

        if (!SolveOrRefute(lp, curves, closingHm3))
        {
            // With repairs in every cell the LP is always feasible, so GLOP is wrong.
            throw new SolverException();
        }

        foreach ((int cell, (Variable added, Variable removed)) in repairs.Index())
        {
            repairHm3[cell] = added.SolutionValue() - removed.SolutionValue();
        }

        foreach ((int cell, Variable excess) in excesses.Where(each => each.Hm3.SolutionValue() > NegligibleHm3))
        {
            repairHm3[cell] = -Math.Abs(repairHm3[cell]) - excess.SolutionValue();
        }
    }

    private static bool IsFeasible(WaterBalance balance, Case work)
    {
        if (balance.IsLinear)
        {
            using var lp = new WaterLp(balance, work);
            return lp.SolveOrRefute();
        }

        double[] repairHm3 = new double[balance.Horizon.Cells];
        LeastRepair(balance, work, [.. balance.Horizon.HighHm3], repairHm3);
        return Repair.ShortageOf(repairHm3, balance.Plants).TotalHm3 == 0;
    }

    /// <summary>
    /// Solves the LP on the tangents of some volumes, and again on those of each answer until they agree with the
    /// curves. Ever shorter steps keep it from going round in circles.
    /// </summary>
    private static bool SolveOrRefute(WaterLp lp, CurvedRows curves, double[] closingHm3)
    {
        double before = double.NaN;
        for (int round = 0; ; round++)
        {
            curves.Linearize(closingHm3);
            if (round >= FreeLpRounds)
            {
                lp.ConfineStorage(closingHm3, radiusShare: Math.ScaleB(1, FreeLpRounds - round - 1));
            }

            if (!lp.SolveOrRefute())
            {
                return false;
            }

            lp.ReadStorage(closingHm3);
            double value = lp.Objective.Value();
            bool isSettled = Math.Abs(value - before) < SettledLpShare * Math.Abs(value);
            if (isSettled || curves.AreMetBy(closingHm3) || round == MaxLpRounds)
            {
                return true;
            }

            before = value;
            lp.KeepBasis();
        }
    }
}
