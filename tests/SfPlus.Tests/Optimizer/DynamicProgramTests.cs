using SfPlus.Optimizer;

namespace SfPlus.Tests.Optimizer;

/// <summary>Seeded lakes in drought, against a dynamic program. Each test writes how far apart the two are.</summary>
public sealed class DynamicProgramTests(ITestOutputHelper output)
{
    private static readonly SolverKind[] Solvers = [SolverKind.Simd, SolverKind.Slp];

    public static TheoryData<int> Seeds => [.. PropertyTests.SeedsOr(usual: 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_lake_with_tables_is_within_a_thousandth(int seed)
    {
        var lake = new OneLake(seed, hasPool: false);
        Solution[] found = [.. Solvers.Select(solver => Systems.Solve(lake.Toml, lake.InflowsM3s, solver))];
        int rung = found[0].Result.Rung;
        Assert.True(lake.BestEnergyMw(rung - 1) < 0, "The rung above can be held.");

        double bestMw = lake.BestEnergyMw(rung);
        foreach (Solution solution in found)
        {
            double leastShare = solution.Schedule.Storage.Min() / lake.CapacityHm3;
            AssertWithin(0.001, bestMw, solution, $"drawn to {leastShare:P1}");
            Assert.InRange(leastShare, 0, 0.6);
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_lake_with_a_power_pool_is_within_one_percent_or_four_if_it_cannot_be_kept(int seed)
    {
        var lake = new OneLake(seed, hasPool: true);
        Solution[] found = [.. Solvers.Select(solver => Systems.Solve(lake.Toml, lake.InflowsM3s, solver))];
        int rung = found[0].Result.Rung;
        double keptMw = lake.BestEnergyMw(rung, mustKeepPool: true);
        bool canBeKept = keptMw > 0;
        double bestMw = Math.Max(lake.BestEnergyMw(rung), keptMw);
        foreach (Solution solution in found)
        {
            AssertWithin(canBeKept ? 0.01 : 0.04, bestMw, solution, canBeKept ? "kept" : "lost");
            int[] monthsBelow =
            [
                .. Enumerable
                    .Range(0, lake.InflowsM3s.Length)
                    .Where(step => lake.MeanLevelM(solution.Schedule.Storage, step) < lake.PoolM - 1e-6),
            ];
            Assert.True(canBeKept || monthsBelow.Length > 0);
            Assert.All(monthsBelow, step => Assert.Equal(0, solution.Schedule.Energy[step]));
        }
    }

    private void AssertWithin(double share, double bestMw, Solution solution, string remark)
    {
        double gap = solution.Result.EnergyMw / bestMw - 1;
        output.WriteLine($"{solution.Result.Solver}, {remark}: {gap:P4} from the dynamic program");
        Assert.InRange(gap, -share, share);
    }
}
