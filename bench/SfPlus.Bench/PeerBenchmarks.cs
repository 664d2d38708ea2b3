using SfPlus.Optimizer;
using SfPlus.Optimizer.Feasibility;
using static SfPlus.Bench.Harness;

namespace SfPlus.Bench;

/// <summary>Beside Ipopt, on the first cases of the default study. Ipopt is told each case's rung, and only its solve is timed.</summary>
internal static class PeerBenchmarks
{
    public static void Speed(string path)
    {
        var basin = Basin.Load(path);
        CaseSolver Solver(int bits, SolverKind kind = SolverKind.Simd) =>
            new(new Horizon(basin.System, new Formulation { Solver = kind }), bits);
        static Func<double> PerCase(CaseSolver solver, double[][] series) =>
            () => Time(() => solver.Solve(series, DefaultGrid)) / (series.Length * DefaultGrid.Length);

        // The sizes aim at some ten seconds for the run and for Ipopt, whatever the basin.
        Func<double> trial = PerCase(Solver(Optimizer.Simd.IKernel.WidestBits), Series(basin, 8));
        int many = Math.Max(100, (int)(2 / Medians(3, trial)[0]));
        double[][] series = Series(basin, many / 8);
        double[][] few = series[..Math.Clamp(many / 1500, 1, 12)];
        CaseResult[] results = Solver(128).Solve(few, DefaultGrid);
        double Whole(int count) =>
            Command($"run --series {count} --threads 1 --no-report", oneCore: true, path).Seconds;
        (string Name, Func<double> Measure)[] contenders =
        [
            ("Ipopt", () => Ipopt(path, basin, few, results).Average(answer => answer.Seconds)),
            ("the whole run, marginal", () => (Whole(many * 3 / 2) - Whole(many / 2)) / (many * DefaultGrid.Length)),
            .. Enumerable
                .Range(7, 3)
                .Select(power => 1 << power)
                .Where(bits => bits <= Optimizer.Simd.IKernel.WidestBits)
                .Reverse()
                .Select(bits => ($"solver, {bits} bits", PerCase(Solver(bits), series))),
            ("solver, slp", PerCase(Solver(128, SolverKind.Slp), few[..Math.Min(few.Length, 4)])),
        ];
        double[] seconds = Medians(3, [.. contenders.Select(contender => contender.Measure)]);
        foreach ((string name, double perCase) in contenders.Select(contender => contender.Name).Zip(seconds))
        {
            Console.WriteLine(
                $"{basin.System.Name}: {name, -24} {1000 * perCase, 10:0.000} ms a case, {seconds[0] / perCase, 7:0.0} times Ipopt"
            );
        }
    }

    public static void Accuracy(string path)
    {
        var basin = Basin.Load(path);
        double[][] series = Series(
            basin,
            Math.Max(4, 10_000 / (basin.System.Plants.Count * basin.System.Plants.Count))
        );
        CaseResult[] results = new CaseSolver(basin.System, new Formulation()).Solve(series, DefaultGrid);
        var balance = new WaterBalance(new Horizon(basin.System, new Formulation()));
        int RungByGlop(int index)
        {
            var work = new Case(balance.Horizon) { Point = DefaultGrid[index % DefaultGrid.Length] };
            series[index / DefaultGrid.Length].CopyTo(work.NaturalM3s, 0);
            balance.Supply(work);
            return Enumerable
                .Range(0, basin.System.RungCount)
                .FirstOrDefault(rung => (work.Rung = rung) >= 0 && FeasibilityLp.Holds(balance, work), -1);
        }

        (int Rung, double EnergyMw, double)[] answers = Ipopt(path, basin, series, results);
        double[] errors =
        [
            .. results
                .Zip(answers)
                .Where(pair => pair.First.Rung >= 0 && pair.First.Rung == pair.Second.Rung)
                .Select(pair => pair.First.EnergyMw / pair.Second.EnergyMw - 1),
        ];
        Console.WriteLine(
            $"{basin.System.Name}: {results.Length} cases; {results.Where((result, index) => result.Rung == RungByGlop(index)).Count()} have GLOP's rung; Ipopt solved {errors.Length}; "
                + $"energy from {errors.Min():0.0e+0} to {errors.Max():+0.0e+0} of Ipopt's; {errors.Count(error => error < -1e-5)} more than 1e-5 below, {errors.Count(error => error > 1e-5)} more than 1e-5 above"
        );
    }

    private static (int Rung, double EnergyMw, double Seconds)[] Ipopt(
        string path,
        Basin basin,
        double[][] series,
        CaseResult[] results
    )
    {
        IEnumerable<string> cases = results.Select(
            (result, index) =>
                $"{DefaultGrid[index % DefaultGrid.Length].IrrigationFactor} {result.RungsGivenUp} {string.Join(' ', series[index / DefaultGrid.Length])}"
        );
        string input = string.Join(
            '\n',
            cases.Prepend(string.Join(' ', basin.System.Plants.Select(plant => plant.Id)))
        );
        return
        [
            .. Execute("python3", [Path.Combine(Root, "bench/peer/batch.py"), path], oneCore: true, input)
                .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => line.Split(' ').Select(double.Parse).ToArray())
                .Select(answer => ((int)answer[0], answer[1], answer[2])),
        ];
    }
}
