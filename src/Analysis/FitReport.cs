using SfPlus.Analysis.Pages;
using SfPlus.Tables;

namespace SfPlus.Analysis;

/// <summary>The tables that describe an inflow model, and set its series beside the record.</summary>
internal sealed record FitFindings(
    Table Parameters,
    Table Autocorrelation,
    Table Periodic,
    Table Tests,
    Table Moments,
    Table Annual,
    Table Cross,
    Table Droughts
);

/// <summary>An inflow model, in words and charts.</summary>
internal static class FitReport
{
    private const int MostSites = 3;

    public static Report Build(ReservoirSystem system, string subtitle, IEnumerable<string> notices, FitFindings found)
    {
        Plant[] main =
        [
            .. system
                .Plants.Where(plant => found.Parameters.Where("plant", plant.Id).Rows.Length > 0)
                .OrderByDescending(plant => found.Parameters.Where("plant", plant.Id).Numbers("sd_m3s").Sum())
                .Take(MostSites),
        ];
        Chart[] Each(Func<Plant, int, IEnumerable<Chart>> draw) =>
            [.. main.SelectMany((plant, rank) => draw(plant, rank + 1))];
        return new Report(
            $"Inflow model of {system.Name}",
            subtitle,
            [.. Findings(system, found), .. notices],
            [
                new(
                    "The model",
                    "Each plant's local flow has its own model. A plant that is not listed has the same local flow in every year. The charts are of the sites that vary most.",
                    Each((plant, rank) => Correlograms(plant, rank, found)),
                    [new(found.Parameters), new(found.Autocorrelation, Folded: true), new(found.Periodic, Folded: true)]
                ),
                new(
                    "Tests",
                    "The residuals are transformed to the normal scale. With so many tests at the 5% level, about one in twenty rejects by chance.",
                    [],
                    [new(Rejections(found.Tests)), new(found.Tests, Folded: true)]
                ),
                new(
                    "Synthetic against historical",
                    "A drought is a run of months below their long-term means. The record's figures are of its overlapping windows of the same length as the series.",
                    [.. Each((plant, rank) => [Moments(plant, rank, found.Moments)]), Agreement(found)],
                    [
                        new(found.Annual),
                        new(found.Droughts),
                        new(found.Cross, Folded: true),
                        new(found.Moments, Folded: true),
                    ]
                ),
            ]
        );
    }

    private static IEnumerable<string> Findings(ReservoirSystem system, FitFindings found)
    {
        static double[] Errors(Table table, string synthetic, string record, bool relative) =>
            [
                .. table
                    .Numbers(synthetic)
                    .Zip(table.Numbers(record), (made, seen) => Math.Abs(made - seen) / (relative ? Math.Abs(seen) : 1))
                    .Where(double.IsFinite)
                    .DefaultIfEmpty(),
            ];

        Table natural = found.Moments.Where("flow", "natural");
        yield return $"The synthetic natural flows are within {Errors(natural, "synthetic_mean_m3s", "record_mean_m3s", true).Max():0.0%} of the record's monthly means, "
            + $"and within {Errors(natural, "synthetic_sd_m3s", "record_sd_m3s", true).Max():0.0%} of its monthly standard deviations.";

        int largest = found.Annual.Numbers("record_mean_m3s").Index().MaxBy(plant => plant.Item).Index;
        (double seen, double made) = (
            found.Annual.Numbers("record_lag1")[largest],
            found.Annual.Numbers("synthetic_lag1")[largest]
        );
        if (double.IsFinite(seen + made))
        {
            yield return $"At {system.Plants[largest].Name}, one year's flow correlates with the next at {made:0.00}, against {seen:0.00} in the record."
                + (
                    made < seen - 0.1
                        ? " The series therefore understate long droughts; --generator disaggregation is built to keep them."
                        : ""
                );
        }

        double[] lag = Errors(found.Annual, "synthetic_lag1", "record_lag1", false);
        double[] cross = Errors(found.Cross, "synthetic", "record", false);
        yield return $"Over all plants, the annual lag-1 correlations are off by {lag.Average():0.000} on average and {lag.Max():0.000} at most, "
            + $"and those between plants by {cross.Average():0.000} and {cross.Max():0.000}.";
        yield return $"{found.Tests.Where("rejected", "yes").Rows.Length} of {found.Tests.Rows.Length} tests reject their hypothesis.";
    }

    private static Table Rejections(Table tests) =>
        Table
            .Of(
                "test_summary",
                "The tests in brief",
                tests.Rows.GroupBy(row => (Plant: row[tests.IndexOf("plant")], Test: row[tests.IndexOf("test")]))
            )
            .Text("plant", "Plant", group => (string?)group.Key.Plant)
            .Text("test", "Test", group => (string?)group.Key.Test)
            .Text("verdicts", "Verdicts", group =>
                string.Join(
                    "; ",
                    group
                        .GroupBy(row => ((string)row[tests.IndexOf("verdict")]!).Split(" (limit")[0])
                        .Select(alike =>
                            alike.Count() == group.Count()
                                ? alike.Key
                                : $"{alike.Key} in {string.Join(' ', alike.Select(row => row[tests.IndexOf("period")]))}"
                        )
                )
            )
            .Build();

    private static IEnumerable<Chart> Correlograms(Plant plant, int rank, FitFindings found)
    {
        Table continuous = found.Autocorrelation.Where("plant", plant.Id);
        (double[] lags, double[] limits) = (continuous.Numbers("lag"), continuous.Numbers("limit"));
        yield return new Plot("Lag (months)", "Correlation")
            .Band("95% limits of zero", lags, [.. limits.Select(limit => -limit)], limits)
            .Line("autocorrelation", lags, continuous.Numbers("acf"), marked: true)
            .Line("partial", lags, continuous.Numbers("pacf"), marked: true)
            .ToChart(
                $"autocorrelation_{rank}",
                $"Autocorrelation at {plant.Name}",
                "Of the local flow, standardized by calendar month."
            );

        Table Lag(int lag) => found.Periodic.Where("plant", plant.Id).Where("lag", lag);
        yield return new Plot("Month", "Correlation")
            .CalendarAxis()
            .Line("lag 1", Plot.CalendarMonths, Lag(1).Numbers("acf"), marked: true)
            .Line("lag 2", Plot.CalendarMonths, Lag(2).Numbers("acf"), marked: true)
            .Line("lag 2, partial", Plot.CalendarMonths, Lag(2).Numbers("pacf"), marked: true)
            .Line("lag 3, partial", Plot.CalendarMonths, Lag(3).Numbers("pacf"), marked: true)
            .ToChart(
                $"periodic_autocorrelation_{rank}",
                $"Periodic autocorrelation at {plant.Name}",
                "Of each month with the months before it."
            );
    }

    private static Chart Moments(Plant plant, int rank, Table moments)
    {
        Table own = moments.Where("flow", "natural").Where("plant", plant.Id);
        return new Plot("Month", "Natural flow (m³/s)")
            .CalendarAxis()
            .Line("mean", Plot.CalendarMonths, own.Numbers("synthetic_mean_m3s"))
            .Dots("record's mean", Plot.CalendarMonths, own.Numbers("record_mean_m3s"), ofLastLine: true)
            .Line("standard deviation", Plot.CalendarMonths, own.Numbers("synthetic_sd_m3s"))
            .Dots("record's deviation", Plot.CalendarMonths, own.Numbers("record_sd_m3s"), ofLastLine: true)
            .ToChart(
                $"moments_{rank}",
                $"Monthly moments at {plant.Name}",
                "Lines are the synthetic series, and circles the record."
            );
    }

    private static Chart Agreement(FitFindings found)
    {
        // A sample of the pairs shows the scatter as well as all of them, and keeps the page small.
        double[] Thinned(string column) =>
            [.. found.Cross.Numbers(column).Where((_, row) => row % (1 + found.Cross.Rows.Length / 1000) == 0)];
        double least = found
            .Cross.Numbers("record")
            .Concat(found.Annual.Numbers("record_lag1"))
            .Where(double.IsFinite)
            .Append(0)
            .Min();
        return new Plot("In the record", "In the synthetic series")
            .Dots("between plants", Thinned("record"), Thinned("synthetic"))
            .Dots("lag 1", found.Annual.Numbers("record_lag1"), found.Annual.Numbers("synthetic_lag1"))
            .Line("equal", [least, 1], [least, 1])
            .ToChart(
                "annual_correlations",
                "Annual correlations",
                "A point below the line is a correlation that the generator weakens."
            );
    }
}
