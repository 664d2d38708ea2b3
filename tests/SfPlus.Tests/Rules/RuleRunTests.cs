using System.Text.Json.Nodes;
using SfPlus.Optimizer;
using SfPlus.Tests.Cluster;

namespace SfPlus.Tests.Rules;

/// <summary>Rules through the commands. DuckDB works the report's figures out again from the stored cases.</summary>
public sealed class RuleRunTests : ClusterSandbox
{
    /// <summary>The lakes start low, so that some series fall short.</summary>
    private const string Study = "@system.toml --rule @rule.json --initial-storage 5 --months 24";

    public RuleRunTests() => CopyIn(RuleFileTests.Stored);

    [Fact]
    public void A_run_takes_the_grid_that_was_trained_and_the_training_reports_on_the_series_of_a_run()
    {
        JsonNode trained = Run(
            "train @system.toml --irrigation 1,2 --shortage-cost 1,30 --series 40 --months 24 --steps 30 --json "
                + "--out @t"
        ).Json;
        JsonNode json = Run("run @system.toml --rule @t/rule.json --months 24 --no-report --json --out @r").Json;
        Assert.Equal((40, 1000), ((int)trained["trained_series"], (int)trained["held_out_series"]));
        Assert.Equal((4000, 0), ((int)json["simulated"], (int)json["optimal"]));

        JsonNode[] learned = [.. trained["tables"]["summary"].AsArray().Where(row => (string)row["rule"] == "learned")];
        Assert.Equal(4, learned.Length);
        Assert.All(learned, row =>
        {
            string where = $"irrigation_factor = {row["irrigation_factor"]} AND shortage_cost = {row["shortage_cost"]}";
            Assert.Equal(
                Scalar($"SELECT avg(objective) FROM {Table("r")} WHERE status = 'simulated' AND {where}"),
                (double)row["score"],
                1e-8
            );
        });
        Run("train @system.toml --out @t").IsRefused("this folder already");
    }

    [Fact]
    public void The_report_agrees_with_the_stored_schedules()
    {
        JsonNode tables = Run($"run {Study} --series 200 --condition --foresight --trajectories --json --out @r").Json[
            "tables"
        ];
        string cells = Table("r", "trajectories");
        double shortShare = Scalar($"SELECT avg((short_months > 0)::INT) FROM {Table("r")}");
        Assert.InRange(shortShare, 0.02, 0.98);
        Assert.Equal(shortShare, (double)tables["rules"][0]["short_probability"], 1e-12);
        Assert.Equal(1 - shortShare, (double)tables["rule_rungs"][0]["rule_probability"], 1e-12);
        Assert.Equal(
            Scalar($"SELECT 1 - sum(energy_mw) / sum(foresight_energy_mw) FROM {Table("r")}"),
            (double)tables["foresight"][0]["loss_share"],
            1e-12
        );
        Assert.Equal(0, Scalar($"SELECT count(water_value_mw_per_m3s) FROM {cells}"));

        string ShareShort(string steps) =>
            $"SELECT count(DISTINCT series) / 200 FROM {cells} WHERE {steps} AND flow_short_m3s + "
            + "irrigation_short_m3s > 0";
        foreach (int step in new[] { 1, 10, 24 })
        {
            JsonNode row = tables["shortage_by_month"][step - 1];
            Assert.Equal(Scalar(ShareShort($"step = {step}")), (double)row["short_probability"], 1e-12);
            Assert.Equal(Scalar(ShareShort($"step <= {step}")), (double)row["short_by_then_probability"], 1e-12);
        }

        // The large lake is the first on its river, so its inflow is its natural flow.
        JsonNode[] advice = [.. tables["advice"].AsArray().Where(row => (string)row["plant"] == "large")];
        Assert.All(advice, row => Assert.Equal("2003-01", (string)row["date"]));
        Assert.True((double)advice[0]["natural_m3s"] < (double)advice[2]["natural_m3s"]);
        string first = $"FROM {cells} WHERE step = 1 AND plant = 'large'";
        Assert.InRange(
            (double)advice[1]["natural_m3s"],
            Scalar($"SELECT quantile_cont(inflow_m3s, 0.35) {first}"),
            Scalar($"SELECT quantile_cont(inflow_m3s, 0.65) {first}")
        );
    }

    [Fact]
    public void The_advice_is_what_the_rule_does_at_the_flows_that_it_states()
    {
        JsonArray rows = Run($"run {Study} --series 50 --condition --json --out @r").Json["tables"]["advice"].AsArray();
        JsonNode[] wet = [.. rows.Where(row => (string)row["wetness"] == "wet")];
        Basin basin = Basin.Load(At("system.toml"));
        OperatingRule rule = OperatingRule.Load(At("rule.json"), basin.System);
        var january = new Formulation
        {
            Months = 1,
            StartMonth = 1,
            InitialStoragePct = new Dictionary<string, double> { ["large"] = 5, ["small"] = 5 },
        };
        double[] natural = [.. wet.Select(row => (double)row["natural_m3s"])];
        double[] Releases(InflowRecord past) =>
            new RuleSimulator(basin.System, january, rule, past: past)
                .Simulate(natural, rule.Points[0])
                .Schedule.Outflow;

        Assert.Equal(Releases(basin.Record), wet.Select(row => (double)row["outflow_m3s"]));
        Assert.NotEqual(Releases(basin.Record), Releases(past: null));
    }

    [Fact]
    public void An_objective_without_energy_needs_a_shortage_cost()
    {
        string system = Repository.At("examples/objectives/revenue.toml");
        Run("train --out @t", system).IsRefused("Give --shortage-cost");
        Run("solve --rule guide --shortage-cost 1e5 --from critical", system).Succeeds();
    }

    [Fact]
    public void A_series_with_a_breach_holds_no_rung_and_has_no_pair()
    {
        Write(
            "system.toml",
            File.ReadAllText(At("system.toml")).Replace("evaporation_mm = 50", "max_outflow_m3s = 560")
        );
        JsonNode json = Run(
            "run @system.toml --rule keep-full --irrigation 0 --series 60 --foresight --json --out @r"
        ).Json;
        JsonNode tables = json["tables"];
        double breached = Scalar($"SELECT avg((breach_hm3 > 0)::INT) FROM {Table("r")}");
        Assert.InRange(breached, 0.1, 0.99);
        Assert.Equal(
            Scalar($"SELECT avg(breach_hm3) FROM {Table("r")}"),
            (double)tables["rules"][0]["breach_hm3"],
            1e-6
        );
        Assert.Equal(1 - breached, (double)tables["rule_rungs"][0]["rule_probability"], 1e-12);
        Assert.Equal(60 * (1 - breached), (int)tables["foresight"][0]["paired_series"], 1e-9);
        Assert.Contains("need not be typical", json["findings"].ToJsonString());
    }

    /// <summary>Keeping full, a lake with room releases its minimum flow of 100 m³/s, if it has the water.</summary>
    [Fact]
    public void The_table_of_releases_shows_a_simple_rule_as_it_is()
    {
        string system = Repository.At("examples/rules/system.toml");
        JsonNode tables = Run("run --rule keep-full --irrigation 1 --series 30 --json --out @r", system).Json["tables"];
        JsonNode[] withRoom = [.. tables["releases"].AsArray().Where(row => (double)row["storage_pct"] == 30)];
        Assert.Equal(12 * 3, withRoom.Length);
        Assert.All(withRoom, row => Assert.Equal(100, (double)row["outflow_m3s"], 1e-9));
    }

    [Fact]
    public void A_cluster_a_resume_and_a_replay_give_the_bits_of_a_plain_run()
    {
        const string Options = $"{Study} --condition --foresight";
        Child coordinator = Coordinator($"{Options} --series 150");
        Node().Finish().Succeeds();
        coordinator.Finish().Succeeds();
        Run("run --resume --series 300 --shard-size 7 --no-report --out @r").Succeeds();
        AssertSameAsPlainRun($"{Options} --series 300");

        File.Delete(At("rule.json"));
        Assert.True((bool)Run("replay @r --case 200 --json").Json["agrees"]);
        Run("analyze @r @plain --out @both").Succeeds();
    }

    [Fact]
    public void A_resume_under_another_rule_is_refused()
    {
        Run($"run {Study} --series 5 --no-report --out @r").Succeeds();
        Run("run --resume --rule guide --out @r").IsRefused("--rule");
        Write("rule.json", File.ReadAllText(At("rule.json")).Replace("\"scale\": 12", "\"scale\": 11"));
        Run("run --resume --rule @rule.json --out @r").IsRefused("rule file");
    }

    [Fact]
    public void The_cost_of_a_transfer_is_against_the_same_rule_without_it()
    {
        const string Options = "--rule keep-full --historical --irrigation 1 --by-plant --no-report";
        Run($"run {Options} --transfer --out @with").Succeeds();
        Run($"run {Options} --out @without").Succeeds();
        string pairs = $"{Table("with")} a JOIN {Table("without")} b USING (case_id)";
        Assert.InRange(
            Scalar($"SELECT max(abs(b.energy_mw - a.energy_mw - a.transfer_cost_mw)) FROM {pairs}"),
            0,
            1e-9
        );
        Assert.True(Scalar($"SELECT avg(a.transfer_cost_mw) FROM {pairs}") > 10);
    }

    [Theory]
    [InlineData("run --foresight", "Add --rule")]
    [InlineData("run --rule keepfull", "Give keep-full, guide, or the path")]
    [InlineData("run --rule @absent.json", "absent.json")]
    [InlineData("run --rule guide --alpha 0.5", "--alpha")]
    [InlineData("run --rule guide --final-storage initial", "its final storage is free")]
    [InlineData("run @system.toml --rule @rule.json --irrigation 2", "no rule for irrigation factor 2")]
    [InlineData("train --months 12", "Give at least 24")]
    [InlineData("train @system.toml --historical --months 120", "too short")]
    public void What_cannot_be_done_is_refused_before_anything_is_written(string line, string mention)
    {
        Run($"{line} --out @r").IsRefused(mention);
        Assert.False(Path.Exists(At("r")));
    }
}
