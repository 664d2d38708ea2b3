using System.Diagnostics;
using System.Globalization;
using Spectre.Console;
using Progress = SfPlus.Coordinator.Progress;

namespace SfPlus.Cli;

/// <summary>
/// Shows a run's rate and time left: as a bar on a screen, and otherwise as lines at growing intervals.
/// </summary>
internal sealed class ProgressDisplay(Terminal terminal, Func<Progress> read, bool showsNodes, string unit = "cases")
{
    private const int BarWidth = 20;
    private const double RateWindowSeconds = 20;

    /// <summary>A slower rate is shown with a decimal.</summary>
    private const double LeastWholeRate = 10;

    /// <summary>Keeps a wild early estimate within what a TimeSpan can hold.</summary>
    private const double MostSecondsLeft = 1e9;

    // The gap between plain lines is a share of the time so far, so that a long run's log stays short.
    private const double FirstLineSeconds = 1;
    private const double GapShare = 0.2;
    private const double LeastGapSeconds = 2;
    private const double MostGapSeconds = 60;

    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(1);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly long doneAtStart = read().Done;

    /// <summary>When the count changed of late, and to what.</summary>
    private readonly List<(double Seconds, long Done)> recent = [];

    /// <summary>Returns when the work ends, whether it succeeds or not.</summary>
    public Task Follow(Task work) => terminal.IsInteractive ? FollowWithBar(work) : FollowWithLines(work);

    private Task FollowWithBar(Task work) =>
        terminal
            .OpenLiveConsole()
            .Progress()
            .Columns(new ProgressBarColumn { Width = BarWidth }, new TaskDescriptionColumn())
            .StartAsync(context =>
            {
                ProgressTask bar = context.AddTask("Starting");
                return Poll(work, (progress, line) =>
                {
                    bar.MaxValue = progress.Total;
                    bar.Value = progress.Done;
                    bar.Description = line;
                });
            });

    private Task FollowWithLines(Task work)
    {
        double nextLineAt = FirstLineSeconds;
        return Poll(work, (_, line) =>
        {
            double now = clock.Elapsed.TotalSeconds;
            if (now >= nextLineAt || work.IsCompleted)
            {
                terminal.Log(line);
                nextLineAt = now + Math.Clamp(GapShare * now, LeastGapSeconds, MostGapSeconds);
            }
        });
    }

    private async Task Poll(Task work, Action<Progress, string> show)
    {
        do
        {
            await Task.WhenAny(work, Task.Delay(PollInterval));
            Progress progress = read();
            show(progress, Describe(progress));
        } while (!work.IsCompleted);
    }

    private string Describe(Progress progress)
    {
        List<string> phrases = [$"{progress.Done:N0} of {progress.Total:N0} {unit}"];
        double rate = RecentRate(progress.Done);
        if (rate > 0 && progress.Awaited is null)
        {
            var left = TimeSpan.FromSeconds(Math.Min((progress.Total - progress.Done) / rate, MostSecondsLeft));
            phrases.Add(rate.ToString(rate < LeastWholeRate ? "0.0" : "N0", CultureInfo.InvariantCulture) + "/s");
            phrases.Add($"{(int)left.TotalHours}:{left.Minutes:00}:{left.Seconds:00} left");
        }

        if (showsNodes)
        {
            phrases.Add(Plural.Count(progress.Nodes, "node"));
        }

        // The node of a plain run is there in a moment, and is no news.
        if (progress.Awaited is not null && (showsNodes || progress.Nodes > 0))
        {
            phrases.Add($"waiting for {progress.Awaited}");
        }

        return string.Join(", ", phrases);
    }

    /// <summary>Cases a second, or NaN until results have come twice. They come in steps, a piece at a time.</summary>
    private double RecentRate(long done)
    {
        double now = clock.Elapsed.TotalSeconds;
        if (done != (recent.Count > 0 ? recent[^1].Done : doneAtStart))
        {
            recent.Add((now, done));
        }

        while (recent.Count > 2 && now - recent[1].Seconds > RateWindowSeconds)
        {
            recent.RemoveAt(0);
        }

        return recent.Count < 2 ? double.NaN : (done - recent[0].Done) / (recent[^1].Seconds - recent[0].Seconds);
    }
}
