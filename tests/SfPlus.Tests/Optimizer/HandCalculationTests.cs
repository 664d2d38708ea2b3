using SfPlus.Optimizer;
using static SfPlus.Tests.Systems;

namespace SfPlus.Tests.Optimizer;

/// <summary>
/// Small cases whose answers are worked out in the comments, each for both solvers. Horizons start in July.
/// </summary>
public abstract class HandCalculationTests(SolverKind solver)
{
    private const string Dry = "max_volume_hm3 = 0";

    [Fact]
    public void Supply_deficit_is_cut_until_its_cost_equals_the_energy()
    {
        // Maximise (100 − w) − 0.1 (20 − w)²: the deficit is 5, and the objective 85 − 2.5.
        Solution found = Solve(
            Term("supply_deficit", "weight = 0.1") + Plant(Dry, "irrigation_m3s = 20"),
            [100],
            solver
        );
        Assert.Equal(82.5, found.Result.Objective, 1e-4);
        Assert.Equal(15, found.Result.IrrigationM3s, 1e-2);
    }

    [Fact]
    public void Storage_guide_holds_back_all_that_it_can() =>
        // July can end at 500 + 100 K at most, which misses 1000 by 232.16. August is on target, and the energy is 50.
        AssertObjective(
            50 - 1e-3 * 232.16 * 232.16 / 2,
            Term("storage_guide", "weight = 1e-3", "plant = 'a'", $"target_hm3 = {JulyAugust(1000, 500)}") + Plant()
        );

    [Fact]
    public void Level_guide_does_the_same_in_metres() =>
        // That volume is a level of 107.6784 against 110, and August ends at 105 against 104.
        AssertObjective(
            -(2.3216 * 2.3216 + 1) / 2,
            "energy_weight = 0"
                + Term("level_guide", "weight = 1", "plant = 'a'", $"target_m = {JulyAugust(110, 104)}")
                + Plant("level_m = [100, 0.01]")
        );

    [Fact]
    public void Flood_excess_is_spread_evenly() =>
        AssertObjective(
            50 - 0.01 * 20 * 20,
            Term("flood_excess", "weight = 0.01", "plant = 'a'", "limit_m3s = 30") + Plant()
        );

    [Fact]
    public void Flow_under_the_flood_limit_costs_nothing() =>
        AssertObjective(50, Term("flood_excess", "weight = 0.01", "plant = 'a'", "limit_m3s = 70") + Plant());

    [Fact]
    public void Weighted_release_prices_turbined_and_spilled_flow() =>
        // The turbines take 40 in each month, and 10 spill on average.
        AssertObjective(
            40 - 0.1 * 40 - 2 * 10,
            Term("weighted_release", "weight = 1", "turbined = 0.1", "spilled = 2") + Plant("max_turbine_m3s = [40]")
        );

    [Fact]
    public void Spilled_energy_is_the_spill_at_the_head() =>
        AssertObjective(40 - 3 * 10, Term("spilled_energy", "weight = 3") + Plant("max_turbine_m3s = [40]"));

    [Fact]
    public void Thermal_complement_is_levelled() =>
        // 100 MW-months against demands of 80 and 40 leave 10 to find in each month.
        AssertObjective(
            -0.1 * 10 * 10,
            "energy_weight = 0"
                + Term("thermal_complement", "weight = 0.1", $"demand_mw = {JulyAugust(80, 40)}")
                + Plant()
        );

    [Fact]
    public void Revenue_moves_water_to_the_dear_month() =>
        // August takes the turbines' 80, and July the other 20.
        AssertObjective(
            (1 * (20 - 10) + 3 * (80 - 10)) / 2.0,
            "energy_weight = 0"
                + Term("revenue", "weight = 1", $"price = {JulyAugust(1, 3)}", "firm_mw = 10")
                + Plant("max_turbine_m3s = [80]")
        );

    [Fact]
    public void Terms_combine() =>
        // With x in August: maximise 50 + (100 − x + 3x)/2 − 0.05 (x − 50)²/2, so x = 70.
        AssertObjective(
            50 + 120 - 10,
            Term("revenue", "weight = 1", $"price = {JulyAugust(1, 3)}")
                + Term("flood_excess", "weight = 0.05", "plant = 'a'", "limit_m3s = 50")
                + Plant()
        );

    [Theory]
    [InlineData(0, 20)]
    [InlineData(0.4, 20)]
    [InlineData(0.6, 0)]
    [InlineData(1, 0)]
    public void Weighting_gives_the_water_to_the_use_that_weighs_more(double alpha, double irrigation)
    {
        CaseResult result = Solve(Plant(Dry, "irrigation_m3s = 20"), [100], solver, alpha: alpha).Result;
        Assert.Equal(irrigation, result.IrrigationM3s, 1e-3);
        Assert.Equal(alpha * (100 - irrigation) + (1 - alpha) * irrigation, result.Objective, 1e-4);
    }

    [Fact]
    public void Under_weighting_irrigation_yields_before_a_rung_does()
    {
        string system = Plant(Dry, "irrigation_m3s = 20", "min_outflow_m3s = [90, 0]");
        Assert.Equal(1, Solve(system, [100], solver).Result.Rung);
        CaseResult weighted = Solve(system, [100], solver, alpha: 0.1).Result;
        Assert.Equal((0, 10), (weighted.Rung, Math.Round(weighted.IrrigationM3s, 3)));
    }

    [Theory]
    [InlineData(FinalStorage.Initial, "", 50)]
    [InlineData(FinalStorage.Free, "", 50 + 500 / K / 2)]
    [InlineData(FinalStorage.Minimum, "", 50)]
    [InlineData(FinalStorage.Minimum, "min_final_storage_pct = 30", 50 + 200 / K / 2)]
    [InlineData(FinalStorage.Free, "min_storage_pct = [0, 0, 0, 0, 0, 0, 0, 40, 0, 0, 0, 0]", 50 + 100 / K / 2)]
    public void The_end_condition_frees_storage(FinalStorage end, string line, double energy) =>
        Assert.Equal(
            energy,
            Solve(Plant(line), [100, 0], solver, new Formulation { FinalStorage = end }).Result.EnergyMw,
            1e-4
        );

    [Fact]
    public void A_shortage_names_its_plant_month_and_water()
    {
        // The lake gives 50 hm³ in July. Rung 0 then lacks 60 K − 50 in July and 60 K in August, but September
        // refills the lake.
        string system = Plant("max_volume_hm3 = 100", "min_outflow_m3s = [60, 5]");
        Solution found = Solve(system, [0, 0, 500], solver);
        Shortage lack = Assert.Single(found.Shortages);
        Assert.Equal((1, 0, 1), (found.Result.Rung, lack.Plant, lack.Step));
        Assert.Equal(60 * K - 50, lack.FirstHm3, 1e-9);
        Assert.Equal(120 * K - 50, lack.TotalHm3, 1e-9);

        var threeMonths = new CaseSolver(Parse(system), new Formulation { Months = 3, StartMonth = 7 });
        double? share = threeMonths.LargestShareOfFirstRung([0, 0, 500], new GridPoint(1));
        Assert.Equal(50 / (120 * K), share.Value, 1e-7);
    }

    [Fact]
    public void A_monthly_minimum_flow_binds_in_its_month()
    {
        Solution found = Solve(
            Plant("max_turbine_m3s = [50]", $"min_outflow_m3s = [{JulyAugust(0, 80)}]"),
            [100, 0],
            solver
        );
        Assert.Equal((20 + 50) / 2.0, found.Result.EnergyMw, 1e-4);
    }

    [Fact]
    public void A_maximum_outflow_is_met_by_releasing_early_or_is_infeasible()
    {
        // August's 400 m³/s can leave at 200 a month only if July draws 200 K = 536 hm³ down, which needs a lake
        // that is more than half full.
        Solution early = Solve(Plant("max_outflow_m3s = 200", "initial_storage_pct = 60"), [0, 400], solver);
        Assert.Equal(200, early.Schedule.OutflowM3s[0], 1e-4);

        Solution flooded = Solve(Plant("max_outflow_m3s = 200"), [0, 400], solver);
        Assert.Equal(CaseStatus.Infeasible, flooded.Result.Status);
        Assert.Equal(2, flooded.Shortages[0].Step);
        Assert.Equal(500 - 200 * K, flooded.Shortages[0].FirstHm3, 1e-5);
    }

    [Fact]
    public void A_rung_that_holds_with_nothing_to_spare_is_kept()
    {
        CaseResult result = Solve(Plant("min_outflow_m3s = [50, 0]"), [100, 0], solver).Result;
        Assert.Equal((0, 50), (result.Rung, Math.Round(result.EnergyMw, 4)));
        Assert.Equal(1, Solve(Plant("min_outflow_m3s = [50.001, 0]"), [100, 0], solver).Result.Rung);
    }

    [Fact]
    public void A_tailwater_that_turns_over_is_held_at_its_peak() =>
        // 0.2 d − 0.001 d² peaks at 10 m for 100 m³/s. At 300 m³/s it would give −30 m.
        Assert.Equal(
            0.01 * 90 * 300,
            Solve(Plant(Dry, "tailwater_m = [0, 0.2, -0.001]"), [300], solver).Result.EnergyMw,
            1e-6
        );

    [Fact]
    public void Separate_outlets_an_empty_powerhouse_and_rain_on_the_lake_add_up()
    {
        // a spills into b, whose local flow is −10. c gains 100 mm on 26.784 km², which is 1 m³/s.
        string system =
            Plant(Dry, "installed_mw = 0", "downstream = 'b'")
            + Plant("id = 'b'", Dry)
            + Plant("id = 'c'", Dry, "area_km2 = [26.784]", "evaporation_mm = -100");
        CaseResult result = Solve(system, [50, 40, 7], solver).Result;
        Assert.Equal((48, 50), (Math.Round(result.EnergyMw, 6), Math.Round(result.SpillM3s, 6)));
    }

    [Fact]
    public void A_cap_at_the_minimum_volume_empties_the_lake()
    {
        Solution found = Solve(
            Plant("max_turbine_m3s = [100]", $"max_storage_pct = {JulyAugust(0, 100)}"),
            [0, 200],
            solver
        );
        Assert.Equal((100 + 200 - 500 / K) / 2, found.Result.EnergyMw, 1e-4);
    }

    [Fact]
    public void A_basin_with_no_turbine_at_all_is_optimal_at_zero() =>
        Assert.Equal(0, Solve(Plant("installed_mw = 0"), [100, 0], solver).Result.EnergyMw);

    [Fact]
    public void Water_is_worth_its_energy_downstream_and_nothing_while_spilling()
    {
        Solution found = Solve(
            Plant(Dry, "downstream = 'b'", "max_turbine_m3s = [60]")
                + Plant("id = 'b'", Dry, "irrigation_m3s = 5", "level_m = [50]"),
            [40, 40, 90, 90],
            solver
        );
        Assert.Equal([1.5, 0.5, 0.5, 0.5], found.Schedule.WaterValueMwPerM3s.Select(value => Math.Round(value, 4)));
        Assert.Equal(0.5, found.Result.MarginalMwPerM3s, 1e-4);
    }

    private static string Term(string kind, params string[] lines) =>
        $"\n[[term]]\nkind = '{kind}'\n{string.Join('\n', lines)}\n";

    private static string JulyAugust(double july, double august) => $"[0, 0, 0, 0, 0, 0, {july}, {august}, 0, 0, 0, 0]";

    /// <summary>Over July and August, with 100 m³/s flowing in during July alone.</summary>
    private void AssertObjective(double expected, string system) =>
        Assert.Equal(expected, Solve(system, [100, 0], solver).Result.Objective, 1e-4);

    public sealed class Simd() : HandCalculationTests(SolverKind.Simd);

    public sealed class Slp() : HandCalculationTests(SolverKind.Slp);
}
