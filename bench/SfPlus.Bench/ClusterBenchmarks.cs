using SfPlus.Clustering;
using SfPlus.Node;
using SfPlus.Studies;
using static SfPlus.Bench.Harness;

namespace SfPlus.Bench;

/// <summary>Real processes over loopback TCP.</summary>
internal static class ClusterBenchmarks
{
    /// <summary>The argument that makes this program a node with ready-made results.</summary>
    public const string ReadyMadeNode = "ready-made-node";

    private const int FewSeries = 400_000;
    private const int ManySeries = 2_000_000;

    private static readonly Endpoint Address = new(Endpoint.Loopback, 17_700);

    /// <summary>The seconds that two nodes of one thread take over a study.</summary>
    public static double TwoNodes(int series)
    {
        string[] node = [Sfplus, "node", "--join", $"{Address}", "--threads", "1"];
        return InScratch(scratch => Coordinate(scratch, series, nodes: [node, node]).Seconds);
    }

    public static void Run()
    {
        string[] node = [Environment.ProcessPath!, ReadyMadeNode];
        Measured few = InScratch(scratch => Coordinate(scratch, FewSeries, [node]));
        Console.WriteLine(
            InScratch(scratch =>
            {
                Measured many = Coordinate(scratch, ManySeries, [node]);
                return $"{DescribeCeiling(few, many)}\n{DescribeAnalysis(scratch)}";
            })
        );
    }

    public static async Task RunReadyMadeNode()
    {
        var settings = new NodeSettings(Threads: 2, Console.Error.WriteLine)
        {
            NewWorker = workload => new ReadyMadeWorker(workload),
        };
        await new NodeService(new JoinSettings(Address), settings).Run(CancellationToken.None);
    }

    private static string DescribeCeiling(Measured few, Measured many)
    {
        double points = Study.Default.Grid.Size;
        double atMargin = (ManySeries - FewSeries) * points / (many.Seconds - few.Seconds);
        double overall = ManySeries * points / many.Seconds;
        return $"the coordinator's ceiling: {atMargin:N0} cases a second at the margin, "
            + $"and {overall:N0} over ten million with start-up, in {many.PeakMb:0} MB";
    }

    private static string DescribeAnalysis(string folder)
    {
        Measured analysis = Execute(Sfplus, ["analyze", folder]);
        double pageKb = new FileInfo(Path.Combine(folder, "report.html")).Length / 1e3;
        return $"ten million cases are analysed in {analysis.Seconds:0.0} s and {analysis.PeakMb:0} MB, "
            + $"into a page of {pageKb:0} kB";
    }

    /// <summary>Measures a coordinator, with a process for each of the nodes' command lines.</summary>
    private static Measured Coordinate(string folder, int series, string[][] nodes)
    {
        static Task Start(string[] node) =>
            Task.Factory.StartNew(() => Execute(node[0], node[1..]), TaskCreationOptions.LongRunning);

        Task[] working = [.. nodes.Select(Start)];
        Measured coordinator = Execute(
            Sfplus,
            ["coordinator", "--listen", $"{Address}", "--series", $"{series}", "--no-report", "--out", folder]
        );
        Task.WaitAll(working);
        return coordinator;
    }
}
