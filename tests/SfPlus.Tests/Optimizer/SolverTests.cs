using SfPlus.Hydrology;
using SfPlus.Optimizer;
using SfPlus.Optimizer.Simd;

namespace SfPlus.Tests.Optimizer;

public sealed class SolverTests
{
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
            "energy_weight = 0\n[[term]]\nkind = 'revenue'\nweight = 1\nprice = [20, 20, 25, 30, 40, 50, 60, 70, 70, 60, 40, 25]\nfirm_mw = 3000",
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

        // The bound that holds against Ipopt: with the storage guide the two end in different local optima, 3e-5 apart.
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
        double Energy(int cell, double extra, double factor = 1) =>
            solver
                .Solve(
                    [.. Systems.Window(from).Select((flow, c) => c / 5 == cell / 5 && c >= cell ? flow + extra : flow)],
                    new GridPoint(factor)
                )
                .Result.EnergyMw;

        // At a corner the value lies between the two one-sided differences.
        for (int cell = 0; cell < 360; cell += 7)
        {
            (double up, double down) = (
                72 * (Energy(cell, 5) - Energy(cell, 0)) / 5,
                72 * (Energy(cell, 0) - Energy(cell, -5)) / 5
            );
            Assert.InRange(
                found.Schedule.WaterValueMwPerM3s[cell],
                Math.Min(up, down) - 0.01,
                Math.Max(up, down) + 0.01
            );
        }

        Assert.Equal((Energy(0, 0, 0.99) - Energy(0, 0, 1.01)) / (0.02 * 220.5), found.Result.MarginalMwPerM3s, 0.005);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(1200)]
    public void Any_horizon_is_solved_in_the_lanes(int months)
    {
        double[] natural = [.. Systems.Window("1931-05", 840).Concat(Systems.Window("1931-05", 840)).Take(5 * months)];
        CaseResult result = new CaseSolver(System, new Formulation { Months = months }).Solve(natural, One[0]).Result;
        Assert.Equal((CaseStatus.Optimal, SolverKind.Simd), (result.Status, result.Solver));
    }

    [Fact]
    public void An_answer_has_the_same_bits_at_every_width_and_beside_any_neighbours()
    {
        double[][] series = Synthetic(60);
        CaseResult[] alone =
        [
            .. series.Select(natural => new CaseSolver(System, new Formulation()).Solve(natural, One[0]).Result),
        ];
        Assert.All(new[] { 128, 256, 512 }, bits =>
            Assert.Equal(alone, new CaseSolver(new Horizon(System, new Formulation()), bits).Solve(series, One))
        );
    }

    [Fact]
    public void A_poisonous_case_fails_alone()
    {
        double[][] series = Synthetic(20);
        CaseResult[] clean = new CaseSolver(System, new Formulation()).Solve(series, One);
        (series[3][17], series[9][40]) = (double.NaN, 1e300);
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
        var solver = new CaseSolver(new Horizon(System, new Formulation()), 256, kernel => new Saboteur(
            kernel,
            badAttempts,
            lies
        ));
        CaseResult result = solver.Solve(Systems.Window("1975-05"), One[0]).Result;
        Assert.Equal((answering, badAttempts), (result.Solver, result.Retries));
        Assert.Equal(6410.202, result.EnergyMw, 0.01);
    }

    [Fact]
    public void Solving_allocates_nothing_per_case()
    {
        var solver = new CaseSolver(System, new Formulation());
        double[][] series = Synthetic(400);
        long Allocated(double[][] batch)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            solver.Solve(batch, One);
            return GC.GetAllocatedBytesForCurrentThread()
                - before
                - batch.Length * global::System.Runtime.CompilerServices.Unsafe.SizeOf<CaseResult>();
        }

        Allocated(series);
        Assert.InRange(Allocated(series), 0, 1000);
    }

    [Theory]
    [InlineData("storage")]
    [InlineData("outflow")]
    [InlineData("irrigation")]
    [InlineData("energy")]
    [InlineData("turbined")]
    [InlineData("idle turbines")]
    [InlineData("not a number")]
    [InlineData("mean energy")]
    [InlineData("objective")]
    [InlineData("stricter rung")]
    [InlineData("lower cap")]
    [InlineData("maximum outflow")]
    public void The_audit_rejects_a_corrupted_schedule(string fault)
    {
        double[] natural = Systems.Window("1951-05");
        (CaseResult result, _, Schedule schedule) = new CaseSolver(System, new Formulation()).Solve(natural, One[0]);
        var totals = new Totals(result.Objective, result.EnergyMw, result.IrrigationM3s, result.SpillM3s);
        (int rung, string system) = (result.Rung, Repository.SystemText);
        double Check() =>
            new Audit(new Horizon(Systems.Parse(system), new Formulation())).Check(
                natural,
                One[0],
                rung,
                schedule,
                totals
            );
        Assert.InRange(Check(), 0, Audit.Tolerance);

        Action corrupt = fault switch
        {
            "storage" => () => schedule.Storage[101] += 0.001,
            "outflow" => () => schedule.Outflow[104] += 0.001,
            "irrigation" => () => schedule.Irrigation[101] -= 0.001,
            "energy" => () =>
                (schedule.Energy[101], schedule.Energy[102]) = (
                    schedule.Energy[101] + 0.001,
                    schedule.Energy[102] - 0.001
                ),
            "turbined" => () => schedule.Turbined[103] += 0.001,
            "idle turbines" => () => (schedule.Turbined[103], schedule.Energy[103]) = (0, 0),
            "not a number" => () => schedule.Storage[101] = double.NaN,
            "mean energy" => () => totals = totals with { EnergyMw = totals.EnergyMw + 0.001 },
            "objective" => () => totals = totals with { Objective = totals.Objective + 0.001 },
            "stricter rung" => () => rung = 0,
            "lower cap" => () => system = system.Replace("[56.51, 56.51,", "[40, 40,"),
            _ => () => system += "max_outflow_m3s = 3000",
        };
        corrupt();
        Assert.True(Check() > 10 * Audit.Tolerance);
    }

    private static double[][] Synthetic(int count)
    {
        SeriesGenerator generator = InflowModel.Fit(Repository.SaoFrancisco).CreateGenerator(5, 72);
        double[][] series = [.. Enumerable.Range(0, count).Select(_ => new double[360])];
        Assert.All(series, (natural, i) => generator.Generate(i, natural));
        return series;
    }

    /// <summary>Makes a case's first attempts stall, or hand back a schedule that does not balance.</summary>
    private sealed class Saboteur(IKernel kernel, int badAttempts, bool lies) : IKernel
    {
        private bool isBad;

        public int Lanes => kernel.Lanes;

        public void Load(int lane, Case work, Scale scale)
        {
            isBad = work.Retries < badAttempts;
            kernel.Load(lane, work, scale);
        }

        public void Iterate() => kernel.Iterate();

        public LaneState State(int lane) => isBad && !lies ? LaneState.Stalled : kernel.State(lane);

        public int Iterations(int lane) => kernel.Iterations(lane);

        public bool ReadSchedule(int lane, Case work, Schedule schedule)
        {
            bool holds = kernel.ReadSchedule(lane, work, schedule);
            schedule.Outflow[7] += isBad ? 1 : 0;
            return holds;
        }

        public void ReadFlowWorth(int lane, double[] worth, bool withEnergy) =>
            kernel.ReadFlowWorth(lane, worth, withEnergy);
    }
}
