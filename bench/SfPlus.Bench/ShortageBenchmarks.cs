using SfPlus.Optimizer;
using static SfPlus.Bench.Harness;

namespace SfPlus.Bench;

/// <summary>Priced shortages against the ladder, on the default study's cases and in one thread.</summary>
internal static class ShortageBenchmarks
{
    /// <summary>
    /// A system gets series with this many plants in all, so that a large one does not take too long.
    /// </summary>
    private const int PlantSeries = 4000;

    private static readonly double[] Costs = [0.1, 1, 100, 10_000];

    public static void Run(string systemPath)
    {
        var basin = Basin.Load(systemPath);
        double[][] series = DefaultStudy.Series(basin, PlantSeries / basin.System.Plants.Count);
        var ladder = new CaseSolver(basin.System, new Formulation());
        var priced = new CaseSolver(basin.System, new Formulation { PricedShortages = true });
        Func<double> SecondsAt(double cost)
        {
            GridPoint[] grid = [.. DefaultStudy.Grid.Select(point => point with { ShortageCost = cost })];
            return () => Time(() => priced.Solve(series, grid));
        }

        double[] seconds = Medians(
            rounds: 5,
            [() => Time(() => ladder.Solve(series, DefaultStudy.Grid)), .. Costs.Select(SecondsAt)]
        );
        double microseconds = 1e6 * seconds[0] / (series.Length * DefaultStudy.Grid.Length);
        Console.WriteLine($"{basin.System.Name}: {microseconds:0} µs a case on the ladder");
        foreach ((double cost, double pricedSeconds) in Costs.Zip(seconds[1..]))
        {
            Console.WriteLine($"at a shortage cost of {cost}: {pricedSeconds / seconds[0]:0.00} times that");
        }
    }
}
