using System.Text.Json.Nodes;
using SfPlus.Optimizer;

namespace SfPlus.Tests.Rules;

/// <summary>
/// Formats/rule-1 has a rule file of version 1, with the system and the record that it was trained on.
/// </summary>
public sealed class RuleFileTests : Sandbox
{
    public const string Stored = "tests/SfPlus.Tests/Formats/rule-1";

    private const string Solve = "solve @system.toml --from 1991-07 --months 120 --rule @rule.json";

    public RuleFileTests() => CopyIn(Stored);

    private JsonNode Document => JsonNode.Parse(File.ReadAllText(At("rule.json")));

    /// <summary>The wishes are worked out here as docs/rules.md says, from the JSON alone.</summary>
    [Fact]
    public void A_reader_that_follows_the_manual_gets_the_decisions_of_the_program()
    {
        Basin basin = Basin.Load(At("system.toml"));
        OperatingRule rule = OperatingRule.Load(At("rule.json"), basin.System);
        double[] natural = basin.Record.Window("1991-07".Month(), 120).ToArray();
        Schedule schedule = new RuleSimulator(basin.System, new Formulation { Months = 120 }, rule)
            .Simulate(natural, rule.Points[0])
            .Schedule;

        var reader = new OutsideReader(Document);
        double[] openingHm3 = [2900, 90];
        int freeMonths = 0;
        for (int step = 0; step < 120; step++)
        {
            double[] wishes = reader.Decide((6 + step) % 12, openingHm3, natural[(2 * step)..(2 * step + 2)]);
            openingHm3 = schedule.Storage[(2 * step)..(2 * step + 2)];

            // A wish is carried out as it is wherever no limit of the lakes or of the uses is reached.
            if (
                openingHm3[0] is > 501 and < 4499
                && schedule.Outflow[2 * step] > 61
                && schedule.Outflow[2 * step + 1] > 91
            )
            {
                Assert.Equal(wishes[0], schedule.Outflow[2 * step], 1e-8);
                Assert.Equal(Math.Clamp(wishes[1], 50, 90), openingHm3[1], 1e-8);
                freeMonths++;
            }
        }

        Assert.InRange(freeMonths, 40, 120);
    }

    [Fact]
    public void A_rule_is_written_as_it_was_read()
    {
        JsonNode written = JsonNode.Parse(
            OperatingRule.Load(At("rule.json"), Basin.Load(At("system.toml")).System).ToJson()
        );
        written["program_version"] = (string)Document["program_version"];
        Assert.True(JsonNode.DeepEquals(Document, written));
    }

    [Theory]
    [InlineData("max_volume_hm3 = 4500", "max_volume_hm3 = 4400", "the figures of 'large' differ")]
    [InlineData("flow_priority = 20", "flow_priority = 2", "the figures of 'small' differ")]
    [InlineData("start_month = 7", "start_month = 7\nfirm_energy_mw = 50", "the objective differs")]
    [InlineData(
        "flow_priority = 20",
        "flow_priority = 20\ndownstream = 'sea'\n[[site]]\nid = 'sea'",
        "that had no 'sea'"
    )]
    public void A_rule_for_another_system_is_refused(string text, string changed, string mention)
    {
        Write("system.toml", File.ReadAllText(At("system.toml")).Replace(text, changed));
        Run(Solve).IsRefused("rule.json", "another system", mention);
    }

    [Fact]
    public void A_rule_outlives_a_change_of_name_initial_storage_or_guide_curve()
    {
        string system = File.ReadAllText(At("system.toml")).Replace("Two lakes", "Ours");
        Write(
            "system.toml",
            system.Replace("initial_storage_pct = 60", "initial_storage_pct = 9\nguide_storage_pct = 70")
        );
        Assert.Equal("simulated", (string)Run($"{Solve} --json").Json["status"]);
    }

    [Theory]
    [InlineData("\"format\": 1", "\"format\": 2", "format 2")]
    [InlineData("\"hidden_units\": 16", "\"hidden_units\": 15", "hidden_bias has 192 numbers, and must have 180")]
    [InlineData("\"max_volume_hm3\": 90", "\"max_volume_hm3\": 99", "with their volumes")]
    [InlineData("\"scale\": 12", "\"scale\": null", "At $.outputs[1].scale, a key")]
    [InlineData("storage_hm3", "level_m", "kind must be one of")]
    [InlineData("\"rules\"", "\"rulez\"", "It has no rules")]
    [InlineData("\"lakes\": [", "\"lakes\": [null, ", "holds a null")]
    public void A_damaged_rule_is_refused(string text, string changed, string mention)
    {
        Write("rule.json", File.ReadAllText(At("rule.json")).Replace(text, changed));
        Run(Solve).IsRefused("rule.json", mention);
    }

    private sealed class OutsideReader(JsonNode file)
    {
        private readonly double[] memories = [0, 0];

        /// <summary>
        /// The fixture's flows are watched at the two lakes, the second of which is the basin's outlet.
        /// </summary>
        public double[] Decide(int month, double[] openingHm3, double[] naturalM3s)
        {
            double[] least = [.. file["lakes"].AsArray().Select(lake => (double)lake["min_volume_hm3"])];
            double[] most = [.. file["lakes"].AsArray().Select(lake => (double)lake["max_volume_hm3"])];
            static double Fullness(double volume, double low, double high) => 4 * (volume - low) / (high - low) - 2;
            double Standardized(int flow, int place) =>
                (naturalM3s[place] - (double)file["flows"][flow]["mean_m3s"][month])
                / (double)file["flows"][flow]["deviation_m3s"][month];

            memories[0] += 0.4 * (Standardized(2, 1) - memories[0]);
            memories[1] += 0.1 * (Standardized(2, 1) - memories[1]);
            double[] inputs =
            [
                Fullness(openingHm3[0], least[0], most[0]),
                Fullness(openingHm3[1], least[1], most[1]),
                Fullness(openingHm3.Sum(), least.Sum(), most.Sum()),
                Standardized(0, 0),
                Standardized(1, 1),
                Standardized(2, 1),
                .. memories,
            ];

            double Row(string matrix, int row, params double[] values) =>
                values
                    .Select((value, column) => value * (double)file["rules"][0][matrix][row * values.Length + column])
                    .Sum();

            int units = (int)file["hidden_units"];
            double[] hidden =
            [
                .. from unit in Enumerable.Range(0, units)
                let sum = Row("hidden_bias", month * units + unit, 1) + Row("hidden", unit, inputs)
                select sum / (1 + Math.Abs(sum)),
            ];
            JsonArray outputs = file["outputs"].AsArray();
            return
            [
                .. from output in outputs.Index()
                let row = month * outputs.Count + output.Index
                let value = Row("bias", row, 1) + Row("linear", row, inputs) + Row("output", output.Index, hidden)
                select (double)output.Item["base"] + (double)output.Item["scale"] * value,
            ];
        }
    }
}
