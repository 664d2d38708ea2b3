using SfPlus.Optimizer;
using SfPlus.Optimizer.Auditing;
using SfPlus.Optimizer.Feasibility;
using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Tests.Optimizer;

/// <summary>Seeded random forests. SFPLUS_TREES asks for more of them than the usual quick run.</summary>
public sealed class PropertyTests
{
    /// <summary>Objectives this close, relatively, count as the same answer.</summary>
    private const double SameAnswer = 1e-5;

    /// <summary>
    /// Nothing bounds how far apart two local optima are. But among the first thousand seeds only one has them further
    /// apart than this, and holding the others to it catches a change that makes a solver end in worse ones.
    /// </summary>
    public const double UsualSpread = 1e-3;

    private const int SurveyedSeeds = 1000;
    private const int SeedWithDistantOptima = 363;

    public static TheoryData<int> Seeds => [.. SeedsOr(usual: 48)];

    public static IEnumerable<int> SeedsOr(int usual) =>
        Enumerable.Range(0, (int)(Environment.GetEnvironmentVariable("SFPLUS_TREES")?.Real() ?? usual));

    /// <summary>Every width. Compiling takes a while, so the seeds take turns at the width that is compiled.</summary>
    internal static Hardware[] HardwareFor(int seed) =>
        [
            .. new[] { 128, 256, 512 }.Select(
                (bits, turn) => new Hardware(bits, seed % 3 == turn ? Compiling.AtOnce : Compiling.Never)
            ),
        ];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Any_forest_gets_an_audited_answer_that_the_other_methods_confirm(int seed)
    {
        var random = new Random(seed);
        Forest forest = Forest.Draw(random, seed);
        Horizon horizon = forest.Horizon;
        CaseResult[] results = forest.SolveAll(new CaseSolver(horizon.System, horizon.Formulation));
        Assert.DoesNotContain(results, result => result.Status == CaseStatus.Failed);
        Assert.DoesNotContain(results, result => result.MaxViolation > AuditSettings.Tolerance);

        var balance = new WaterBalance(horizon);
        Assert.Equal(
            forest.Series.Select(natural => FeasibilityLp.FirstFeasibleRung(balance, natural, forest.Point)),
            results.Select(result => result.Rung)
        );

        // Neither the order of the plants in the file nor the width of the vectors changes a bit.
        random.Shuffle(forest.PlantTables);
        ReservoirSystem shuffled = Systems.Parse(string.Concat(forest.PlantTables));
        Assert.Equal(results, forest.SolveAll(new CaseSolver(shuffled, horizon.Formulation)));
        Assert.All(HardwareFor(seed), hardware =>
            Assert.Equal(results, forest.SolveAll(new CaseSolver(horizon, hardware)))
        );

        // SLP is slow, so it gets two of the series.
        foreach (double[] natural in forest.Series[..2])
        {
            Solution simd = forest.Solve(natural, SolverKind.Simd);
            Solution slp = forest.Solve(natural, SolverKind.Slp);
            Assert.Equal((simd.Result.Status, simd.Result.Rung), (slp.Result.Status, slp.Result.Rung));
            if (!AreApart(simd, slp, SameAnswer))
            {
                continue;
            }

            AssertNeitherStoppedEarly(forest, natural, simd, slp);
            if (seed < SurveyedSeeds && seed != SeedWithDistantOptima)
            {
                Assert.False(
                    AreApart(simd, slp, UsualSpread),
                    $"{simd.Result.Objective} against {slp.Result.Objective}"
                );
            }
        }
    }

    [Fact]
    public void Seed_363_has_two_local_optima_with_a_valley_between_them()
    {
        Forest forest = Forest.Draw(new Random(SeedWithDistantOptima), SeedWithDistantOptima);
        double[] natural = forest.Series[0];
        Solution simd = forest.Solve(natural, SolverKind.Simd);
        Solution slp = forest.Solve(natural, SolverKind.Slp);
        Assert.Equal(1.09e-3, simd.Result.Objective / slp.Result.Objective - 1, 1e-5);

        // The objective falls on leaving either answer for the other, and halfway it is well below both.
        Assert.True(forest.ObjectiveBetween(natural, slp, simd, share: 0.001) < slp.Result.Objective);
        Assert.True(forest.ObjectiveBetween(natural, simd, slp, share: 0.001) < simd.Result.Objective);
        Assert.Equal(-6e-4, forest.ObjectiveBetween(natural, slp, simd, share: 0.5) / slp.Result.Objective - 1, 5e-5);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Adding_the_missing_water_at_the_first_shortage_moves_the_shortage_on(int seed)
    {
        ReservoirSystem system = Repository.SaoFrancisco.System;
        double[] natural = [.. Systems.Window("1951-05").Select(flow => flow * (0.9 + 0.01 * seed))];
        var solver = new CaseSolver(system, new Formulation());
        var point = new GridPoint(new Random(seed).NextDouble());
        Solution found = solver.Solve(natural, point);
        while (found.Result.Rung != 0)
        {
            // The plants form a chain, so water added at one raises the natural flow of all the later ones.
            Shortage lack = found.Shortages[0];
            int step = lack.Step - 1;
            double extraM3s = lack.FirstHm3 / Months.Hm3PerM3s(Months.OfStep(system.StartMonth, step));
            for (int plant = lack.Plant; plant < system.Plants.Count; plant++)
            {
                natural[step * system.Plants.Count + plant] += extraM3s;
            }

            found = solver.Solve(natural, point);
            double stillLackingHm3 = found.Shortages.Select(next => next.TotalHm3).FirstOrDefault();
            Assert.Equal(lack.TotalHm3 - lack.FirstHm3, stillLackingHm3, 1e-5);
        }

        var balance = new WaterBalance(new Horizon(system, new Formulation()));
        Assert.Equal(0, FeasibilityLp.FirstFeasibleRung(balance, natural, point));
    }

    /// <summary>Unsolved cases have objectives of NaN, and are not apart.</summary>
    private static bool AreApart(Solution one, Solution other, double share) =>
        Math.Abs(one.Result.Objective - other.Result.Objective) > share * Math.Abs(other.Result.Objective) + 1e-9;

    /// <summary>
    /// Each solver promises a local optimum, so the way from the worse answer to the better must not start uphill. Had
    /// a solver stopped early on the same concave hill as the other, a share of the way would gain at least that share
    /// of the difference. This allows a tenth of that, for the solvers' own tolerances.
    /// </summary>
    private static void AssertNeitherStoppedEarly(Forest forest, double[] natural, Solution one, Solution other)
    {
        const double Share = 0.01;
        Solution worse = one.Result.Objective < other.Result.Objective ? one : other;
        Solution better = ReferenceEquals(worse, one) ? other : one;
        double difference = better.Result.Objective - worse.Result.Objective;
        double gain = forest.ObjectiveBetween(natural, worse, better, Share) - worse.Result.Objective;
        Assert.True(
            gain <= 0.1 * Share * difference,
            $"{worse.Result.Solver} stopped {difference} short, and {Share} of the way there gains {gain}."
        );
    }

    /// <summary>A random system with a formulation, a grid point and six series.</summary>
    private sealed record Forest(string[] PlantTables, Horizon Horizon, GridPoint Point, double[][] Series)
    {
        public static Forest Draw(Random random, int seed)
        {
            // The moduli have no common factor, so the seeds go through every combination of these choices.
            int months = random.Next(1, 37);
            int mostPlants = seed % 4 == 0 ? 30 : 8;
            var formulation = new Formulation
            {
                Months = months,
                Weighting = seed % 5 == 2,
                FinalStorage = seed % 7 < 3 ? (FinalStorage)(seed % 7) : FinalStorage.Initial,
            };
            var (tables, drawFlows) = Systems.Random(random, mostPlants, months, withMaxOutflows: seed % 3 == 1);
            ReservoirSystem system = Systems.Parse(string.Concat(tables));
            var point = new GridPoint(random.Next(3), formulation.Weighting ? random.NextDouble() : null);
            double[][] series = [.. Enumerable.Range(0, 6).Select(_ => drawFlows(system))];
            return new Forest(tables, new Horizon(system, formulation), point, series);
        }

        public CaseResult[] SolveAll(CaseSolver solver) => solver.Solve(Series, [Point]);

        public Solution Solve(double[] natural, SolverKind kind) =>
            new CaseSolver(Horizon.System, Horizon.Formulation with { Solver = kind }).Solve(natural, Point);

        /// <summary>
        /// Returns the objective a share of the way from one schedule to another. The balance and the bounds are
        /// linear, so that schedule is feasible too, which the audit confirms.
        /// </summary>
        public double ObjectiveBetween(double[] natural, Solution from, Solution to, double share)
        {
            double Mix(double start, double end) => start + share * (end - start);
            var between = new Schedule(Horizon.Cells);
            for (int cell = 0; cell < Horizon.Cells; cell++)
            {
                between.Storage[cell] = Mix(from.Schedule.Storage[cell], to.Schedule.Storage[cell]);
                between.Outflow[cell] = Mix(from.Schedule.Outflow[cell], to.Schedule.Outflow[cell]);
                between.Irrigation[cell] = Mix(from.Schedule.Irrigation[cell], to.Schedule.Irrigation[cell]);
            }

            CaseResult result = new Dispatch(new WaterBalance(Horizon), Hardware.Fastest).Complete(between, Point);
            result.Rung = from.Result.Rung;
            Assert.InRange(
                new Audit(Horizon, Hardware.Fastest).Check(natural, Point, between, result),
                0,
                AuditSettings.Tolerance
            );
            return result.Objective;
        }
    }
}
