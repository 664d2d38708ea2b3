using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace SfPlus.Tests;

/// <summary>A process that a test started. Waits have a generous limit that only a hang reaches.</summary>
public sealed class Child : IDisposable
{
    /// <summary>
    /// The program that was built with the tests, unless an installed one is named, which starts faster.
    /// </summary>
    public static readonly string Sfplus = Environment.GetEnvironmentVariable("SFPLUS_PROGRAM")
        ?? Path.Combine(AppContext.BaseDirectory, "sfplus");

    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(20);

    /// <summary>The process's id chooses one of 100 blocks of ports, so that two test runs seldom meet.</summary>
    private static int lastPort = 21_000 + Environment.ProcessId % 100 * 100;

    private readonly Process process;
    private readonly ConcurrentQueue<string> output = new();
    private readonly ConcurrentQueue<string> error = new();

    /// <summary>Starts a program in a folder, with more variables given as NAME=VALUE.</summary>
    public Child(string program, string[] arguments, string[] environment, string folder)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder,
        };
        foreach (string name in start.Environment.Keys.Where(SendsTrafficElsewhere).ToArray())
        {
            start.Environment.Remove(name);
        }

        foreach (string variable in environment)
        {
            string[] nameAndValue = variable.Split('=', count: 2);
            start.Environment[nameAndValue[0]] = nameAndValue[1];
        }

        process = Process.Start(start);
        process.OutputDataReceived += (_, line) => output.Enqueue(line.Data);
        process.ErrorDataReceived += (_, line) => error.Enqueue(line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    /// <summary>What the process has written to standard error so far.</summary>
    public string Log => string.Join('\n', error);

    /// <summary>A free loopback address, on a port below those that the system hands to clients.</summary>
    public static string FreeAddress()
    {
        while (true)
        {
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, Interlocked.Increment(ref lastPort));
                listener.Start();
                return listener.LocalEndpoint.ToString();
            }
            catch (SocketException)
            {
                // Taken: try the next.
            }
        }
    }

    /// <summary>Waits for a condition, and fails if the process ends without it.</summary>
    public void Until(Func<bool> condition)
    {
        var clock = Stopwatch.StartNew();
        while (!condition())
        {
            Assert.True(clock.Elapsed < LongestWait, $"The awaited state never came. The log:\n{Log}");
            if (process.HasExited)
            {
                // Its last lines may still be on their way.
                Finish();
                Assert.True(condition(), $"The process ended before the awaited state. The log:\n{Log}");
                return;
            }

            Thread.Sleep(PollInterval);
        }
    }

    /// <summary>Waits until the log has a text at least so many times.</summary>
    public void Until(string logged, int times = 1) => Until(() => Log.Split(logged).Length > times);

    /// <summary>Waits for this process alone, though its children may keep its output open.</summary>
    public void AwaitExit(int minutes = 3) =>
        Assert.True(process.WaitForExit(TimeSpan.FromMinutes(minutes)), $"The process hangs. The log:\n{Log}");

    public Outcome Finish(int minutes = 3)
    {
        AwaitExit(minutes);

        // Only the wait with no limit also waits for the end of the output.
        process.WaitForExit();
        return new Outcome(process.ExitCode, string.Join('\n', output), Log);
    }

    /// <summary>Sends a signal by its short name, such as TERM.</summary>
    public void Signal(string name)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{name} {process.Id}"]);
        kill.WaitForExit();
    }

    public void Kill()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    /// <summary>A test's process must not talk to the developer's own telemetry collector or proxy.</summary>
    private static bool SendsTrafficElsewhere(string variable) =>
        variable.StartsWith("OTEL_", StringComparison.Ordinal)
        || variable.EndsWith("_proxy", StringComparison.OrdinalIgnoreCase);
}
