namespace SfPlus.Tests.Files;

public sealed class NewaveTests : Sandbox
{
    [Theory]
    [InlineData(320, 792, false)]
    [InlineData(600, 792, false)]
    [InlineData(320, 832, true)]
    public void Every_layout_gives_the_invented_decks_figures(int records, int recordBytes, bool flowsAsText)
    {
        TinyDeck.Write(At("deck"), records, recordBytes, flowsAsText);
        var json = Run("import newave @deck --outlet baixo --out @out --json").Json;

        // ALTO: 0.009 × (312 − 200) less 2%. BAIXO: 0.009 × (100 − 50 − 2).
        Assert.Equal(
            [0.98784, 0.432],
            json["plants"].AsArray().Select(plant => Math.Round((double)plant["productivity_mw_per_m3s"], 9))
        );
        Assert.Contains("TURBMAXT", json["notes"].ToJsonString());
        var basin = Basin.Load(At("out/system.toml"));
        (Plant upper, Plant lower) = (basin.System.Plants[0], basin.System.Plants[1]);
        Assert.Equal((1, 200, 0.9), (upper.Downstream, upper.InstalledMw, upper.Availability));
        Assert.Equal(
            [30, 20, 80, 100],
            new[]
            {
                upper.MinOutflowM3s(0, 5),
                upper.MinOutflowM3s(0, 6),
                upper.MaxStoragePct[1],
                upper.MaxStoragePct[2],
            }
        );
        Assert.Equal((4, 52.4), (lower.IrrigationM3s[3], Math.Round(lower.TailwaterM.At(200), 6)));
        Assert.Equal(new YearMonth(1945, 12), basin.Record.Last);
        Assert.Equal([137, 187], basin.Record.Window(new YearMonth(1931, 2), 1).ToArray());
        Run("import newave @deck --outlet 2 --out @out").IsRefused("already holds");
        Run("import newave @deck --outlet BAIXU --out @other").IsRefused("Did you mean 'BAIXO'?");
    }

    [Fact]
    public void The_Sao_Francisco_of_a_real_deck_has_NEWAVEs_own_productivities()
    {
        var plants = Run("import newave --outlet 178 --out @out --json", Repository.Shared("newave/deck-2023"))
            .Json["plants"]
            .AsArray();
        Assert.Equal(
            [(155, 0.3317), (156, 0.4037), (162, 1.6141), (169, 0.2277), (172, 0.4353), (176, 1.0213), (178, 1.0781)],
            plants
                .Select(plant => ((int)plant["code"], Math.Round((double)plant["productivity_mw_per_m3s"], 4)))
                .Order()
        );
        Assert.Single(Basin.Load(At("out/system.toml")).System.Plants, plant => plant.Downstream < 0);
    }

    [Fact]
    public void Every_basin_of_a_real_deck_runs_with_no_failed_case_or_is_refused_with_its_reason()
    {
        string deck = Repository.Shared("newave/deck-2023");
        int[] outlets =
        [
            .. Run("import newave --json", deck).Json["basins"].AsArray().Select(basin => (int)basin["outlet"]),
        ];
        Assert.Contains(66, outlets);
        Assert.All(outlets, outlet =>
        {
            Outcome import = Run($"import newave --outlet {outlet} --out @s{outlet}", deck);
            if (import.ExitCode != 0)
            {
                import.IsRefused("nothing to study");
                return;
            }

            Assert.Equal(
                0,
                (int)
                    Run(
                        $"run @s{outlet}/system.toml --historical --irrigation 1 --no-report --out @r{outlet} --json"
                    ).Json["failed"]
            );
        });
    }

    [Theory]
    [InlineData("hidr.dat", "hidr-600-records.dat")]
    [InlineData("hidr.dat", "hidr-832-byte-records.dat")]
    [InlineData("vazoes.dat", "vazoes-zero-padded.dat")]
    [InlineData("vazoes.dat", "vazoes.txt")]
    public void Other_real_layouts_give_the_same_river(string name, string other)
    {
        Directory.CreateDirectory(At("deck"));
        Array.ForEach(["confhd.dat", "hidr.dat", "vazoes.dat"], file =>
            File.Copy(
                Repository.Shared(file == name ? $"newave/other/{other}" : $"newave/deck-2023/{file}"),
                At($"deck/{file}")
            )
        );
        var plants = Run("import newave @deck --outlet XINGO --out @out --json").Json["plants"].AsArray();
        Assert.Equal(
            0.2277,
            (double)plants.Single(plant => (int)plant["code"] == 169)["productivity_mw_per_m3s"],
            0.02
        );
        Assert.InRange(Scalar($"SELECT min(sobradinho_169) FROM '{At("out/inflows.csv")}'"), 100, 700);
    }
}
