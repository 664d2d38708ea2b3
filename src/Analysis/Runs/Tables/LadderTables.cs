using SfPlus.Tables;

namespace SfPlus.Analysis.Runs;

/// <summary>The tables of how often minimum flows are relaxed, and why. docs/analysis.md describes each.</summary>
internal sealed class LadderTables(RunData[] runs)
{
    private IEnumerable<PointData> Points => runs.SelectMany(run => run.Points);

    /// <summary>Priced shortages use no ladder.</summary>
    private IEnumerable<PointData> LadderPoints => Points.Where(point => !point.Run.Study.Formulation.PricedShortages);

    public Table Rungs() =>
        PointTable
            .Of("rungs", "The probability of each rung", LadderPoints.SelectMany(RungRows))
            .Count("rung", "Rung", row => row.Rung)
            .Count("cases", "Cases", row => row.Cases.Total)
            .Probability(row => row.Point.Outcomes.ShareOf(row.Cases))
            .Counts()
            .Build();

    public Table MinimumFlows() =>
        PointTable
            .Of("minimum_flows", "What the rungs mean at each plant", LadderPoints.SelectMany(FlowRows))
            .Text("plant", "Plant", row => row.Plant.Id)
            .Text("name", "Name", row => row.Plant.Name)
            .Number("min_outflow_m3s", "Minimum flow, mean of the months (m³/s)", "0.##", row =>
                row.ByMonthM3s.Average()
            )
            .Text("rungs", "Rungs", row => string.Join(", ", row.Rungs))
            .Probability(row => row.Share)
            .Counts()
            .MonthlyRange(row => row.ByMonthM3s)
            .Build();

    public Table Causes() =>
        PointTable
            .Of("causes", "Where and when a rung first fails", LadderPoints.SelectMany(CauseRows))
            .Count("rung", "Rung given up", row => row.Cause.Rung)
            .Text("plant", "Plant", row => row.Cause.Plant)
            .Count("month", "Month", row => row.Cause.CalendarMonth + 1)
            .Text("kind", "Kind", row => row.Cause.IsFlood ? "flood" : "shortage")
            .Count("cases", "Cases", row => row.Tally.Cases)
            .Count("cases_at_end", "Of them, in the last month", row => row.Tally.CasesAtEnd)
            .Number("share", "Share of the rung's", "0.0%", row => row.ShareOfRung)
            .Number("mean_missing_hm3", "Mean water missing or in excess (hm³)", "0.0", row => row.MeanMissingHm3)
            .Counts()
            .Build();

    /// <summary>The last row, with no rung, is the infeasible cases.</summary>
    private static IEnumerable<RungRow> RungRows(PointData point) =>
        point
            .Outcomes.ByRung.Select((cases, rung) => new RungRow(point, rung, cases))
            .Append(new RungRow(point, Rung: null, point.Outcomes.Infeasible));

    /// <summary>
    /// Rungs that give a plant the same flows are one row, as in the thesis's Table 7.5. No month's flow rises down the
    /// ladder, so those are the rungs with the same mean.
    /// </summary>
    private static IEnumerable<FlowRow> FlowRows(PointData point)
    {
        Horizon horizon = point.Run.Horizon;
        return from plant in horizon.Plants
            where plant.HasMinOutflow
            from rungs in Enumerable.Range(0, horizon.RungCount).GroupBy(rung => FlowsOn(plant, rung).Average())
            select new FlowRow(point, plant, [.. rungs]);
    }

    private static double[] FlowsOn(Plant plant, int rung) =>
        [.. Enumerable.Range(0, Months.PerYear).Select(month => plant.MinOutflowM3s(rung, month))];

    /// <summary>By rung, with the commonest cause first. The further keys only make the order definite.</summary>
    private static IEnumerable<CauseRow> CauseRows(PointData point) =>
        point
            .Causes.OrderBy(tally => tally.Cause.Rung)
            .ThenByDescending(tally => tally.Cases)
            .ThenBy(tally => tally.Cause.CalendarMonth)
            .ThenBy(tally => tally.Cause.IsFlood)
            .ThenBy(tally => tally.Cause.Plant, StringComparer.Ordinal)
            .Select(tally => new CauseRow(point, tally));

    private sealed record RungRow(PointData Point, int? Rung, SeriesCount Cases) : IAtPoint;

    private sealed record FlowRow(PointData Point, Plant Plant, int[] Rungs) : IAtPoint
    {
        public double[] ByMonthM3s => FlowsOn(Plant, Rungs[0]);

        public Estimate Share
        {
            get
            {
                Outcomes outcomes = Point.Outcomes;
                return outcomes.ShareOf(
                    SeriesCount.Sum(outcomes.Sampling, Rungs.Select(rung => outcomes.ByRung[rung]))
                );
            }
        }
    }

    private sealed record CauseRow(PointData Point, CauseTally Tally) : IAtPoint
    {
        public Cause Cause => Tally.Cause;

        public double ShareOfRung =>
            Tally.Cases / (double)Point.Causes.Where(other => other.Cause.Rung == Cause.Rung).Sum(other => other.Cases);

        public double MeanMissingHm3 => Tally.MissingHm3 / Tally.Cases;
    }
}
