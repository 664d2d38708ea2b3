using Google.OrTools.LinearSolver;

namespace SfPlus.Optimizer.Linear;

/// <summary>GLOP gave no verdict.</summary>
internal sealed class SolverException : Exception;

/// <summary>
/// A case's water balance and bounds as a GLOP model, to be maximised. Each case gets a new one, because a model that is
/// reused carries its last basis along, and with it the last bits of its answers.
/// </summary>
internal sealed class WaterLp : IDisposable
{
    private readonly Solver solver = Solver.CreateSolver("GLOP");

    public WaterLp(WaterBalance balance, Case work)
    {
        Horizon horizon = balance.Horizon;
        Objective = solver.Objective();
        Objective.SetMaximization();
        int[] cells = [.. Enumerable.Range(0, horizon.Cells)];
        Storage = [.. cells.Select(cell => AddVariable(horizon.LowHm3[cell], horizon.HighHm3[cell]))];
        Outflow =
        [
            .. cells.Select(cell => AddVariable(balance.MinOutflowM3s[work.Rung][cell], balance.MaxOutflowM3s[cell])),
        ];
        Withdrawal =
        [
            .. cells.Select(cell =>
                horizon.Yields[cell % balance.Plants]
                    ? AddVariable(0, work.Point.IrrigationFactor * balance.DemandM3s[cell])
                    : null
            ),
        ];
        Balance =
        [
            .. cells.Select(cell =>
            {
                double given =
                    work.SupplyHm3[cell]
                    + (cell < balance.Plants ? balance.Opening[cell] * balance.InitialHm3[cell] : 0);
                return AddRow(given, given);
            }),
        ];
        foreach (int cell in cells)
        {
            (int t, int u) = Math.DivRem(cell, balance.Plants);
            Balance[cell].SetCoefficient(Storage[cell], balance.Closing[cell]);
            Balance[cell].SetCoefficient(Outflow[cell], balance.Hm3PerM3s[t]);
            if (t > 0)
            {
                Balance[cell].SetCoefficient(Storage[cell - balance.Plants], -balance.Opening[cell]);
            }

            if (Withdrawal[cell] is Variable withdrawal)
            {
                Balance[cell].SetCoefficient(withdrawal, balance.Hm3PerM3s[t]);
            }

            if (balance.Downstream[u] >= 0)
            {
                Balance[cell - u + balance.Downstream[u]].SetCoefficient(Outflow[cell], -balance.Hm3PerM3s[t]);
            }
        }
    }

    public Objective Objective { get; }

    /// <summary>By cell, like the other arrays.</summary>
    public Variable[] Storage { get; }

    public Variable[] Outflow { get; }

    /// <summary>Null where the withdrawal is fixed.</summary>
    public Variable?[] Withdrawal { get; }

    /// <summary>In hm³, with the supply as its right-hand side.</summary>
    public Constraint[] Balance { get; }

    public Variable AddVariable(double low, double high, double gain = 0)
    {
        Variable variable = solver.MakeNumVar(low, high, "");
        Objective.SetCoefficient(variable, gain);
        return variable;
    }

    public Constraint AddRow(double low, double high) => solver.MakeConstraint(low, high);

    /// <summary>Lets the next solves start from the last basis, which presolve would discard.</summary>
    public void KeepBasis() => Configure("use_preprocessing:false");

    public bool TrySolve() => solver.Solve() == Solver.ResultStatus.OPTIMAL;

    /// <summary>True if solved, false if infeasible.</summary>
    public bool SolveOrRefute()
    {
        Solver.ResultStatus status = solver.Solve();
        if (status is not (Solver.ResultStatus.OPTIMAL or Solver.ResultStatus.INFEASIBLE))
        {
            Configure("use_preprocessing:false use_dual_simplex:true");
            status = solver.Solve();
        }

        return status == Solver.ResultStatus.OPTIMAL
            || (status == Solver.ResultStatus.INFEASIBLE ? false : throw new SolverException());
    }

    public void Dispose() => solver.Dispose();

    /// <summary>The limit is on iterations, not on time, so that it falls in the same place on every machine.</summary>
    private void Configure(string parameters) =>
        solver.SetSolverSpecificParametersAsString(
            $"{parameters} max_number_of_iterations:{10_000 + 200 * Balance.Length}"
        );
}
