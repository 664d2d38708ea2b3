using SfPlus.Cli;
using SfPlus.Cli.Commands;
using SfPlus.Node;
using SfPlus.Studies;
using static SfPlus.Bench.Harness;

namespace SfPlus.Bench;

/// <summary>Real processes over loopback TCP.</summary>
internal static class ClusterBenchmarks
{
    public const string ReadyMadeNode = "ready-made-node";

    private const string Address = "127.0.0.1:17700";

    public static double TwoNodes(int series) =>
        InScratch(scratch =>
            Coordinate(scratch, series, 2, Sfplus, "node", "--join", Address, "--threads", "1").Seconds
        );

    public static void Run()
    {
        Measured Fed(string scratch, int series) =>
            Coordinate(scratch, series, 1, Environment.ProcessPath!, ReadyMadeNode, Address);
        double small = InScratch(scratch => Fed(scratch, 400_000).Seconds);
        (Measured large, Measured analysis, long pageBytes) = InScratch(scratch =>
            (
                Fed(scratch, 2_000_000),
                Execute(Sfplus, ["analyze", scratch]),
                new FileInfo(Path.Combine(scratch, "report.html")).Length
            )
        );
        Console.WriteLine(
            $"the coordinator's ceiling: {8e6 / (large.Seconds - small):N0} cases a second at the margin, and {1e7 / large.Seconds:N0} over ten million with start-up, in {large.PeakMb:0} MB"
        );
        Console.WriteLine(
            $"ten million cases are analysed in {analysis.Seconds:0.0} s and {analysis.PeakMb:0} MB, into a page of {pageBytes / 1e3:0} kB"
        );
    }

    /// <summary>A node that solves 5,000 cases once, and then answers every lease with those rows, each with its own last digits.</summary>
    public static async Task<int> RunReadyMadeNode(string address)
    {
        static Worker ReadyMade(Workload workload)
        {
            ResultRows stock = new ShardSolver(workload, Console.Error.WriteLine).Solve(
                new Lease(0, new CaseRange(0, 5000), null, null),
                CancellationToken.None
            );
            return (lease, _) =>
            {
                var rows = new ResultRows(workload.Layout, lease.Cases);
                for (int index = 0; index < lease.Cases.Count; index++)
                {
                    CaseRow row = rows[index];
                    CaseRow model = stock[(int)(row.Id % stock.Cases.Count)];
                    model.Shortages.CopyTo(row.Shortages);
                    row.Head = model.Head with { Series = row.Id / workload.Layout.Grid.Length };
                    double noise = Random.Shared.NextDouble();
                    ref CaseResult result = ref row.Head.Result;
                    result.EnergyMw = result.Objective += noise;
                    result.SpillM3s += noise;
                    result.MarginalMwPerM3s += noise / 1000;
                }

                return rows;
            };
        }

        using var interruption = new Interruption();
        var invocation = new Invocation(
            [],
            new Given(new() { ["--join"] = address, ["--threads"] = "2" }),
            Terminal.ForConsole(),
            interruption
        );
        return await NodeCommand.Execute(invocation, settings => settings with { NewWorker = ReadyMade });
    }

    private static Measured Coordinate(string folder, int series, int nodes, string program, params string[] arguments)
    {
        Task[] working =
        [
            .. Enumerable
                .Range(0, nodes)
                .Select(_ => Task.Factory.StartNew(() => Execute(program, arguments), TaskCreationOptions.LongRunning)),
        ];
        Measured coordinator = Execute(
            Sfplus,
            ["coordinator", "--listen", Address, "--series", $"{series}", "--no-report", "--out", folder]
        );
        Task.WaitAll(working);
        return coordinator;
    }
}
