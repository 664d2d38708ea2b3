namespace SfPlus.Tests.Newave;

/// <summary>dsvagua.dat, in a study whose first whole year is 2024.</summary>
public sealed class WithdrawalTests : DeckSandbox
{
    [Fact]
    public void A_plants_lines_add_up_and_a_month_that_returns_water_is_noted()
    {
        WriteWithdrawals(
            TinyDeck.WithdrawalLine(2024, TinyDeck.Baixo, Months.All(-2)),
            TinyDeck.WithdrawalLine(2024, TinyDeck.Baixo, [-1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 0, 8])
        );
        Imported imported = Import();

        // December returns 8 − 2 m³/s, which is 0.5 over the year.
        Assert.Equal([3, 2, 2, 2, 2, 3, 2, 2, 2, 2, 2, 0], imported.Baixo.IrrigationM3s);
        Assert.Equal(Months.All(0), imported.Alto.IrrigationM3s);
        Assert.Contains("BAIXO: a return flow of 0.5 m³/s on average is left out.", imported.Notes);
    }

    [Fact]
    public void A_remark_on_its_first_year_marks_a_bypass_in_all_its_years()
    {
        WriteWithdrawals(
            TinyDeck.WithdrawalLine(2023, TinyDeck.Baixo, Months.All(-30)) + "     Vazao_Remanescente - BAIXO",
            TinyDeck.WithdrawalLine(2024, TinyDeck.Baixo, Months.All(-28)),
            TinyDeck.WithdrawalLine(2024, TinyDeck.Baixo, Months.All(-2))
        );
        Imported imported = Import();
        Assert.Equal(Months.All(2), imported.Baixo.IrrigationM3s);
        Assert.Equal(Months.All(28), imported.Baixo.BypassM3s);
    }

    [Fact]
    public void Water_that_returns_at_the_next_plant_is_a_bypass_with_no_remark()
    {
        WriteWithdrawals(
            TinyDeck.WithdrawalLine(2024, TinyDeck.Alto, Months.All(-9)),
            TinyDeck.WithdrawalLine(2024, TinyDeck.Baixo, Months.All(9)),
            TinyDeck.WithdrawalLine(2024, TinyDeck.Baixo, Months.All(-2))
        );
        Imported imported = Import();
        Assert.Equal(Months.All(0), imported.Alto.IrrigationM3s);
        Assert.Equal(Months.All(2), imported.Baixo.IrrigationM3s);
    }

    [Fact]
    public void A_plant_takes_its_nearest_year_from_before_the_end_mark()
    {
        WriteWithdrawals(
            TinyDeck.WithdrawalLine(2020, TinyDeck.Baixo, Months.All(-1)),
            TinyDeck.WithdrawalLine(2026, TinyDeck.Baixo, Months.All(-6)),
            "9999",
            TinyDeck.WithdrawalLine(2024, TinyDeck.Baixo, Months.All(-9))
        );
        Assert.Equal(Months.All(6), Import().Baixo.IrrigationM3s);
    }
}
