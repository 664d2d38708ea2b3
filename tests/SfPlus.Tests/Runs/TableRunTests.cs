using System.Text.RegularExpressions;
using SfPlus.Optimizer;
using SfPlus.Tests.Cluster;

namespace SfPlus.Tests.Runs;

/// <summary>Whole runs of rivers with tables and sites.</summary>
public sealed class TableRunTests : ClusterSandbox
{
    private const string Study = "@system.toml --irrigation 1,2 --by-plant --trajectories";

    [Theory]
    [InlineData(SolverKind.Simd)]
    [InlineData(SolverKind.Slp)]
    public void Tables_sampled_from_the_thesis_give_its_energy(SolverKind solver)
    {
        string[] tables = Regex.Split(Repository.SystemText, @"(?=^\[\[plant\]\])", RegexOptions.Multiline);
        ReservoirSystem system = Systems.Parse(tables[0] + string.Concat(tables[1..].Select(WithTables)));
        Assert.All(system.Plants, plant => Assert.NotNull(plant.TailwaterM.Table));

        var formulation = new Formulation { Solver = solver };
        Solution found = new CaseSolver(system, formulation).Solve(Systems.Window("1975-05"), new GridPoint(1));
        Assert.Equal(6410.2, found.Result.EnergyMw, 0.5);
    }

    [Fact]
    public void The_trajectories_close_their_balance_and_make_nothing_below_the_pool()
    {
        CopyIn("examples/juniper");
        string output = Run($"run {Study} --series 60 --out @r").Succeeds().Output;
        Assert.Contains("firm energy", output);

        string months = $"""
            (SELECT *, lag(storage_hm3) OVER own AS opening_hm3, (level_m + lag(level_m) OVER own) / 2 AS mean_level_m,
                0.0864 * [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month] AS k
             FROM {Table("r", "trajectories")} WINDOW own AS (PARTITION BY case_id, plant ORDER BY step))
            """;
        string change = "k * (inflow_m3s - outflow_m3s - irrigation_m3s) - evaporation_hm3";
        Assert.Equal(0, Scalar($"SELECT max(abs(opening_hm3 + {change} - storage_hm3)) FROM {months}"), 1e-5);
        string parts = "turbined_m3s + spill_m3s + bypass_m3s";
        Assert.Equal(0, Scalar($"SELECT max(abs({parts} - outflow_m3s)) FROM {months}"), 1e-9);
        Assert.Equal(0, Scalar($"SELECT max(spill_m3s) FROM {months} WHERE plant = 'valley'"));

        string below = $"FROM {months} WHERE plant = 'juniper' AND mean_level_m < 4290 * 0.3048 - 1e-6";
        Assert.Equal(0, Scalar($"SELECT max(energy_mw) {below}"));
        Assert.Equal(
            Scalar($"SELECT count(*) {below}"),
            Scalar($"SELECT sum(below_power_pool_months) FROM {Table("r", "plants")}")
        );
    }

    [Fact]
    public void A_run_is_extended_and_replayed_without_its_table_files_and_a_cluster_gives_the_same_bits()
    {
        CopyIn("examples/juniper");
        Child coordinator = Coordinator($"{Study} --series 12");
        Node();
        Run($"run {Study} --series 5 --no-report --out @local").Succeeds();
        coordinator.Finish().Succeeds();

        Array.ForEach(Directory.GetFiles(Folder, "*.csv"), File.Delete);
        Run("run --resume --series 12 --no-report --out @local").Succeeds();
        AssertSameBits("r", "local");
        AssertSameBits("r", "local", "trajectories");
        Assert.True((bool)Run("replay @local --case 7 --out @case --json").Json["agrees"]);
    }

    [Fact]
    public void A_series_file_needs_no_column_for_a_site()
    {
        CopyIn("examples/juniper");
        Write("series.csv", "series,step,juniper,ford\n0,1,50,60\n");
        Run("run @system.toml --series-file @series.csv --months 1 --irrigation 0 --trajectories --out @r").Succeeds();
        string InflowOf(string id) => $"SELECT inflow_m3s FROM {Table("r", "trajectories")} WHERE plant = '{id}'";
        Assert.Equal(10, Scalar(InflowOf("ford")) - Scalar(InflowOf("valley")), 1e-9);
    }

    /// <summary>Rewrites each polynomial of a [[plant]] table as thirty points on it.</summary>
    private static string WithTables(string table)
    {
        Plant plant = Repository.SaoFrancisco.System.Plants.Single(each => table.Contains($"id = \"{each.Id}\""));
        string Sampled(Curve curve, double from, double to) =>
            string.Join(", ", curve.Samples(from, to, parts: 29).Select(x => $"[{x}, {curve.At(x)}]"));

        double toHm3 = plant.IsReservoir ? plant.MaxVolumeHm3 : plant.MaxVolumeHm3 + 1;
        Dictionary<string, string> points = new()
        {
            ["level_m"] = Sampled(plant.LevelM, plant.MinVolumeHm3, toHm3),
            ["area_km2"] = Sampled(plant.AreaKm2, plant.MinVolumeHm3, toHm3),
            ["tailwater_m"] = Sampled(plant.TailwaterM, 0, 15_000),
            ["max_turbine_m3s"] = Sampled(plant.MaxTurbineM3s, 10, 150),
        };
        string Replace(Match line) => $"{line.Groups[1].Value} = [{points[line.Groups[1].Value]}]";
        return Regex.Replace(table, $@"^({string.Join('|', points.Keys)}) = .*$", Replace, RegexOptions.Multiline);
    }
}
