using SfPlus.Optimizer;
using static SfPlus.Tests.Systems;

namespace SfPlus.Tests.Optimizer;

/// <summary>
/// Sites, returns, bypasses, limits by level and the firm energy, in cases that are worked out in the comments.
/// Horizons start in July.
/// </summary>
public abstract class RiverHandTests(SolverKind solver)
{
    private const string Dry = "max_volume_hm3 = 0";

    /// <summary>The level rises by a metre for each 100 hm³, and is 105 m at the start.</summary>
    private const string RisingLevel = "level_m = [[0, 100], [1000, 110]]";

    private static readonly Formulation FreeEnd = new() { FinalStorage = FinalStorage.Free };

    [Fact]
    public void A_site_takes_its_demand_and_spills_nothing()
    {
        Solution found = Solve(Site("downstream = 'a'", "irrigation_m3s = 30") + Plant(Dry), [100, 100], solver);
        Assert.Equal(70, found.Result.EnergyMw, 1e-4);
        Assert.Equal(0, found.Result.SpillM3s, 1e-4);
        Assert.Equal(70, found.Schedule.Outflow[0], 1e-4);
    }

    [Theory]
    [InlineData("", 2 * 82)]
    [InlineData("return_to = 'b'", 70 + 82)]
    public void Two_fifths_of_a_withdrawal_come_back_where_they_are_sent(string line, double expectedMw)
    {
        string system =
            Site("downstream = 'a'", "irrigation_m3s = 30", "return_pct = 40", line)
            + Plant(Dry, "downstream = 'b'")
            + Plant("id = 'b'", Dry);
        Assert.Equal(expectedMw, Solve(system, [100, 100, 100], solver).Result.EnergyMw, 1e-4);
    }

    [Theory]
    [InlineData(0.6, 30)]
    [InlineData(0.65, 0)]
    public void A_chosen_withdrawal_costs_only_the_water_that_does_not_return(double alpha, double expectedM3s)
    {
        // A m³/s gains 1 − α and costs 0.6 α, which are equal at an α of 0.625.
        string system = Site("downstream = 'a'", "irrigation_m3s = 30", "return_pct = 40") + Plant(Dry);
        Assert.Equal(expectedM3s, Solve(system, [100, 100], solver, alpha: alpha).Result.IrrigationM3s, 1e-3);
    }

    [Fact]
    public void A_demand_grows_after_each_twelve_months()
    {
        string system = Plant(Dry, "irrigation_m3s = 10", "irrigation_growth_pct = 10");
        double[] taken = Solve(system, [.. Enumerable.Repeat(100.0, 25)], solver).Schedule.Irrigation;
        Assert.Equal([10, 10, 11, 11, 12.1], ((int[])[0, 11, 12, 23, 24]).Select(step => Math.Round(taken[step], 6)));
    }

    [Fact]
    public void A_bypass_passes_in_every_month_and_is_neither_energy_nor_spill()
    {
        // The lake carries July's water into August, for the bypass. Of the mean of 50 m³/s, 30 are left to turbine.
        Solution found = Solve(Plant("bypass_m3s = 20"), [100, 0], solver);
        Assert.Equal(30, found.Result.EnergyMw, 1e-4);
        Assert.Equal(0, found.Result.SpillM3s, 1e-4);
        Assert.All(found.Schedule.Outflow, outflow => Assert.True(outflow >= 20 - 1e-6));
    }

    [Fact]
    public void A_bypass_takes_all_of_a_river_that_cannot_fill_it_on_a_rung_after_those_listed()
    {
        string other = Plant("id = 'b'", Dry, "installed_mw = 0", "min_outflow_m3s = [1, 1, 1]");
        Solution found = Solve(Plant(Dry, "bypass_m3s = 20") + other, [100, 5, 12, 5], solver);
        Assert.Equal((3, ShortageCause.Drought), (found.Result.Rung, found.Result.ShortageCause));
        Assert.Equal(80 / 2, found.Result.EnergyMw, 1e-4);
        Assert.Equal(8 / 2, found.Result.FlowShortM3s, 1e-4);
    }

    [Fact]
    public void An_outlet_passes_only_what_the_mean_level_lets_it()
    {
        // Releasing d for a month lowers the mean level to 105 − dK/200, where the outlet takes 50 − dK/20.
        string system = Plant(RisingLevel, "outlet_capacity_m3s = [[100, 0], [110, 100]]");
        Assert.Equal(50 / (1 + K / 20), Solve(system, [0], solver, FreeEnd).Schedule.Outflow[0], 1e-3);
    }

    [Fact]
    public void A_minimum_flow_that_the_outlet_cannot_pass_gives_up_its_rung()
    {
        string system = Plant(
            RisingLevel,
            "outlet_capacity_m3s = [[100, 0], [110, 100]]",
            "min_outflow_m3s = [45, 44]"
        );
        CaseResult result = Solve(system, [0], solver, FreeEnd).Result;
        Assert.Equal((1, ShortageCause.Outlet), (result.Rung, result.ShortageCause));

        var july = new CaseSolver(Parse(system), FreeEnd with { Months = 1, StartMonth = 7 });
        Assert.Equal(50 / (1 + K / 20) / 45, july.LargestShareOfFirstRung([0], new GridPoint(1)).Value, 1e-4);
    }

    [Fact]
    public void A_lake_is_drawn_down_to_its_power_pool_and_no_further()
    {
        // The mean level is 104 m once 200 hm³ have gone.
        Solution found = Solve(Plant(RisingLevel, "min_power_level_m = 104"), [0], solver, FreeEnd);
        Assert.Equal(1.04 * 200 / K, found.Result.EnergyMw, 0.1);
    }

    [Fact]
    public void A_minimum_flow_takes_a_lake_below_its_pool_where_it_makes_no_energy()
    {
        // July's mean level is 105 − 90 K/200, and August's is 90 K/100 lower. Only the first is above the pool.
        string system = Plant(RisingLevel, "min_power_level_m = 103", "min_outflow_m3s = 90", "max_outflow_m3s = 90");
        Solution found = Solve(system, [0, 0], solver, FreeEnd);
        Assert.Equal(0.9 * (105 - 90 * K / 200), found.Schedule.Energy[0], 1e-4);
        Assert.Equal(0, found.Schedule.Energy[1]);
        Assert.Equal(45, found.Result.SpillM3s, 1e-4);
    }

    [Fact]
    public void Evaporation_follows_the_area_of_the_table()
    {
        // The lake stays at 500 hm³, where the table has 80 km² and a line through its ends would have 50.
        string system = Plant("area_km2 = [[0, 0], [500, 80], [1000, 100]]", "evaporation_mm = 200");
        Assert.Equal(100 - 16 / K, Solve(system, [100], solver).Result.EnergyMw, 1e-6);
    }

    [Fact]
    public void A_rung_is_decided_by_the_true_area()
    {
        // That leaves 94.03 m³/s, where the line would leave 96.27.
        string system = Plant(
            "area_km2 = [[0, 0], [500, 80], [1000, 100]]",
            "evaporation_mm = 200",
            "min_outflow_m3s = [94.1, 94]"
        );
        Assert.Equal(1, Solve(system, [100], solver).Result.Rung);
    }

    [Fact]
    public void A_firm_energy_is_met_before_the_head_is_built_up()
    {
        // Left alone, the lake keeps all of July's water, for the head that it gives.
        Assert.Equal(0, Solve(Plant(RisingLevel), [100, 0], solver).Schedule.Energy[0], 1e-2);
        Solution found = Solve("firm_energy_mw = 30" + Plant(RisingLevel), [100, 0], solver);
        Assert.Equal(30, found.Schedule.Energy[0], 1e-3);
        Assert.Equal(0, found.Result.EnergyShortMw, 1e-3);
    }

    [Fact]
    public void Energy_short_of_the_firm_energy_costs_a_hundred_times_its_priority()
    {
        // With no lake, August is 30 MW short, which is 15 on average.
        Solution found = Solve("firm_energy_mw = 40\nfirm_energy_priority = 3" + Plant(Dry), [100, 10], solver);
        Assert.Equal(15, found.Result.EnergyShortMw, 1e-4);
        Assert.Equal(55 - 100 * 3 * 15, found.Result.Objective, 1e-4);
    }

    private static string Site(params string[] lines) => $"\n[[site]]\nid = 's'\n{string.Join('\n', lines)}\n";

    public sealed class Simd() : RiverHandTests(SolverKind.Simd);

    public sealed class Slp() : RiverHandTests(SolverKind.Slp);
}
