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
    private const int RecordsForDefault = 120;
    private const int RecordsForOthers = 24;
    private const int RecordsForCoverage = 100;
    private const int SeriesForBias = 2000;

    /// <summary>A small reservoir carries a river through one dry month, but not through a dry season.</summary>
    private const int SeasonMonths = 6;

    public static void Bias()
    {
        Console.WriteLine($"Medians over records. The truth is {RiskBenchmarks.Shares(KnownRiver.Risks)}.");
        foreach (KnownRiver river in KnownRiver.All)
        {
            double[] monthM3s = river.FlowsAtRisk();
            double[] seasonM3s = river.FlowsAtRisk(SeasonMonths);
            foreach (GeneratorKind kind in Enum.GetValues<GeneratorKind>())
            {
                int records = kind == GeneratorKind.Disaggregation ? RecordsForDefault : RecordsForOthers;
                Study study = Study.Default with { Generator = kind, Series = SeriesForBias };
                StudyModels[] models = [.. Models(river, study, records)];
                double[][] ofMonth = [.. models.Select(ofRecord => Risks(ofRecord, months: 1, monthM3s))];
                double[][] ofSeason = [.. models.Select(ofRecord => Risks(ofRecord, SeasonMonths, seasonM3s))];
                double[][][] sets = [.. ofMonth.Chunk(RiskBenchmarks.RecordsForMedian)];
                int warned = models.Count(ofRecord => ofRecord.CheckLowFlows().Warnings.Count > 0);
                Console.WriteLine(
                    $"  {river.Name}, {Names.Option(kind)}: a month {RiskBenchmarks.Shares(Medians(ofMonth))}; "
                        + $"{SeasonMonths} months {RiskBenchmarks.Shares(Medians(ofSeason))}; "
                        + $"{sets.Count(IsWithinFactorOfTwo)} of {sets.Length} sets within a factor of 2; "
                        + $"{warned} of {records} records warn"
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

    private static double[] Risks(StudyModels models, int months, double[] flowsM3s)
    {
        double[] leastM3s = LeastFlows(models, months);
        return [.. flowsM3s.Select(flowM3s => leastM3s.Average(least => least < flowM3s ? 1.0 : 0))];
    }

    /// <summary>The median of each risk, from risks by record.</summary>
    private static IEnumerable<double> Medians(double[][] risks) =>
        KnownRiver.Risks.Select((_, level) => risks.Select(ofRecord => ofRecord[level]).Median());

    private static bool IsWithinFactorOfTwo(double[][] risks) =>
        Medians(risks).Zip(KnownRiver.Risks, (found, truth) => found / truth).All(ratio => ratio is >= 0.5 and <= 2);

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
