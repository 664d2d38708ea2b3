using System.Diagnostics;
using Spectre.Console;
using Progress = SfPlus.Coordinator.Progress;

namespace SfPlus.Cli;

/// <summary>Shows a run's rate and time left: as a bar on a terminal, and otherwise as plain lines at growing intervals.</summary>
internal sealed class ProgressDisplay(Terminal terminal, Func<Progress> read, bool showsNodes)
{
    private const double RateWindowSeconds = 20;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Queue<(double Seconds, long Done)> recent = [];

    public async Task Follow(Task work)
    {
        if (terminal.Live is IAnsiConsole console)
        {
            await console
                .Progress()
                .Columns(new ProgressBarColumn { Width = 20 }, new TaskDescriptionColumn())
                .StartAsync(context =>
                {
                    ProgressTask bar = context.AddTask("Starting");
                    return Poll(work, (progress, line) =>
                        (bar.MaxValue, bar.Value, bar.Description) = (progress.Total, progress.Done, line)
                    );
                });
            return;
        }

        double next = 1;
        await Poll(work, (_, line) =>
        {
            if (clock.Elapsed.TotalSeconds >= next || work.IsCompleted)
            {
                terminal.Log(line);
                next = clock.Elapsed.TotalSeconds + Math.Clamp(clock.Elapsed.TotalSeconds / 5, 2, 60);
            }
        });
    }

    private async Task Poll(Task work, Action<Progress, string> show)
    {
        do
        {
            await Task.WhenAny(work, Task.Delay(100));
            Progress progress = read();
            show(progress, Describe(progress));
        } while (!work.IsCompleted);
    }

    private string Describe(Progress progress)
    {
        // The wait for the first result is start-up, and no part of the rate.
        double now = clock.Elapsed.TotalSeconds;
        while (
            recent.Count > 0 && (now - recent.Peek().Seconds > RateWindowSeconds || recent.Peek().Done == progress.Done)
        )
        {
            recent.Dequeue();
        }

        recent.Enqueue((now, progress.Done));
        double rate = (progress.Done - recent.Peek().Done) / (now - recent.Peek().Seconds);
        TimeSpan left = TimeSpan.FromSeconds(rate > 0 ? Math.Min((progress.Total - progress.Done) / rate, 1e9) : 0);
        return $"{progress.Done:N0} of {progress.Total:N0} cases"
            + (
                rate > 0
                    ? $", {rate.ToString(rate < 10 ? "0.0" : "N0", null)}/s, {(int)left.TotalHours}:{left:mm\\:ss} left"
                    : ""
            )
            + (showsNodes ? $", {progress.Nodes} node{(progress.Nodes == 1 ? "" : "s")}" : "");
    }
}
