using System.Collections;
using System.Globalization;
using System.Reflection;
using SfPlus.Hydrology;
using SfPlus.Optimizer;

namespace SfPlus.Tests.Files;

public sealed class SystemBuilderTests : Sandbox
{
    private static readonly YearMonth January2000 = new(2000, 1);

    [Fact]
    public void The_example_in_the_docs_gives_the_energy_worked_out_there()
    {
        // The docs' example begins.
        var builder = new SystemBuilder();
        builder.Top.Set("name", "One lake").Set("start_month", 7);
        builder
            .AddPlant("lake")
            .Set("installed_mw", 180)
            .Set("productivity_mw_per_m3s_m", 0.009)
            .Set("min_volume_hm3", 0)
            .Set("max_volume_hm3", 1000)
            .Set("initial_storage_pct", 50)
            .Set("level_m", [300])
            .Set("tailwater_m", [200])
            .Set("max_turbine_m3s", [200])
            .Set("min_outflow_m3s", [50, 0])
            .Set("irrigation_m3s", 10);
        List<string> warnings = [];
        ReservoirSystem system = builder.Build(warnings);

        var july = new YearMonth(2001, 7);
        var flows = new Dictionary<string, double[]> { ["lake"] = [260, 40] };
        Basin basin = Basin.FromFlows(system, july, flows);

        var solver = new CaseSolver(basin.System, new Formulation { Months = 2 });
        Solution solution = solver.Solve(basin.Record.Window(july, 2), new GridPoint(IrrigationFactor: 1));
        // The docs' example ends.

        // Nothing need spill, so the mean of 150 m³/s, less 10 for irrigation, falls through 100 m.
        Assert.Equal(0.009 * 100 * 140, solution.Result.EnergyMw, 1e-5);
        Assert.Equal(0, solution.Result.Rung);
        Assert.Empty(warnings.Concat(basin.Warnings));
    }

    [Fact]
    public void The_docs_show_the_example_that_is_tested()
    {
        static IEnumerable<string> LinesBetween(string path, string start, string end) =>
            File.ReadLines(Repository.At(path))
                .Select(line => line.Trim())
                .SkipWhile(line => line != start)
                .Skip(1)
                .TakeWhile(line => line != end);

        string source = $"tests/SfPlus.Tests/Files/{nameof(SystemBuilderTests)}.cs";
        string[] tested = [.. LinesBetween(source, "// The docs' example begins.", "// The docs' example ends.")];
        Assert.NotEmpty(tested);
        Assert.Equal(tested, LinesBetween("docs/library.md", "```csharp", "```"));
    }

    [Fact]
    public void A_built_basin_gives_the_same_series_and_results_as_its_files()
    {
        string[][] rows = Repository.Csv(Repository.At("examples/starter/inflows.csv"));
        var flows = new Dictionary<string, double[]>
        {
            ["lower"] = [.. rows.Select(row => row[2].Real())],
            ["upper"] = [.. rows.Select(row => row[1].Real())],
        };
        Basin built = Basin.FromFlows(Starter().Build(), new YearMonth(1991, 1), flows);
        Basin read = Basin.Load(Repository.At("examples/starter/system.toml"));

        Assert.Equal(Fields(read.System), Fields(built.System));
        Assert.Equal(read.Record.Flows, built.Record.Flows);
        Assert.Equal(SolveSyntheticSeries(read), SolveSyntheticSeries(built));
    }

    [Fact]
    public void The_text_reads_back_as_the_same_system_in_any_culture()
    {
        SystemBuilder builder = Starter();
        builder.Top.Set("name", "São \"Chico\" \\ 🌊").Set("inflows", "inflows.csv");
        builder
            .AddPlant("side")
            .Set("downstream", "lower")
            .Set("installed_mw", 0)
            .Set("min_volume_hm3", 0.1 + 0.2)
            .Set("max_volume_hm3", 1.0 / 3)
            .Set("level_m", [-0.0, 1e-17])
            .Set("max_outflow_m3s", double.PositiveInfinity)
            .Set(
                "min_outflow_m3s",
                [
                    [9, 9, 9, 9, 17, 17, 17, 17, 17, 17, 9, 9],
                    [5],
                    [0],
                ]
            );
        builder.AddTerm("flood_excess").Set("plant", "lower").Set("weight", 1e-4).Set("limit_m3s", 600);

        var commaCulture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commaCulture.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo original = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = commaCulture;
        string toml = builder.ToToml();
        CultureInfo.CurrentCulture = original;

        ReservoirSystem built = builder.Build();
        Assert.Equal(Fields(built), Fields(Basin.Load(Write("system.toml", toml)).System));
        Plant side = built.Plants.Single(plant => plant.Id == "side");
        Assert.Equal([17, 5, 0], Enumerable.Range(0, 3).Select(rung => side.MinOutflowM3s(rung, calendarMonth: 4)));
        Assert.Equal(Quantity.OutflowM3s, Assert.Single(built.Costs).Quantity);
    }

    [Fact]
    public void The_command_line_runs_the_text()
    {
        Write("system.toml", Starter().ToToml());
        string starter = Repository.At("examples/starter");
        Outcome fromFile = Run("solve --from 1995-05 --json", $"{starter}/system.toml");
        Outcome fromText = Run("solve @system.toml --from 1995-05 --json --inflows", $"{starter}/inflows.csv");
        Assert.Equal((double)fromFile.Json["energy_mw"], (double)fromText.Json["energy_mw"]);
    }

    [Fact]
    public void Faults_are_reported_together_and_speak_of_no_file()
    {
        SystemBuilder builder = Starter();
        builder.Top.Set("start_month", 13);
        builder.AddPlant("side").Set("instaled_mw", 0).Set("min_volume_hm3", 0).Set("energy_weight", 1);
        builder.AddTerm("spilled_energy").Set("weight", 1);
        builder.AddTerm("flood_excess").Set("weight", 1).Set("plant", "uper").Set("limit_m3s", 600);
        string[] expected =
        [
            "start_month has the value 13. Give a whole month from 1 to 12.",
            "plant 'side': unknown key 'instaled_mw'. Did you mean 'installed_mw'?",
            "plant 'side': energy_weight belongs to the whole system. Set it on the builder's Top.",
            "plant 'side': max_volume_hm3 is missing. Set it. Or give max_level_m.",
            "term 2 'flood_excess': plant cannot be 'uper'. Did you mean 'upper'?",
        ];
        Assert.Equal(expected, Assert.Throws<InputException>(() => builder.Build()).Message.Split('\n'));
        Assert.Throws<InputException>(builder.ToToml);
    }

    [Fact]
    public void A_system_needs_a_plant() =>
        Assert.Equal(
            "there are 0 plants. Give from 1 to 300 plants.",
            Assert.Throws<InputException>(() => new SystemBuilder().Build()).Message
        );

    [Fact]
    public void A_builder_warns_and_can_be_changed_without_touching_what_it_built()
    {
        var builder = new SystemBuilder();
        double[] ladder = [20, 10];
        SystemTable plant = builder.AddPlant("a").Set("installed_mw", 0).Set("min_volume_hm3", 0);
        plant.Set("max_volume_hm3", 100).Set("initial_storage_pct", 0.8).Set("min_outflow_m3s", ladder);
        ladder[0] = 30;
        List<string> warnings = [];
        ReservoirSystem first = builder.Build(warnings);
        plant.Set("initial_storage_pct", 80);
        ReservoirSystem second = builder.Build(warnings);

        Assert.StartsWith("plant 'a': initial_storage_pct is below 1.", Assert.Single(warnings));
        Assert.Equal(0.8, first.Plants[0].InitialStoragePct);
        Assert.Equal(80, second.Plants[0].InitialStoragePct);
        Assert.Equal(20, second.Plants[0].MinOutflowM3s(rung: 0, calendarMonth: 0));
        Assert.StartsWith("format = 1\n", builder.ToToml());
    }

    [Theory]
    [InlineData("uper", new[] { 5.0, 5 }, "plant 'upper' has no flows. Did you mean 'uper' for it?")]
    [InlineData("upper", new[] { 5.0 }, "plant 'upper' has 1 months, and another has 2")]
    [InlineData("upper", new[] { 5, double.NaN }, "plant 'upper', 2000-02: NaN is not a flow")]
    [InlineData("upper", new[] { 5, 1e12 }, "plant 'upper', 2000-02: 1000000000000 is not a flow")]
    [InlineData("upper", new[] { -9999.0, 5 }, "plant 'upper', 2000-01: -9999 looks like a code")]
    public void Faulty_flows_are_refused_with_their_plant_and_month(string id, double[] values, string words)
    {
        var flows = new Dictionary<string, double[]> { [id] = values, ["lower"] = [6, 6] };
        var error = Assert.Throws<InputException>(() => Basin.FromFlows(Starter().Build(), January2000, flows));
        Assert.Contains(words, error.Message);
    }

    [Theory]
    [InlineData(13, 1, "the first month is 2000-13")]
    [InlineData(1, 0, "there are 0 months")]
    [InlineData(1, 24_001, "there are 24001 months")]
    public void An_impossible_period_is_refused(int firstMonth, int months, string words)
    {
        var flows = new Dictionary<string, double[]> { ["upper"] = new double[months], ["lower"] = new double[months] };
        var first = new YearMonth(2000, firstMonth);
        var error = Assert.Throws<InputException>(() => Basin.FromFlows(Starter().Build(), first, flows));
        Assert.Contains(words, error.Message);
    }

    [Theory]
    [InlineData(300, 100, "plant 'lower' has under half the flow of the plants above it")]
    [InlineData(10_000, 10_000, "Check that the flows are in m³/s")]
    [InlineData(-1, 100, "plant 'upper', 2000-01: the natural flow is negative")]
    public void Doubtful_flows_get_a_warning(double upperM3s, double lowerM3s, string words)
    {
        var flows = new Dictionary<string, double[]> { ["upper"] = [upperM3s], ["lower"] = [lowerM3s] };
        Assert.Single(Basin.FromFlows(Starter().Build(), January2000, flows).Warnings, each => each.Contains(words));
    }

    /// <summary>examples/starter/system.toml, with its plants in the other order.</summary>
    private static SystemBuilder Starter()
    {
        var builder = new SystemBuilder();
        builder
            .Top.Set("name", "Example river")
            .Set("start_month", 5)
            .Set("month_weight", "days")
            .Set("irrigation_seasonality", [0.6, 0.6, 0.7, 0.8, 1.0, 1.1, 1.3, 1.4, 1.5, 1.3, 1.0, 0.7]);
        builder
            .AddPlant("lower")
            .Set("name", "Lower Falls")
            .Set("installed_mw", 95)
            .Set("availability", 0.92)
            .Set("productivity_mw_per_m3s_m", 0.0088)
            .Set("min_volume_hm3", 50)
            .Set("max_volume_hm3", 50)
            .Set("level_m", 355)
            .Set("tailwater_m", 325)
            .Set("max_turbine_m3s", 350)
            .Set("min_outflow_m3s", [130, 100, 50, 0])
            .Set("irrigation_m3s", 20);
        builder
            .AddPlant("upper")
            .Set("name", "Upper Lake")
            .Set("downstream", "lower")
            .Set("installed_mw", 150)
            .Set("availability", 0.92)
            .Set("productivity_mw_per_m3s_m", 0.0088)
            .Set("min_volume_hm3", 600)
            .Set("max_volume_hm3", 4200)
            .Set("initial_storage_pct", 85)
            .Set(
                "level_m",
                [
                    [600, 408.2],
                    [1200, 413.8],
                    [2000, 420],
                    [3000, 426],
                    [4200, 430.6],
                ]
            )
            .Set(
                "area_km2",
                [
                    [600, 46],
                    [1200, 76],
                    [2000, 110],
                    [3000, 149],
                    [4200, 192],
                ]
            )
            .Set(
                "tailwater_m",
                [
                    [0, 360],
                    [300, 360.6],
                    [1000, 361.8],
                    [3000, 364],
                ]
            )
            .Set("max_turbine_m3s", [280])
            .Set("evaporation_mm", [20, 20, 30, 50, 60, 60, 70, 90, 100, 80, 40, 20])
            .Set("max_storage_pct", [85, 90, 95, 100, 100, 100, 100, 100, 100, 100, 90, 85])
            .Set("min_outflow_m3s", [110, 80, 40, 0])
            .Set("irrigation_m3s", 12);
        return builder;
    }

    private static CaseResult[] SolveSyntheticSeries(Basin basin)
    {
        var formulation = new Formulation();
        SeriesGenerator generator = InflowModel.Fit(basin).CreateGenerator(seed: 7, formulation.Months);
        double[][] series = new double[8][];
        for (int number = 0; number < series.Length; number++)
        {
            series[number] = new double[formulation.Months * basin.System.Plants.Count];
            generator.Generate(number, series[number]);
        }

        CaseResult[] results = new CaseSolver(basin.System, formulation).Solve(series, [new GridPoint(1)]);
        Assert.All(results, result => Assert.Equal(CaseStatus.Optimal, result.Status));
        return results;
    }

    /// <summary>Every value that an object holds, with the bits of each number.</summary>
    private static IEnumerable<object> Fields(object value)
    {
        const BindingFlags Instance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
        return value switch
        {
            double number => [BitConverter.DoubleToInt64Bits(number)],
            null or IConvertible => [value],
            IEnumerable items => items.Cast<object>().SelectMany(Fields),
            _ => value.GetType().GetFields(Instance).SelectMany(field => Fields(field.GetValue(value))),
        };
    }
}
