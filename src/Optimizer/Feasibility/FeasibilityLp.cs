using Google.OrTools.LinearSolver;
using SfPlus.Optimizer.Linear;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>The questions about a rung that GLOP answers.</summary>
internal static class FeasibilityLp
{
    public static bool Holds(WaterBalance balance, Case work)
    {
        using var lp = new WaterLp(balance, work);
        return lp.SolveOrRefute();
    }

    /// <summary>The largest share, up to 1, of the rung's minimum flows that can be held; null if not even none can.</summary>
    public static double? LargestShare(WaterBalance balance, Case work)
    {
        using var lp = new WaterLp(balance, work);
        Variable share = lp.AddVariable(0, 1, gain: 1);
        foreach ((int cell, Variable outflow) in lp.Outflow.Index())
        {
            outflow.SetLb(0);
            Constraint held = lp.AddRow(0, double.PositiveInfinity);
            held.SetCoefficient(outflow, 1);
            held.SetCoefficient(share, -balance.MinOutflowM3s[work.Rung][cell]);
        }

        return lp.SolveOrRefute() ? share.SolutionValue() : null;
    }

    /// <summary>The least water to add or take away for the rung to hold, placed as late and as far downstream as it can be.</summary>
    public static Shortage Explain(WaterBalance balance, Case work)
    {
        using var lp = new WaterLp(balance, work);
        (Variable Added, Variable Removed)[] repairs =
        [
            .. lp.Balance.Select(
                (row, cell) =>
                {
                    double gain =
                        -1
                        - 1e-5
                            * (balance.Horizon.Steps - cell / balance.Plants + balance.Plants - cell % balance.Plants);
                    (Variable added, Variable removed) = (
                        lp.AddVariable(0, double.PositiveInfinity, gain),
                        lp.AddVariable(0, double.PositiveInfinity, gain)
                    );
                    row.SetCoefficient(added, -1);
                    row.SetCoefficient(removed, 1);
                    return (added, removed);
                }
            ),
        ];
        double[] lack = lp.SolveOrRefute()
            ? [.. repairs.Select(repair => repair.Added.SolutionValue() - repair.Removed.SolutionValue())]
            : throw new SolverException();
        int first = Math.Max(0, Array.FindIndex(lack, volume => Math.Abs(volume) > 1e-8));
        return new Shortage(first % balance.Plants, first / balance.Plants + 1, lack[first], lack.Sum(Math.Abs));
    }
}
