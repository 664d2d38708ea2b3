using SfPlus.Statistics;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>A run's results in a few plain sentences.</summary>
internal static class Findings
{
    public static IEnumerable<string> Of(RunData run) =>
        new[]
        {
            Partial(run),
            Energy(run.Reference),
            IrrigationCost(run),
            Relaxation(run.Reference),
            Transfer(run.Reference),
            Checks(run),
        }.OfType<string>();

    public static string Describe(RunData run)
    {
        Study study = run.Study;
        string series = study.Source switch
        {
            SeriesSource.Historical => "historical windows",
            SeriesSource.File => "series from a file",
            _ =>
                $"synthetic series ({Names.Option(study.Generator)}, seed {study.Seed}{(study.Condition ? ", continuing the record" : "")})",
        };
        return $"{study.Series:N0} {series} of {study.Formulation.Months} months, at {run.Points.Length} grid point{(run.Points.Length == 1 ? "" : "s")}";
    }

    /// <summary>Four significant digits, but never an exponent or a rounded integer part.</summary>
    public static string Amount(double value) =>
        value.ToString(
            Math.Abs(value) >= 1000 ? "N0"
                : Math.Abs(value) >= 100 ? "0.#"
                : Math.Abs(value) >= 1 ? "0.##"
                : "0.####",
            null
        );

    private static string? Partial(RunData run) =>
        run.Manifest.Complete
            ? null
            : $"This run is partial: {run.Manifest.Counts.Done:N0} of its {run.Manifest.Cases:N0} cases are stored, and the figures are of those alone.";

    private static string Energy(PointData point)
    {
        if (point.Energy.Length == 0)
        {
            return $"At {point.Label}, no case has an optimal schedule.";
        }

        Estimate median = Estimate.Quantile(point.Energy, 0.5);
        string sure = double.IsFinite(median.HalfWidth)
            ? $" (95% confidence: {Amount(median.Low)} to {Amount(median.High)})"
            : "";
        string tail =
            point.Energy.Length >= 20
                ? $" One series in twenty gives less than {Amount(Quantiles.Of(point.Energy, 0.05))} MW."
                : "";
        return $"With {Amount(point.TotalIrrigationM3s)} m³/s of irrigation ({point.Label}), the median energy is {Amount(median.Value)} MW{sure}.{tail}";
    }

    private static string? IrrigationCost(RunData run)
    {
        // Where the dry series have dropped out as infeasible, the rest would make irrigation look cheap.
        PointData[] all = run.Curves.First(points => points.Contains(run.Reference));
        int most = all.Max(point => point.Energy.Length);
        PointData[] curve = [.. all.Where(point => point.Energy.Length >= 0.99 * most)];
        double Cost(double quantile) => 0 - RunTables.Gradient(curve[0], curve[^1], quantile);
        string? beyond =
            curve.Length == all.Length
                ? null
                : "At the grid points where more series are infeasible or missing, the Pareto curves are of the others alone, and understate the cost of irrigation.";
        return double.IsNaN(Cost(0.5))
            ? beyond
            : $"From {curve[0].Label} to {curve[^1].Label}, each m³/s of irrigation costs {Cost(0.5):G3} MW at the median: "
                + $"{Cost(0.25):G3} MW in dry series (the lower quartile) and {Cost(0.75):G3} MW in wet ones. {beyond}".TrimEnd();
    }

    private static string? Relaxation(PointData point)
    {
        Estimate relaxed = point.Relaxed;
        if (
            double.IsNaN(relaxed.Value)
            || (relaxed.Value == 0 && point.Run.Horizon.Plants.All(plant => plant.LadderM3s[0].Max() == 0))
        )
        {
            return null;
        }

        (Cause Cause, long Cases, long AtEnd)[] causes =
        [
            .. point
                .Causes.Where(cause => cause.Key.Rung == 0)
                .Select(cause => (cause.Key, cause.Value.Cases, cause.Value.AtEnd))
                .OrderBy(cause => cause.Key.Plant, StringComparer.Ordinal)
                .ThenBy(cause => cause.Key.CalendarMonth),
        ];
        double total = causes.Sum(cause => cause.Cases);
        double floods = causes.Where(cause => cause.Cause.IsFlood).Sum(cause => cause.Cases) / total;
        double atEnd = causes.Where(cause => !cause.Cause.IsFlood).Sum(cause => cause.AtEnd) / total;
        var worst = causes
            .Where(cause => !cause.Cause.IsFlood)
            .GroupBy(cause => cause.Cause.Plant)
            .MaxBy(plant => plant.Sum(cause => cause.Cases));
        return string.Join(
            ' ',
            new[]
            {
                $"At {point.Label}, {(floods > 0 ? "the limits on the outflows" : "the full minimum flows")} cannot be held in {relaxed.Value:0.0%} of the series "
                    + $"(95% confidence: {relaxed.Low:0.0%} to {relaxed.High:0.0%}).",
                floods > 0 ? $"In {floods:0%} of these the first trouble is a flood that cannot pass." : null,
                worst is null
                    ? null
                    : $"The plant that most often runs short first is {point.Run.Horizon.Plants.First(plant => plant.Id == worst.Key).Name}, "
                        + $"most often in {Months.Name(worst.MaxBy(cause => cause.Cases).Cause.CalendarMonth)}.",
                atEnd >= 0.1 && point.Run.Study.Formulation.FinalStorage != FinalStorage.Free
                    ? $"In {atEnd:0%} of these series the flows last until the final month, in which the lakes must also regain their storage."
                    : null,
            }.OfType<string>()
        );
    }

    private static string? Transfer(PointData point) =>
        double.IsNaN(point.MeanOf("transfer_cost_mw"))
            ? null
            : $"The transfer costs {Amount(point.MeanOf("transfer_cost_mw"))} MW on average, or {point.MeanOf("transfer_cost_pct"):0.00}% of the energy.";

    private static string Checks(RunData run)
    {
        CaseCounts counts = run.Manifest.Counts;
        return $"Of {counts.Done:N0} cases, {counts.Optimal:N0} are optimal and passed the audit (largest violation {run.LargestViolation:0.#e+0}), "
            + $"{counts.Infeasible:N0} are infeasible and {counts.Failed:N0} failed.{(counts.Optimal < counts.Done ? " Energies are of the optimal cases alone." : "")}"
            + (
                run.Study.Source == SeriesSource.Historical && run.Horizon.Steps > 12
                    ? " Overlapping historical windows are not independent, so the intervals are too narrow."
                    : ""
            );
    }
}
