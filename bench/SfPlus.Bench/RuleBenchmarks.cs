using System.Text.Json.Nodes;
using SfPlus.Optimizer;
using static SfPlus.Bench.Harness;

namespace SfPlus.Bench;

/// <summary>How good the learned rules are, and what it costs to train and to simulate them.</summary>
internal static class RuleBenchmarks
{
    private const double ShortageCost = 10;
    private const int TestSeries = 1000;

    private static readonly GridPoint Point = new(IrrigationFactor: 1) { ShortageCost = ShortageCost };
    private static readonly int[] HorizonMonths = [120, 240];

    /// <summary>The three rules beside foresight, on series of the generator par that none was trained on.</summary>
    public static void Scores(string path)
    {
        var basin = Basin.Load(path);
        foreach (int months in HorizonMonths)
        {
            OperatingRule learned = Train(path, basin, $"--irrigation 1 --generator par --months {months}");
            double[][] series = DefaultStudy.Series(basin, TestSeries, months, GeneratorKind.Par);
            (string, OperatingRule)[] rules =
            [
                ("learned", learned),
                ("keep-full", OperatingRule.KeepFull),
                ("guide", OperatingRule.Guide),
            ];
            foreach ((string name, OperatingRule rule) in rules)
            {
                var simulator = new RuleSimulator(
                    basin.System,
                    new Formulation { Months = months },
                    rule,
                    withForesight: true
                );
                Console.WriteLine(
                    $"{basin.System.Name}, {months} months, {name}: {Describe(simulator.Simulate(series, [Point]))}"
                );
            }
        }
    }

    /// <summary>Training is the whole command with its report. Simulating and solving both include the audit.</summary>
    public static void Speed(string path)
    {
        const int PlantSeries = 20_000;
        var basin = Basin.Load(path);
        double[][] series = DefaultStudy.Series(basin, PlantSeries / basin.System.Plants.Count);
        var simulator = new RuleSimulator(basin.System, new Formulation(), Train(path, basin, "--irrigation 1"));
        var solver = new CaseSolver(basin.System, new Formulation());
        double[] seconds = Medians(
            rounds: 5,
            () => Time(() => simulator.Simulate(series, [Point])),
            () => Time(() => solver.Solve(series, [Point with { ShortageCost = null }]))
        );
        Console.WriteLine(
            $"{basin.System.Name}: simulating a case takes {1e6 * seconds[0] / series.Length:0.0} µs, "
                + $"or {seconds[0] / seconds[1]:0.00} of solving it"
        );

        seconds = Medians(
            rounds: 3,
            () => Command("train --irrigation 1 --threads 1", oneCore: true, path).Seconds,
            PeerBenchmarks.IpoptSecondsPerCase(path, basin)
        );
        Console.WriteLine(
            $"{basin.System.Name}: training takes {seconds[0]:0.0} s, or {seconds[0] / seconds[1]:0} solves of Ipopt"
        );
    }

    /// <summary>
    /// sdp.py finds the best that any rule can do with one lake, and writes series to train and test on.
    /// </summary>
    public static void AgainstDynamicProgram()
    {
        const string Cost = "2";
        string system = Path.Combine(Root, "bench/peer/one-lake.toml");
        (double best, double learned) = InScratch(scratch =>
        {
            string In(string name) => Path.Combine(scratch, name);
            string peer = Execute(Python, [Path.Combine(Root, "bench/peer/sdp.py"), system, Cost, scratch]).Output;
            Execute(
                Sfplus,
                ["train", system, "--series-file", In("train.csv"), "--shortage-cost", Cost, "--out", In("rule")]
            );
            string run = Execute(
                Sfplus,
                [
                    "run",
                    system,
                    "--series-file",
                    In("test.csv"),
                    "--rule",
                    In("rule/rule.json"),
                    "--json",
                    "--out",
                    In("run"),
                ]
            ).Output;
            return (
                double.Parse(peer, provider: null),
                (double)JsonNode.Parse(run)!["tables"]!["rules"]![0]!["score"]!
            );
        });
        Console.WriteLine(
            $"the learned rule scores {learned:0.00}, or {learned / best:0.00%} of the best, {best:0.00}"
        );
    }

    private static OperatingRule Train(string path, Basin basin, string options) =>
        InScratch(scratch =>
        {
            Execute(
                Sfplus,
                ["train", path, .. options.Split(' '), "--shortage-cost", $"{ShortageCost}", "--out", scratch]
            );
            return OperatingRule.Load(Path.Combine(scratch, "rule.json"), basin.System);
        });

    /// <summary>
    /// Where the optimizer does no better than the rule, the rule's own figures are stored as foresight's.
    /// </summary>
    private static string Describe(CaseResult[] results)
    {
        CaseResult[] paired = [.. results.Where(result => !double.IsNaN(result.ForesightEnergyMw))];
        double loss = 1 - paired.Sum(result => result.EnergyMw) / paired.Sum(result => result.ForesightEnergyMw);
        return $"score {results.Average(result => result.Objective):0.0}; {loss:0.00%} of the energy lost to foresight "
            + $"in {paired.Length} series, of which the optimizer did no better in "
            + $"{paired.Count(result => result.ForesightObjective <= result.Objective)}; "
            + $"{results.Count(result => result.BreachHm3 > 0)} breach a limit";
    }
}
