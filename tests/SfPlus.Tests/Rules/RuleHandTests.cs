using System.Text;
using SfPlus.Files;
using SfPlus.Optimizer;
using static SfPlus.Tests.Systems;

namespace SfPlus.Tests.Rules;

/// <summary>
/// The simple rules against hand calculations. July and August each turn 1 m³/s into 2.6784 hm³, and the lakes hold
/// 267.84 hm³, so a percent of storage is one m³/s for a month.
/// </summary>
public sealed class RuleHandTests
{
    private const double Hm3PerM3s = 2.6784;
    private const double Tolerance = 1e-7;

    [Fact]
    public void Keep_full_stores_all_but_the_minimum_flow_and_then_passes_the_river()
    {
        Solution solution = Simulate(Lake("min_outflow_m3s = 10"), [40, 40]);
        AssertFlows([10, 20], solution.Schedule.OutflowM3s);
        AssertStoragesPct([80, 100], solution);
        Assert.Equal(
            (CaseStatus.Simulated, 0, 0.0),
            (solution.Result.Status, solution.Result.ShortMonths, solution.Result.BreachHm3)
        );
        Assert.Equal(15, solution.Result.EnergyMw, Tolerance);
        Assert.Equal(100, solution.Result.FinalStoragePct, Tolerance);
    }

    [Fact]
    public void A_lake_is_emptied_for_a_minimum_flow_and_the_rest_is_priced()
    {
        Solution solution = Simulate(Lake("min_outflow_m3s = 40"), [10, 10]);
        AssertFlows([40, 30], solution.Schedule.OutflowM3s);
        AssertFlows([0, 10], solution.Schedule.FlowShortM3s);
        Assert.Equal(35 - 10 * 5, solution.Result.Objective, Tolerance);
    }

    [Fact]
    public void A_seasonal_cap_forces_water_out_and_a_seasonal_floor_holds_it_back()
    {
        AssertFlows([30], Simulate(Lake("max_storage_pct = 30"), [10]).Schedule.OutflowM3s);
        AssertFlows([15], Simulate(Lake("min_storage_pct = 45", "min_outflow_m3s = 40"), [10]).Schedule.OutflowM3s);
    }

    [Fact]
    public void A_floor_that_the_river_cannot_reach_is_a_breach()
    {
        Solution solution = Simulate(Lake("min_storage_pct = 70", "min_outflow_m3s = 40"), [10]);
        AssertFlows([0], solution.Schedule.OutflowM3s);
        Assert.Equal(10 * Hm3PerM3s, solution.Result.BreachHm3, Tolerance);
    }

    /// <summary>There are 60 m³/s, for a demand of 50 at the lake and a minimum flow of 40 below it.</summary>
    [Theory]
    [InlineData(1, 0, 50, 10)]
    [InlineData(20, 0, 20, 40)]
    [InlineData(20, 50, 40, 40)]
    public void The_use_with_the_higher_priority_is_served_first(
        double flowPriority,
        double returnPct,
        double withdrawn,
        double passed
    )
    {
        string system =
            Lake("downstream = 'town'", "irrigation_m3s = 50", $"return_pct = {returnPct}")
            + Site("town", "min_outflow_m3s = 40", $"flow_priority = {flowPriority}");
        Schedule schedule = Simulate(system, [10, 10]).Schedule;
        AssertFlows([withdrawn, 0], schedule.IrrigationM3s);
        Assert.Equal(passed, schedule.OutflowM3s[1], Tolerance);
    }

    [Fact]
    public void A_demand_upstream_gives_way_to_a_dearer_one_below()
    {
        string system =
            Lake("downstream = 'town'", "irrigation_m3s = 50")
            + Site("town", "irrigation_m3s = 45", "irrigation_priority = 30");
        AssertFlows([15, 45], Simulate(system, [10, 10]).Schedule.IrrigationM3s);
    }

    [Fact]
    public void Two_branches_give_what_a_third_does_not_in_proportion_to_their_storage()
    {
        string system =
            Lake("downstream = 'town'", "initial_storage_pct = 60")
            + Lake("id = 'b'", "downstream = 'town'", "initial_storage_pct = 20")
            + Site("c", "downstream = 'town'")
            + Site("town", "min_outflow_m3s = 50");
        AssertFlows([30, 10, 10, 50], Simulate(system, [0, 0, 10, 10]).Schedule.OutflowM3s);
    }

    [Fact]
    public void The_nearest_lake_gives_first()
    {
        string system = Lake("downstream = 'b'") + Lake("id = 'b'", "min_outflow_m3s = 70");
        Solution solution = Simulate(system, [0, 0]);
        AssertFlows([20, 70], solution.Schedule.OutflowM3s);
        AssertStoragesPct([30, 0], solution);
    }

    /// <summary>The lake aims at 20% and the town can pass 30, so the lake holds back until it is full.</summary>
    [Fact]
    public void A_lake_holds_a_flood_back_from_a_maximum_outflow_below_until_it_is_full()
    {
        string system = Lake("downstream = 'town'", "guide_storage_pct = 20") + Site("town", "max_outflow_m3s = 30");
        Solution solution = Simulate(system, [60, 60, 60, 60], OperatingRule.Guide);
        AssertFlows([30, 30, 40, 40], solution.Schedule.OutflowM3s);
        Assert.Equal(10 * Hm3PerM3s, solution.Result.BreachHm3, Tolerance);
    }

    /// <summary>
    /// The level is 100 m and one more for each percent, and the outlets pass 0.4 m³/s for each metre above 100. With d
    /// the outflow, the mean level is then 150 + (10 − d)/2, so d = 0.4 × (55 − d/2) = 55/3.
    /// </summary>
    [Fact]
    public void Outlets_pass_what_they_can_at_the_mean_level()
    {
        string system = Lake(
            "level_m = [[0, 100], [267.84, 200]]",
            "outlet_capacity_m3s = [[100, 0], [200, 40]]",
            "min_outflow_m3s = 35"
        );
        Solution solution = Simulate(system, [10]);
        AssertFlows([55.0 / 3], solution.Schedule.OutflowM3s);
        Assert.Equal(0, solution.Result.BreachHm3);
    }

    [Fact]
    public void Below_its_power_pool_a_plant_gives_no_energy()
    {
        string system = Lake("level_m = [[0, 100], [267.84, 200]]", "min_power_level_m = 130", "min_outflow_m3s = 20");
        AssertFlows([0.01 * 140 * 20, 0], Simulate(system, [0, 0]).Schedule.EnergyMw);
    }

    /// <summary>100 km² lose 100 hm³ in a month, and the lake has 10% of 267.84 hm³.</summary>
    [Fact]
    public void A_lake_that_runs_dry_stops_evaporating_and_that_is_no_breach()
    {
        Solution solution = Simulate(
            Lake("initial_storage_pct = 10", "area_km2 = [100]", "evaporation_mm = 1000"),
            [0]
        );
        Assert.Equal(100 - 26.784, solution.Schedule.UnmetEvaporationHm3[0], Tolerance);
        Assert.Equal((CaseStatus.Simulated, 0.0), (solution.Result.Status, solution.Result.BreachHm3));
    }

    [Theory]
    [InlineData("guide_storage_pct = 40", "ration_below_pct = [45, 25]")]
    [InlineData("guide_level_m = 140", "ration_below_level_m = [145, 125]")]
    public void The_guide_rule_follows_its_curve_and_rations_by_the_zone_that_a_month_opens_in(
        string guide,
        string zones
    )
    {
        string system =
            Lake(
                "downstream = 'town'",
                "level_m = [[0, 100], [267.84, 200]]",
                guide,
                zones,
                "ration_irrigation_pct = [80, 50]",
                "ration_flow_pct = [100, 20]"
            ) + Site("town", "irrigation_m3s = 20", "min_outflow_m3s = 5");

        // It opens at 50%, at 40% and at 19%. September has 30 days.
        Schedule schedule = Simulate(system, [30, 30, 0, 0, 0, 0], OperatingRule.Guide).Schedule;
        AssertFlows([0, 20, 0, 16, 0, 10], schedule.IrrigationM3s);
        AssertFlows([40, 20, 21, 5, 11, 1], schedule.OutflowM3s);
    }

    [Fact]
    public void Without_a_curve_the_guide_rule_keeps_the_initial_storage_of_the_system_file()
    {
        var formulation = new Formulation { InitialStoragePct = new Dictionary<string, double> { ["a"] = 70 } };
        AssertStoragesPct([50], Simulate(Lake(), [10], OperatingRule.Guide, formulation));
    }

    /// <summary>
    /// The turbines take 60 m³/s. Keeping full spills 40 of August's 150, and foresight makes room for them in July.
    /// </summary>
    [Theory]
    [InlineData(SolverKind.Simd)]
    [InlineData(SolverKind.Slp)]
    public void Foresight_ends_with_the_rules_storage_and_makes_its_withdrawals(SolverKind solver)
    {
        string system = Lake("max_turbine_m3s = [60]", "irrigation_m3s = 10");
        CaseResult result = Simulate(system, [10, 160], formulation: new Formulation { Solver = solver }).Result;
        Assert.Equal(30, result.EnergyMw, Tolerance);
        Assert.Equal(50, result.ForesightEnergyMw, 1e-4);
        Assert.Equal(50, result.ForesightObjective, 1e-4);
    }

    [Theory]
    [InlineData("ration_below_pct = [30]", "does not say what is rationed")]
    [InlineData("ration_flow_pct = [30]", "needs the zones")]
    [InlineData("ration_below_pct = [30, 40]\nration_flow_pct = [80, 50]", "from the highest down")]
    [InlineData("ration_below_pct = [40, 30]\nration_flow_pct = [80]", "has 1 zone, and ration_below_pct has 2")]
    [InlineData("ration_below_pct = []\nration_flow_pct = [80]", "has 0 zones")]
    [InlineData("guide_storage_pct = 140", "guide_storage_pct has the value 140")]
    [InlineData("guide_level_m = 140", "outside the lake's levels")]
    [InlineData("guide_level_m = 100\nguide_storage_pct = 40", "say the same thing")]
    public void A_wrong_guide_is_refused(string lines, string mention) =>
        Assert.Contains(mention, Assert.Throws<InputException>(() => Parse(Lake(lines.Split('\n')))).Message);

    [Fact]
    public void Fractions_in_place_of_percentages_get_a_warning()
    {
        List<string> warnings = [];
        string lake = Lake("guide_storage_pct = 0.6", "ration_below_pct = 30", "ration_flow_pct = 0.9");
        SystemReader.Read(new InputFile("test.toml", Encoding.UTF8.GetBytes(lake)), warnings);
        Assert.Equal(2, warnings.Count(warning => warning.Contains("not fractions")));
    }

    private static string Lake(params string[] lines) => Plant([.. lines, "max_volume_hm3 = 267.84"]);

    private static string Site(string id, params string[] lines) =>
        $"\n[[site]]\nid = '{id}'\n{string.Join('\n', lines)}\n";

    private static Solution Simulate(
        string toml,
        double[] flows,
        OperatingRule rule = null,
        Formulation formulation = null
    )
    {
        ReservoirSystem system = Parse(toml);
        formulation = (formulation ?? new Formulation()) with
        {
            Months = flows.Length / system.Plants.Count,
            StartMonth = 7,
        };
        var simulator = new RuleSimulator(system, formulation, rule ?? OperatingRule.KeepFull, withForesight: true);
        return simulator.Simulate(flows, new GridPoint(1) { ShortageCost = 10 });
    }

    private static void AssertFlows(double[] expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (one, other) => Math.Abs(one - other) < Tolerance);

    private static void AssertStoragesPct(double[] expected, Solution solution) =>
        AssertFlows(expected, solution.Schedule.StorageHm3.Select(volumeHm3 => volumeHm3 / Hm3PerM3s));
}
