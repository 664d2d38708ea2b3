namespace SfPlus.Tests.Runs;

/// <summary>
/// The columns of shortfalls and the table of plants, worked out again by DuckDB from the trajectories.
/// </summary>
public sealed class ShortfallColumnTests : Sandbox
{
    private const string Days = "[31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month]";
    private const string FirstRung =
        "CASE plant WHEN 'tma' THEN 500 WHEN 'sob' THEN 1300 WHEN 'xin' THEN 1300 ELSE 0 END";

    private const string Demand = """
        irrigation_factor * CASE plant WHEN 'sob' THEN 112.3 WHEN 'itp' THEN 103.4 WHEN 'xin' THEN 4.8 ELSE 0 END
        * [1.144, 0.877, 0.839, 0.815, 0.912, 0.839, 0.884, 1.001, 1.113, 1.286, 1.189, 1.101][month]
        """;

    /// <summary>A trace is not a shortfall, and is at most 0.01% of 1,300 m³/s.</summary>
    private const double TraceM3s = 0.13;

    [Theory]
    [InlineData("equal", "--irrigation 1,3")]
    [InlineData("equal", "--alpha 0.3,0.6 --transfer")]
    [InlineData("days", "--irrigation 1,8 --shortage-cost 0.2,100")]
    public void The_figures_of_cases_and_plants_follow_from_the_trajectories(string weights, string options)
    {
        WriteSystem(text => $"month_weight = '{weights}'\n{text}");
        Run($"run @system.toml --series 20 {options} --by-plant --trajectories --no-report --out @r").Succeeds();
        string cells =
            $"(SELECT *, {Days} AS days, {(weights == "days" ? Days : "1")} AS w FROM {Table("r", "trajectories")})";
        Assert.InRange(
            Scalar(
                $"""
                SELECT max(greatest(abs(flow_short_m3s - greatest({FirstRung} - outflow_m3s, 0)),
                    abs(irrigation_short_m3s - ({Demand} - irrigation_m3s)))) FROM {cells}
                """
            ),
            0,
            TraceM3s
        );

        string byPlant = $"""
            SELECT case_id, plant, weighted_avg(energy_mw, w) AS energy_mw,
                weighted_avg(energy_mw, days) * 8.76 AS energy_gwh_per_year,
                weighted_avg(irrigation_m3s, w) AS irrigation_m3s, weighted_avg(spill_m3s, w) AS spill_m3s,
                weighted_avg(evaporation_hm3 / days / 0.0864, w) AS evaporation_m3s,
                weighted_avg(flow_short_m3s, w) AS flow_short_m3s,
                weighted_avg(irrigation_short_m3s, w) AS irrigation_short_m3s,
                count_if(flow_short_m3s + irrigation_short_m3s > 0) AS short_months,
                count_if(flow_short_m3s > 0) AS flow_short_months,
                count_if(irrigation_short_m3s > 0) AS irrigation_short_months,
                min(outflow_m3s) AS least_outflow_m3s, min(storage_hm3) AS lowest_storage_hm3,
                min(level_m) AS lowest_level_m
            FROM {cells} GROUP BY ALL
            """;
        AssertSameColumns(byPlant, "plants", "case_id", "plant");

        string byCase = $"""
            SELECT case_id, weighted_avg(flow, w) AS flow_short_m3s, weighted_avg(demand, w) AS irrigation_short_m3s,
                count_if(flow + demand > 0) AS short_months, min(energy) AS least_energy_mw,
                weighted_avg(energy, w) AS energy_mw, weighted_avg(energy, days) * 8.76 AS energy_gwh_per_year,
                weighted_avg(irrigation, days) * 31.536 AS irrigation_hm3_per_year
            FROM (SELECT case_id, step, days, w, sum(flow_short_m3s) AS flow, sum(irrigation_short_m3s) AS demand,
                sum(energy_mw) AS energy, sum(irrigation_m3s) AS irrigation FROM {cells} GROUP BY ALL)
            GROUP BY ALL
            """;
        AssertSameColumns(byCase, "cases", "case_id");
        Assert.True(Scalar($"SELECT sum(short_months) FROM {Table("r")}") > 0);
    }

    [Fact]
    public void Revenue_is_weighed_by_days_though_the_system_is_not()
    {
        const string Prices = "--energy-price 40 --revenue-per-ha 2500 --flow-per-ha 0.0005";
        var json = Run($"solve --from 1975-05 {Prices} --json --out @case").Json;
        double PerYear(string column) =>
            Scalar($"SELECT sum({column} * {Days}) / 6 FROM '{At("case/schedule.parquet")}'");

        Assert.Equal(1, (double)json["energy_revenue_per_year"] / (PerYear("energy_mw") * 24 * 40), 1e-12);
        Assert.Equal(
            1,
            (double)json["irrigation_revenue_per_year"] / (PerYear("irrigation_m3s") / 365 / 0.0005 * 2500),
            1e-12
        );
    }

    [Fact]
    public void The_cause_is_a_drought_exactly_where_a_free_end_does_not_help()
    {
        const string Study = "--series 150 --irrigation 1,2 --no-report";
        Run($"run {Study} --out @ladder").Succeeds();
        Run($"run {Study} --final-storage free --out @free").Succeeds();
        Run($"run {Study} --shortage-cost 1000 --out @priced").Succeeds();
        List<object[]> kinds = Query(
            $"""
            SELECT DISTINCT l.shortage_cause, p.shortage_cause, l.rung > 0, f.rung > 0, p.short_months > 0, p.rung
            FROM {Table("ladder")} l JOIN {Table("free")} f USING (case_id) JOIN {Table("priced")} p USING (case_id)
            ORDER BY 1
            """
        );
        object[][] expected =
        [
            ["drought", "drought", true, true, true, null],
            ["final-storage", "final-storage", true, false, true, null],
            ["none", "none", false, false, false, null],
        ];
        Assert.Equal(expected, kinds);
    }

    [Fact]
    public void A_priced_run_is_extended_to_the_bits_of_a_plain_one_and_keeps_its_costs()
    {
        const string Study = "--irrigation 1,5 --shortage-cost 1,100 --by-plant --no-report";
        Run($"run {Study} --series 12 --out @plain").Succeeds();
        Run($"run {Study} --series 5 --shard-size 3 --out @r").Succeeds();
        Run("run --resume --series 12 --no-report --out @r").Succeeds();
        AssertSameBits("plain", "r");
        AssertSameBits("plain", "r", "plants");
        Run("run --resume --shortage-cost 5 --out @r").IsRefused("--shortage-cost was 1,100");
    }

    [Fact]
    public void A_folder_named_plants_is_in_the_way_only_of_a_run_by_plant()
    {
        Directory.CreateDirectory(At("r/plants"));
        string own = Write("r/plants/part-00000.parquet", "mine");
        Run("run --series 2 --by-plant --no-report --out @r").IsRefused("plants");
        Run("run --series 2 --no-report --out @r").Succeeds();
        Assert.Equal("mine", File.ReadAllText(own));
    }

    [Fact]
    public void A_new_system_weighs_its_months_by_their_days()
    {
        Run("init @new").Succeeds();
        Assert.Equal(MonthWeight.Days, Basin.Load(At("new/system.toml")).System.MonthWeight);
    }

    [Theory]
    [InlineData("--shortage-cost 10 --alpha 0.5", "irrigation_priority")]
    [InlineData("--shortage-cost 10 --energy-price 1 --revenue-per-ha 1 --flow-per-ha 0.001", "--shortage-cost")]
    [InlineData("--shortage-cost=-1", "costs from 0")]
    [InlineData("--shortage-cost 1e7", "costs from 0")]
    public void A_cost_that_makes_no_sense_is_refused(string options, string mention)
    {
        Run($"run {options} --out @r").IsRefused(mention);
        Assert.False(Path.Exists(At("r")));
    }

    [Theory]
    [InlineData("", 1)]
    [InlineData("--irrigation 0,1", 2)]
    public void A_system_with_no_demand_has_one_factor_unless_more_are_asked_for(string options, int factors)
    {
        WriteSystem(text => text.Replace("\nirrigation_m3s", "\n# irrigation_m3s"));
        Run($"run @system.toml --series 3 {options} --no-report --out @r").Succeeds();
        Run("run --resume --series 4 --no-report --out @r").Succeeds();
        Assert.Equal(4 * factors, Scalar($"SELECT count(*) FROM {Table("r")}"));
    }

    private void AssertSameColumns(string expected, string table, params string[] keys)
    {
        string joined = $"({expected}) a JOIN {Table("r", table)} b USING ({string.Join(", ", keys)})";
        Assert.Equal(Scalar($"SELECT count(*) FROM {Table("r", table)}"), Scalar($"SELECT count(*) FROM {joined}"));
        foreach (string column in Query($"DESCRIBE {expected}").Select(row => (string)row[0]).Except(keys))
        {
            double error = Scalar($"SELECT max(abs(a.{column} - b.{column})) FROM {joined}");
            Assert.True(error < 1e-8, $"{column} is off by {error}.");
        }
    }
}
