using SfPlus.Optimizer;
using static SfPlus.Tests.Systems;

namespace SfPlus.Tests.Optimizer;

/// <summary>
/// Priced shortages in both solvers. The small cases start in July, on plants that give 1 MW per m³/s.
/// </summary>
public abstract class PricedShortageTests(SolverKind solver)
{
    private const string NoLake = "max_volume_hm3 = 0";
    private const double HighCost = 1e4;

    /// <summary>
    /// The reference is bench/peer/least_shortage.py, on HiGHS. SLP is slow, so it gets some windows.
    /// </summary>
    [Theory]
    [InlineData(FinalStorage.Initial)]
    [InlineData(FinalStorage.Free)]
    public void At_a_high_cost_every_window_has_the_least_shortage(FinalStorage end)
    {
        var formulation = new Formulation
        {
            PricedShortages = true,
            FinalStorage = end,
            Solver = solver,
        };
        var cases = new CaseSolver(Repository.SaoFrancisco.System, formulation);
        string[][] answers =
        [
            .. Repository
                .Csv(Repository.At("tests/SfPlus.Tests/Reference/least-shortage.csv"))
                .Where(answer => answer[1] == Names.Option(end)),
        ];
        Assert.Equal(2 * 65, answers.Length);

        double worst = 0;
        foreach (string[] answer in answers.Where((_, row) => solver == SolverKind.Simd || row % 10 == 0))
        {
            var point = new GridPoint(answer[2].Real()) { ShortageCost = HighCost };
            CaseResult result = cases.Solve(Window(answer[0]), point).Result;
            double least = answer[3].Real();
            double shortage = result.FlowShortM3s + 10 * result.IrrigationShortM3s;
            Assert.Equal((CaseStatus.Optimal, solver), (result.Status, result.Solver));
            Assert.Equal(least, shortage, 0.01 * least);
            Assert.Equal(least > 0, result.ShortMonths > 0);
            worst = Math.Max(worst, least > 0 ? Math.Abs(shortage / least - 1) : 0);
        }

        TestContext.Current.TestOutputHelper.WriteLine($"The largest relative error is {worst:0.0e+0}.");
    }

    [Fact]
    public void A_river_with_no_turbines_has_the_same_least_shortage_and_needs_no_retry()
    {
        ReservoirSystem system = Repository.SaoFrancisco.System;
        system = system with { Plants = [.. system.Plants.Select(plant => plant with { InstalledMw = 0 })] };
        var cases = new CaseSolver(system, new Formulation { PricedShortages = true, Solver = solver });
        CaseResult result = cases.Solve(Window("1950-05"), new GridPoint(6) { ShortageCost = HighCost }).Result;

        // This is that window's row of least-shortage.csv.
        Assert.Equal(603.051, result.FlowShortM3s + 10 * result.IrrigationShortM3s, 0.01);
        Assert.Equal((solver, 0), (result.Solver, result.Retries));
    }

    [Theory]
    [InlineData("", 20, 0)]
    [InlineData("irrigation_priority = 0.5", 0, 20)]
    [InlineData("flow_priority = 11", 0, 20)]
    public void The_use_of_lower_priority_yields(string priority, double flowShort, double irrigationShort)
    {
        // In July 60 m³/s arrive, for a minimum outflow of 50 and a demand of 30. August has enough.
        string system = Plant(NoLake, "min_outflow_m3s = 50", "irrigation_m3s = 30", priority);
        Solution found = Solve(system, [60, 100], cost: 100);
        AssertClose([flowShort, 0], found.Schedule.FlowShortM3s);
        AssertClose([irrigationShort, 0], found.Schedule.IrrigationShortM3s);
        Assert.Equal(flowShort / 2, found.Result.FlowShortM3s, 1e-4);
        Assert.Equal(irrigationShort / 2, found.Result.IrrigationShortM3s, 1e-4);
        Assert.Equal((1, ShortageCause.Drought), (found.Result.ShortMonths, found.Result.ShortageCause));
    }

    [Fact]
    public void Only_the_place_that_must_falls_short()
    {
        // The upper plant gets 20 of its 50 m³/s. A tributary lets the lower one hold its own 80.
        string system =
            Plant(NoLake, "downstream = 'b'", "min_outflow_m3s = [50, 0]")
            + Plant("id = 'b'", NoLake, "min_outflow_m3s = [80, 0]");
        Solution found = Solve(system, [20, 90], cost: 7);
        AssertClose([30, 0], found.Schedule.FlowShortM3s);
        Assert.Equal(20 + 90 - 7 * 30, found.Result.Objective, 1e-4);

        // One more m³/s at the upper plant passes both turbines, and saves the price once.
        AssertClose([1 + 1 + 7, 1], found.Schedule.WaterValueMwPerM3s);
    }

    [Theory]
    [InlineData(0, 30)]
    [InlineData(0.09, 30)]
    [InlineData(0.11, 0)]
    public void A_demand_is_met_once_its_price_exceeds_the_energy_that_it_costs(double cost, double shortfall)
    {
        CaseResult result = Solve(Plant(NoLake, "irrigation_m3s = 30"), [100], cost).Result;
        Assert.Equal(shortfall, result.IrrigationShortM3s, 1e-3);
        Assert.Equal(ShortageCause.None, result.ShortageCause);
    }

    /// <summary>
    /// Both prices look dear beside the energy alone, so these are first tried with the shortfall forbidden.
    /// </summary>
    [Theory]
    [InlineData("min_outflow_m3s = 40", 2, 40)]
    [InlineData("min_outflow_m3s = 40", 6, 0)]
    [InlineData("irrigation_m3s = 40", 0.5, 40)]
    [InlineData("irrigation_m3s = 40", 0.7, 0)]
    public void A_term_can_make_a_dear_shortfall_worth_its_price(string use, double cost, double shortInJuly)
    {
        // A m³/s earns 1 in July and 6 in August. So a minimum flow in July costs 5, and a withdrawal 6.
        const string DearAugust =
            "[[term]]\nkind = 'revenue'\nweight = 1\nprice = [0, 0, 0, 0, 0, 0, 0, 5, 0, 0, 0, 0]";
        Schedule schedule = Solve(DearAugust + Plant(use), [100, 100], cost).Schedule;
        Assert.Equal(shortInJuly, schedule.FlowShortM3s[0] + schedule.IrrigationShortM3s[0], 1e-3);
    }

    [Fact]
    public void A_shortage_that_only_the_final_storage_causes_is_told_apart()
    {
        string system = Plant("min_outflow_m3s = 50");
        CaseResult result = Solve(system, [30, 30], HighCost).Result;
        Assert.Equal(20, result.FlowShortM3s, 1e-4);
        Assert.Equal(ShortageCause.FinalStorage, result.ShortageCause);
        Assert.Equal(0, Solve(system, [30, 30], HighCost, FinalStorage.Free).Result.FlowShortM3s);
    }

    [Fact]
    public void A_flood_that_cannot_pass_is_still_infeasible()
    {
        Solution found = Solve(Plant(NoLake, "min_outflow_m3s = 50", "max_outflow_m3s = 80"), [100], HighCost);
        Assert.Equal((CaseStatus.Infeasible, ShortageCause.Flood), (found.Result.Status, found.Result.ShortageCause));
        Assert.Equal(-20 * K, Assert.Single(found.Shortages).FirstHm3, 1e-9);
    }

    [Fact]
    public void A_point_needs_a_cost_exactly_when_shortages_are_priced()
    {
        var ladder = new Formulation { Months = 1, Solver = solver };
        void SolveAt(Formulation formulation, double? cost) =>
            new CaseSolver(Parse(Plant()), formulation).Solve([1], new GridPoint(1) { ShortageCost = cost });

        Assert.Throws<ArgumentException>(() => SolveAt(ladder, cost: 1));
        Assert.Throws<ArgumentException>(() => SolveAt(ladder with { PricedShortages = true }, cost: null));
        Assert.Throws<ArgumentException>(() => SolveAt(ladder with { PricedShortages = true }, cost: -1));
    }

    private static void AssertClose(double[] expected, IReadOnlyList<double> actual) =>
        Assert.Equal(expected, actual, (one, other) => Math.Abs(one - other) < 1e-4);

    private Solution Solve(string toml, double[] flows, double cost, FinalStorage end = FinalStorage.Initial)
    {
        ReservoirSystem system = Parse(toml);
        var formulation = new Formulation
        {
            Months = flows.Length / system.Plants.Count,
            StartMonth = 7,
            PricedShortages = true,
            FinalStorage = end,
            Solver = solver,
        };
        return new CaseSolver(system, formulation).Solve(flows, new GridPoint(1) { ShortageCost = cost });
    }

    public sealed class Simd() : PricedShortageTests(SolverKind.Simd);

    public sealed class Slp() : PricedShortageTests(SolverKind.Slp);
}
