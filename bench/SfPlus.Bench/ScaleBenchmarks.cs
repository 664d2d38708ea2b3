using System.Text.Json.Nodes;
using static SfPlus.Bench.Harness;

namespace SfPlus.Bench;

/// <summary>The whole program as the work grows.</summary>
internal static class ScaleBenchmarks
{
    public static void Run()
    {
        double[] quick = Medians(3, () => Command("run").Seconds, () => Command("reproduce").Seconds);
        Console.WriteLine($"the default study takes {quick[0]:0.0} s, and reproduce {quick[1]:0.0} s");

        (Measured small, Measured large) = (
            Command("run --series 20000 --threads 2"),
            Command("run --series 200000 --threads 2 --json")
        );
        JsonNode counts = JsonNode.Parse(large.Output)!;
        Console.WriteLine(
            $"a million cases with their report: {large.Seconds:0} s and {large.PeakMb:0} MB, or {large.PeakMb / small.PeakMb:0.00} times the {small.PeakMb:0} MB of 100,000; "
                + $"{counts["optimal"]} optimal, {counts["infeasible"]} infeasible, {counts["failed"]} failed"
        );

        (small, large) = (
            Command("run --series 2000 --trajectories --no-report"),
            Command("run --series 10000 --trajectories --no-report")
        );
        Console.WriteLine(
            $"with trajectories: {50_000 / large.Seconds:N0} cases a second; {large.PeakMb:0} MB for 50,000 cases, and {small.PeakMb:0} MB for 10,000"
        );
    }

    /// <summary>Two separate runs at once share nothing but the machine, so they show what its second core can add at best.</summary>
    public static void Threads()
    {
        static double OneThread(int series) => Command($"run --series {series} --threads 1 --no-report").Seconds;
        static double TwoRuns(int series) =>
            Time(() => Parallel.Invoke(() => OneThread(series / 2), () => OneThread(series / 2)));
        double[] rates = Medians(
            3,
            () => MarginalRate(series => 2 * OneThread(series / 2)),
            () => MarginalRate(TwoThreads),
            () => MarginalRate(TwoRuns),
            () => MarginalRate(ClusterBenchmarks.TwoNodes)
        );
        Console.WriteLine(
            $"one thread {rates[0]:N0} cases a second; two threads {rates[1] / rates[0]:0.00} times that, and two separate runs {rates[2] / rates[0]:0.00} times; "
                + $"two one-thread nodes {rates[3] / rates[1]:0%} of two threads"
        );
    }

    private static double TwoThreads(int series) => Command($"run --series {series} --threads 2 --no-report").Seconds;

    /// <summary>Cases a second, from the difference of two runs, which leaves start-up out.</summary>
    private static double MarginalRate(Func<int, double> seconds) => 5 * 32_000 / (seconds(48_000) - seconds(16_000));

    public static void Files()
    {
        string[] lines = File.ReadAllLines(Path.Combine(Root, "examples/sao-francisco/inflows.csv"));
        double[] seconds = InScratch(scratch =>
        {
            Func<double> Reading(int times)
            {
                string path = Path.Combine(scratch, $"{times}.csv");
                File.WriteAllLines(
                    path,
                    [
                        lines[0],
                        .. Enumerable
                            .Range(0, times * (lines.Length - 1))
                            .Select(t => new YearMonth(1000, 1).Plus(t) + lines[1 + t % (lines.Length - 1)][7..]),
                    ]
                );
                return () => Time(() => _ = Basin.Load(null, path).Record);
            }

            return Medians(101, Reading(1), Reading(10));
        });
        Console.WriteLine(
            $"a record of 71 years is read in {1000 * seconds[0]:0.0} ms, and one of 710 in {seconds[1] / seconds[0]:0.0} times that"
        );
    }
}
