using System.Runtime.CompilerServices;
using SfPlus.Hydrology;
using SfPlus.Optimizer;
using SfPlus.Optimizer.Auditing;
using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Simd;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Tests.Optimizer;

public sealed class SolverTests
{
    private const int Plants = 5;
    private const int Steps = 72;

    private static readonly ReservoirSystem System = Repository.SaoFrancisco.System;
    private static readonly GridPoint[] One = [new GridPoint(1)];

    public static TheoryData<string> Terms =>
        [
            "[[term]]\nkind = 'supply_deficit'\nweight = 0.05",
            "[[term]]\nkind = 'level_guide'\nweight = 5\nplant = 'sob'\ntarget_m = 389",
            "[[term]]\nkind = 'flood_excess'\nweight = 0.001\nplant = 'xin'\nlimit_m3s = 2600",
            "[[term]]\nkind = 'weighted_release'\nweight = 1\nturbined = 0.02\nspilled = 0.3",
            "[[term]]\nkind = 'storage_guide'\nweight = 1e-5\nplant = 'tma'\ntarget_hm3 = 12000",
            "[[term]]\nkind = 'spilled_energy'\nweight = 0.5",
            "energy_weight = 0\n[[term]]\nkind = 'thermal_complement'\nweight = 1\ndemand_mw = 7000",
            "energy_weight = 0\n[[term]]\nkind = 'revenue'\nweight = 1\n"
                + "price = [20, 20, 25, 30, 40, 50, 60, 70, 70, 60, 40, 25]\nfirm_mw = 3000",
        ];

    [Theory]
    [MemberData(nameof(Terms))]
    public void The_two_solvers_agree_on_each_term(string term)
    {
        ReservoirSystem system = Systems.Parse(
            Repository.SystemText.Replace("[[plant]]\nid = \"tma\"", $"{term}\n[[plant]]\nid = \"tma\"")
        );
        double[][] series = [Systems.Window("1975-05"), Systems.Window("1951-05")];
        CaseResult[] simd = new CaseSolver(system, new Formulation()).Solve(series, One);
        CaseResult[] slp = new CaseSolver(system, new Formulation { Solver = SolverKind.Slp }).Solve(series, One);
        Assert.All(simd, result => Assert.Equal((CaseStatus.Optimal, SolverKind.Simd), (result.Status, result.Solver)));

        // This is the bound that holds against Ipopt. With the storage guide the two end in different local optima,
        // 3e-5 apart.
        Assert.All(simd.Zip(slp), pair => Assert.Equal(1, pair.First.Objective / pair.Second.Objective, 3e-4));
    }

    [Theory]
    [InlineData("1975-05", SolverKind.Simd)]
    [InlineData("1951-05", SolverKind.Simd)]
    [InlineData("1951-05", SolverKind.Slp)]
    public void Water_values_agree_with_finite_differences(string from, SolverKind kind)
    {
        var solver = new CaseSolver(System, new Formulation());
        Solution found = new CaseSolver(System, new Formulation { Solver = kind }).Solve(Systems.Window(from), One[0]);
        double MeanEnergy(double[] natural, double factor = 1) =>
            solver.Solve(natural, new GridPoint(factor)).Result.EnergyMw;

        const double ExtraM3s = 5;
        double[] window = Systems.Window(from);
        double energy = MeanEnergy(window);
        for (int cell = 0; cell < window.Length; cell += 7)
        {
            // At a corner the value lies between the two one-sided differences.
            double up = Steps * (MeanEnergy(WithInflow(window, cell, ExtraM3s)) - energy) / ExtraM3s;
            double down = Steps * (energy - MeanEnergy(WithInflow(window, cell, -ExtraM3s))) / ExtraM3s;
            Assert.InRange(
                found.Schedule.WaterValueMwPerM3s[cell],
                Math.Min(up, down) - 0.01,
                Math.Max(up, down) + 0.01
            );
        }

        const double MeanDemandM3s = 220.5;
        double lossMw = MeanEnergy(window, factor: 0.99) - MeanEnergy(window, factor: 1.01);
        Assert.Equal(lossMw / (0.02 * MeanDemandM3s), found.Result.MarginalMwPerM3s, 0.005);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(1200)]
    public void Any_horizon_is_solved_in_the_lanes(int months)
    {
        double[] natural =
        [
            .. Systems.Window("1931-05", 840).Concat(Systems.Window("1931-05", 840)).Take(Plants * months),
        ];
        CaseResult result = new CaseSolver(System, new Formulation { Months = months }).Solve(natural, One[0]).Result;
        Assert.Equal((CaseStatus.Optimal, SolverKind.Simd), (result.Status, result.Solver));
    }

    [Fact]
    public void An_answer_has_the_same_bits_at_every_width_and_beside_any_neighbours()
    {
        double[][] series = Synthetic(60);
        var interpreted = new CaseSolver(new Horizon(System, new Formulation()), new Hardware(128, Compiling.Never));
        CaseResult[] alone = [.. series.Select(natural => interpreted.Solve(natural, One[0]).Result)];
        Assert.All(new[] { 128, 256, 512 }, bits =>
            Assert.Equal(
                alone,
                new CaseSolver(new Horizon(System, new Formulation()), new Hardware(bits, Compiling.AtOnce)).Solve(
                    series,
                    One
                )
            )
        );
    }

    [Fact]
    public void Most_iterations_are_in_single_precision()
    {
        Kernel kernel = null;
        var solver = new CaseSolver(new Horizon(System, new Formulation()), new Hardware(128), made =>
            kernel = (Kernel)made
        );
        CaseResult[] results = solver.Solve(Synthetic(40), One);
        Assert.All(results, result => Assert.Equal((CaseStatus.Optimal, 0), (result.Status, result.Retries)));

        // An iteration in single precision serves four cases here, and one in double two.
        Assert.InRange(4 * kernel.InSingle.Iterations, 4 * 2 * kernel.InDouble.Iterations, long.MaxValue);
    }

    [Fact]
    public void A_slow_case_goes_on_in_another_group_and_keeps_its_bits()
    {
        // Dear shortages in long droughts take very different numbers of iterations.
        var horizon = new Horizon(System, new Formulation { PricedShortages = true });
        GridPoint[] points = [.. new[] { 0.1, 10, 1e4, 1e6 }.Select(cost => new GridPoint(8) { ShortageCost = cost })];
        double[][] series = Synthetic(24);
        HashSet<Progress> seen = [];
        var together = new CaseSolver(horizon, new Hardware(512), kernel => new Spy(kernel, (work, _) =>
            seen.Add(work.Progress)
        ));
        var alone = new CaseSolver(horizon, new Hardware(128));

        CaseResult[] results = together.Solve(series, points);
        Assert.Superset(new HashSet<Progress> { Progress.SuspendedInSingle, Progress.SuspendedInDouble }, seen);
        Assert.Equal(series.SelectMany(natural => points.Select(point => alone.Solve(natural, point).Result)), results);
    }

    [Fact]
    public void The_cases_of_a_large_front_keep_their_bits_when_they_are_suspended()
    {
        var formulation = new Formulation { Months = 24, FinalStorage = FinalStorage.Free };
        var (tables, drawFlows) = Systems.Random(new Random(4), mostPlants: 30, formulation.Months, false);
        var horizon = new Horizon(Systems.Parse(string.Concat(tables)), formulation);
        Assert.True(new Layout(horizon).FrontSize > Front.LargestUnrolled);
        double[][] series = [.. Enumerable.Range(0, 64).Select(_ => drawFlows(horizon.System))];
        HashSet<Progress> seen = [];
        var together = new CaseSolver(horizon, new Hardware(512), kernel => new Spy(kernel, (work, _) =>
            seen.Add(work.Progress)
        ));
        var alone = new CaseSolver(horizon, new Hardware(128));

        CaseResult[] results = together.Solve(series, One);
        Assert.Contains(Progress.SuspendedInDouble, seen);
        Assert.Equal(series.Select(natural => alone.Solve(natural, One[0]).Result), results);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_audit_finds_the_one_lane_of_a_group_that_lies(bool isCompiled)
    {
        const int Liar = 13;
        var hardware = new Hardware(512, isCompiled ? Compiling.AtOnce : Compiling.Never);
        void Lie(Case work, Action spoil)
        {
            if (work is { Index: Liar, Retries: 0 })
            {
                spoil();
            }
        }

        var solver = new CaseSolver(new Horizon(System, new Formulation()), hardware, kernel => new Spy(kernel, Lie));
        CaseResult[] results = solver.Solve(Synthetic(16), One);
        Assert.Equal(
            Enumerable.Range(0, 16).Select(index => index == Liar ? 1 : 0),
            results.Select(result => result.Retries)
        );
    }

    [Fact]
    public void A_poisonous_case_fails_alone()
    {
        double[][] series = Synthetic(20);
        CaseResult[] clean = new CaseSolver(System, new Formulation()).Solve(series, One);
        series[3][17] = double.NaN;
        series[9][40] = 1e300;
        CaseResult[] poisoned = new CaseSolver(System, new Formulation()).Solve(series, One);
        Assert.Equal(CaseStatus.Failed, poisoned[3].Status);
        Assert.NotEqual(CaseStatus.Optimal, poisoned[9].Status);
        Assert.Equal(clean.Where((_, i) => i is not (3 or 9)), poisoned.Where((_, i) => i is not (3 or 9)));
    }

    [Theory]
    [InlineData(1, false, SolverKind.Simd)]
    [InlineData(2, true, SolverKind.Simd)]
    [InlineData(3, false, SolverKind.Slp)]
    [InlineData(3, true, SolverKind.Slp)]
    public void A_lane_that_stalls_or_lies_is_retried_and_then_handed_to_slp(
        int badAttempts,
        bool lies,
        SolverKind answering
    )
    {
        void Spoil(Case work, Action spoilSchedule)
        {
            if (work.Retries < badAttempts && lies)
            {
                spoilSchedule();
            }
            else if (work.Retries < badAttempts)
            {
                work.Progress = Progress.Stalled;
            }
        }

        var solver = new CaseSolver(new Horizon(System, new Formulation()), new Hardware(256), kernel => new Spy(
            kernel,
            Spoil
        ));
        CaseResult result = solver.Solve(Systems.Window("1975-05"), One[0]).Result;
        Assert.Equal((answering, badAttempts), (result.Solver, result.Retries));
        Assert.Equal(6410.202, result.EnergyMw, 0.01);
    }

    [Fact]
    public void Solving_allocates_nothing_per_case()
    {
        var solver = new CaseSolver(
            new Horizon(System, new Formulation()),
            Hardware.Fastest with
            {
                Compiling = Compiling.AtOnce,
            }
        );
        double[][] series = Synthetic(400);
        long Allocated(double[][] batch)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            solver.Solve(batch, One);
            long resultBytes = batch.Length * Unsafe.SizeOf<CaseResult>();
            return GC.GetAllocatedBytesForCurrentThread() - before - resultBytes;
        }

        Allocated(series);
        Assert.InRange(Allocated(series), 0, 1000);
    }

    [Fact]
    public void Every_lane_hands_over_the_schedule_that_was_audited()
    {
        double[][] series = [.. Enumerable.Range(1940, 20).Select(year => Systems.Window($"{year}-05"))];
        var audit = new Audit(new Horizon(System, new Formulation()), Hardware.Fastest);
        List<(double Stored, double Found)> violations = [];
        void AuditAgain(int index, CaseResult result, ReadOnlySpan<Shortage> shortages, Schedule schedule) =>
            violations.Add((result.MaxViolation, audit.Check(series[index], One[0], schedule, result)));

        new CaseSolver(System, new Formulation()).Solve(new GridBatch(series, One, AuditAgain));
        Assert.Equal(series.Length, violations.Count);
        Assert.All(violations, each => Assert.Equal(each.Stored, each.Found));
    }

    [Fact]
    public void Slp_begins_no_case_after_a_batch_is_cut_short()
    {
        List<double[]> series = [.. Enumerable.Repeat(Systems.Window("1975-05"), 8)];
        int answers = 0;
        void CutShort(int index, CaseResult result, ReadOnlySpan<Shortage> shortages, Schedule schedule)
        {
            answers++;
            series.Clear();
        }

        new CaseSolver(System, new Formulation { Solver = SolverKind.Slp }).Solve(new GridBatch(series, One, CutShort));
        Assert.Equal(1, answers);
    }

    [Fact]
    public void A_program_too_large_for_a_thread_is_refused()
    {
        // A band of 300 columns by 600 rows, in 64-byte vectors for 1,200 months, would take 14 GB in each precision.
        string lakes = string.Concat(Enumerable.Range(0, 300).Select(number => Systems.Plant($"id = 'p{number}'")));
        var horizon = new Horizon(Systems.Parse(lakes), new Formulation { Months = 1200 });
        InputException refusal = Assert.Throws<InputException>(() => Layout.RequireFits(horizon));
        Assert.EndsWith("Give fewer months.", refusal.Message);
        Assert.Equal([Setting.Months], refusal.Settings);
    }

    /// <summary>Adds water at a cell, which raises the natural flow of its plant and of all those below.</summary>
    private static double[] WithInflow(double[] naturalM3s, int cell, double extraM3s)
    {
        double[] changed = [.. naturalM3s];
        int endOfMonth = (cell / Plants + 1) * Plants;
        for (int below = cell; below < endOfMonth; below++)
        {
            changed[below] += extraM3s;
        }

        return changed;
    }

    private static double[][] Synthetic(int count)
    {
        SeriesGenerator generator = InflowModel.Fit(Repository.SaoFrancisco).CreateGenerator(5, Steps);
        double[][] series = new double[count][];
        for (int number = 0; number < count; number++)
        {
            series[number] = new double[Steps * Plants];
            generator.Generate(number, series[number]);
        }

        return series;
    }

    /// <summary>
    /// Shows each case that leaves the kernel to a watcher, with the means to unbalance its schedule.
    /// </summary>
    private sealed class Spy(IKernel kernel, Action<Case, Action> watch) : IKernel
    {
        public int Lanes => kernel.Lanes;

        public void Compile() => kernel.Compile();

        public void Approach(ReadOnlySpan<Case> cases, bool maySuspend) => kernel.Approach(cases, maySuspend);

        public void Finish(ReadOnlySpan<Case> cases, int? firstApproached, bool maySuspend, Dispatch dispatch)
        {
            kernel.Finish(cases, firstApproached, maySuspend, dispatch);
            for (int lane = 0; lane < cases.Length; lane++)
            {
                watch(cases[lane], () => dispatch.Machine[dispatch.Schedules.Outflow[2], lane, step: 1] += 0.001);
            }
        }

        public void ReadFlowPrices(int lane, double[] prices) => kernel.ReadFlowPrices(lane, prices);

        public void ReadBoundPrices(int lane, double[] prices) => kernel.ReadBoundPrices(lane, prices);
    }
}
