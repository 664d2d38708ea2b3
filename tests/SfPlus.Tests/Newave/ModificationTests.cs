namespace SfPlus.Tests.Newave;

/// <summary>
/// Each keyword of modif.dat. In the register, ALTO holds 100 to 1,100 hm³, its level is 300 + 0.02 × volume, its area
/// is level − 280, and its minimum flow is 10 m³/s. It uses a set of 2 machines of 100 MW and 110 m³/s each, and has a
/// second set, not in use, of 3 machines of 40 MW and 45 m³/s.
/// </summary>
public sealed class ModificationTests : DeckSandbox
{
    [Theory]
    [InlineData(100, 1100)]
    [InlineData(300, 1100, " VOLMIN   300.0 'h'")]
    [InlineData(100, 900, " VOLMAX   900.0 'h'")]
    [InlineData(350, 1100, " VOLMIN    25.0 '%'")] // 100 + 25% of 1,000
    [InlineData(100, 650, " VOLMAX    55.0 '%'")]
    [InlineData(300, 800, " VOLMIN    20.0 '%'", " VOLMAX    70.0 '%'")] // both of the register's 1,000
    [InlineData(300, 800, " VOLMAX    70.0 '%'", " VOLMIN    20.0 '%'")]
    public void VOLMIN_and_VOLMAX_set_the_volumes(double minHm3, double maxHm3, params string[] lines)
    {
        ModifyAlto(lines);
        Plant alto = Import().Alto;
        Assert.Equal((minHm3, maxHm3), (alto.MinVolumeHm3, alto.MaxVolumeHm3));
    }

    [Theory]
    [InlineData(200, 220)]
    [InlineData(320, 355, " NUMCNJ     2")] // 2 × 100 + 3 × 40, and 2 × 110 + 3 × 45
    [InlineData(500, 550, " NUMMAQ      5  1")]
    [InlineData(200, 220, " NUMMAQ      5  2")] // that set is not in use
    [InlineData(240, 265, " NUMMAQ      1  2", " NUMCNJ     2")] // 200 + 40, and 220 + 45
    [InlineData(151, 220, " POTEFE   75.5  1")]
    [InlineData(380, 355, " NUMCNJ     2", " POTEFE   60.0  2")] // 200 + 3 × 60
    public void NUMCNJ_NUMMAQ_and_POTEFE_set_the_machines(double powerMw, double flowM3s, params string[] lines)
    {
        ModifyAlto(lines);
        Plant alto = Import().Alto;
        Assert.Equal((powerMw, Curve.Of(flowM3s)), (alto.InstalledMw, alto.MaxTurbineM3s));
    }

    [Fact]
    public void COTAREA_sets_the_area_from_the_level()
    {
        ModifyAlto(" COTAREA  -5.9D+02 2.0 0.0 0.0 0.0");
        Plant alto = Import().Alto;

        // −590 + 2 × (300 + 0.02 × volume)
        AssertIsLine(10, 0.04, alto.AreaKm2);
        Assert.Equal(Curve.Of(300, 0.02), alto.LevelM);
    }

    [Fact]
    public void VOLCOTA_sets_all_five_terms_of_the_level()
    {
        ModifyAlto(" VOLCOTA  290.0 0.1 -2.0D-05 3.0E-09 -4.0D-13");
        Assert.Equal(Curve.Of(290, 0.1, -2e-5, 3e-9, -4e-13), Import().Alto.LevelM);
    }

    [Fact]
    public void The_area_and_the_productivity_follow_VOLCOTA()
    {
        ModifyAlto(" VOLCOTA  400.0 0.05 0 0 0");
        Imported imported = Import();

        // The mean level is that at 600 hm³, 430 m. The productivity is 0.009 × (430 − 200), less 2%.
        AssertIsLine(120, 0.05, imported.Alto.AreaKm2);
        Assert.Equal(2.0286, (double)imported.Json["plants"][0]["productivity_mw_per_m3s"], precision: 9);
    }

    [Fact]
    public void VAZMIN_sets_the_first_rung_and_the_others_are_half_and_none()
    {
        ModifyAlto(" VAZMIN         34");
        Assert.Equal([Months.All(34), Months.All(17), Months.All(0)], Import().Alto.LadderM3s);
    }

    [Fact]
    public void VAZMINT_holds_until_the_next_date_whatever_the_order_of_the_lines()
    {
        ModifyAlto(
            " VAZMINT   1 2025  99.00",
            " VAZMINT  12 2024  40.00",
            " VAZMINT   4 2024  20.00",
            " VAZMINT  10 2023  30.00"
        );
        double[][] ladder = Import().Alto.LadderM3s;
        Assert.Equal([30, 30, 30, 20, 20, 20, 20, 20, 20, 20, 20, 40], ladder[0]);
        Assert.Equal([15, 15, 15, 10, 10, 10, 10, 10, 10, 10, 10, 20], ladder[1]);
    }

    [Theory]
    [InlineData(10, " VAZMINT   3 2024  50.00")]
    [InlineData(34, " VAZMINT   3 2024  50.00", " VAZMIN 34")]
    [InlineData(25, " VAZMINT   3 2024  50.00", " VAZMINT   6  PRE  25.00", " VAZMINT  12  POS  99.00")]
    public void Before_the_first_VAZMINT_the_undated_flow_or_that_of_PRE_holds(double earlyM3s, params string[] lines)
    {
        ModifyAlto(lines);
        Assert.Equal([earlyM3s, earlyM3s, 50, 50, 50, 50, 50, 50, 50, 50, 50, 50], Import().Alto.LadderM3s[0]);
    }

    [Fact]
    public void VMAXT_caps_the_storage_in_percent_or_in_hm3()
    {
        // 850 hm³ is 75% of the way from 100 to 1,100, and 2,000 hm³ is more than the lake holds.
        ModifyAlto(" VMAXT     2 2024  80.000 '%'", " VMAXT     4 2024 850.000 'h'", " VMAXT     6 2024 2000.00 'h'");
        Plant alto = Import().Alto;
        Assert.Equal([100, 80, 80, 75, 75, 100, 100, 100, 100, 100, 100, 100], alto.MaxStoragePct);
        Assert.Equal(Months.All(0), alto.MinStoragePct);
    }

    [Fact]
    public void VMINT_floors_the_storage_in_percent_or_in_hm3()
    {
        ModifyAlto(" VMINT     3 2024  15.000 '%'", " VMINT    11 2024 400.000 'h'");
        Plant alto = Import().Alto;
        Assert.Equal([0, 0, 15, 15, 15, 15, 15, 15, 15, 15, 30, 30], alto.MinStoragePct);
        Assert.Equal(Months.All(100), alto.MaxStoragePct);
    }

    [Fact]
    public void A_dated_volume_is_a_share_of_the_useful_volume_that_VOLMIN_leaves()
    {
        // (900 − 300) / (1,100 − 300)
        ModifyAlto(" VMAXT     1 2024 900.000 'h'", " VOLMIN   300.0 'h'");
        Assert.Equal(Months.All(75), Import().Alto.MaxStoragePct);
    }

    [Fact]
    public void A_floor_above_the_cap_gives_way_to_it()
    {
        ModifyAlto(" VMINT     1 2024  50.000 '%'", " VMAXT     2 2024  40.000 '%'", " VMAXT     3 2024 100.000 '%'");
        Assert.Equal([50, 40, 50, 50, 50, 50, 50, 50, 50, 50, 50, 50], Import().Alto.MinStoragePct);
    }

    [Theory]
    [InlineData(45, " VMAXT    12 2024  45.000 '%'")]
    [InlineData(70, " VMINT    12 2024  70.000 '%'")]
    public void The_initial_storage_is_moved_within_its_bounds_with_a_note(double initialPct, string line)
    {
        ModifyAlto(line);
        Imported imported = Import();
        Assert.Equal(initialPct, imported.Alto.InitialStoragePct);
        Assert.Contains(
            $"ALTO: the initial storage of 60% is moved to {initialPct}%, within its bounds.",
            imported.Notes
        );
    }

    [Fact]
    public void A_keyword_that_is_not_handled_is_named_once_and_changes_nothing()
    {
        string[] SystemWithoutComments(Imported imported) =>
            [.. File.ReadLines((string)imported.Json["system"]).Where(line => !line.StartsWith('#'))];

        ModifyAlto(" VAZMIN 34");
        Imported plain = Import();
        ModifyAlto(" TURBMAXT  1 2024  90.00", " VAZMIN 34", " CFUGA     1 2024 195.00", " TURBMAXT  6 2024  80.00");
        Imported withOthers = Import();

        Assert.Equal(["ALTO: modif.dat's 'TURBMAXT', 'CFUGA' left out."], withOthers.Notes.Except(plain.Notes));
        Assert.Equal(SystemWithoutComments(plain), SystemWithoutComments(withOthers));
    }

    [Fact]
    public void A_line_belongs_to_the_last_USINA_in_any_case_of_letters()
    {
        WriteModifications(
            " USINA      2",
            " VAZMIN 50",
            " usina      1",
            " vazmin 34",
            " USINA      3",
            " VAZMIN 99",
            " USINA      2",
            " NUMMAQ 4 1"
        );
        Imported imported = Import();
        Assert.Equal((34, 200), (imported.Alto.LadderM3s[0][0], imported.Alto.InstalledMw));
        Assert.Equal((50, 400), (imported.Baixo.LadderM3s[0][0], imported.Baixo.InstalledMw));
        Assert.DoesNotContain(imported.Notes, note => note.Contains("modif.dat's"));
    }

    [Theory]
    [InlineData(" USINA ALTO", "the plant's code is 'ALTO', not a number")]
    [InlineData(" VAZMIN", "the value is '', not a number")]
    [InlineData(" VOLMAX 55,5 '%'", "the value is '55,5', not a number")]
    [InlineData(" NUMCNJ 6", "the number of sets is 6, not a whole number from 0 to 5")]
    [InlineData(" NUMMAQ 2.5 1", "the number of machines is 2.5, not a whole number")]
    [InlineData(" POTEFE 50 0", "the set of machines is 0, not a whole number from 1 to 5")]
    [InlineData(" COTAREA 1 2 3 4", "a coefficient is '', not a number")]
    [InlineData(" VAZMINT 13 2024 5", "the month is 13, not a whole number from 1 to 12")]
    [InlineData(" VMAXT 1 SOON 80 '%'", "the year is 'SOON', not a number")]
    public void A_bad_line_is_refused_with_its_number(string line, string fault)
    {
        ModifyAlto(line);
        TryImport().IsRefused($"modif.dat, line 4: {fault}");
    }

    private static void AssertIsLine(double intercept, double slope, Curve curve) =>
        Assert.All(curve.Table.Xs, x => Assert.Equal(intercept + slope * x, curve.At(x), 1e-6));
}
