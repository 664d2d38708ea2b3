using SfPlus.Optimizer;

namespace SfPlus.Tests.Optimizer;

/// <summary>Against the thesis's tables, and against answers from Ipopt with rungs from HiGHS.</summary>
public sealed class ReferenceTests : Sandbox
{
    private static readonly ReservoirSystem System = Repository.SaoFrancisco.System;

    [Theory]
    [InlineData("1967-05", 0, new[] { 6169, 5964, 5749, 5508, 5252 }, new[] { 113, 119, 134, 142, 150 })]
    [InlineData("1975-05", 0, new[] { 6708, 6565, 6410, 6252, 6090 }, new[] { 77, 86, 88, 90, 95 })]
    [InlineData("1941-05", 0, new[] { 7347, 7278, 7191, 7096, 6998 }, new[] { 38, 47, 52, 54, 57 })]
    [InlineData("1951-05", 1, new[] { 5854, 5616, 5372, 5123, 4869 }, new[] { 133, 136, 139, 142, 148 })]
    public void Tables_6_1_and_6_2_hold_within_one_megawatt(string from, int rung, int[] energies, int[] losses)
    {
        for (int i = 0; i < 5; i++)
        {
            string command = $"solve --from {from} --irrigation {i * 0.5} --json";
            var plain = Run(command).Json;
            Assert.Equal(rung, (int)plain["rung"]);
            Assert.Equal(energies[i], (double)plain["energy_mw"], 1.0);

            var withTransfer = Run($"{command} --transfer").Json;
            Assert.Equal(losses[i], (double)withTransfer["transfer_cost_mw"], 1.0);
        }
    }

    [Theory]
    [InlineData("simd")]
    [InlineData("slp")]
    public void Annex_C_holds_to_a_hundredth(string solver) =>
        Assert.Equal(6410.202, (double)Run($"solve --from 1975-05 --solver {solver} --json").Json["energy_mw"], 0.01);

    [Theory]
    [InlineData("1967-05", 2500, 43.75, 220.5, 5749)]
    [InlineData("1975-05", 1250, 87.5, 220.5, 6410)]
    [InlineData("1967-05", 1250, 131.25, 109.59, 6017)]
    [InlineData("1975-05", 1250, 131.25, 136.68, 6612)]
    [InlineData("1941-05", 1250, 131.25, 220.5, 7191)]
    public void Table_6_3_holds_with_its_revenues(
        string from,
        double perHectare,
        double perMwh,
        double irrigation,
        double energy
    )
    {
        var json = Run(
            $"solve --from {from} --energy-price {perMwh} --revenue-per-ha {perHectare} --flow-per-ha 0.00058 --json"
        ).Json;
        Assert.Equal(irrigation, (double)json["irrigation_m3s"], 0.5);
        Assert.Equal(energy, (double)json["energy_mw"], 1.0);

        // The thesis weighs all months alike. So does the objective, while the two revenues weigh them by their days.
        double irrigationRevenue = (double)json["irrigation_m3s"] / 0.00058 * perHectare;
        Assert.Equal(1, ((double)json["objective"] - irrigationRevenue) / (energy * 8760 * perMwh), 2e-4);
        Assert.Equal(1, (double)json["irrigation_revenue_per_year"] / (irrigation / 0.00058 * perHectare), 5e-3);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("basins/grande")]
    [InlineData("basins/parana")]
    public void Every_window_has_the_reference_rung_and_energy(string shared)
    {
        Basin basin = shared is null ? Repository.SaoFrancisco : Basin.Load(Repository.Shared($"{shared}/system.toml"));
        string path = shared is null
            ? Repository.At("tests/SfPlus.Tests/Reference/answers-windows.csv")
            : Repository.Shared($"{shared}/answers-windows.csv");
        var solver = new CaseSolver(basin.System, new Formulation());
        List<double> errors = [];
        foreach (string[] answer in Repository.Csv(path))
        {
            YearMonth from = answer[0].Month();
            var point = new GridPoint(IrrigationFactor: answer[2].Real());
            double rung = answer[3].Real();
            double energyMw = answer[4].Real();

            CaseResult result = solver.Solve(basin.Record.Window(from, 72), point).Result;
            Assert.Equal(rung, result.Rung);
            errors.Add(result.EnergyMw / energyMw - 1);
        }

        TestContext.Current.TestOutputHelper.WriteLine($"{errors.Count} windows, worst {errors.Min():0.0e+0}");
        Assert.All(errors, error => Assert.InRange(error, -3e-4, 3e-4));
        Assert.InRange(errors.Count(error => error < -1e-5), 0, errors.Count / 100);
    }

    [Theory]
    [InlineData(SolverKind.Simd, 1)]
    [InlineData(SolverKind.Slp, 4)]
    public void The_weighting_method_reaches_the_reference_objectives(SolverKind kind, int every)
    {
        var solver = new CaseSolver(System, new Formulation { Weighting = true, Solver = kind });
        string[][] answers = Repository.Csv(Repository.At("tests/SfPlus.Tests/Reference/answers-weighting.csv"));
        for (int row = 0; row < answers.Length; row += every)
        {
            double[] natural = Systems.Window(answers[row][0]);
            var point = new GridPoint(IrrigationFactor: 1, Alpha: answers[row][1].Real());
            double objective = answers[row][2].Real();
            Assert.Equal(1, solver.Solve(natural, point).Result.Objective / objective, 1e-5);
        }
    }

    [Theory]
    [InlineData("simd")]
    [InlineData("slp")]
    public void With_no_weight_on_energy_the_schedule_is_still_on_the_Pareto_front(string solver) =>
        Assert.Equal(
            6410.202,
            (double)Run($"solve --from 1975-05 --alpha 0 --solver {solver} --json").Json["energy_mw"],
            0.1
        );

    [Theory]
    [InlineData("1975-05", "tma=99.6,sob=84")]
    [InlineData("1975-05", "tma=66.4,sob=56")]
    public void A_fifth_more_or_less_initial_storage_moves_the_energy_by_under_one_percent(string from, string storage)
    {
        double energy = (double)Run($"solve --from {from} --initial-storage {storage} --json").Json["energy_mw"];
        Assert.InRange(Math.Abs(energy / 6410.202 - 1), 1e-5, 0.01);
    }
}
