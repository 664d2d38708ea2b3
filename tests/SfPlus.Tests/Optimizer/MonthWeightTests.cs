using SfPlus.Optimizer;
using static SfPlus.Tests.Systems;

namespace SfPlus.Tests.Optimizer;

/// <summary>
/// Months weighed by their days, in both solvers. The small cases cover February and March, of 59 days.
/// </summary>
public abstract class MonthWeightTests(SolverKind solver)
{
    private const string ByDays = "month_weight = 'days'\n";

    [Theory]
    [InlineData("", (100 + 40) / 2.0)]
    [InlineData(ByDays, (100 * 28 + 40 * 31) / 59.0)]
    public void The_means_follow_the_weights_and_the_years_figures_always_follow_the_days(string weights, double meanMw)
    {
        CaseResult result = Solve(weights + Plant("max_volume_hm3 = 0", "irrigation_m3s = 10"), [110, 50]).Result;
        Assert.Equal(meanMw, result.EnergyMw, 1e-9);
        Assert.Equal(40, result.LeastEnergyMw, 1e-9);
        Assert.Equal((100 * 28 + 40 * 31) * 24 / 1000.0 * 365 / 59, result.EnergyGwhPerYear, 1e-9);
        Assert.Equal(10 * 31.536, result.IrrigationHm3PerYear, 1e-9);
    }

    [Fact]
    public void Water_gives_no_more_in_a_short_month()
    {
        // With equal weights all 59 days' water goes through in February.
        Assert.Equal(100.0 * 59 / 28 / 2, Solve(Plant(), [100, 100]).Result.EnergyMw, 1e-4);

        Solution found = Solve(ByDays + Plant(), [100, 100]);
        Assert.Equal(100, found.Result.EnergyMw, 1e-4);
        Assert.All(found.Schedule.WaterValueMwPerM3s, value => Assert.Equal(1, value, 1e-5));
    }

    [Fact]
    public void A_term_is_weighed_by_the_days_too()
    {
        // The shortfall from 150 MW is then levelled at 50. Equal weights would make it smaller in February.
        const string Thermal = "[[term]]\nkind = 'thermal_complement'\nweight = 1\ndemand_mw = 150\n";
        Solution found = Solve(ByDays + Thermal + Plant(), [100, 100]);
        Assert.Equal(100 - 50 * 50, found.Result.Objective, 1e-2);
        Assert.All(found.Schedule.EnergyMw, energy => Assert.Equal(100, energy, 0.05));
    }

    [Fact]
    public void The_marginal_cost_agrees_with_a_finite_difference()
    {
        var cases = new CaseSolver(Parse(ByDays + Repository.SystemText), new Formulation { Solver = solver });
        CaseResult At(double factor) => cases.Solve(Window("1975-05"), new GridPoint(factor)).Result;

        (CaseResult less, CaseResult more) = (At(0.99), At(1.01));
        double slope = (less.EnergyMw - more.EnergyMw) / (more.IrrigationM3s - less.IrrigationM3s);
        Assert.Equal(slope, At(1).MarginalMwPerM3s, 0.005);
    }

    private Solution Solve(string toml, double[] flows)
    {
        var formulation = new Formulation
        {
            Months = 2,
            StartMonth = 2,
            Solver = solver,
        };
        return new CaseSolver(Parse(toml), formulation).Solve(flows, new GridPoint(1));
    }

    public sealed class Simd() : MonthWeightTests(SolverKind.Simd);

    public sealed class Slp() : MonthWeightTests(SolverKind.Slp);
}
