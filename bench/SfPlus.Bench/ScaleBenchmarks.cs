using System.Text.Json.Nodes;
using static SfPlus.Bench.Harness;

namespace SfPlus.Bench;

/// <summary>The whole program as the work grows. Each series makes five cases.</summary>
internal static class ScaleBenchmarks
{
    /// <summary>The short commands of the installed program, beside those of the release.</summary>
    public static void StartUp()
    {
        (string Name, Func<string, double> Seconds)[] commands =
        [
            ("the default study", program => Command("run", program: program).Seconds),
            ("solve", program => Execute(program, ["solve", "--from", "1975-05"]).Seconds),
            ("reproduce", program => Command("reproduce", program: program).Seconds),
            ("--version", program => Execute(program, ["--version"]).Seconds),
        ];
        foreach ((string name, Func<string, double> secondsOf) in commands)
        {
            double[] seconds = Medians(
                rounds: 11,
                () => secondsOf(Released),
                () => secondsOf(Installed),
                () => secondsOf(Sfplus)
            );
            Console.WriteLine(
                $"{name}: {seconds[1]:0.00} s installed, or {seconds[1] / seconds[0]:0.00} of 367900a's "
                    + $"{seconds[0]:0.00} s; "
                    + $"{seconds[2]:0.00} s if not compiled ahead of time"
            );
        }
    }

    /// <summary>
    /// Two separate runs at once share nothing but the machine, so they show what its second core can add at best. They
    /// differ from two threads by less than the machine drifts. So each round has a ratio of its own, and the two take
    /// turns to go first.
    /// </summary>
    public static void Threads()
    {
        const int Rounds = 15;
        static double ShareOfRuns(int round)
        {
            if (int.IsEvenInteger(round))
            {
                return MarginalRate(TwoThreads) / MarginalRate(TwoRuns);
            }

            double ofRuns = MarginalRate(TwoRuns);
            return MarginalRate(TwoThreads) / ofRuns;
        }

        double[] shares = [.. Enumerable.Range(0, Rounds).Select(ShareOfRuns).Order()];
        Console.WriteLine(
            $"two threads reach {shares[Rounds / 2]:0.0%} of two separate runs, as the median of "
                + string.Join(", ", shares.Select(share => $"{share:0%}"))
        );

        double[] rates = Medians(
            rounds: 3,
            () => MarginalRate(series => 2 * HalfOnOneThread(series)),
            () => MarginalRate(TwoThreads),
            () => MarginalRate(ClusterBenchmarks.TwoNodes)
        );
        Console.WriteLine(
            $"one thread {rates[0]:N0} cases a second; two threads {rates[1] / rates[0]:0.00} times that; "
                + $"two one-thread nodes {rates[2] / rates[1]:0%} of two threads"
        );
    }

    /// <summary>One thread has one core, so that nothing else of the run gets a second for free.</summary>
    public static void Trajectories()
    {
        foreach ((int threads, string report) in new[] { (1, " --no-report"), (2, " --no-report"), (1, ""), (2, "") })
        {
            double peakMb = 0;
            double Seconds(string options)
            {
                Measured run = Command(
                    $"run --series 20000 --threads {threads}{report}{options}",
                    oneCore: threads == 1
                );
                peakMb = Math.Max(peakMb, run.PeakMb);
                return run.Seconds;
            }

            double[] seconds = Medians(rounds: 3, () => Seconds(""), () => Seconds(" --trajectories"));
            Console.WriteLine(
                $"100,000 cases with --threads {threads}{report}: {seconds[0]:0.0} s, and with --trajectories "
                    + $"{seconds[1] / seconds[0]:0.00} times that, in {peakMb:0} MB"
            );
        }
    }

    public static void MillionCases()
    {
        Measured small = Command("run --series 20000 --threads 2");
        (Measured large, int parts) = InScratch(scratch =>
        {
            Measured run = Execute(Sfplus, ["run", "--series", "200000", "--threads", "2", "--json", "--out", scratch]);
            return (run, Directory.GetFiles(Path.Combine(scratch, "cases")).Length);
        });
        JsonNode counts = JsonNode.Parse(large.Output)!;
        Console.WriteLine(
            $"a million cases with their report: {parts} parts, {large.Seconds:0} s and {large.PeakMb:0} MB, "
                + $"or {large.PeakMb / small.PeakMb:0.00} times the {small.PeakMb:0} MB of 100,000; "
                + $"{counts["optimal"]} optimal, {counts["infeasible"]} infeasible, {counts["failed"]} failed"
        );
    }

    private static double SecondsOfRun(int series, int threads) =>
        Command($"run --series {series} --threads {threads} --no-report").Seconds;

    private static double HalfOnOneThread(int series) => SecondsOfRun(series / 2, threads: 1);

    private static double TwoThreads(int series) => SecondsOfRun(series, threads: 2);

    private static double TwoRuns(int series) =>
        Time(() => Parallel.Invoke(() => HalfOnOneThread(series), () => HalfOnOneThread(series)));

    /// <summary>Returns the cases a second from the difference of two runs, which leaves start-up out.</summary>
    private static double MarginalRate(Func<int, double> secondsOfSeries)
    {
        const int LongRun = 120_000;
        const int ShortRun = 30_000;
        int extraCases = (LongRun - ShortRun) * DefaultStudy.Grid.Length;
        return extraCases / (secondsOfSeries(LongRun) - secondsOfSeries(ShortRun));
    }
}
