using SfPlus.Hydrology;
using SfPlus.Optimizer;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Tests.Rules;

public sealed class TrainingTests
{
    private static readonly GridPoint Point = new(1) { ShortageCost = 10 };
    private static readonly Formulation Decade = new() { Months = 120 };

    [Fact]
    public void A_rule_depends_on_its_seed_and_not_on_the_threads_the_vectors_or_the_other_points()
    {
        Basin basin = Repository.SaoFrancisco;
        double[][] series = Generate(basin, first: 0, count: 20);
        var trainer = new RuleTrainer
        {
            Seed = 5,
            Steps = 20,
            Threads = 1,
        };
        double[] Weights(RuleTrainer other, params GridPoint[] points) =>
            other.Train(basin.System, Decade, series, points).Learned.Points[^1].Weights;

        double[] weights = Weights(trainer, Point);
        Assert.Equal(weights, Weights(trainer with { Threads = 3 }, new GridPoint(2) { ShortageCost = 1 }, Point));
        Assert.Equal(weights, Weights(trainer with { Hardware = new Hardware(128, Compiling.Never) }, Point));
        Assert.NotEqual(weights, Weights(trainer with { Seed = 6 }, Point));
    }

    /// <summary>
    /// If every year is the same, there is nothing to foresee, so the optimizer gives the best rule's energy.
    /// </summary>
    [Fact]
    public void On_a_river_that_repeats_itself_a_learned_rule_nearly_equals_the_optimizer()
    {
        ReservoirSystem system = Repository.SaoFrancisco.System;
        double[] natural = [.. Enumerable.Repeat(Systems.Window("1960-05", months: 12), 10).SelectMany(year => year)];
        double LossOf(OperatingRule rule)
        {
            CaseResult result = new RuleSimulator(system, Decade, rule, withForesight: true)
                .Simulate(natural, Point)
                .Result;
            return 1 - result.EnergyMw / result.ForesightEnergyMw;
        }

        Assert.InRange(LossOf(new RuleTrainer { Steps = 1000 }.Train(system, Decade, [natural], [Point])), 0, 0.005);
        Assert.InRange(LossOf(OperatingRule.KeepFull), 0.05, 1);
    }

    /// <summary>The farms' water is worth fifty times the river's, and the lake cannot always serve both.</summary>
    [Fact]
    public void A_learned_rule_cuts_a_cheap_use_early_to_save_a_dear_one()
    {
        string lake = Systems.Plant(
            "installed_mw = 1",
            "min_outflow_m3s = 60",
            "irrigation_m3s = 35",
            "irrigation_priority = 50"
        );
        ReservoirSystem system = Systems.Parse(lake);
        var random = new Random(1);
        double[] Draw() =>
            [.. Enumerable.Range(0, 10).SelectMany(_ => Enumerable.Repeat(random.Next(3) == 0 ? 20.0 : 130, 12))];
        double[][] series = [.. Enumerable.Range(0, 300).Select(_ => Draw())];
        OperatingRule learned = new RuleTrainer { Steps = 1000 }.Train(system, Decade, series[..200], [Point]);
        double UnmetM3s(OperatingRule rule) =>
            new RuleSimulator(system, Decade, rule)
                .Simulate(series[200..], [Point])
                .Average(result => result.IrrigationShortM3s);

        Assert.InRange(UnmetM3s(learned), 0, UnmetM3s(OperatingRule.KeepFull) / 2);
    }

    [Theory]
    [InlineData("examples/sao-francisco/system.toml")]
    [InlineData("examples/juniper/system.toml")]
    [InlineData("examples/rules/system.toml")]
    [InlineData("basins/colorado/system.toml")]
    [InlineData("basins/nile/system.toml")]
    public void A_learned_rule_lies_between_the_simple_ones_and_foresight_on_other_series(string path)
    {
        Basin basin = Basin.Load(path.StartsWith("basins") ? Repository.Shared(path) : Repository.At(path));
        OperatingRule learned = new RuleTrainer { Steps = 500 }.Train(
            basin.System,
            Decade,
            Generate(basin, first: 0, count: 200),
            [Point]
        );
        double[][] others = Generate(basin, first: 200, count: 200);
        double ScoreOf(OperatingRule rule) =>
            new RuleSimulator(basin.System, Decade, rule).Simulate(others, [Point]).Average(result => result.Objective);

        Assert.True(ScoreOf(learned) > Math.Max(ScoreOf(OperatingRule.KeepFull), ScoreOf(OperatingRule.Guide)));

        // Where the optimizer does no better, foresight is the rule's own schedule. So only a strict gain shows that it
        // ran.
        CaseResult[] paired = new RuleSimulator(basin.System, Decade, learned, withForesight: true).Simulate(
            others[..4],
            [Point]
        );
        Assert.All(paired, result => Assert.True(result.ForesightObjective > result.Objective));
    }

    private static double[][] Generate(Basin basin, int first, int count)
    {
        SeriesGenerator generator = InflowModel.Fit(basin).CreateGenerator(seed: 1, Decade.Months);
        double[] Series(int number)
        {
            double[] flows = new double[Decade.Months * basin.System.Plants.Count];
            generator.Generate(number, flows);
            return flows;
        }

        return [.. Enumerable.Range(first, count).Select(Series)];
    }
}
