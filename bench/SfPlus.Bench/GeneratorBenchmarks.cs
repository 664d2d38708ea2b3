using MathNet.Numerics.Statistics;
using SfPlus.Analysis;
using SfPlus.Node;
using SfPlus.Studies;
using SfPlus.Tests.Hydrology;

namespace SfPlus.Bench;

/// <summary>
/// The generators and the refits on many more records than <see cref="RiskBenchmarks"/> has. With no storage, a
/// series' flows alone say whether it holds a minimum flow, so nothing is solved.
/// </summary>
internal static class GeneratorBenchmarks
{
    private const int RecordsForBias = 60;
    private const int RecordsForCoverage = 100;
    private const int SeriesForBias = 2000;

    /// <summary>A small reservoir carries a river through one dry month, but not through a dry season.</summary>
    private const int SeasonMonths = 6;

    public static void Bias()
    {
        string truth = RiskBenchmarks.Shares(KnownRiver.Risks);
        Console.WriteLine($"The median of {RecordsForBias} records. The truth is {truth}.");
        foreach (KnownRiver river in KnownRiver.All)
        {
            double[] monthM3s = river.FlowsAtRisk();
            double[] seasonM3s = river.FlowsAtRisk(SeasonMonths);
            foreach (GeneratorKind kind in Enum.GetValues<GeneratorKind>())
            {
                Study study = Study.Default with { Generator = kind, Series = SeriesForBias };
                StudyModels[] models = [.. Models(river, study, RecordsForBias)];
                int warned = models.Count(ofRecord => ofRecord.CheckLowFlows().Warnings.Count > 0);
                Console.WriteLine(
                    $"  {river.Name}, {Names.Option(kind)}: a month {MedianRisks(models, 1, monthM3s)}; "
                        + $"{SeasonMonths} months {MedianRisks(models, SeasonMonths, seasonM3s)}; {warned} warn"
                );
            }
        }
    }

    public static void Coverage()
    {
        Study study = Study.Default with { Generator = GeneratorKind.Disaggregation, Refits = RiskBenchmarks.Refits };
        foreach (KnownRiver river in new[] { KnownRiver.Lognormal, KnownRiver.Gamma })
        {
            Console.WriteLine($"{river.Name}, with {study.Refits} refits and {study.Series} series:");
            double[][] leastM3s = [.. Models(river, study, RecordsForCoverage).Select(models => LeastFlows(models, 1))];
            foreach ((double truth, double flowM3s) in KnownRiver.Risks.Zip(river.FlowsAtRisk()))
            {
                RiskBenchmarks.PrintCoverage(truth, [.. leastM3s.Select(least => Interval(study, least, flowM3s))]);
            }
        }
    }

    private static IEnumerable<StudyModels> Models(KnownRiver river, Study study, int records)
    {
        StudyModels OfRecord(int seed) =>
            Harness.InScratch(scratch => new StudyModels(
                study,
                Basin.Load(KnownRiver.Write(scratch, river.Record(seed)))
            ));

        return Enumerable.Range(1, records).Select(OfRecord);
    }

    private static string MedianRisks(StudyModels[] models, int months, double[] flowsM3s)
    {
        double[][] leastM3s = [.. models.Select(ofRecord => LeastFlows(ofRecord, months))];
        double MedianRisk(double flowM3s) =>
            leastM3s.Select(bySeries => bySeries.Average(least => least < flowM3s ? 1.0 : 0)).Median();

        return RiskBenchmarks.Shares(flowsM3s.Select(MedianRisk));
    }

    /// <summary>By series, the least mean flow at b in so many consecutive months.</summary>
    private static double[] LeastFlows(StudyModels models, int months)
    {
        var source = new GeneratedSeries(models);
        double[] naturalM3s = new double[2 * KnownRiver.HorizonMonths];
        double Least(int series)
        {
            source.Read(series, naturalM3s);
            return KnownRiver.LeastMean([.. naturalM3s.Where((_, cell) => cell % 2 == 1)], months);
        }

        return [.. Enumerable.Range(0, (int)models.Study.Series).Select(Least)];
    }

    private static Estimate Interval(Study study, double[] leastM3s, double flowM3s)
    {
        ILookup<int?, double> refits = leastM3s.Index().ToLookup(one => study.RefitOf(one.Index), one => one.Item);
        return RefitInterval.Share(
            hits: [.. refits.Select(refit => refit.LongCount(least => least < flowM3s))],
            counts: [.. refits.Select(refit => refit.LongCount())]
        );
    }
}
