using System.Collections.Concurrent;
using SfPlus.Optimizer.Operating;
using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer;

/// <summary>
/// Learns operating rules from series of inflows. A rule depends on its inputs, the seed and the number of steps, and
/// not on the threads, the processor or the other grid points.
/// </summary>
public sealed record RuleTrainer
{
    /// <summary>A series needs every calendar month twice, for the rule to see where each decision leads.</summary>
    internal const int FewestMonths = 2 * Months.PerYear;

    /// <summary>Decides the starting weights, and the order in which the series are drawn.</summary>
    public long Seed { get; init; }

    /// <summary>The steps of training at each grid point.</summary>
    public int Steps { get; init; } = 4000;

    /// <summary>The most threads to use.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>It is called after each step of each grid point, from any of those threads.</summary>
    public Action? OnStep { get; init; }

    internal Hardware Hardware { get; init; } = Hardware.Fastest;

    /// <summary>
    /// Learns a rule for each grid point, which maximises the system's objective less its priced shortages.
    /// </summary>
    /// <param name="system">The system.</param>
    /// <param name="formulation">The months of the series, the initial storages and the transfer.</param>
    /// <param name="naturalM3s">The series, each by month and then by plant.</param>
    /// <param name="points">The irrigation factors, each with a shortage cost.</param>
    /// <param name="cancellation">Ends the training with an exception.</param>
    /// <exception cref="InputException">The formulation does not suit the system, or it has no reservoir.</exception>
    public OperatingRule Train(
        ReservoirSystem system,
        Formulation formulation,
        IReadOnlyList<double[]> naturalM3s,
        IReadOnlyList<GridPoint> points,
        CancellationToken cancellation = default
    )
    {
        Horizon horizon = OperatingRule.HorizonOf(system, formulation);
        RequireTrainable(horizon);
        RequireSound(horizon, naturalM3s, points);
        var design = RuleDesign.For(horizon, naturalM3s);
        var balance = new WaterBalance(horizon);

        // The grid points and each one's blocks of series all share the same threads.
        var options = new ParallelOptions
        {
            TaskScheduler = new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, Threads).ConcurrentScheduler,
            CancellationToken = cancellation,
        };
        ConcurrentBag<Rollout> rollouts = [];
        void RunBlock(float[] weights, GridPoint point, TrainingBlock block)
        {
            Rollout rollout = rollouts.TryTake(out Rollout? free) ? free : new Rollout(balance, design, Hardware);
            Array.Clear(block.Gradient);
            block.Reward = rollout.Run(weights, point, block.Episodes, block.Gradient);
            rollouts.Add(rollout);
        }

        void RunBlocks(float[] weights, GridPoint point, TrainingBlock[] blocks) =>
            Parallel.ForEach(blocks, options, block => RunBlock(weights, point, block));

        var learned = new LearnedPoint[points.Count];
        Parallel.For(0, points.Count, options, place =>
        {
            var training = new Training(horizon, design, naturalM3s, Seed, RunBlocks);
            learned[place] = new LearnedPoint(points[place], training.Learn(points[place], Steps, OnStep));
        });
        return new OperatingRule(new LearnedRules(SystemPrint.Of(horizon), design, learned));
    }

    /// <exception cref="InputException">There is nothing to learn, or too few months to learn it from.</exception>
    internal static void RequireTrainable(Horizon horizon)
    {
        if (!horizon.Plants.Any(plant => plant.IsReservoir))
        {
            throw new InputException(
                $"{horizon.System.Name} has no reservoir, so a rule has no release to learn. Use the rule keep-full."
            );
        }

        if (horizon.Steps < FewestMonths)
        {
            throw new InputException(
                $"A rule cannot be trained on {horizon.Steps} months. Give at least {FewestMonths}."
            )
            {
                Settings = [Setting.Months],
            };
        }
    }

    private void RequireSound(Horizon horizon, IReadOnlyList<double[]> naturalM3s, IReadOnlyList<GridPoint> points)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Steps);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Threads);
        if (naturalM3s.Count == 0 || !naturalM3s.All(series => Array.TrueForAll(series, double.IsFinite)))
        {
            throw new ArgumentException("Give at least one series, and only finite flows.", nameof(naturalM3s));
        }

        if (points.Count == 0 || points.Distinct().Count() < points.Count)
        {
            throw new ArgumentException("Give at least one grid point, and none twice.", nameof(points));
        }

        naturalM3s.ToList().ForEach(series => horizon.RequireWhole(series));
        points.ToList().ForEach(horizon.RequireSuitable);
    }
}
