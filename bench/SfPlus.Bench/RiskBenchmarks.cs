using System.Text.Json.Serialization;
using MathNet.Numerics.Statistics;
using Parquet.Serialization;
using SfPlus.Analysis;
using SfPlus.Tests.Hydrology;
using static SfPlus.Bench.Harness;

namespace SfPlus.Bench;

/// <summary>The chance of relaxing a minimum flow as <c>sfplus run</c> finds it, beside the true chance.</summary>
internal static class RiskBenchmarks
{
    public const int Refits = 20;

    public const int RecordsForMedian = 12;
    private const int RecordsForCoverage = 20;

    /// <summary>The flows at which known_process.py has <see cref="KnownRiver.Risks"/>.</summary>
    private static readonly double[] PeerFlowsM3s = [20, 35, 50];

    public static void Run()
    {
        Console.WriteLine($"The median of {RecordsForMedian} default runs. The truth is {Shares(KnownRiver.Risks)}.");
        PrintMedians("known_process.py", PeerRecords(RecordsForMedian), PeerFlowsM3s);
        foreach (KnownRiver river in KnownRiver.All.Except([KnownRiver.Lognormal]))
        {
            PrintMedians(
                river.Name,
                [.. Enumerable.Range(1, RecordsForMedian).Select(river.Record)],
                river.FlowsAtRisk()
            );
        }

        Case[][] runs =
        [
            .. PeerRecords(RecordsForCoverage).Select(record => Solve(record, PeerFlowsM3s, $"--refits {Refits}")),
        ];
        Console.WriteLine($"With --refits {Refits}, on known_process.py:");
        for (int level = 0; level < PeerFlowsM3s.Length; level++)
        {
            PrintCoverage(KnownRiver.Risks[level], [.. runs.Select(cases => Interval(cases, level))]);
        }
    }

    public static string Shares(IEnumerable<double> shares) =>
        string.Join(", ", shares.Select(share => $"{share:0.0%}"));

    public static void PrintCoverage(double truth, Estimate[] intervals)
    {
        int covering = intervals.Count(interval => interval.Low <= truth && truth <= interval.High);
        double low = intervals.Select(interval => interval.Low).Median();
        double high = intervals.Select(interval => interval.High).Median();
        Console.WriteLine(
            $"  {covering} of {intervals.Length} intervals cover {truth:0.0%}; "
                + $"their median limits are {low:0.0%} and {high:0.0%}"
        );
    }

    private static void PrintMedians(string name, double[][][] records, double[] flowsM3s)
    {
        string Medians(IEnumerable<double[][]> variants)
        {
            Case[][] runs = [.. variants.Select(record => Solve(record, flowsM3s))];
            double MedianRisk(int level) =>
                runs.Select(cases => cases.Average(one => one.Relaxes(level) ? 1.0 : 0)).Median();
            return Shares(Enumerable.Range(0, flowsM3s.Length).Select(MedianRisk));
        }

        Console.WriteLine(
            $"  {name}: {Medians(records)}; "
                + $"with one negative local flow: {Medians(records.Select(WithNegativeLocalFlow))}"
        );
    }

    /// <summary>The flow at b is just under that at a, in a month that differs from record to record.</summary>
    private static double[][] WithNegativeLocalFlow(double[][] record, int number)
    {
        int step = 86 + 37 * number;
        double[][] changed = [.. record];
        changed[step] = [record[step][0] + 0.1, record[step][0]];
        return changed;
    }

    private static double[][][] PeerRecords(int count) =>
        InScratch(scratch =>
        {
            Execute(Python, [Path.Combine(Root, "bench/peer/known_process.py"), scratch, $"{count}"]);
            double[][] Read(int number) =>
                [.. File.ReadLines(Path.Combine(scratch, $"record-{number}.csv")).Skip(1).Select(Flows)];
            static double[] Flows(string row) => [.. row.Split(',').Skip(1).Select(double.Parse)];

            return Enumerable.Range(0, count).Select(Read).ToArray();
        });

    /// <summary>The three flows are the rungs of one ladder, so that one run gives all three risks.</summary>
    private static Case[] Solve(double[][] record, double[] flowsM3s, string options = "") =>
        InScratch(scratch =>
        {
            string system = KnownRiver.Write(scratch, record, flowsM3s.OrderDescending());
            string folder = Path.Combine(scratch, "out");
            string[] words = $"--irrigation 1 --no-report {options}".Split(' ', StringSplitOptions.RemoveEmptyEntries);
            Execute(Sfplus, ["run", system, "--out", folder, .. words]);
            return Directory.GetFiles(Path.Combine(folder, "cases")).SelectMany(ReadPart).ToArray();
        });

    private static IEnumerable<Case> ReadPart(string path) =>
        ParquetSerializer.DeserializeAsync<Case>(path).GetAwaiter().GetResult().Data;

    private static Estimate Interval(Case[] cases, int level)
    {
        IGrouping<int?, Case>[] refits = [.. cases.GroupBy(one => one.Refit)];
        return RefitInterval.Share(
            hits: [.. refits.Select(refit => refit.LongCount(one => one.Relaxes(level)))],
            counts: [.. refits.Select(refit => refit.LongCount())]
        );
    }

    /// <summary>The columns of a case that a risk needs.</summary>
    private sealed class Case
    {
        [JsonPropertyName("rung")]
        public int? Rung { get; set; }

        [JsonPropertyName("refit")]
        public int? Refit { get; set; }

        /// <summary>Whether it fails to hold a flow, counted from the lowest. An infeasible case holds none.</summary>
        public bool Relaxes(int level) => Rung is null || Rung >= KnownRiver.Risks.Length - level;
    }
}
