using SfPlus.Optimizer;
using SfPlus.Optimizer.Feasibility;
using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;
using SfPlus.Optimizer.Vectors;
using static SfPlus.Bench.Harness;

namespace SfPlus.Bench;

/// <summary>
/// Speed and accuracy beside Ipopt, on the first cases of the default study. Ipopt is told each case's rung, and only
/// its solve is timed.
/// </summary>
internal static class PeerBenchmarks
{
    /// <summary>Ipopt is about this many times slower, so it gets that many times fewer series.</summary>
    private const int IpoptSlowdown = 3000;

    private const int MaxIpoptSeries = 12;
    private const int MaxSlpSeries = 4;

    /// <summary>Energies that differ by more than this share count as different answers.</summary>
    private const double SameAnswer = 1e-5;

    /// <summary>The narrower widths are run as on a processor without AVX-512, which has half the registers.</summary>
    private static readonly (int Bits, string[] Environment)[] Widths =
    [
        (512, []),
        (256, ["DOTNET_EnableAVX512=0"]),
        (128, ["DOTNET_EnableAVX512=0", "DOTNET_PreferredVectorBitWidth=128"]),
    ];

    public static void Speed(string path)
    {
        var basin = Basin.Load(path);
        int runSeries = SeriesForSomeSeconds(basin);
        double[][] solverSeries = DefaultStudy.Series(basin, runSeries / 8);
        double[][] slpSeries = [.. IpoptSeries(basin, runSeries).Take(MaxSlpSeries)];

        // The release has its own edition of the built-in system, without the keys that came later.
        string? asReleased = Path.GetFullPath(path) == BuiltInSystem ? null : path;
        List<Contender> contenders = [new("Ipopt", IpoptSecondsPerCase(path, basin, runSeries))];
        foreach ((int bits, string[] environment) in Widths.Where(width => width.Bits <= VectorShape.WidestBits))
        {
            // The slower contenders get fewer series, so that each takes about as long.
            int series = runSeries * Math.Min(bits, 256) / 256;
            contenders.Add(
                new($"the whole run, {bits} bits", () => MarginalSecondsPerCase(Installed, environment, path, series))
            );
            if (bits == 256 && ReleaseReads(asReleased))
            {
                contenders.Add(
                    new("367900a, 256 bits", () =>
                        MarginalSecondsPerCase(Released, environment, asReleased, series / 2)
                    )
                );
            }
        }

        contenders.Add(new("the solver alone", SecondsPerCase(NewSolver(basin), solverSeries)));
        contenders.Add(new("the solver, slp", SecondsPerCase(NewSolver(basin, SolverKind.Slp), slpSeries)));

        double[] seconds = Medians(rounds: 3, [.. contenders.Select(contender => contender.SecondsPerCase)]);
        foreach ((Contender contender, double perCase) in contenders.Zip(seconds))
        {
            double milliseconds = 1000 * perCase;
            double speedUp = seconds[0] / perCase;
            Console.WriteLine(
                $"{basin.System.Name}: {contender.Name, -24} {milliseconds, 10:0.0000} ms a case, "
                    + $"{speedUp, 7:0.0} times Ipopt"
            );
        }
    }

    /// <summary>
    /// The whole run at the widest vectors alone, in more rounds, which shows how much its ratio varies.
    /// </summary>
    public static void Headline(string path)
    {
        const int Rounds = 9;
        var basin = Basin.Load(path);
        int runSeries = SeriesForSomeSeconds(basin);
        Func<double> ipopt = IpoptSecondsPerCase(path, basin, runSeries);
        double SpeedUp(int _) => ipopt() / MarginalSecondsPerCase(Installed, environment: [], path, 2 * runSeries);
        double[] speedUps = [.. Enumerable.Range(0, Rounds).Select(SpeedUp).Order()];
        Console.WriteLine(
            $"{basin.System.Name}: the whole run is {speedUps[Rounds / 2]:N0} times Ipopt, as the median of "
                + string.Join(", ", speedUps.Select(speedUp => $"{speedUp:0}"))
        );
    }

    public static void Accuracy(string path)
    {
        // Ipopt's time grows faster than the number of plants, so a larger basin gets far fewer series.
        var basin = Basin.Load(path);
        int plants = basin.System.Plants.Count;
        double[][] series = DefaultStudy.Series(basin, count: Math.Max(4, 10_000 / (plants * plants)));
        CaseResult[] results = new CaseSolver(basin.System, new Formulation()).Solve(series, DefaultStudy.Grid);

        var balance = new WaterBalance(new Horizon(basin.System, new Formulation()));
        int withGlopRung = DefaultStudy
            .Cases(series)
            .Select(each => FeasibilityLp.FirstFeasibleRung(balance, each.NaturalM3s, each.Point))
            .Where((rung, index) => rung == results[index].Rung)
            .Count();

        List<double> errors = [];
        foreach ((CaseResult result, PeerAnswer answer) in results.Zip(IpoptPeer.Solve(path, basin, series, results)))
        {
            if (result.Rung >= 0 && result.Rung == answer.Rung)
            {
                errors.Add(result.EnergyMw / answer.EnergyMw - 1);
            }
        }

        int worse = errors.Count(error => error < -SameAnswer);
        int better = errors.Count(error => error > SameAnswer);
        Console.WriteLine(
            $"{basin.System.Name}: {results.Length} cases; {withGlopRung} have GLOP's rung; "
                + $"Ipopt solved {errors.Count}; "
                + $"energy from {errors.Min():0.0e+0} to {errors.Max():+0.0e+0;-0.0e+0} of Ipopt's; "
                + $"{worse} more than {SameAnswer:0e0} below, {better} more than {SameAnswer:0e0} above"
        );
    }

    public static Func<double> IpoptSecondsPerCase(string path, Basin basin) =>
        IpoptSecondsPerCase(path, basin, SeriesForSomeSeconds(basin));

    private static double[][] IpoptSeries(Basin basin, int runSeries) =>
        DefaultStudy.Series(basin, Math.Clamp(runSeries / IpoptSlowdown, 1, MaxIpoptSeries));

    private static Func<double> IpoptSecondsPerCase(string path, Basin basin, int runSeries)
    {
        double[][] series = IpoptSeries(basin, runSeries);
        CaseResult[] results = NewSolver(basin).Solve(series, DefaultStudy.Grid);
        return () => IpoptPeer.Solve(path, basin, series, results).Average(answer => answer.Seconds);
    }

    private static CaseSolver NewSolver(Basin basin, SolverKind kind = SolverKind.Simd) =>
        new(
            new Horizon(basin.System, new Formulation { Solver = kind }),
            Hardware.Fastest with
            {
                Compiling = Compiling.AtOnce,
            }
        );

    private static Func<double> SecondsPerCase(CaseSolver solver, double[][] series) =>
        () => Time(() => solver.Solve(series, DefaultStudy.Grid)) / (series.Length * DefaultStudy.Grid.Length);

    private static bool ReleaseReads(string? path)
    {
        try
        {
            Command("run --series 1 --no-report", system: path, program: Released);
            return true;
        }
        catch (InvalidOperationException)
        {
            return false;
        }
    }

    /// <summary>Sizes the runs by a short trial, so that they take about as long on any basin.</summary>
    private static int SeriesForSomeSeconds(Basin basin)
    {
        const double Seconds = 5;
        Func<double> trial = SecondsPerCase(NewSolver(basin), DefaultStudy.Series(basin, count: 16));
        double secondsPerSeries = Medians(rounds: 3, trial)[0] * DefaultStudy.Grid.Length;
        return Math.Max(100, (int)(Seconds / secondsPerSeries));
    }

    /// <summary>Times two runs that differ by this many series. Their difference leaves start-up out.</summary>
    private static double MarginalSecondsPerCase(string program, string[] environment, string? path, int series)
    {
        double Seconds(int count) =>
            Command($"run --series {count} --threads 1 --no-report", oneCore: true, path, program, environment).Seconds;
        return (Seconds(series / 2 + series) - Seconds(series / 2)) / (series * DefaultStudy.Grid.Length);
    }

    private sealed record Contender(string Name, Func<double> SecondsPerCase);
}
