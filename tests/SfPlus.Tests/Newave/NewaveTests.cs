using System.Text.Json.Nodes;

namespace SfPlus.Tests.Newave;

/// <summary>Whole decks, invented and real, in each of their layouts.</summary>
public sealed class NewaveTests : Sandbox
{
    private const int Sobradinho = 169;
    private const int Itaipu = 66;

    [Theory]
    [InlineData(320, 792, false)]
    [InlineData(600, 792, false)]
    [InlineData(320, 832, true)]
    public void Every_layout_gives_the_invented_decks_figures(int records, int recordBytes, bool flowsAsText)
    {
        TinyDeck.Write(At("deck"), records, recordBytes, flowsAsText);
        JsonNode json = Run("import newave @deck --outlet baixo --out @out --json").Json;
        var imported = new Imported(Basin.Load(At("out/system.toml")), json);

        // ALTO: 0.009 × (312 − 200) less 2%. BAIXO: 0.009 × (100 − 50 − 2).
        Assert.Equal([0.98784, 0.432], json["plants"].AsArray().Select(plant => Math.Round(Productivity(plant), 9)));
        Assert.Contains("TURBMAXT", json["notes"].ToJsonString());

        Plant alto = imported.Alto;
        Assert.Equal((1, 200, 0.9), (alto.Downstream, alto.InstalledMw, alto.Availability));
        Assert.Equal((30, 20), (alto.MinOutflowM3s(rung: 0, 5), alto.MinOutflowM3s(rung: 0, 6)));
        Assert.Equal((80, 100), (alto.MaxStoragePct[1], alto.MaxStoragePct[2]));
        Assert.Equal(0.00882, alto.ProductivityMwPerM3sM);
        Assert.Equal(20 + 0.02 * alto.InitialVolumeHm3, alto.AreaKm2.At(alto.InitialVolumeHm3), 1e-6);
        Assert.Equal([-10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 120], alto.EvaporationMm);

        // Of the register's two curves, the one for BAIXO's level of 100 m: 199.5 + 0.004 × 150.
        Assert.Equal(200.1, alto.TailwaterM.At(150), precision: 6);

        // The curve of polinjus.csv and the loss: 50 + 0.002 × 200 + 2. The outages leave 90% of 95%.
        Plant baixo = imported.Baixo;
        Assert.Equal((4, 52.4), (baixo.IrrigationM3s[3], Math.Round(baixo.TailwaterM.At(200), 6)));
        Assert.Equal(0.855, baixo.Availability);

        InflowRecord record = imported.Basin.Record;
        Assert.Equal(new YearMonth(1945, 12), record.Last);
        Assert.Equal([137, 187], record.Window(new YearMonth(1931, 2), months: 1).ToArray());
        Run("import newave @deck --outlet 2 --out @out").IsRefused("already holds");
    }

    [Theory]
    [InlineData("BAIXU", "no plant 'BAIXU'. Did you mean 'BAIXO'?")]
    [InlineData("77", "no plant '77'. Give no outlet to list the basins. See --outlet.")]
    [InlineData("3", "FICT.ALTO, is a fictitious duplicate")]
    [InlineData("futuro", "FUTURO, is not built")]
    public void An_outlet_must_be_a_built_plant(string outlet, string fault)
    {
        TinyDeck.Write(At("deck"));
        Run($"import newave @deck --outlet {outlet} --out @out").IsRefused(fault);
    }

    [Fact]
    public void The_Sao_Francisco_of_a_real_deck_has_NEWAVEs_own_productivities()
    {
        JsonNode json = Run("import newave --outlet 178 --out @out --json", Repository.Shared("newave/deck-2023")).Json;
        Assert.Equal(
            [(155, 0.3317), (156, 0.4037), (162, 1.6141), (169, 0.2277), (172, 0.4353), (176, 1.0213), (178, 1.0781)],
            json["plants"].AsArray().Select(plant => ((int)plant["code"], Math.Round(Productivity(plant), 4))).Order()
        );
        Assert.Single(Basin.Load(At("out/system.toml")).System.Plants, plant => plant.Downstream < 0);
    }

    [Fact]
    public void Every_basin_of_a_real_deck_runs_with_no_failed_case_or_is_refused_with_its_reason()
    {
        string deck = Repository.Shared("newave/deck-2023");
        JsonArray basins = Run("import newave --json", deck).Json["basins"].AsArray();
        int[] outlets = [.. basins.Select(basin => (int)basin["outlet"])];
        Assert.Contains(Itaipu, outlets);
        Assert.All(outlets, outlet =>
        {
            Outcome import = Run($"import newave --outlet {outlet} --out @s{outlet}", deck);
            if (import.ExitCode != 0)
            {
                import.IsRefused("nothing to study");
                return;
            }

            string command = $"run @s{outlet}/system.toml --historical --irrigation 1 --no-report --out @r{outlet}";
            Assert.Equal(0, (int)Run(command, "--json").Json["failed"]);
        });
    }

    [Theory]
    [InlineData("hidr.dat", "hidr-600-records.dat")]
    [InlineData("hidr.dat", "hidr-832-byte-records.dat")]
    [InlineData("vazoes.dat", "vazoes-zero-padded.dat")]
    [InlineData("vazoes.dat", "vazoes.txt")]
    public void Other_real_layouts_give_the_same_river(string replaced, string replacement)
    {
        Directory.CreateDirectory(At("deck"));
        foreach (string file in new[] { "confhd.dat", "hidr.dat", "vazoes.dat" })
        {
            string source = file == replaced ? $"newave/other/{replacement}" : $"newave/deck-2023/{file}";
            File.Copy(Repository.Shared(source), At($"deck/{file}"));
        }

        JsonArray plants = Run("import newave @deck --outlet XINGO --out @out --json").Json["plants"].AsArray();
        Assert.Equal(0.2277, Productivity(plants.Single(plant => (int)plant["code"] == Sobradinho)), tolerance: 0.02);
        Assert.InRange(Scalar($"SELECT min(sobradinho_169) FROM '{At("out/inflows.csv")}'"), 100, 700);
    }

    private static double Productivity(JsonNode plant) => (double)plant["productivity_mw_per_m3s"];
}
