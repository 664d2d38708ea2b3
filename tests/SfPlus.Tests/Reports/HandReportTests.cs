using System.Text.Json.Nodes;

namespace SfPlus.Tests.Reports;

/// <summary>
/// Over July and August, the lake's 500 hm³ add 93.3 m³/s if it may end empty. So to keep up 100 m³/s, a steady inflow
/// must be 100 with the final storage and 6.7 without. A series' energy is what it releases.
/// </summary>
public sealed class HandReportTests : ReportSandbox
{
    private const double Tolerance = 1e-3;

    public HandReportTests() => WriteSteadySeries(months: 2, 0, 5, 20, 50, 110, 120, 130, 140, 150, 160);

    [Fact]
    public void Drought_comes_first_and_the_final_storage_apart_with_infeasible_series_counted()
    {
        WriteLake("min_outflow_m3s = [100]");
        JsonNode json = Run(RunLake).Json;
        JsonNode risk = Row(json, "risk");
        Assert.Equal(0.2, (double)risk["drought_probability"]);
        Assert.Equal(0.2, (double)risk["final_storage_probability"]);
        Assert.Equal(0.4, (double)risk["any_cause_probability"]);

        // Wilson's interval for 2 of 10, as in any table of it.
        string first = (string)json["findings"][0];
        Assert.Contains("drought makes it impossible to keep up the full minimum flows in 20.0% of the series", first);
        Assert.Contains("(95% confidence: 5.7% to 51.0%). In a further 20.0%", first);
        Assert.Contains("the 4 of 10 series that have no schedule", first);
        Assert.Contains(
            "upper bound and the risk from drought a lower bound. The lakes start 50% full",
            Findings(json)
        );
    }

    [Fact]
    public void A_quantile_among_the_dropped_series_does_not_exist_and_survivors_are_named()
    {
        WriteLake("min_outflow_m3s = [100]");
        JsonNode json = Run(RunLake).Json;
        JsonNode summary = Row(json, "summary");
        Assert.Null(summary["all_energy_q25_mw"]);
        Assert.Equal(115, (double)summary["all_energy_q50_mw"], Tolerance);
        Assert.Equal(135, (double)summary["energy_q50_mw"], Tolerance);
        Assert.Contains("6 of 10", (string)summary["caveat"]);
        Assert.Contains("the median energy is 115 MW", Findings(json));
        Assert.Contains("a year gives 1,183 GWh", Findings(json));
        Assert.Contains("among the 6 of 10 series that have a schedule", Findings(json));
        Assert.Contains("Only 6 of 10 series", Text("r/analysis/storage_fan_1.svg"));

        JsonNode reliability = Row(json, "reliability");
        Assert.Equal(0.6, (double)reliability["series_reliability"]);
        Assert.Contains("6 of 10", (string)reliability["caveat"]);
        Assert.Contains("Its own reliability needs --shortage-cost", Text("r/report.html"));
    }

    [Fact]
    public void A_curve_marks_the_points_that_lack_series_and_no_cost_is_taken_from_survivors()
    {
        WriteLake("irrigation_m3s = 100");
        JsonNode json = Run($"{RunLake} --irrigation 0,1,1.45").Json;
        Assert.Contains("6 and 2 of 10 have a schedule", Text("r/analysis/pareto.svg"));
        Assert.Contains("No cost of irrigation is given beyond factor 0", Findings(json));

        // The survivors' median falls only from 115 to 35, but each of them loses 100.
        JsonNode median = Row(json, "pareto", ("irrigation_factor", 1), ("quantile", 0.5));
        Assert.Equal(-1, (double)median["gradient_mw_per_m3s"], Tolerance);
        Assert.Equal(1, (double)median["cost_mw_per_m3s"], Tolerance);
        Assert.Null(Row(json, "pareto", ("irrigation_factor", 1), ("quantile", 0.25))["cost_mw_per_m3s"]);
        Assert.Null(Row(json, "pareto", ("irrigation_factor", 1.45), ("quantile", 0.75))["all_energy_mw"]);
    }

    [Fact]
    public void Priced_shortages_drop_no_series_and_state_the_unmet_demand_and_its_trade()
    {
        WriteLake("irrigation_m3s = 100");
        JsonNode json = Run($"{RunLake} --irrigation 1 --shortage-cost 0.05,100").Json;

        // The four dry series lack 100, 95, 80 and 50 m³/s.
        Assert.Equal(20, (int)json["optimal"]);
        Assert.Contains("On average 32.5% of it is unmet, or 32.5 m³/s", Findings(json));
        JsonNode reliability = Row(json, "reliability", ("use", "demand"));
        Assert.Equal(0.6, (double)reliability["series_reliability"]);
        Assert.Equal(0.675, (double)reliability["volume_reliability"], Tolerance);

        // At priority 10 the cheap cost is half of what the water gives as energy, so nothing is irrigated.
        JsonNode cheap = Row(json, "shortage_trade_off", ("shortage_cost", 0.05));
        Assert.Equal(100, (double)cheap["irrigation_short_m3s"], Tolerance);
        Assert.Equal(67.5, (double)cheap["energy_gained_mw"], Tolerance);
        Assert.Equal(1, (double)cheap["gained_mw_per_m3s"], Tolerance);
        Assert.Empty(json["tables"]["rungs"].AsArray());
    }

    [Fact]
    public void A_demand_that_a_term_lets_yield_is_reported_in_the_first_finding()
    {
        WriteLake("irrigation_m3s = 100", "min_outflow_m3s = [1, 0]");
        File.AppendAllText(At("lake.toml"), "[[term]]\nkind = \"supply_deficit\"\nweight = 1\n");
        JsonNode json = Run($"{RunLake} --irrigation 1").Json;

        // The wet series give up 0.5 m³/s, where the term's slope is that of the energy. The dry ones lack 100, 96, 81
        // and 51.
        Assert.Contains("33.1% of it goes unmet", (string)json["findings"][0]);
        Assert.Contains("The objective includes supply_deficit", Findings(json));
    }

    [Fact]
    public void The_transfers_cost_says_which_series_it_pairs()
    {
        WriteLake("transfer_m3s = 30");
        Assert.Matches(
            "The transfer costs 30 MW on average, .*among the 7 of 10 series that have a schedule both with and",
            Findings(Run($"{RunLake} --transfer").Json)
        );
    }

    [Fact]
    public void A_monthly_minimum_flow_has_its_range_beside_its_mean()
    {
        static string Halves(int first, int second) =>
            $"[{string.Join(", ", Enumerable.Repeat(first, 6).Concat(Enumerable.Repeat(second, 6)))}]";

        WriteLake($"min_outflow_m3s = [{Halves(0, 100)}, {Halves(0, 0)}]");
        JsonNode json = Run(RunLake).Json;
        JsonNode first = Row(json, "minimum_flows", ("rungs", "0"));
        Assert.Equal((0, 100), ((double)first["least_month_m3s"], (double)first["greatest_month_m3s"]));
        Assert.Null(Row(json, "minimum_flows", ("rungs", "1"))["least_month_m3s"]);
    }

    [Fact]
    public void Equal_months_are_said_to_overstate_the_power_and_revenue_is_weighed_by_days()
    {
        // With equal weights all of 59 days' inflow is released in February's 28, so its mean is 100 × 59 / 28 / 2.
        string record = "date,a\n" + string.Concat(Enumerable.Range(1, 12).Select(month => $"2000-{month:00},100\n"));
        Write("flows.csv", record);
        WriteLake();
        const string Solve = "solve @lake.toml --inflows @flows.csv --from 2000-01 --months 2";
        string output = Run($"{Solve} --energy-price 1 --revenue-per-ha 1 --flow-per-ha 0.001").Succeeds().Output;
        Assert.Contains("overstates the mean power by 5.36 MW, or 5.36%: month_weight = \"days\"", output);
        Assert.Contains("A year gives 876 GWh, and the worst month 0 MW", output);
        Assert.Contains("A year's revenue is 876,000 from energy", output);

        Write("lake.toml", "month_weight = \"days\"\n" + Systems.Plant());
        Assert.DoesNotContain("overstates", Run(Solve).Succeeds().Output);
        Assert.Equal(100, (double)Run($"{Solve} --json").Json["plants"][0]["energy_mw"], Tolerance);

        Write("lake.toml", Systems.Plant("irrigation_m3s = 125"));
        output = Run($"{Solve} --shortage-cost 100 --out @case").Succeeds().Output;
        Assert.Contains("Optimal at a shortage cost of 100", output);
        Assert.Matches(@"m³/s of the demand is unmet \(\d", output);
        Assert.Contains("Only the storage that is due at the end", output);
        Assert.True(File.Exists(At("case/analysis/shortfalls.svg")));
    }

    [Theory]
    [InlineData("max_volume_hm3 = 0", "", "no lake that can store water")]
    [InlineData("installed_mw = 0", "", "no turbines")]
    [InlineData("id = \"a\"", "", "no minimum flow and no demand")]
    [InlineData("id = \"a\"", "--shortage-cost 1,2", "no minimum flow and no demand")]
    [InlineData("min_outflow_m3s = [1000]", "", "no case has an optimal schedule")]
    [InlineData("min_outflow_m3s = [1000]", "--trajectories --by-plant", "no case has an optimal schedule")]
    [InlineData("max_outflow_m3s = 1", "--final-storage free --initial-storage a=100", "a flood that cannot pass")]
    [InlineData("irrigation_m3s = 10", "--solver slp --months 1", "by the SIMD solver")]
    [InlineData("irrigation_m3s = 10", "--alpha 0,1 --final-storage minimum", "at least 50% at the end")]
    public void An_odd_system_gets_a_whole_page_with_no_missing_number(string line, string options, string words)
    {
        WriteLake(line);
        foreach (double[] flowsM3s in new double[][] { [50], [20, 50, 80] })
        {
            WriteSteadySeries(months: 2, flowsM3s);
            Run($"{RunLake} {options}").Succeeds();
            Assert.Contains(words, Text("r/report.html"));
            Assert.DoesNotMatch("NaN|Infinity|∞", Text("r/report.html"));
            Directory.Delete(At("r"), recursive: true);
        }
    }
}
