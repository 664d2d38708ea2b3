using SfPlus.Analysis.Pages;
using SfPlus.Studies;
using SfPlus.Tables;

namespace SfPlus.Analysis;

/// <summary>One solved case, in words and charts.</summary>
internal static class ScheduleReport
{
    private const int MostPlants = 5;

    /// <summary>Describes a case, given the share of the first rung's flows that could be held, if any could.</summary>
    public static IEnumerable<string> Findings(Horizon horizon, CaseView row, YearMonth from, double? largestShare)
    {
        CaseResult result = row.Result;
        yield return result.Status switch
        {
            CaseStatus.Optimal =>
                $"Optimal on rung {result.Rung}: {result.EnergyMw:0.000} MW of mean energy, with {result.IrrigationM3s:0.00} m³/s of irrigation and {result.SpillM3s:0.00} m³/s of spill.",
            CaseStatus.Infeasible => "Infeasible: no rung of the minimum-flow ladder can be held.",
            _ => "Failed: no solver gave a schedule that passed the audit.",
        };
        foreach ((int rung, Shortage lack) in row.Shortages.Take(result.RungsGivenUp).Index())
        {
            string trouble =
                lack.FirstHm3 < 0
                    ? $"cannot pass {Amount(-lack.FirstHm3)} hm³ under its maximum outflow"
                    : $"runs short by {Amount(lack.FirstHm3)} hm³";
            yield return $"Rung {rung} is given up: {horizon.Plants[lack.Plant].Name} first {trouble} in {from.Plus(lack.Step - 1)} "
                + $"(month {lack.Step}{(lack.Step == horizon.Steps && horizon.Formulation.FinalStorage != FinalStorage.Free ? ", when the final storage is due" : "")}), "
                + $"and {Amount(lack.TotalHm3)} hm³ are {(lack.FirstHm3 < 0 ? "out of balance" : "missing")} over the horizon.";
        }

        if (result.RungsGivenUp > 0)
        {
            yield return largestShare is double share
                ? $"At most {share:0.00%} of the first rung's flows could be held."
                : "Not even minimum flows of zero would make this case feasible.";
        }

        if (row.IsOptimal)
        {
            foreach (string finding in Figures(horizon, row))
            {
                yield return finding;
            }
        }
    }

    public static Report Build(Horizon horizon, CaseRow row, YearMonth from, string[] findings, string command)
    {
        string subtitle =
            $"One case: {horizon.Steps} months from {from}, at irrigation factor {row.Point.IrrigationFactor}{(row.Point.Alpha is double alpha ? $" and α = {alpha:G4}" : "")}";
        Section[] operation =
            row.Head.Result.Status != CaseStatus.Optimal
                ? []
                :
                [
                    new(
                        "The schedule",
                        "The charts by plant are of the largest ones. schedule.csv and schedule.parquet have every plant and month.",
                        [.. Charts(horizon, row, from)],
                        []
                    ),
                ];
        return new Report(
            horizon.System.Name,
            subtitle,
            findings,
            [
                new(
                    "The system",
                    null,
                    [CascadeDiagram.Of(horizon.System, "cascade")],
                    row.Head.Result.Status == CaseStatus.Optimal ? [new(ByPlant(horizon, row))] : []
                ),
                .. operation,
                new("To repeat this", $"With sfplus {Product.Version}:", [], []) { Commands = [command] },
            ]
        );
    }

    public static Table ByPlant(Horizon horizon, CaseRow row)
    {
        double Mean(Track track, int u) => Of(horizon, row, track, u).Average();
        return Table
            .Of("plants", "Means by plant", horizon.Plants.Index())
            .Text("plant", "Plant", at => at.Item.Id)
            .Text("name", "Name", at => at.Item.Name)
            .Number("energy_mw", "Energy (MW)", "0.0", at => Mean(Track.Energy, at.Index))
            .Number("outflow_m3s", "Outflow (m³/s)", "0.0", at => Mean(Track.Outflow, at.Index))
            .Number("spill_m3s", "Spill (m³/s)", "0.0", at =>
                Mean(Track.Outflow, at.Index) - Mean(Track.Turbined, at.Index)
            )
            .Number("irrigation_m3s", "Irrigation (m³/s)", "0.0", at => Mean(Track.Irrigation, at.Index))
            .Number("water_value_mw_per_m3s", "Water value (MW per m³/s)", "0.000", at =>
                Mean(Track.WaterValue, at.Index)
            )
            .Build();
    }

    /// <summary>The useful storage of the largest reservoirs, from the start of the horizon.</summary>
    public static Plot Storage(Horizon horizon, double[] storageHm3, YearMonth from)
    {
        Plot plot = new Plot(TimeAxis(from), "Useful storage (%)").YRange(0, 102);
        foreach ((int u, Plant plant) in Largest(horizon).Where(at => at.Item.IsReservoir))
        {
            plot.Line(
                plant.Name,
                [0, .. Steps(horizon)],
                [
                    plant.InitialStoragePct,
                    .. storageHm3
                        .Where((_, cell) => cell % horizon.Plants.Length == u)
                        .Select(volume =>
                            100 * (volume - plant.MinVolumeHm3) / (plant.MaxVolumeHm3 - plant.MinVolumeHm3)
                        ),
                ]
            );
        }

        return plot;
    }

    private static string Amount(double value) => Runs.Findings.Amount(value);

    private static IEnumerable<string> Figures(Horizon horizon, CaseView row)
    {
        CaseResult result = row.Result;
        double transferMw = row.Head.EnergyWithoutTransferMw - result.EnergyMw;
        return new[]
        {
            horizon.Formulation.Weighting || horizon.Costs.Length > 0
                ? $"The objective is {result.Objective:#,0.000}."
                : null,
            horizon.Formulation.Prices is Prices prices
                ? $"A year's revenue is {result.EnergyMw * prices.PerMwYear:N0} from energy and {result.IrrigationM3s * prices.PerM3sYear:N0} from irrigation."
                : null,
            double.IsNaN(transferMw)
                ? null
                : $"The transfer costs {transferMw:0.0} MW, or {transferMw / row.Head.EnergyWithoutTransferMw:0.00%} of the energy.",
            double.IsNaN(result.MarginalMwPerM3s)
                ? null
                : $"One more m³/s of irrigation would cost {result.MarginalMwPerM3s:0.000} MW.",
            $"The {Names.Option(result.Solver)} solver took {result.Iterations} iterations, and the audit's largest violation is {result.MaxViolation:0.#e+0}.",
        }.OfType<string>();
    }

    private static IEnumerable<Chart> Charts(Horizon horizon, CaseRow row, YearMonth from)
    {
        Chart ByPlants(
            string name,
            string title,
            string axis,
            Track track,
            IEnumerable<(int Index, Plant Item)> plants
        ) =>
            plants
                .Aggregate(new Plot(TimeAxis(from), axis), (plot, at) =>
                    plot.Line(at.Item.Name, Steps(horizon), Of(horizon, row, track, at.Index))
                )
                .ToChart(name, title, "Monthly values.");

        if (horizon.Plants.Any(plant => plant.IsReservoir))
        {
            yield return Storage(horizon, row[Track.Storage].ToArray(), from)
                .ToChart("storage", "Storage", "At the end of each month.");
        }

        yield return new Plot(TimeAxis(from), "Energy (MW)")
            .YRange(0, double.NaN)
            .Line(
                null,
                Steps(horizon),
                [.. row[Track.Energy].ToArray().Chunk(horizon.Plants.Length).Select(month => month.Sum())]
            )
            .ToChart("energy", "The system's energy", "Monthly means.");
        yield return ByPlants("outflow", "Outflow", "Outflow (m³/s)", Track.Outflow, Largest(horizon).Take(3));
        yield return ByPlants(
            "water_values",
            "The value of water",
            "Water value (MW per m³/s)",
            Track.WaterValue,
            Largest(horizon).Take(3)
        );
        if (horizon.Yields.Contains(true))
        {
            yield return ByPlants(
                "irrigation",
                "Irrigation",
                "Withdrawal (m³/s)",
                Track.Irrigation,
                horizon
                    .Plants.Index()
                    .Where(at => horizon.Yields[at.Index])
                    .OrderByDescending(at => at.Item.IrrigationM3s.Sum())
                    .Take(MostPlants)
            );
        }
    }

    private static string TimeAxis(YearMonth from) => $"Months from the start of {from}";

    private static double[] Steps(Horizon horizon) =>
        [.. Enumerable.Range(1, horizon.Steps).Select(step => (double)step)];

    private static IEnumerable<(int Index, Plant Item)> Largest(Horizon horizon) =>
        horizon
            .Plants.Index()
            .OrderByDescending(at => (at.Item.MaxVolumeHm3 - at.Item.MinVolumeHm3, at.Item.InstalledMw))
            .Take(MostPlants);

    private static double[] Of(Horizon horizon, CaseRow row, Track track, int plant) =>
        [.. row[track].ToArray().Where((_, cell) => cell % horizon.Plants.Length == plant)];
}
