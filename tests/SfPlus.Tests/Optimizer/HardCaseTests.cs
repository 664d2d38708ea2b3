using System.Text.Json.Nodes;
using SfPlus.Optimizer;
using static SfPlus.Tests.Systems;

namespace SfPlus.Tests.Optimizer;

/// <summary>The invented inputs of the folder Cases, and others of their kinds, in both solvers.</summary>
public abstract class HardCaseTests(SolverKind solver) : Sandbox
{
    [Fact]
    public void Weighed_by_days_a_steady_river_gives_no_more_than_its_water_holds()
    {
        string folder = Repository.At("tests/SfPlus.Tests/Cases/february-bias");
        File.Copy($"{folder}/inflows.csv", At("inflows.csv"));
        Write("system.toml", "month_weight = 'days'\n" + File.ReadAllText($"{folder}/system.toml"));
        JsonNode json = Run(
            $"solve @system.toml --from 2000-01 --months 24 --solver {Names.Option(solver)} --json --out @case"
        ).Json;

        // Dynamic programming gives 90.84 MW. The lake fills at first and is drawn down at last, and is steady between.
        Assert.Equal(90.84, (double)json["energy_mw"], 0.01);
        string between = $"FROM '{At("case/schedule.parquet")}' WHERE step BETWEEN 3 AND 23";
        Assert.InRange(Scalar($"SELECT max(abs(outflow_m3s - 100)) {between}"), 0, 0.1);
    }

    [Fact]
    public void A_flood_is_not_hidden_by_a_later_shortage()
    {
        // The figures are HiGHS's.
        JsonNode json = SolveCase("flood-hidden-by-shortage", "--from 2000-01");
        Assert.Equal(3, (int)json["rung0_short_step"]);
        Assert.Equal(-275, (double)json["rung0_short_hm3"], 0.05);
        Assert.Equal(544.8, (double)json["rung0_missing_hm3"], 0.05);

        string repaired = Repository.At("tests/SfPlus.Tests/Cases/flood-hidden-by-shortage/inflows-repaired.csv");
        json = SolveCase("flood-hidden-by-shortage", "--from 2000-01", "--inflows", repaired);
        Assert.Equal(275, (double)json["rung0_missing_hm3"], 0.05);
        Assert.Equal("flood", (string)json["shortage_cause"]);
    }

    [Fact]
    public void The_missing_water_is_the_least_that_HiGHS_finds() =>
        Assert.Equal(1653, (double)SolveCase("missing-overstated", "--from 2000-01")["rung0_missing_hm3"], 0.5);

    [Fact]
    public void A_pond_is_not_blamed_for_the_shortage_that_its_water_puts_off()
    {
        // The lakes hold 506 hm³, and 100 m³/s take 268 in July and 268 in August. So August is short, at the outlet.
        // The least repair empties the pond in July, to save evaporation, and then supplies the 0.1 hm³ that remain.
        string system =
            Plant("downstream = 'c'", "initial_storage_pct = 50")
            + Plant("id = 'b'", "downstream = 'c'", "max_volume_hm3 = 12", "area_km2 = [1, 1]", "evaporation_mm = 100")
            + Plant("id = 'c'", "max_volume_hm3 = 0", "min_outflow_m3s = [100, 0]");
        Solution found = Solve(system, new double[3 * 3], solver, new Formulation { FinalStorage = FinalStorage.Free });
        Shortage shortage = Assert.Single(found.Shortages);
        Assert.Equal((2, 2), (shortage.Plant, shortage.Step));
        Assert.Equal(2 * 100 * K - 506, shortage.FirstHm3, 1.0);
    }

    [Fact]
    public void With_no_weight_energy_still_breaks_ties()
    {
        // Dynamic programming, on a grid of volumes, reaches 9,128 MW with the same objective.
        JsonNode json = SolveCase("energy-weight-zero-ties", "--from 2000-01 --final-storage free");
        Assert.InRange((double)json["energy_mw"], 9127.5, 9128 * 1.001);
    }

    [Fact]
    public void A_pond_on_a_dry_river_owes_no_evaporation()
    {
        JsonNode json = SolveCase("dry-month-evaporation", "--from 2001-01 --out @case");
        Assert.Equal("optimal", (string)json["status"]);

        // 100 mm over 5 km² are 0.5 hm³, in each of the nine months with a flow.
        List<object[]> months = Query(
            $"SELECT round(evaporation_hm3, 9) FROM '{At("case/schedule.parquet")}' ORDER BY step"
        );
        Assert.Equal([0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0, 0, 0, 0.5, 0.5, 0.5], months.Select(row => (double)row[0]));
    }

    [Fact]
    public void A_small_lake_evaporates_all_that_it_has_and_no_more()
    {
        // It holds 1.5 hm³, and would lose 1 hm³ in each of three dry months.
        string system = Plant("max_volume_hm3 = 3", "area_km2 = [10]", "evaporation_mm = 100");
        Solution found = Solve(system, [0, 0, 0, 50], solver);
        Assert.Equal(CaseStatus.Optimal, found.Result.Status);
        Assert.Equal([0, 0.5, 1, 0], found.Schedule.UnmetEvaporationHm3.Select(hm3 => Math.Round(hm3, 9)));
        Assert.Equal((50 - 2.5 / K) / 4, found.Result.EnergyMw, 1e-5);
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(1, false)]
    public void A_pond_that_only_a_lake_keeps_wet_gets_a_warning(double dryMonthM3s, bool warns)
    {
        string pond = Plant("id = 'b'", "max_volume_hm3 = 0", "area_km2 = [10]", "evaporation_mm = 100");
        Write("system.toml", "inflows = 'flows.csv'" + Plant("downstream = 'b'") + pond);
        Write("flows.csv", $"date,a,b\n2001-07,{dryMonthM3s},{dryMonthM3s}\n2001-08,50,50\n");
        string error = Run($"solve @system.toml --from 2001-07 --months 2 --solver {Names.Option(solver)}")
            .Succeeds()
            .Error;
        Assert.Equal(warns, error.Contains("plant 'b' evaporates more than its natural flow"));
    }

    [Fact]
    public void A_dry_pond_does_not_excuse_a_demand()
    {
        string system = Plant("max_volume_hm3 = 0", "area_km2 = [10]", "evaporation_mm = 100", "irrigation_m3s = 0.1");
        Solution found = Solve(system, [0, 50], solver);
        Assert.Equal(CaseStatus.Infeasible, found.Result.Status);
        Assert.Equal(0.1 * K, Assert.Single(found.Shortages).TotalHm3, 1e-9);
    }

    [Fact]
    public void A_dry_pond_does_not_hide_how_much_of_a_minimum_flow_can_be_held()
    {
        // The pond on the second river is dry. The first river has 30 of its 50 m³/s.
        const string NoLake = "max_volume_hm3 = 0";
        string system =
            Plant(NoLake, "min_outflow_m3s = [50, 0]")
            + Plant("id = 'b'", NoLake, "area_km2 = [10]", "evaporation_mm = 100");
        foreach (double? cost in new double?[] { null, 10 })
        {
            var formulation = new Formulation
            {
                Months = 1,
                PricedShortages = cost is not null,
                Solver = solver,
            };
            var point = new GridPoint(1) { ShortageCost = cost };
            Assert.Equal(
                0.6,
                new CaseSolver(Parse(system), formulation).LargestShareOfFirstRung([30, 0], point).Value,
                1e-9
            );
        }
    }

    [Fact]
    public void Forests_of_small_lakes_are_solved_though_their_rivers_are_dry_for_half_the_year()
    {
        var formulation = new Formulation
        {
            Months = 24,
            FinalStorage = FinalStorage.Free,
            Solver = solver,
        };
        Plant Shrunk(Plant plant) => plant with { MaxVolumeHm3 = plant.MinVolumeHm3 + plant.UsefulVolumeHm3 / 200 };
        int ranDry = 0;
        for (int seed = 0; seed < 40; seed++)
        {
            var (tables, drawFlows) = Systems.Random(
                new Random(seed),
                mostPlants: 6,
                formulation.Months,
                withMaxOutflows: false
            );
            ReservoirSystem drawn = Parse(string.Concat(tables));
            ReservoirSystem system = drawn with { Plants = [.. drawn.Plants.Select(Shrunk)] };
            bool IsDrySeason(int cell) => cell / system.Plants.Count % 12 >= 6;
            double[] natural = [.. drawFlows(system).Select((flow, cell) => IsDrySeason(cell) ? 0 : Math.Max(flow, 0))];

            Solution found = new CaseSolver(system, formulation).Solve(natural, new GridPoint(0));
            Assert.Equal(CaseStatus.Optimal, found.Result.Status);
            ranDry += found.Schedule.UnmetEvaporationHm3.Any(hm3 => hm3 > 0) ? 1 : 0;
        }

        Assert.InRange(ranDry, 20, 40);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, 100)]
    [InlineData(0, 1)]
    public void Weighted_release_needs_no_retry_on_a_forest(double energyWeight, double termWeight)
    {
        string term =
            $"energy_weight = {energyWeight}\n[[term]]\nkind = 'weighted_release'\n"
            + $"weight = {termWeight}\nturbined = 0.05\nspilled = 1\n";
        const int Steps = 36;
        var (tables, drawFlows) = Systems.Random(new Random(8), mostPlants: 16, Steps, withMaxOutflows: false);
        ReservoirSystem system = Parse(term + string.Concat(tables));
        double[][] series = [.. Enumerable.Range(0, solver == SolverKind.Simd ? 24 : 1).Select(_ => drawFlows(system))];
        var formulation = new Formulation
        {
            Months = Steps,
            FinalStorage = FinalStorage.Free,
            Solver = solver,
        };
        CaseResult[] results = new CaseSolver(system, formulation).Solve(series, [new GridPoint(1)]);
        Assert.All(results, result => Assert.Equal((CaseStatus.Optimal, 0), (result.Status, result.Retries)));
    }

    private JsonNode SolveCase(string name, string options, params string[] more) =>
        Run(
            $"solve {options} --months 12 --solver {Names.Option(solver)} --json",
            [Repository.At($"tests/SfPlus.Tests/Cases/{name}/system.toml"), .. more]
        ).Json;

    public sealed class Simd() : HardCaseTests(SolverKind.Simd);

    public sealed class Slp() : HardCaseTests(SolverKind.Slp);
}
