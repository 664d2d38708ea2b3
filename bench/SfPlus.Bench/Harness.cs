using System.ComponentModel;
using System.Diagnostics;

namespace SfPlus.Bench;

/// <summary>What a process took, and what it printed on its standard output and error.</summary>
internal sealed record Measured(double Seconds, double ProcessorSeconds, double PeakMb, string Output, string Log);

/// <summary>
/// Times whole processes and long loops. A shared machine's speed drifts, so the things compared take turns, several
/// times over, and each is given by its median.
/// </summary>
internal static class Harness
{
    /// <summary>Debian's own Python, which is the one that has its NumPy.</summary>
    public const string Python = "/usr/bin/python3";

    /// <summary>The root of the repository. This program runs from artifacts/bin/SfPlus.Bench/release.</summary>
    public static readonly string Root = Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "../../../.."));

    public static readonly string Sfplus = Path.Combine(AppContext.BaseDirectory, "sfplus");

    public static readonly string BuiltInSystem = Path.Combine(Root, "examples/sao-francisco/system.toml");

    /// <summary>This checkout and the release 367900a, as bench/run.sh installs them.</summary>
    public static readonly string Installed = Path.Combine(Root, "artifacts/installed/sfplus");
    public static readonly string Released = Path.Combine(Root, "artifacts/released/sfplus");

    /// <summary>A process's memory and time cannot be read once it has ended, so they are read this often.</summary>
    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>Lets the contenders take turns, and returns the median of each.</summary>
    public static double[] Medians(int rounds, params Func<double>[] contenders)
    {
        double[][] samples = [.. contenders.Select(_ => new double[rounds])];
        for (int round = 0; round < rounds; round++)
        {
            for (int contender = 0; contender < contenders.Length; contender++)
            {
                samples[contender][round] = contenders[contender]();
            }
        }

        return [.. samples.Select(own => own.Order().ElementAt(rounds / 2))];
    }

    /// <summary>Returns the seconds that some work takes.</summary>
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
        string input = "",
        string[]? environment = null
    )
    {
        string[] command = oneCore ? ["taskset", "-c", "0", program, .. arguments] : [program, .. arguments];
        command = environment is null ? command : ["env", .. environment, .. command];
        var startInfo = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        long start = Stopwatch.GetTimestamp();
        using Process process = Process.Start(startInfo)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> error = process.StandardError.ReadToEndAsync();
        process.StandardInput.Write(input);
        process.StandardInput.Close();
        (long peakBytes, TimeSpan processorTime) = WaitAndWatch(process);
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        if (process.ExitCode != 0)
        {
            string line = string.Join(' ', command);
            throw new InvalidOperationException($"{line} ended with {process.ExitCode}: {error.Result}");
        }

        return new Measured(seconds, processorTime.TotalSeconds, PeakMb: peakBytes / 1e6, output.Result, error.Result);
    }

    /// <summary>Gives some work a temporary folder, and deletes it afterwards.</summary>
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

    /// <summary>Runs an sfplus command that takes --out, on a system file or else on the built-in system.</summary>
    public static Measured Command(
        string line,
        bool oneCore = false,
        string? system = null,
        string? program = null,
        string[]? environment = null
    )
    {
        string[] words = system is null ? line.Split(' ') : [.. line.Split(' '), system];
        return InScratch(scratch =>
            Execute(
                program ?? Sfplus,
                [.. words, "--out", Path.Combine(scratch, "out")],
                oneCore,
                environment: environment
            )
        );
    }

    private static (long PeakBytes, TimeSpan ProcessorTime) WaitAndWatch(Process process)
    {
        long peakBytes = 0;
        TimeSpan processorTime = TimeSpan.Zero;
        while (!process.WaitForExit(WatchInterval))
        {
            try
            {
                process.Refresh();
                peakBytes = Math.Max(peakBytes, process.PeakWorkingSet64);
                processorTime = process.TotalProcessorTime;
            }
            catch (Exception error) when (error is InvalidOperationException or Win32Exception)
            {
                // It ended between the two looks.
            }
        }

        return (peakBytes, processorTime);
    }
}
