using Google.OrTools.LinearSolver;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Linear;

/// <summary>GLOP gave no verdict.</summary>
internal sealed class SolverException : Exception;

/// <summary>
/// A case's water balance and bounds as a GLOP model, to be maximised. Each case gets a new one, because a model that
/// is reused carries its last basis along, and with it the last bits of its answers. For the same reason the order in
/// which variables and rows are added matters.
/// </summary>
internal sealed class WaterLp : IDisposable
{
    private readonly Solver solver = Solver.CreateSolver("GLOP");
    private readonly Horizon horizon;
    private readonly double[] lowHm3;
    private readonly double[] highHm3;

    public WaterLp(WaterBalance balance, Case work)
    {
        horizon = balance.Horizon;
        lowHm3 = work.Held?.LowHm3 ?? horizon.LowHm3;
        highHm3 = work.Held?.HighHm3 ?? horizon.HighHm3;
        Objective = solver.Objective();
        Objective.SetMaximization();

        int[] cells = [.. Enumerable.Range(0, horizon.Cells)];
        double[] minOutflowM3s = balance.MinOutflowM3sOf(work);
        Storage = [.. cells.Select(cell => AddVariable(lowHm3[cell], highHm3[cell]))];
        Outflow = [.. cells.Select(cell => AddVariable(minOutflowM3s[cell], balance.MaxOutflowM3s[cell]))];
        Withdrawal = [.. cells.Select(cell => AddWithdrawal(balance, work, cell))];
        Balance = [.. cells.Select(cell => AddBalanceRow(balance, work, cell))];
        foreach (int cell in cells)
        {
            EnterInBalance(balance, cell);
        }
    }

    public Objective Objective { get; }

    /// <summary>The closing volumes, by cell like the other arrays.</summary>
    public Variable[] Storage { get; }

    public Variable[] Outflow { get; }

    /// <summary>The withdrawals, which are null where they are fixed.</summary>
    public Variable?[] Withdrawal { get; }

    /// <summary>The water balances in hm³, with the supply as their right-hand side.</summary>
    public Constraint[] Balance { get; }

    public Variable AddVariable(double low, double high, double gain = 0)
    {
        Variable variable = solver.MakeNumVar(low, high, name: "");
        Objective.SetCoefficient(variable, gain);
        return variable;
    }

    public Constraint AddRow(double low, double high) => solver.MakeConstraint(low, high);

    /// <summary>Keeps each volume within this share of its range from the one given.</summary>
    public void ConfineStorage(double[] closingHm3, double radiusShare)
    {
        foreach ((int cell, Variable storage) in Storage.Index())
        {
            double low = lowHm3[cell];
            double high = highHm3[cell];
            double centre = Math.Clamp(closingHm3[cell], low, high);
            double radius = radiusShare * (high - low);
            storage.SetBounds(Math.Max(low, centre - radius), Math.Min(high, centre + radius));
        }
    }

    /// <summary>Gives each volume its own bounds again.</summary>
    public void FreeStorage()
    {
        foreach ((int cell, Variable storage) in Storage.Index())
        {
            storage.SetBounds(lowHm3[cell], highHm3[cell]);
        }
    }

    /// <summary>Reads the answer's volumes, and clips what GLOP's own tolerances let past their bounds.</summary>
    public void ReadStorage(double[] closingHm3)
    {
        foreach ((int cell, Variable storage) in Storage.Index())
        {
            closingHm3[cell] = Math.Clamp(storage.SolutionValue(), lowHm3[cell], highHm3[cell]);
        }
    }

    /// <summary>Lets the next solves start from the last basis, which presolve would discard.</summary>
    public void KeepBasis() => Configure("use_preprocessing:false");

    public bool TrySolve() => solver.Solve() == Solver.ResultStatus.OPTIMAL;

    /// <summary>Does the same, but tries the dual simplex method too.</summary>
    public bool TrySolveEitherWay() => SolveEitherWay() == Solver.ResultStatus.OPTIMAL;

    /// <summary>Returns true if the LP is solved, and false if it is infeasible.</summary>
    /// <exception cref="SolverException">Neither the primal nor the dual simplex method could tell.</exception>
    public bool SolveOrRefute()
    {
        Solver.ResultStatus status = SolveEitherWay();
        if (!IsVerdict(status))
        {
            throw new SolverException();
        }

        return status == Solver.ResultStatus.OPTIMAL;
    }

    public void Dispose() => solver.Dispose();

    private static bool IsVerdict(Solver.ResultStatus status) =>
        status is Solver.ResultStatus.OPTIMAL or Solver.ResultStatus.INFEASIBLE;

    private Solver.ResultStatus SolveEitherWay()
    {
        Solver.ResultStatus status = solver.Solve();
        if (IsVerdict(status))
        {
            return status;
        }

        Configure("use_preprocessing:false use_dual_simplex:true");
        return solver.Solve();
    }

    private Variable? AddWithdrawal(WaterBalance balance, Case work, int cell)
    {
        bool yields = balance.Horizon.Yields[cell % balance.Plants];
        return yields ? AddVariable(low: 0, high: work.Point.IrrigationFactor * balance.DemandM3s[cell]) : null;
    }

    private Constraint AddBalanceRow(WaterBalance balance, Case work, int cell)
    {
        // The first month's opening volume is a constant, so it belongs on the right-hand side.
        double initialHm3 = cell < balance.Plants ? balance.Opening[cell] * balance.InitialHm3[cell] : 0;
        double givenHm3 = work.SupplyHm3[cell] + initialHm3;
        return AddRow(low: givenHm3, high: givenHm3);
    }

    private void EnterInBalance(WaterBalance balance, int cell)
    {
        (int step, int plant) = Math.DivRem(cell, balance.Plants);
        double hm3PerM3s = balance.Hm3PerM3s[step];
        Constraint row = Balance[cell];
        row.SetCoefficient(Storage[cell], balance.Closing[cell]);
        row.SetCoefficient(Outflow[cell], hm3PerM3s);
        if (step > 0)
        {
            row.SetCoefficient(Storage[cell - balance.Plants], -balance.Opening[cell]);
        }

        if (Withdrawal[cell] is Variable withdrawal)
        {
            row.SetCoefficient(withdrawal, hm3PerM3s);
            if (balance.ReturnCellOf(cell) is >= 0 and int returnCell)
            {
                Balance[returnCell].SetCoefficient(withdrawal, -horizon.Plants[plant].ReturnShare * hm3PerM3s);
            }
        }

        if (balance.Downstream[plant] >= 0)
        {
            Balance[cell - plant + balance.Downstream[plant]].SetCoefficient(Outflow[cell], -hm3PerM3s);
        }
    }

    private void Configure(string parameters)
    {
        int iterationLimit = SlpSettings.SimplexIterations + SlpSettings.SimplexIterationsPerCell * Balance.Length;
        solver.SetSolverSpecificParametersAsString($"{parameters} max_number_of_iterations:{iterationLimit}");
    }
}
