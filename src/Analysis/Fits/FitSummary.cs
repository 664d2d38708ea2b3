using SfPlus.Tables;

namespace SfPlus.Analysis.Fits;

/// <summary>Puts the tables of an inflow model into a few words.</summary>
internal static class FitSummary
{
    /// <summary>A lag-1 correlation this far below the record's is a loss of memory that calls for advice.</summary>
    private const double NotableLagOneLoss = 0.1;

    public static IEnumerable<string> Sentences(ReservoirSystem system, FitFindings found)
    {
        yield return OnMoments(found.Moments.Where("flow", "natural"));

        string? persistence = OnPersistence(system, found.Annual);
        if (persistence is not null)
        {
            yield return persistence;
        }

        yield return OnCorrelations(found.Annual, found.Cross);

        int rejections = found.Tests.Where("rejected", "yes").Rows.Length;
        yield return $"{rejections} of {found.Tests.Rows.Length} tests reject their hypothesis.";
    }

    /// <summary>A row for each plant and test, which lists the periods that share each verdict.</summary>
    public static Table TestsInBrief(Table tests)
    {
        string Cell(object?[] row, string column) => (string)row[tests.IndexOf(column)]!;

        // The outlier test's limit varies with the sample's size, and would part verdicts that are otherwise alike.
        TestResult Read(object?[] row) =>
            new(Cell(row, "plant"), Cell(row, "test"), Cell(row, "period"), Cell(row, "verdict").Split(" (limit")[0]);

        var groups = tests.Rows.Select(Read).GroupBy(result => (result.Plant, result.Test));
        return Table
            .Of("test_summary", "The tests in brief", groups)
            .Text("plant", "Plant", group => group.Key.Plant)
            .Text("test", "Test", group => group.Key.Test)
            .Text("verdicts", "Verdicts", ListVerdicts)
            .Build();
    }

    private static string ListVerdicts(IEnumerable<TestResult> results)
    {
        ILookup<string, string> periodsByVerdict = results.ToLookup(result => result.Verdict, result => result.Period);
        if (periodsByVerdict.Count == 1)
        {
            return periodsByVerdict.Single().Key;
        }

        return string.Join("; ", periodsByVerdict.Select(periods => periods.Key + " in " + string.Join(' ', periods)));
    }

    private static string OnMoments(Table natural)
    {
        double ofMeans = Errors(natural, "synthetic_mean_m3s", "record_mean_m3s", RelativeError).Max();
        double ofDeviations = Errors(natural, "synthetic_sd_m3s", "record_sd_m3s", RelativeError).Max();
        return $"The synthetic natural flows are within {ofMeans:0.0%} of the record's monthly means, "
            + $"and within {ofDeviations:0.0%} of its monthly standard deviations.";
    }

    /// <summary>Speaks of the plant with the largest flow, unless its correlations are not defined.</summary>
    private static string? OnPersistence(ReservoirSystem system, Table annual)
    {
        int largest = annual.Numbers("record_mean_m3s").Index().MaxBy(plant => plant.Item).Index;
        double recorded = annual.Numbers("record_lag1")[largest];
        double synthetic = annual.Numbers("synthetic_lag1")[largest];
        if (!double.IsFinite(recorded) || !double.IsFinite(synthetic))
        {
            return null;
        }

        string sentence =
            $"At {system.Plants[largest].Name}, one year's flow correlates with the next at {synthetic:0.00}, "
            + $"against {recorded:0.00} in the record.";
        if (synthetic < recorded - NotableLagOneLoss)
        {
            sentence +=
                " The series therefore understate long droughts; --generator disaggregation is built to keep them.";
        }

        return sentence;
    }

    private static string OnCorrelations(Table annual, Table cross)
    {
        double[] lagOne = Errors(annual, "synthetic_lag1", "record_lag1", AbsoluteError);
        double[] betweenPlants = Errors(cross, "synthetic", "record", AbsoluteError);
        return "Over all plants, the annual lag-1 correlations are off by "
            + $"{lagOne.Average():0.000} on average and {lagOne.Max():0.000} at most, "
            + $"and those between plants by {betweenPlants.Average():0.000} and {betweenPlants.Max():0.000}.";
    }

    /// <summary>The errors of the rows in which one is defined, or a single zero if there are none.</summary>
    private static double[] Errors(Table table, string synthetic, string record, Func<double, double, double> error) =>
        [.. table.Numbers(synthetic).Zip(table.Numbers(record), error).Where(double.IsFinite).DefaultIfEmpty()];

    private static double AbsoluteError(double synthetic, double recorded) => Math.Abs(synthetic - recorded);

    private static double RelativeError(double synthetic, double recorded) =>
        Math.Abs(synthetic - recorded) / Math.Abs(recorded);

    private sealed record TestResult(string Plant, string Test, string Period, string Verdict);
}
