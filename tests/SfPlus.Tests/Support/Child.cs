using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace SfPlus.Tests;

/// <summary>A process that a test started. Waits have a generous limit that only a hang reaches.</summary>
public sealed class Child : IDisposable
{
    public static readonly string Sfplus = Path.Combine(AppContext.BaseDirectory, "sfplus");

    private static int nextPort = 21_000 + Environment.ProcessId % 100 * 100;

    private readonly Process process;
    private readonly ConcurrentQueue<string> output = new();
    private readonly ConcurrentQueue<string> error = new();

    public Child(string program, string[] arguments, string[] environment, string folder)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder,
        };
        Array.ForEach(
            [
                .. start.Environment.Keys.Where(name =>
                    name.StartsWith("OTEL_", StringComparison.Ordinal)
                    || name.EndsWith("_proxy", StringComparison.OrdinalIgnoreCase)
                ),
            ],
            name => start.Environment.Remove(name)
        );
        Array.ForEach(environment, variable => start.Environment[variable.Split('=')[0]] = variable.Split('=', 2)[1]);
        process = Process.Start(start);
        process.OutputDataReceived += (_, line) => output.Enqueue(line.Data);
        process.ErrorDataReceived += (_, line) => error.Enqueue(line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    public string Log => string.Join('\n', error);

    /// <summary>A free loopback address, on a port below those that the system hands to clients.</summary>
    public static string FreeAddress()
    {
        while (true)
        {
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, Interlocked.Increment(ref nextPort));
                listener.Start();
                return listener.LocalEndpoint.ToString();
            }
            catch (SocketException)
            {
                // Taken: try the next.
            }
        }
    }

    public void Until(Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(20))
        {
            Assert.True(
                clock.Elapsed < TimeSpan.FromMinutes(2) && (!process.HasExited || Finish() is not null && condition()),
                $"The awaited state never came. The log:\n{Log}"
            );
        }
    }

    public void Until(string logged, int times = 1) => Until(() => Log.Split(logged).Length > times);

    public Outcome Finish(int minutes = 3)
    {
        Assert.True(process.WaitForExit(TimeSpan.FromMinutes(minutes)), $"The process hangs. The log:\n{Log}");
        process.WaitForExit();
        return new Outcome(process.ExitCode, string.Join('\n', output), Log);
    }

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
}
