using SfPlus.Output;

namespace SfPlus.Studies;

/// <summary>A case's row, unpacked once for all the columns that read it.</summary>
internal sealed class CaseView
{
    public long Id;
    public GridPoint Point;
    public RowHead Head;
    public readonly Shortage[] Shortages = new Shortage[Limits.Rungs];

    public ref CaseResult Result => ref Head.Result;

    public bool IsOptimal => Result.Status == CaseStatus.Optimal;

    public CaseView Show(CaseRow row)
    {
        (Id, Point, Head) = (row.Id, row.Point, row.Head);
        row.Shortages.CopyTo(Shortages);
        return this;
    }
}

/// <summary>The columns of cases/*.parquet, which are also the keys of `solve --json`. docs/results.md describes them.</summary>
internal static class CaseColumns
{
    public static Columns<CaseView> For(Horizon horizon)
    {
        string[] statuses = [.. Enum.GetValues<CaseStatus>().Select(Names.Option)];
        string[] solvers = [.. Enum.GetValues<SolverKind>().Select(Names.Option)];
        Columns<CaseView> columns = new Columns<CaseView>()
            .Required("case_id", row => row.Id)
            .Required("series", row => row.Head.Series)
            .Required("irrigation_factor", row => row.Point.IrrigationFactor)
            .Optional("alpha", row => row.Point.Alpha)
            .Text("status", row => statuses[(int)row.Result.Status])
            .Optional<int>("rung", row => row.IsOptimal ? row.Result.Rung : null)
            .Number("objective", row => row.Result.Objective)
            .Number("energy_mw", row => row.Result.EnergyMw)
            .Number("irrigation_m3s", row => row.Result.IrrigationM3s)
            .Number("spill_m3s", row => row.Result.SpillM3s)
            .Number("marginal_mw_per_m3s", row => row.Result.MarginalMwPerM3s)
            .Number("max_violation", row => row.Result.MaxViolation)
            .Text("solver", row => row.IsOptimal ? solvers[(int)row.Result.Solver] : null)
            .Optional<int>("iterations", row => row.IsOptimal ? row.Result.Iterations : null)
            .Required("retries", row => row.Result.Retries);
        if (horizon.Formulation.Prices is Prices prices)
        {
            columns
                .Number("energy_revenue_per_year", row => row.Result.EnergyMw * prices.PerMwYear)
                .Number("irrigation_revenue_per_year", row => row.Result.IrrigationM3s * prices.PerM3sYear);
        }

        if (horizon.Formulation.Transfer)
        {
            columns
                .Number("transfer_cost_mw", row => row.Head.EnergyWithoutTransferMw - row.Result.EnergyMw)
                .Number("transfer_cost_pct", row => 100 * (1 - row.Result.EnergyMw / row.Head.EnergyWithoutTransferMw));
        }

        foreach (int rung in Enumerable.Range(0, horizon.RungCount))
        {
            columns
                .Text($"rung{rung}_short_plant", row =>
                    rung < row.Result.RungsGivenUp ? horizon.Plants[row.Shortages[rung].Plant].Id : null
                )
                .Optional<int>($"rung{rung}_short_step", row =>
                    rung < row.Result.RungsGivenUp ? row.Shortages[rung].Step : null
                )
                .Number($"rung{rung}_short_hm3", row =>
                    rung < row.Result.RungsGivenUp ? row.Shortages[rung].FirstHm3 : double.NaN
                )
                .Number($"rung{rung}_missing_hm3", row =>
                    rung < row.Result.RungsGivenUp ? row.Shortages[rung].TotalHm3 : double.NaN
                );
        }

        return columns;
    }
}
