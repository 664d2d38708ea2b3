using SfPlus.Optimizer;
using SfPlus.Optimizer.Feasibility;

namespace SfPlus.Tests.Optimizer;

/// <summary>Seeded random forests. SFPLUS_TREES asks for more of them than the usual quick run.</summary>
public sealed class PropertyTests
{
    public static TheoryData<int> Seeds =>
        [.. Enumerable.Range(0, (int)(Environment.GetEnvironmentVariable("SFPLUS_TREES") ?? "48").Real())];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Any_forest_gets_an_audited_answer_that_the_other_methods_confirm(int seed)
    {
        var random = new Random(seed);
        int months = random.Next(1, 37);
        (string[] plants, Func<ReservoirSystem, double[]> flows) = Systems.Random(
            random,
            seed % 4 == 0 ? 30 : 8,
            months,
            withMaxOutflows: seed % 3 == 1
        );
        ReservoirSystem system = Systems.Parse(string.Concat(plants));
        var formulation = new Formulation
        {
            Months = months,
            Weighting = seed % 5 == 2,
            FinalStorage = seed % 7 < 3 ? (FinalStorage)(seed % 7) : FinalStorage.Initial,
        };
        GridPoint[] point = [new GridPoint(random.Next(3), formulation.Weighting ? random.NextDouble() : null)];
        double[][] series = [.. Enumerable.Range(0, 6).Select(_ => flows(system))];

        CaseResult[] results = new CaseSolver(system, formulation).Solve(series, point);
        Assert.DoesNotContain(results, result =>
            result.Status == CaseStatus.Failed || result.MaxViolation > Audit.Tolerance
        );
        Assert.Equal(
            series.Select(natural => RungByGlop(system, formulation, natural, point[0])),
            results.Select(result => result.Rung)
        );

        random.Shuffle(plants);
        Assert.Equal(results, new CaseSolver(Systems.Parse(string.Concat(plants)), formulation).Solve(series, point));
        Assert.All(new[] { 128, 256, 512 }, bits =>
            Assert.Equal(results, new CaseSolver(new Horizon(system, formulation), bits).Solve(series, point))
        );

        // Both find local optima of a program that is not convex, so they agree closely but not exactly.
        foreach (
            (CaseResult simd, CaseResult slp) in results.Zip(
                new CaseSolver(system, formulation with { Solver = SolverKind.Slp }).Solve(series[..2], point)
            )
        )
        {
            Assert.Equal((simd.Status, simd.Rung), (slp.Status, slp.Rung));
            Assert.False(
                Math.Abs(simd.Objective - slp.Objective) > 1e-3 * Math.Abs(slp.Objective) + 1e-9,
                $"{simd.Objective} against {slp.Objective}"
            );
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Adding_the_missing_water_at_the_first_shortage_moves_the_shortage_on(int seed)
    {
        var random = new Random(seed);
        double[] natural = [.. Systems.Window("1951-05").Select(flow => flow * (0.9 + 0.01 * seed))];
        var solver = new CaseSolver(Repository.SaoFrancisco.System, new Formulation());
        var point = new GridPoint(random.NextDouble());
        for (Solution found = solver.Solve(natural, point); found.Result.Rung != 0; )
        {
            Shortage lack = found.Shortages[0];
            for (int u = lack.Plant; u < 5; u++)
            {
                natural[(lack.Step - 1) * 5 + u] += lack.FirstHm3 / Months.Hm3PerM3s(Months.OfStep(5, lack.Step - 1));
            }

            found = solver.Solve(natural, point);
            Assert.Equal(
                lack.TotalHm3 - lack.FirstHm3,
                found.Shortages.Select(next => next.TotalHm3).FirstOrDefault(),
                1e-5
            );
        }

        Assert.Equal(0, RungByGlop(Repository.SaoFrancisco.System, new Formulation(), natural, point));
    }

    private static int RungByGlop(ReservoirSystem system, Formulation formulation, double[] natural, GridPoint point)
    {
        var balance = new WaterBalance(new Horizon(system, formulation));
        var work = new Case(balance.Horizon) { Point = point };
        natural.CopyTo(work.NaturalM3s, 0);
        balance.Supply(work);
        return Enumerable
            .Range(0, system.RungCount)
            .FirstOrDefault(rung => (work.Rung = rung) >= 0 && FeasibilityLp.Holds(balance, work), -1);
    }
}
