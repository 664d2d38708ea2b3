using SfPlus.Optimizer;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Tests.Optimizer;

/// <summary>Seeded random forests with tables, sites, returns, pools, outlets, bypasses and a firm energy.</summary>
public sealed class TablePropertyTests(ITestOutputHelper output)
{
    /// <summary>
    /// The solvers may end in different local optima, and choose different months to idle below a pool.
    /// </summary>
    private const double UsualSpread = 0.04;

    public static TheoryData<int> Seeds => [.. PropertyTests.SeedsOr(usual: 24)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Any_forest_gets_an_audited_answer_from_both_solvers(int seed)
    {
        var random = new Random(seed);
        var formulation = new Formulation
        {
            Months = random.Next(1, 25),
            Weighting = seed % 5 == 2,
            PricedShortages = seed % 5 == 4,
            FinalStorage = (FinalStorage)(seed % 3),
        };
        var (tables, drawFlows) = Systems.Random(random, mostPlants: 6, formulation.Months, seed % 4 == 1);
        ReservoirSystem system = Systems.Parse(new TabledForest(random).Rewrite(tables));
        var point = new GridPoint(random.Next(3), formulation.Weighting ? random.NextDouble() : null)
        {
            ShortageCost = formulation.PricedShortages ? 10 : null,
        };
        double[][] series = [.. Enumerable.Range(0, 4).Select(_ => drawFlows(system))];

        var horizon = new Horizon(system, formulation);
        CaseResult[] results = new CaseSolver(horizon.System, horizon.Formulation).Solve(series, [point]);
        Assert.DoesNotContain(results, result => result.Status == CaseStatus.Failed);
        Assert.DoesNotContain(results, result => result.MaxViolation > AuditSettings.Tolerance);
        Assert.All(PropertyTests.HardwareFor(seed), hardware =>
            Assert.Equal(results, new CaseSolver(horizon, hardware).Solve(series, [point]))
        );

        CaseResult simd = results[0];
        CaseResult slp = new CaseSolver(system, formulation with { Solver = SolverKind.Slp })
            .Solve(series[0], point)
            .Result;
        Assert.Equal((simd.Status, simd.Rung), (slp.Status, slp.Rung));
        if (simd.Status == CaseStatus.Optimal)
        {
            double size = Math.Max(Math.Abs(slp.Objective), slp.EnergyMw) + 1e-6;
            double gap = (simd.Objective - slp.Objective) / size;
            output.WriteLine($"{string.Join(' ', results.Select(result => result.Solver))}: {gap:P4} from SLP");
            Assert.InRange(gap, -UsualSpread, UsualSpread);
        }
    }
}
