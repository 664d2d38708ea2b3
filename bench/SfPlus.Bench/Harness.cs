using System.Diagnostics;
using SfPlus.Hydrology;

namespace SfPlus.Bench;

/// <summary>What a process took, and what it printed.</summary>
internal sealed record Measured(double Seconds, double PeakMb, string Output);

/// <summary>
/// Times whole processes and long loops. A shared machine's speed drifts, so the things compared take turns, several
/// times over, and each is given by its median.
/// </summary>
internal static class Harness
{
    public static readonly string Root = Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "../../../.."));
    public static readonly string Sfplus = Path.Combine(AppContext.BaseDirectory, "sfplus");

    public static double[] Medians(int rounds, params Func<double>[] contenders)
    {
        double[][] results =
        [
            .. Enumerable.Range(0, rounds).Select(_ => contenders.Select(measure => measure()).ToArray()),
        ];
        return [.. contenders.Select((_, i) => results.Select(round => round[i]).Order().ElementAt(rounds / 2))];
    }

    public static double Time(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    /// <summary>Runs a program to its end, on the first core alone if asked.</summary>
    public static Measured Execute(
        string program,
        IEnumerable<string> arguments,
        bool oneCore = false,
        string input = ""
    )
    {
        string[] command = [.. oneCore ? ["taskset", "-c", "0"] : Array.Empty<string>(), program, .. arguments];
        long start = Stopwatch.GetTimestamp();
        using Process process = Process.Start(
            new ProcessStartInfo(command[0], command[1..])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        (Task<string> output, Task<string> error) = (
            process.StandardOutput.ReadToEndAsync(),
            process.StandardError.ReadToEndAsync()
        );
        process.StandardInput.Write(input);
        process.StandardInput.Close();
        long peak = 0;
        while (!process.WaitForExit(100))
        {
            try
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                // It ended between the two looks.
            }
        }

        return process.ExitCode == 0
            ? new Measured(Stopwatch.GetElapsedTime(start).TotalSeconds, peak / 1e6, output.Result)
            : throw new InvalidOperationException(
                $"{string.Join(' ', command)} ended with {process.ExitCode}: {error.Result}"
            );
    }

    public static T InScratch<T>(Func<string, T> work)
    {
        DirectoryInfo scratch = Directory.CreateTempSubdirectory("sfplus-bench-");
        try
        {
            return work(scratch.FullName);
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    /// <summary>Runs an sfplus command that takes --out.</summary>
    public static Measured Command(string line, bool oneCore = false, string? system = null) =>
        InScratch(scratch =>
            Execute(
                Sfplus,
                [
                    .. line.Split(' '),
                    .. system is null ? Array.Empty<string>() : [system],
                    "--out",
                    Path.Combine(scratch, "out"),
                ],
                oneCore
            )
        );

    /// <summary>The first series of a default run.</summary>
    public static double[][] Series(Basin basin, int count, int months = 72)
    {
        SeriesGenerator generator = InflowModel.Fit(basin).CreateGenerator(Studies.Study.DefaultSeed, months);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(number =>
                {
                    double[] natural = new double[months * basin.System.Plants.Count];
                    generator.Generate(number, natural);
                    return natural;
                }),
        ];
    }

    public static GridPoint[] DefaultGrid => [.. Studies.Study.Default.Grid.Points()];
}
