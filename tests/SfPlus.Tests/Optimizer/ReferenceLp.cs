using Google.OrTools.LinearSolver;

namespace SfPlus.Tests.Optimizer;

/// <summary>
/// The water balance of docs/model.md as a plain LP, written from the plants' keys with none of the optimizer's code.
/// </summary>
internal sealed class ReferenceLp : IDisposable
{
    private static readonly int[] Days = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

    private readonly Solver solver = Solver.CreateSolver("GLOP");
    private readonly List<Cell> cells = [];

    private ReferenceLp(ReservoirSystem system, Formulation formulation, double[] naturalM3s, double factor)
    {
        int count = system.Plants.Count;
        for (int index = 0; index < naturalM3s.Length; index++)
        {
            (int step, int place) = Math.DivRem(index, count);
            Plant plant = system.Plants[place];
            int month = (system.StartMonth - 1 + step) % 12;
            double hm3PerM3s = Days[month] * 0.0864;
            (double low, double high) = Bounds(plant, month, step == formulation.Months - 1, formulation.FinalStorage);
            Variable closing = solver.MakeNumVar(low, high, "");
            Variable outflow = solver.MakeNumVar(0, plant.MaxOutflowM3s[month], "");
            double demand = factor * plant.IrrigationM3s[month];
            Variable withdrawal = solver.MakeNumVar(demand, demand, "");

            double depthM = plant.EvaporationMm[month] / 1000;
            double halfSlope = depthM * plant.AreaKm2.Polynomial.C1 / 2;
            int[] above = [.. Enumerable.Range(0, place).Where(other => system.Plants[other].Downstream == place)];
            double localM3s = naturalM3s[index] - above.Sum(other => naturalM3s[step * count + other]);
            double givenHm3 = hm3PerM3s * localM3s - depthM * plant.AreaKm2.Polynomial.C0;
            givenHm3 += step == 0 ? (1 - halfSlope) * plant.InitialVolumeHm3 : 0;
            Constraint balance = solver.MakeConstraint(givenHm3, givenHm3);
            balance.SetCoefficient(closing, 1 + halfSlope);
            balance.SetCoefficient(outflow, hm3PerM3s);
            balance.SetCoefficient(withdrawal, hm3PerM3s);
            Array.ForEach(above, other => balance.SetCoefficient(cells[step * count + other].Outflow, -hm3PerM3s));
            if (step > 0)
            {
                balance.SetCoefficient(cells[index - count].Closing, halfSlope - 1);
            }

            cells.Add(new Cell(plant, month, closing, outflow, withdrawal, balance));
        }
    }

    /// <summary>The least mean of the shortfalls times their priorities, or null if even that is infeasible.</summary>
    public static double? LeastShortageM3s(
        ReservoirSystem system,
        Formulation formulation,
        double[] natural,
        double factor
    )
    {
        using var lp = new ReferenceLp(system, formulation, natural, factor);
        double WeightOf(Cell cell) => system.MonthWeight == MonthWeight.Days ? Days[cell.Month] : 1;
        foreach (Cell cell in lp.cells)
        {
            Constraint flow = lp.solver.MakeConstraint(cell.Plant.LadderM3s[0][cell.Month], double.PositiveInfinity);
            flow.SetCoefficient(cell.Outflow, 1);
            flow.SetCoefficient(lp.Costing(WeightOf(cell) * cell.Plant.FlowPriority), 1);

            Constraint demand = lp.solver.MakeConstraint(cell.Withdrawal.Ub(), cell.Withdrawal.Ub());
            cell.Withdrawal.SetLb(0);
            demand.SetCoefficient(cell.Withdrawal, 1);
            demand.SetCoefficient(lp.Costing(WeightOf(cell) * cell.Plant.IrrigationPriority), 1);
        }

        return lp.Minimise() / (lp.cells.Sum(WeightOf) / system.Plants.Count);
    }

    /// <summary>The least water to add or remove for a rung to hold with the whole demand.</summary>
    public static double LeastRepairHm3(
        ReservoirSystem system,
        Formulation formulation,
        double[] natural,
        double factor,
        int rung
    )
    {
        using var lp = new ReferenceLp(system, formulation, natural, factor);
        foreach (Cell cell in lp.cells)
        {
            cell.Outflow.SetLb(cell.Plant.LadderM3s[rung][cell.Month]);
            cell.Balance.SetCoefficient(lp.Costing(1), 1);
            cell.Balance.SetCoefficient(lp.Costing(1), -1);
        }

        return lp.Minimise().Value;
    }

    public void Dispose() => solver.Dispose();

    private static (double Low, double High) Bounds(Plant plant, int month, bool isLast, FinalStorage end)
    {
        double high = plant.VolumeAt(plant.MaxStoragePct[month]);
        if (!isLast || end == FinalStorage.Free)
        {
            return (plant.MinVolumeHm3, high);
        }

        double initial = plant.InitialVolumeHm3;
        return (initial, end == FinalStorage.Initial ? initial : Math.Max(initial, high));
    }

    private Variable Costing(double cost)
    {
        Variable variable = solver.MakeNumVar(0, double.PositiveInfinity, "");
        solver.Objective().SetCoefficient(variable, cost);
        return variable;
    }

    private double? Minimise()
    {
        Solver.ResultStatus status = solver.Solve();
        Assert.Contains(status, new[] { Solver.ResultStatus.OPTIMAL, Solver.ResultStatus.INFEASIBLE });
        return status == Solver.ResultStatus.OPTIMAL ? solver.Objective().Value() : null;
    }

    private sealed record Cell(
        Plant Plant,
        int Month,
        Variable Closing,
        Variable Outflow,
        Variable Withdrawal,
        Constraint Balance
    );
}
