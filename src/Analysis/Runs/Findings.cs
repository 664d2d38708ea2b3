using SfPlus.Analysis.Pages;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>A run's results in a few plain sentences.</summary>
internal static class Findings
{
    /// <summary>"One series in twenty" needs twenty.</summary>
    private const int LeastSeriesForTail = 20;

    /// <summary>Grid points are compared only if they have this share of the optimal cases of the fullest.</summary>
    private const double LeastComparableShare = 0.99;

    /// <summary>The end condition is worth a sentence if it accounts for this share of the relaxed series.</summary>
    private const double NotableShareAtEnd = 0.1;

    /// <summary>Each finding is a short paragraph.</summary>
    public static IEnumerable<string> Of(RunData run)
    {
        IEnumerable<string>[] findings =
        [
            Partial(run),
            Energy(run.Reference),
            IrrigationCost(run),
            Relaxation(run.Reference),
            Transfer(run.Reference),
            Checks(run),
        ];
        return findings.Select(sentences => string.Join(' ', sentences)).Where(finding => finding.Length > 0);
    }

    /// <summary>What was studied.</summary>
    public static string Describe(RunData run)
    {
        Study study = run.Study;
        string continuing = study.Condition ? ", continuing the record" : "";
        string series = study.Source switch
        {
            SeriesSource.Historical => "historical windows",
            SeriesSource.File => "series from a file",
            _ => $"synthetic series ({Names.Option(study.Generator)}, seed {study.Seed}{continuing})",
        };
        string points = Plural.Count(run.Points.Length, "grid point");
        return $"{study.Series:N0} {series} of {study.Formulation.Months} months, at {points}";
    }

    private static IEnumerable<string> Partial(RunData run)
    {
        if (!run.Manifest.Complete)
        {
            yield return $"This run is partial: {run.Manifest.Counts.Done:N0} of its {run.Manifest.Cases:N0} cases "
                + "are stored, and the figures are of those alone.";
        }
    }

    private static IEnumerable<string> Energy(PointData point)
    {
        if (point.Energy.Length == 0)
        {
            yield return $"At {point.Label}, no case has an optimal schedule.";
            yield break;
        }

        Estimate median = Estimate.Quantile(point.Energy, 0.5);
        string interval = double.IsFinite(median.HalfWidth)
            ? $" (95% confidence: {Amounts.Format(median.Low)} to {Amounts.Format(median.High)})"
            : "";
        yield return $"With {Amounts.Format(point.TotalIrrigationM3s)} m³/s of irrigation ({point.Label}), "
            + $"the median energy is {Amounts.Format(median.Value)} MW{interval}.";
        if (point.Energy.Length >= LeastSeriesForTail)
        {
            yield return $"One series in twenty gives less than {Amounts.Format(point.EnergyQuantile(0.05))} MW.";
        }
    }

    private static IEnumerable<string> IrrigationCost(RunData run)
    {
        // Where the dry series have dropped out as infeasible, the rest would make irrigation look cheap.
        PointData[] curve = run.ReferenceCurve;
        int mostOptimal = curve.Max(point => point.Energy.Length);
        PointData[] comparable = [.. curve.Where(point => point.Energy.Length >= LeastComparableShare * mostOptimal)];
        PointData first = comparable[0];
        PointData last = comparable[^1];

        // Subtracting from zero, unlike negating, never gives -0.
        double Cost(double quantile) => 0 - PointData.Gradient(first, last, quantile);

        if (!double.IsNaN(Cost(0.5)))
        {
            yield return $"From {first.Label} to {last.Label}, each m³/s of irrigation costs {Cost(0.5):G3} MW at the "
                + $"median: {Cost(0.25):G3} MW in dry series (the lower quartile) and {Cost(0.75):G3} MW in wet ones.";
        }

        if (comparable.Length < curve.Length)
        {
            yield return "At the grid points where more series are infeasible or missing, the Pareto curves are of "
                + "the others alone, and understate the cost of irrigation.";
        }
    }

    private static IEnumerable<string> Relaxation(PointData point)
    {
        Horizon horizon = point.Run.Horizon;
        Estimate relaxed = point.Relaxed;
        bool hasNothingToRelax = relaxed.Value == 0 && !horizon.Plants.Any(plant => plant.HasMinOutflow);
        if (double.IsNaN(relaxed.Value) || hasNothingToRelax)
        {
            yield break;
        }

        CauseTally[] causes = [.. point.Causes.Where(tally => tally.Cause.Rung == 0)];
        CauseTally[] shortages = [.. causes.Where(tally => !tally.Cause.IsFlood)];
        double cases = causes.Sum(tally => tally.Cases);
        double floodShare = causes.Except(shortages).Sum(tally => tally.Cases) / cases;
        double shareAtEnd = shortages.Sum(tally => tally.CasesAtEnd) / cases;

        string limits = floodShare > 0 ? "the limits on the outflows" : "the full minimum flows";
        yield return $"At {point.Label}, {limits} cannot be held in {relaxed.Value:0.0%} of the series "
            + $"(95% confidence: {relaxed.Low:0.0%} to {relaxed.High:0.0%}).";
        if (floodShare > 0)
        {
            yield return $"In {floodShare:0%} of these the first trouble is a flood that cannot pass.";
        }

        if (shortages.Length > 0)
        {
            yield return CommonestShortage(shortages, horizon);
        }

        if (shareAtEnd >= NotableShareAtEnd && horizon.Formulation.FinalStorage != FinalStorage.Free)
        {
            yield return $"In {shareAtEnd:0%} of these series the flows last until the final month, "
                + "in which the lakes must also regain their storage.";
        }
    }

    private static string CommonestShortage(CauseTally[] shortages, Horizon horizon)
    {
        // Sorting first settles ties, whatever order the cases came in.
        IGrouping<string, CauseTally> worst = shortages
            .OrderBy(tally => tally.Cause.Plant, StringComparer.Ordinal)
            .ThenBy(tally => tally.Cause.CalendarMonth)
            .GroupBy(tally => tally.Cause.Plant)
            .MaxBy(ofPlant => ofPlant.Sum(tally => tally.Cases))!;
        string name = horizon.Plants.First(plant => plant.Id == worst.Key).Name;
        int month = worst.MaxBy(tally => tally.Cases)!.Cause.CalendarMonth;
        return $"The plant that most often runs short first is {name}, most often in {Months.Name(month)}.";
    }

    private static IEnumerable<string> Transfer(PointData point)
    {
        double costMw = point.MeanOf(CaseColumns.TransferCostMw);
        double costPct = point.MeanOf(CaseColumns.TransferCostPct);
        if (!double.IsNaN(costMw))
        {
            yield return $"The transfer costs {Amounts.Format(costMw)} MW on average, "
                + $"or {costPct:0.00}% of the energy.";
        }
    }

    private static IEnumerable<string> Checks(RunData run)
    {
        CaseCounts counts = run.Manifest.Counts;
        yield return $"Of {counts.Done:N0} cases, {counts.Optimal:N0} are optimal and passed the audit "
            + $"(largest violation {run.LargestViolation:0.#e+0}), "
            + $"{counts.Infeasible:N0} are infeasible and {counts.Failed:N0} failed.";
        if (counts.Optimal < counts.Done)
        {
            yield return "Energies are of the optimal cases alone.";
        }

        // A window begins every twelve months.
        if (run.Study.Source == SeriesSource.Historical && run.Horizon.Steps > Months.PerYear)
        {
            yield return "Overlapping historical windows are not independent, so the intervals are too narrow.";
        }
    }
}
