using SfPlus.Hydrology;
using SfPlus.Optimizer;
using static SfPlus.Bench.Harness;

namespace SfPlus.Bench;

/// <summary>The solver and the generators against each other, in one thread, on the built-in system.</summary>
internal static class SolverBenchmarks
{
    private const int SolvedSeries = 2000;
    private const int GeneratedSeries = 100_000;

    /// <summary>Each horizon gets series of this many months in all, so that each takes about as long.</summary>
    private const int MonthsPerHorizon = 150_000;

    public static void Run()
    {
        var basin = Basin.Load();
        double[][] series = DefaultStudy.Series(basin, SolvedSeries);
        var solver = new CaseSolver(basin.System, new Formulation());
        ReportWork(solver, series);
        CompareMethodsAndGenerators(basin, solver, series);
        CompareHorizons(basin);
    }

    private static void ReportWork(CaseSolver solver, double[][] series)
    {
        CaseResult[] results = solver.Solve(series, DefaultStudy.Grid);
        double iterations = results.Average(result => result.Iterations);
        Console.WriteLine(
            $"{results.Length} cases took {iterations:0.0} iterations on average; "
                + $"{solver.Ladder.RungsLeftToSimplex} rungs needed the network simplex, "
                + $"and {solver.Ladder.RungsLeftToGlop} went to GLOP"
        );
    }

    private static void CompareMethodsAndGenerators(Basin basin, CaseSolver constraint, double[][] series)
    {
        var weighting = new CaseSolver(basin.System, new Formulation { Weighting = true });
        GridPoint[] alphas = [.. Enumerable.Range(0, 5).Select(i => new GridPoint(1, Alpha: 0.1 + 0.2 * i))];
        GeneratorKind[] kinds = Enum.GetValues<GeneratorKind>();
        Func<double> SecondsPerCase(CaseSolver solver, GridPoint[] grid) =>
            () => Time(() => solver.Solve(series, grid)) / (series.Length * grid.Length);

        double[] seconds = Medians(
            rounds: 5,
            [
                SecondsPerCase(constraint, DefaultStudy.Grid),
                SecondsPerCase(weighting, alphas),
                .. kinds.Select(kind => SecondsPerSeries(basin, kind)),
            ]
        );
        double[] microseconds = [.. seconds.Select(each => 1e6 * each)];
        double perCase = microseconds[0];
        double perWeightedCase = microseconds[1];
        Console.WriteLine(
            $"constraint method {perCase:0.0} µs a case; "
                + $"weighting method {perWeightedCase:0.0} µs, or {perWeightedCase / perCase:0.00} times that"
        );
        foreach ((GeneratorKind kind, double perSeries) in kinds.Zip(microseconds[2..]))
        {
            Console.WriteLine($"{kind}: {perSeries:0.0} µs a series, or {perSeries / perCase:0.0%} of a case");
        }
    }

    private static void CompareHorizons(Basin basin)
    {
        int[] horizons = [12, 72, 300, 1200];
        double[] seconds = Medians(
            rounds: 3,
            [.. horizons.Select(months => SecondsPerIterationAndMonth(basin, months))]
        );
        foreach ((int months, double perMonth) in horizons.Zip(seconds))
        {
            Console.WriteLine($"{months} months: {1e9 * perMonth:0} ns per case, iteration and month");
        }
    }

    private static Func<double> SecondsPerSeries(Basin basin, GeneratorKind kind)
    {
        SeriesGenerator generator = InflowModel.Fit(basin, kind).CreateGenerator(1, DefaultStudy.Months);
        double[] natural = new double[DefaultStudy.Months * basin.System.Plants.Count];
        void GenerateAll()
        {
            for (int number = 0; number < GeneratedSeries; number++)
            {
                generator.Generate(number, natural);
            }
        }

        return () => Time(GenerateAll) / GeneratedSeries;
    }

    private static Func<double> SecondsPerIterationAndMonth(Basin basin, int months)
    {
        double[][] series = DefaultStudy.Series(basin, MonthsPerHorizon / months, months);
        var solver = new CaseSolver(basin.System, new Formulation { Months = months });
        int iterations = solver.Solve(series, DefaultStudy.Grid).Sum(result => result.Iterations);
        return () => Time(() => solver.Solve(series, DefaultStudy.Grid)) / iterations / months;
    }
}
