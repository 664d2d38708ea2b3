using System.Text.Json.Nodes;

namespace SfPlus.Tests.Files;

/// <summary>
/// Curves, monthly values and units as they are published. The conversions here are by the definitions.
/// </summary>
public sealed class PublishedTableTests : Sandbox
{
    private const double Foot = 0.3048;
    private const double AcreKm2 = 43_560 * Foot * Foot / 1e6;
    private const double AcreFootHm3 = AcreKm2 * Foot;
    private const double Cfs = Foot * Foot * Foot;

    private const string Header = "Elevation (ft),Area (acres),Capacity (acre-ft)\n";
    private const string Rows = "300,0,0\n350,9000,200000\n400,14000,900000\n";
    private const string FromFile = "level_m = 'lake.csv'";

    [Theory]
    [InlineData(Header + Rows)]
    [InlineData("The lake in 2017\n\n" + Header + "400,14000,900000\n350,9000,200000\n300,0,0\n")]
    [InlineData("storage_kaf;elevation_ft;area_acres\n0;300;0\n200,0;350;9000\n900,0;400;14000\n")]
    [InlineData("Elevation\tArea\tStorage\n(ft)\t(acres)\t(af)\n300\t0\t0\n350\t9000\t200000\n400\t14000\t900000\n")]
    [InlineData("Lake," + Header + "b,1,1,1\nb,2,2,2\na,300,0,0\n,350,9000,200000\n,400,14000,900000\n")]
    [InlineData("Remarks," + Header + "a lake bed,300,0,0\nSill,350,9000,200000\n,400,14000,900000\n")]
    public void A_lake_is_read_in_any_layout(string table)
    {
        Write("lake.csv", table);
        AssertIsTheLake(Load(FromFile, "area_km2 = 'lake.csv'"));
    }

    [Fact]
    public void A_workbook_has_a_sheet_for_each_lake()
    {
        object[] header = [.. Header.Trim().Split(',')];
        object[][] own = [header, [300.0, 0.0, 0.0], [350.0, 9000.0, 200_000.0], [400.0, 14_000.0, 900_000.0]];
        object[][] other = [header, [1.0, 1.0, 1.0], [2.0, 2.0, 2.0]];
        File.WriteAllBytes(At("lakes.xlsx"), TinyWorkbook.Write(("b", other), ("a", own)));
        AssertIsTheLake(Load("level_m = 'lakes.xlsx'", "area_km2 = 'lakes.xlsx'"));
    }

    [Fact]
    public void Columns_and_units_can_be_named_and_an_area_can_be_by_level()
    {
        Write("lake.csv", "x,y,z\n" + Rows);
        AssertIsTheLake(
            Load(
                "level_m = { file = 'lake.csv', column = 'x', unit = 'ft', by = 'z', by_unit = 'acre-ft' }",
                "area_km2 = [['300 ft', 0], ['350 ft', '9,000 acres'], ['400 ft', '14000 acres']]"
            )
        );
    }

    [Fact]
    public void Limits_are_given_as_levels()
    {
        Write("lake.csv", Header + Rows);
        Write(
            "system.toml",
            $"[[plant]]\nid = 'a'\ninstalled_mw = 0\n{FromFile}\n"
                + "min_level_m = '300 ft'\nmax_level_m = '400 ft'\ninitial_level_m = '350 ft'\n"
                + "min_storage_level_m = '350 ft'"
        );
        Plant lake = ReadSystem().Plants[0];
        Assert.Equal(900_000 * AcreFootHm3, lake.MaxVolumeHm3, 1e-9);
        Assert.Equal(200_000 * AcreFootHm3, lake.InitialVolumeHm3, 1e-6);
        Assert.Equal(100 * 2.0 / 9, lake.MinStoragePct[3], 1e-6);
    }

    [Fact]
    public void A_curve_stays_between_its_points_where_a_spline_would_swing()
    {
        Plant lake = Load("level_m = [[0, 100], [10, 150], [20, 150.1], [1000, 151]]");
        double[] levels = [.. Enumerable.Range(0, 4001).Select(step => lake.LevelM.At(step / 4.0))];
        Assert.Equal(levels.Order(), levels);
        Assert.Equal([100, 150, 150.1, 151], [levels[0], levels[40], levels[80], levels[^1]]);
    }

    [Theory]
    [InlineData("Month,Demand (acre-ft)\n1,310\n2,280\n3,0\n4,0\n5,0\n6,0\n7,0\n8,0\n9,0\n10,0\n11,0\n12,0\n")]
    [InlineData(
        "Demands in acre-ft\nSite,Oct,Nov,Dec,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep\na,0,0,0,310,280,0,0,0,0,0,0,0\n"
    )]
    public void A_monthly_volume_is_spread_over_its_own_days(string table)
    {
        Write("demand.csv", table);
        double[] demandM3s = Load("irrigation_m3s = 'demand.csv'").IrrigationM3s;
        Assert.All(demandM3s[..2], flow => Assert.Equal(10 * 43_560 * Cfs / 86_400, flow, 1e-12));
        Assert.Equal(0, demandM3s[2..].Sum());
    }

    [Theory]
    [InlineData("evaporation_mm", "Rain at a (mm),Evaporation (mm)", 7)]
    [InlineData("evaporation_mm", "Rain (mm),Mean daily evaporation (mm)", 7 * 31)]
    [InlineData("irrigation_m3s", "Inflow of a (m3/s),Demand (m3/s)", 7)]
    [InlineData("irrigation_m3s", "b (m3/s),a (m3/s)", 7)]
    [InlineData("bypass_m3s", "Minimum flow (m3/s),Bypass (m3/s)", 7)]
    [InlineData("max_outflow_m3s", "Min release (m3/s),Maximum (m3/s)", 7)]
    public void A_monthly_key_takes_its_own_column_of_two(string key, string headers, double january)
    {
        Write(
            "months.csv",
            $"Month,{headers}\n{string.Concat(Enumerable.Range(1, 12).Select(month => $"{month},2,7\n"))}"
        );
        Write("system.toml", Systems.Plant($"{key} = 'months.csv'") + Systems.Plant("id = 'b'"));
        Write("flows.csv", "date,a,b\n2000-01,10,10\n");
        JsonNode read = Run("check @system.toml --inflows @flows.csv --json").Json["tables"][0];
        Assert.Equal((key, january), ((string)read["key"], Math.Round((double)read["greatest"], 9)));
    }

    [Fact]
    public void A_fault_in_one_sheet_does_not_hand_the_choice_to_another()
    {
        object[] header = ["Level (m)", "Volume (hm3)"];
        (string, object[][]) old = ("1963", [header, [100.0, 0.0], [110.0, 1000.0]]);
        (string, object[][]) faulty = ("2017", [header, [100.0, 0.0], [105.0, "4O"], [110.0, 1000.0]]);
        File.WriteAllBytes(At("lakes.xlsx"), TinyWorkbook.Write(old, faulty));
        Assert.Contains(
            "'4O' is not a number",
            Assert.Throws<InputException>(() => Load("level_m = 'lakes.xlsx'")).Message
        );
    }

    [Fact]
    public void A_volume_a_year_is_shared_out_by_the_seasonality()
    {
        Plant lake = Load("irrigation_m3s = '100 hm3/year'", "irrigation_seasonality = [0,0,0,0,0,0,3,1,0,0,0,0]");
        Assert.Equal(75, lake.IrrigationM3s[6] * Systems.K, 1e-9);
        Assert.Equal(25, lake.IrrigationM3s[7] * Systems.K, 1e-9);
    }

    [Theory]
    [InlineData(Header + "300,0,0\n400,14000,900000\n350,9000,200000\n450,15000,990000\n", "out of order", "line 4")]
    [InlineData(Header + "300,0,0\n350,9000,200000\n351,9000,200000\n400,14000,900000\n", "repeats", "line 4")]
    [InlineData(Header + "300,0,0\n350,9000,200000\n", "too short", "line 3")]
    [InlineData(Header + "350,9000,200000\n400,14000,900000\n", "too short", "line 2")]
    [InlineData(Header + "300,0,0\n", "two or more", "line 2")]
    [InlineData(Header + "300,-5,0\n400,14000,900000\n", "area_km2", "line 2")]
    [InlineData(Header + "300,0,0\n35O,9000,200000\n400,14000,900000\n", "not a number", "line 3")]
    [InlineData("Title\nElevation (cubits),Area (acres),Capacity (acre-ft)\n" + Rows, "unknown unit", "line 2")]
    [InlineData("Elevation,Area,Capacity\n" + Rows, "unknown unit", "line 1")]
    [InlineData("Elevation (ft),Area (acres),Capacity (af x 1000)\n" + Rows, "unknown unit", "line 1")]
    [InlineData("Elevation (ft),Area (acres),Capacity (Mil m3)\n" + Rows, "unknown unit", "line 1")]
    [InlineData("Elevation (ft),Area M sq m,Capacity (af)\n" + Rows, "unknown unit", "line 1")]
    [InlineData("Elevation (ft),Area (acres),Storage x1000 (af)\n" + Rows, "unknown unit", "line 1")]
    [InlineData("Storage in thousands\n" + Header + Rows, "in doubt", "line 2")]
    [InlineData("Gauge height (ft),RL (ft),Capacity (af)\n" + Rows, "could be any of", "line 1")]
    public void A_faulty_file_is_refused_at_its_row(string table, string fault, string row)
    {
        Write("lake.csv", table);
        var error = Assert.Throws<InputException>(() => Load(FromFile, "area_km2 = 'lake.csv'"));
        Assert.All([fault, $"lake.csv, {row}", "system.toml, line "], words => Assert.Contains(words, error.Message));
    }

    [Theory]
    [InlineData("level_m = [[0, 100], [1000, 110], [500, 105]]", "out of order at row 3")]
    [InlineData("level_m = [[0, 100], [0, 101], [1000, 110]]", "repeats the volume 0 at row 2")]
    [InlineData("level_m = [[0, 100], [900, 110]]", "ends at row 2")]
    [InlineData("level_m = [[0, 100], [1000, '110 cubits']]", "at row 2")]
    [InlineData("area_km2 = [-10, 0.1]", "evaporation would create water")]
    [InlineData("level_m = 'missing.csv'", "missing.csv")]
    [InlineData("initial_storage_pct = 50\ninitial_level_m = 100", "initial_level_m")]
    [InlineData("return_pct = 20", "return_pct")]
    public void A_faulty_key_is_refused(string line, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Load(line)).Message);

    [Fact]
    public void Check_warns_of_a_level_that_falls_and_draws_every_curve()
    {
        CopyIn("examples/juniper");
        Write("lake.csv", File.ReadAllText(At("lake.csv")).Replace("\n4300,", "\n4270,"));
        Outcome outcome = Run("check @system.toml --out @checked").Succeeds();
        Assert.Contains($"the level falls as the lake fills, at {At("lake.csv")}, line 13", outcome.Error);

        string page = File.ReadAllText(At("checked/report.html"));
        Assert.All(["Level (m)", "Area (km²)", "Tailwater (m)", "Capacity (m³/s)"], label =>
            Assert.Contains(label, page)
        );
    }

    private static void AssertIsTheLake(Plant lake)
    {
        Assert.Equal(300 * Foot, lake.LevelM.At(0), 1e-9);
        Assert.Equal(350 * Foot, lake.LevelM.At(200_000 * AcreFootHm3), 1e-9);
        Assert.Equal(9000 * AcreKm2, lake.AreaKm2.At(200_000 * AcreFootHm3), 1e-6);
    }

    /// <summary>Reads the plant a, with these lines, from a system that also has a plant b.</summary>
    private Plant Load(params string[] lines)
    {
        Write("system.toml", Systems.Plant(lines) + Systems.Plant("id = 'b'"));
        return ReadSystem().Plants.Single(plant => plant.Id == "a");
    }

    private ReservoirSystem ReadSystem() =>
        SfPlus.Files.SystemReader.Read(new(At("system.toml"), File.ReadAllBytes(At("system.toml"))), []);
}
