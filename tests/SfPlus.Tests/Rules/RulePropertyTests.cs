using SfPlus.Optimizer;
using SfPlus.Optimizer.Operating;
using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;
using SfPlus.Tests.Optimizer;

namespace SfPlus.Tests.Rules;

/// <summary>Rules on seeded random forests, half of them with tables. A learned rule here has random weights.</summary>
public sealed class RulePropertyTests(ITestOutputHelper output)
{
    public static TheoryData<int> Seeds => [.. PropertyTests.SeedsOr(usual: 16)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Every_rule_passes_the_audit_with_the_same_bits_at_any_width_and_beside_any_neighbours(int seed)
    {
        var forest = new Forest(seed);
        foreach (OperatingRule rule in forest.Rules)
        {
            var alone = new RuleSimulator(forest.Horizon, rule, new Hardware(128, Compiling.Never));
            CaseResult[] results =
            [
                .. forest.Series.SelectMany(natural =>
                    forest.Points.Select(point => alone.Simulate(natural, point).Result)
                ),
            ];
            Assert.All(results, result => Assert.Equal(CaseStatus.Simulated, result.Status));
            Assert.All(PropertyTests.HardwareFor(seed), hardware =>
                Assert.Equal(
                    results,
                    new RuleSimulator(forest.Horizon, rule, hardware).Simulate(forest.Series, forest.Points)
                )
            );
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Two_series_that_agree_up_to_a_month_have_the_same_decisions_up_to_it(int seed)
    {
        var forest = new Forest(seed);
        int cells = (1 + seed % (forest.Horizon.Steps - 1)) * forest.Horizon.Plants.Length;
        double[] spliced = [.. forest.Series[0][..cells], .. forest.Series[1][cells..]];
        foreach (OperatingRule rule in forest.Rules)
        {
            var simulator = new RuleSimulator(forest.Horizon, rule, Hardware.Fastest);
            Schedule one = simulator.Simulate(forest.Series[0], forest.Points[0]).Schedule;
            Schedule other = simulator.Simulate(spliced, forest.Points[0]).Schedule;
            Assert.Equal(one.Outflow[..cells], other.Outflow[..cells]);
            Assert.Equal(one.Irrigation[..cells], other.Irrigation[..cells]);
            Assert.Equal(one.Storage[..cells], other.Storage[..cells]);
        }
    }

    /// <summary>
    /// The reward has corners, so a difference over a short step now and then straddles one. Most directions must
    /// agree.
    /// </summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_gradient_agrees_with_finite_differences(int seed)
    {
        const double Step = 1e-6;
        const int Directions = 8;
        var forest = new Forest(seed);
        LearnedRules learned = forest.Rules[^1].Learned;
        var balance = new WaterBalance(forest.Horizon);
        var rollout = new Rollout(balance, learned.Design, Hardware.Fastest, isSingle: false);
        Episode[] episodes =
        [
            .. forest
                .Series.Take(2)
                .Select((natural, index) => new Episode(natural, balance.InitialHm3, FirstStep: 5 * index)),
        ];
        double[] weights = learned.Points[0].Weights;
        double[] gradient = new double[weights.Length];
        double reward = rollout.Run(weights, forest.Points[0], episodes, gradient);

        var random = new Random(seed);
        bool Agrees(int _)
        {
            double[] direction = [.. weights.Select(_ => 2 * random.NextDouble() - 1)];
            double RewardAt(double distance) =>
                rollout.Run(
                    weights.Zip(direction, (weight, way) => weight + distance * way).ToArray(),
                    forest.Points[0],
                    episodes,
                    new double[weights.Length]
                );
            double difference = (RewardAt(Step) - RewardAt(-Step)) / (2 * Step);
            double slope = gradient.Zip(direction, (each, way) => each * way).Sum();
            output.WriteLine($"{slope:R} against {difference:R}");
            return Math.Abs(slope - difference) <= 1e-5 * Math.Abs(difference) + 1e-8 * Math.Abs(reward);
        }

        Assert.Contains(gradient, slope => slope != 0);
        Assert.InRange(Enumerable.Range(0, Directions).Count(Agrees), Directions - 1, Directions);
    }

    /// <summary>The optimizer with priced shortages and a free end may choose any schedule that a rule made.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void Foresight_lies_between_the_rule_and_the_optimizer_that_is_held_to_nothing(int seed)
    {
        var forest = new Forest(seed);
        GridPoint point = forest.Points[0];
        int unpaired = 0;
        CaseResult[] free = new CaseSolver(forest.Horizon.System, forest.Horizon.Formulation).Solve(
            forest.Series,
            [point]
        );
        foreach (OperatingRule rule in forest.Rules)
        {
            var simulator = new RuleSimulator(forest.Horizon, rule, Hardware.Fastest, withForesight: true);
            foreach ((double[] natural, CaseResult best) in forest.Series.Zip(free))
            {
                (CaseResult result, _, Schedule schedule) = simulator.Simulate(natural, point);
                if (double.IsNaN(result.ForesightEnergyMw))
                {
                    unpaired += result.BreachHm3 == 0 ? 1 : 0;
                    continue;
                }

                Assert.Equal(0, result.BreachHm3);

                // A rule that lets a lake dry out is spared evaporation which the free optimizer must supply.
                if (schedule.UnmetEvaporationHm3.Sum() == 0)
                {
                    // Power pools and rough tables give local optima that are some percent apart.
                    double spread =
                        (forest.HasTables ? 0.04 : 1e-3) * Math.Max(Math.Abs(best.Objective), best.EnergyMw);
                    Assert.InRange(result.ForesightObjective, result.Objective, best.Objective + spread + 1e-6);
                }
            }
        }

        // A rule that keeps its outlets wide open leaves the optimizer hardly any room, and now and then it fails.
        Assert.InRange(unpaired, 0, forest.Horizon.Plants.Any(plant => plant.OutletCapacityM3s is not null) ? 1 : 0);
    }

    [Fact]
    public void The_seeds_have_breaches_shortfalls_and_dry_lakes()
    {
        Solution[] solutions =
        [
            .. from seed in Enumerable.Range(0, 16)
            let forest = new Forest(seed)
            let simulator = new RuleSimulator(forest.Horizon, forest.Rules[^1], Hardware.Fastest)
            from natural in forest.Series
            select simulator.Simulate(natural, forest.Points[0]),
        ];
        Assert.Contains(solutions, solution => solution.Result.BreachHm3 > 0);
        Assert.Contains(solutions, solution => solution.Result is { BreachHm3: 0, ShortMonths: > 0 });
        Assert.Contains(solutions, solution => solution.Schedule.UnmetEvaporationHm3.Sum() > 0);
    }

    private sealed class Forest
    {
        public Forest(int seed)
        {
            var random = new Random(seed);
            var formulation = new Formulation { Months = random.Next(12, 37) };
            var (tables, drawFlows) = Systems.Random(
                random,
                mostPlants: seed % 5 == 0 ? 16 : 6,
                formulation.Months,
                seed % 3 == 1
            );
            HasTables = seed % 2 == 1;
            string toml = HasTables ? new TabledForest(random).Rewrite(tables) : string.Concat(tables);
            ReservoirSystem drawn = Systems.Parse(toml);
            double[][] ofDrawn = [.. Enumerable.Range(0, 5).Select(_ => drawFlows(drawn))];

            // A lake on a river of its own, which comes last, makes sure that there is something to decide.
            ReservoirSystem system = Systems.Parse(
                toml
                    + Systems.Plant(
                        "id = 'zz'",
                        "min_outflow_m3s = 50",
                        "area_km2 = [100]",
                        $"evaporation_mm = {(seed % 4 == 2 ? 1500 : 0)}"
                    )
            );
            Series =
            [
                .. ofDrawn.Select(flows =>
                    flows
                        .Chunk(drawn.Plants.Count)
                        .SelectMany(month => month.Append(200 * random.NextDouble()))
                        .ToArray()
                ),
            ];
            Horizon = OperatingRule.HorizonOf(system, formulation);
            Points = [new GridPoint(1) { ShortageCost = 3 }, new GridPoint(3) { ShortageCost = 100 }];

            var design = RuleDesign.For(Horizon, Series);
            double[] DrawWeights() =>
                [.. Enumerable.Range(0, design.Shape.WeightCount).Select(_ => 0.6 * random.NextDouble() - 0.3)];
            LearnedPoint[] learned = [.. Points.Select(point => new LearnedPoint(point, DrawWeights()))];
            Rules =
            [
                OperatingRule.KeepFull,
                OperatingRule.Guide,
                new OperatingRule(new LearnedRules(SystemPrint.Of(Horizon), design, learned)),
            ];
        }

        public bool HasTables { get; }

        public Horizon Horizon { get; }

        public double[][] Series { get; }

        public GridPoint[] Points { get; }

        /// <summary>The learned one is last.</summary>
        public OperatingRule[] Rules { get; }
    }
}
