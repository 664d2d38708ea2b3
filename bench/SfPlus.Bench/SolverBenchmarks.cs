using SfPlus.Hydrology;
using SfPlus.Optimizer;
using static SfPlus.Bench.Harness;

namespace SfPlus.Bench;

/// <summary>The solver and the generators against each other, in one thread, on the built-in system.</summary>
internal static class SolverBenchmarks
{
    public static void Run()
    {
        var basin = Basin.Load();
        double[][] series = Series(basin, 2000);
        var constraint = new CaseSolver(basin.System, new Formulation());
        CaseResult[] results = constraint.Solve(series, DefaultGrid);
        Console.WriteLine(
            $"{results.Length} cases took {results.Average(result => result.Iterations):0.0} iterations on average; the screens left {constraint.Ladder.Counts.Open} rungs open, "
                + $"and {constraint.Ladder.Counts.ByGlop} went to GLOP"
        );

        var weighting = new CaseSolver(basin.System, new Formulation { Weighting = true });
        GridPoint[] alphas = [.. Enumerable.Range(0, 5).Select(i => new GridPoint(1, 0.1 + 0.2 * i))];
        GeneratorKind[] kinds = Enum.GetValues<GeneratorKind>();
        double[] seconds = Medians(
            5,
            [
                () => Time(() => constraint.Solve(series, DefaultGrid)) / results.Length,
                () => Time(() => weighting.Solve(series, alphas)) / results.Length,
                .. kinds.Select(kind =>
                    PerSeries(InflowModel.Fit(basin, kind).CreateGenerator(1, 72), new double[series[0].Length])
                ),
            ]
        );
        Console.WriteLine(
            $"constraint method {1e6 * seconds[0]:0.0} µs a case; weighting method {1e6 * seconds[1]:0.0} µs, or {seconds[1] / seconds[0]:0.00} times that"
        );
        foreach ((GeneratorKind kind, double perSeries) in kinds.Zip(seconds[2..]))
        {
            Console.WriteLine($"{kind}: {1e6 * perSeries:0.0} µs a series, or {perSeries / seconds[0]:0.0%} of a case");
        }

        int[] horizons = [12, 72, 300, 1200];
        foreach (
            (int months, double perMonth) in horizons.Zip(
                Medians(3, [.. horizons.Select(months => PerIterationAndMonth(basin, months))])
            )
        )
        {
            Console.WriteLine($"{months} months: {1e9 * perMonth:0} ns per case, iteration and month");
        }
    }

    private static Func<double> PerSeries(SeriesGenerator generator, double[] natural) =>
        () =>
            Time(() =>
            {
                for (int number = 0; number < 100_000; number++)
                {
                    generator.Generate(number, natural);
                }
            }) / 100_000;

    private static Func<double> PerIterationAndMonth(Basin basin, int months)
    {
        double[][] series = Series(basin, 150_000 / months, months);
        var solver = new CaseSolver(basin.System, new Formulation { Months = months });
        int iterations = solver.Solve(series, DefaultGrid).Sum(result => result.Iterations);
        return () => Time(() => solver.Solve(series, DefaultGrid)) / iterations / months;
    }
}
