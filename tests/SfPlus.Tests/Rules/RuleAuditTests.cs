using SfPlus.Optimizer;
using SfPlus.Optimizer.Auditing;
using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;
using static SfPlus.Tests.Systems;

namespace SfPlus.Tests.Rules;

/// <summary>A rule's schedule is made for one lake, and audited for another that has a limit more.</summary>
public sealed class RuleAuditTests
{
    private static readonly GridPoint Point = new(1) { ShortageCost = 10 };
    private static readonly Formulation July = new() { Months = 1, StartMonth = 7 };

    /// <summary>The lake opens half full, gets 10 m³/s and gives 40, so it closes at 42%.</summary>
    [Theory]
    [InlineData("min_storage_pct = 45", 450 - (500 - 30 * K))]
    [InlineData("max_storage_pct = 40", (500 - 30 * K) - 400)]
    [InlineData("max_storage_pct = 40\nmax_outflow_m3s = 50", (500 - 30 * K) - 400)]
    [InlineData("max_outflow_m3s = 30", 10 * K)]
    public void A_breach_that_the_rule_could_have_avoided_fails_even_if_it_is_declared(string limit, double breachHm3)
    {
        string lake = Plant("guide_storage_pct = " + (500 - 30 * K) / 10);
        (CaseResult result, _, Schedule schedule) = new RuleSimulator(Parse(lake), July, OperatingRule.Guide).Simulate(
            [10],
            Point
        );
        Assert.InRange(Violation(lake, [10], schedule, result), 0, AuditSettings.Tolerance);
        Assert.True(Violation(lake + limit, [10], schedule, result with { BreachHm3 = breachHm3 }) > 1);
    }

    [Fact]
    public void A_breach_that_the_river_forces_fails_unless_it_is_declared()
    {
        string lake = Plant("initial_storage_pct = 100", "max_outflow_m3s = 30");
        (CaseResult result, _, Schedule schedule) = new RuleSimulator(
            Parse(lake),
            July,
            OperatingRule.KeepFull
        ).Simulate([40], Point);
        Assert.Equal(10 * K, result.BreachHm3, 1e-9);
        Assert.InRange(Violation(lake, [40], schedule, result), 0, AuditSettings.Tolerance);
        Assert.Equal(10 * K, Violation(lake, [40], schedule, result with { BreachHm3 = 0 }), 1e-9);
    }

    private static double Violation(string toml, double[] natural, Schedule schedule, CaseResult result) =>
        new Audit(OperatingRule.HorizonOf(Parse(toml), July), Hardware.Fastest).Check(natural, Point, schedule, result);
}
