using SfPlus.Optimizer;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Tests.Optimizer;

/// <summary>Shortages on seeded random forests, against <see cref="ReferenceLp"/>.</summary>
public sealed class ShortagePropertyTests
{
    private const double HighCost = 1e5;

    /// <summary>GLOP's own tolerances leave repairs of about this size.</summary>
    private const double NoRepairHm3 = 1e-6;

    public static TheoryData<int> Seeds => PropertyTests.Seeds;

    [Theory]
    [MemberData(nameof(Seeds))]
    public void At_a_high_cost_the_shortfall_is_the_least_possible(int seed)
    {
        Forest forest = Forest.Draw(seed, isPriced: true);
        var solver = new CaseSolver(forest.System, forest.Formulation);
        foreach (double[] natural in forest.Series)
        {
            Solution found = solver.Solve(natural, forest.At(HighCost));
            double? least = ReferenceLp.LeastShortageM3s(forest.System, forest.Formulation, natural, forest.Factor);
            if (least is null)
            {
                // The LP knows nothing of lakes that run dry.
                bool ranDry = found.Schedule?.UnmetEvaporationHm3.Any(hm3 => hm3 > 0) ?? false;
                Assert.Equal(ranDry ? CaseStatus.Optimal : CaseStatus.Infeasible, found.Result.Status);
                continue;
            }

            Assert.Equal(CaseStatus.Optimal, found.Result.Status);
            Assert.Equal(least.Value, forest.ShortageM3s(found.Schedule), 0.01 * least.Value + 1e-9);
            Assert.Equal(least > 1e-9, found.Result.ShortageCause != ShortageCause.None);
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void At_any_cost_the_solvers_agree_and_the_lanes_do_not_matter(int seed)
    {
        Forest forest = Forest.Draw(seed, isPriced: true);
        GridPoint[] points = [.. new[] { 0, 0.05, 0.5, 5, 500 }.Select(forest.At)];
        var horizon = new Horizon(forest.System, forest.Formulation);
        var alone = new CaseSolver(horizon, new Hardware(128, Compiling.Never));
        CaseResult[] results = new CaseSolver(horizon, new Hardware(512)).Solve(forest.Series, points);
        Assert.DoesNotContain(results, result => result.Status == CaseStatus.Failed);
        Assert.Equal(
            forest.Series.SelectMany(natural => points.Select(point => alone.Solve(natural, point).Result)),
            results
        );

        // SLP is slow, so it gets one case. It always solves the whole program, and never a restriction of it.
        int chosen = seed / 3 % points.Length;
        var slp = new CaseSolver(forest.System, forest.Formulation with { Solver = SolverKind.Slp });
        CaseResult other = slp.Solve(forest.Series[0], points[chosen]).Result;
        Assert.Equal(results[chosen].Status, other.Status);
        if (other.Status == CaseStatus.Optimal)
        {
            double spread = PropertyTests.UsualSpread * Math.Abs(other.EnergyMw) + 1e-6 * Math.Abs(other.Objective);
            Assert.Equal(other.Objective, results[chosen].Objective, spread + 1e-6);
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Each_rung_given_up_lacks_the_least_water_and_has_the_right_cause(int seed)
    {
        Forest forest = Forest.Draw(seed, isPriced: false);
        var solver = new CaseSolver(forest.System, forest.Formulation);
        Formulation free = forest.Formulation with { FinalStorage = FinalStorage.Free };
        Plant Unlimited(Plant plant) => plant with { MaxOutflowM3s = Months.All(double.PositiveInfinity) };
        ReservoirSystem neverFloods = forest.System with { Plants = [.. forest.System.Plants.Select(Unlimited)] };
        foreach (double[] natural in forest.Series)
        {
            double Repair(ReservoirSystem system, Formulation formulation, int rung = 0) =>
                ReferenceLp.LeastRepairHm3(system, formulation, natural, forest.Factor, rung);

            Solution found = solver.Solve(natural, new GridPoint(forest.Factor));
            if (forest.CanRunDry(natural))
            {
                continue;
            }

            foreach ((int rung, Shortage shortage) in found.Shortages.Index())
            {
                Assert.Equal(1, shortage.TotalHm3 / Repair(forest.System, forest.Formulation, rung), 1e-4);
            }

            (ShortageCause Cause, double RepairHm3)[] ifNoneBefore =
            [
                (ShortageCause.None, Repair(forest.System, forest.Formulation)),
                (ShortageCause.FinalStorage, Repair(forest.System, free)),
                (ShortageCause.Flood, Repair(neverFloods, free)),
                (ShortageCause.Drought, 0),
            ];
            Assert.Equal(ifNoneBefore.First(each => each.RepairHm3 < NoRepairHm3).Cause, found.Result.ShortageCause);
        }

        Assert.Equal(0, solver.Ladder.RungsLeftToGlop);
    }

    [Fact]
    public void The_usual_seeds_have_every_cause_but_outlets_and_both_kinds_of_shortfall()
    {
        List<CaseResult> results = [];
        foreach (Forest forest in Enumerable.Range(0, 48).Select(seed => Forest.Draw(seed, isPriced: true)))
        {
            results.AddRange(
                new CaseSolver(forest.System, forest.Formulation).Solve(forest.Series, [forest.At(HighCost)])
            );
        }

        Assert.Equal(
            [ShortageCause.None, ShortageCause.Drought, ShortageCause.FinalStorage, ShortageCause.Flood],
            results.Select(result => result.ShortageCause.Value).Distinct().Order()
        );
        Assert.InRange(results.Count(result => result.FlowShortM3s > 0), 20, results.Count);
        Assert.InRange(results.Count(result => result.IrrigationShortM3s > 0), 20, results.Count);
    }

    /// <summary>A random system with priorities, a formulation, a large demand and four series.</summary>
    private sealed record Forest(ReservoirSystem System, Formulation Formulation, double Factor, double[][] Series)
    {
        public static Forest Draw(int seed, bool isPriced)
        {
            var random = new Random(seed);
            int months = random.Next(1, 37);
            var formulation = new Formulation
            {
                Months = months,
                PricedShortages = isPriced,
                FinalStorage = seed % 5 < 2 ? (FinalStorage)(2 * (seed % 5)) : FinalStorage.Free,
            };
            var (tables, drawFlows) = Systems.Random(
                random,
                seed % 4 == 0 ? 20 : 8,
                months,
                withMaxOutflows: seed % 3 == 1
            );
            string WithPriorities(string table) =>
                seed % 2 == 0
                    ? table
                    : $"{table}flow_priority = {random.Next(1, 5)}\nirrigation_priority = {random.Next(1, 20)}\n";

            string weights = seed % 7 < 3 ? "month_weight = 'days'" : "";
            ReservoirSystem system = Systems.Parse(weights + string.Concat(tables.Select(WithPriorities)));
            double factor = new[] { 1, 6, 20 }[random.Next(3)];
            return new Forest(system, formulation, factor, [.. Enumerable.Range(0, 4).Select(_ => drawFlows(system))]);
        }

        public GridPoint At(double cost) => new(Factor) { ShortageCost = cost };

        /// <summary>Whether the river lacks water for its evaporation, even when nothing else is asked of it.</summary>
        public bool CanRunDry(double[] natural)
        {
            Plant Idle(Plant plant) =>
                plant with
                {
                    LadderM3s = [Months.All(0)],
                    MaxOutflowM3s = Months.All(double.PositiveInfinity),
                };

            ReservoirSystem idle = System with { Plants = [.. System.Plants.Select(Idle)] };
            Formulation free = Formulation with { FinalStorage = FinalStorage.Free };
            return ReferenceLp.LeastRepairHm3(idle, free, natural, factor: 0, rung: 0) > 0;
        }

        /// <summary>The mean of a schedule's shortfalls times their priorities.</summary>
        public double ShortageM3s(Schedule schedule)
        {
            var horizon = new Horizon(System, Formulation);
            double sum = 0;
            for (int cell = 0; cell < horizon.Cells; cell++)
            {
                (int step, int place) = Math.DivRem(cell, horizon.Plants.Length);
                Plant plant = horizon.Plants[place];
                double shortage =
                    plant.FlowPriority * schedule.FlowShortM3s[cell]
                    + plant.IrrigationPriority * schedule.IrrigationShortM3s[cell];
                sum += horizon.StepWeights[step] * shortage;
            }

            return sum / horizon.Steps;
        }
    }
}
