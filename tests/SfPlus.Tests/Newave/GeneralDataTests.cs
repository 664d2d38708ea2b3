namespace SfPlus.Tests.Newave;

/// <summary>The three fields that the import reads from dger.dat, and what stands in for them without it.</summary>
public sealed class GeneralDataTests : DeckSandbox
{
    [Theory]
    [InlineData(1)]
    [InlineData(10)]
    public void The_studys_first_month_is_the_start_month(int month)
    {
        WriteDates(month, startYear: 2024);
        Imported imported = Import();
        Assert.Equal(month, imported.Basin.System.StartMonth);
        Assert.Equal(MonthWeight.Days, imported.Basin.System.MonthWeight);
        Assert.DoesNotContain(imported.Notes, note => note.Contains("set start_month"));
    }

    [Theory]
    [InlineData(6, 60)]
    [InlineData(7, 45)]
    [InlineData(8, 60)]
    public void The_initial_storage_obeys_the_cap_of_the_month_before_the_first(int startMonth, double initialPct)
    {
        // Only June has a cap below the deck's initial 60%.
        ModifyAlto(" VMAXT     6 2024  45.000 '%'", " VMAXT     7 2024 100.000 '%'");
        WriteDates(startMonth, startYear: 2023);
        Assert.Equal(initialPct, Import().Alto.InitialStoragePct);
    }

    [Theory]
    [InlineData(1, 2023, 2023, 23, 3)]
    [InlineData(2, 2023, 2024, 24, 4)]
    [InlineData(1, 2024, 2024, 24, 4)]
    [InlineData(12, 2024, 2025, 25, 5)]
    public void Limits_and_withdrawals_are_those_of_the_first_whole_year(
        int startMonth,
        int startYear,
        int wholeYear,
        double minOutflowM3s,
        double irrigationM3s
    )
    {
        ModifyAlto(" VAZMINT   1 2023  23.00", " VAZMINT   1 2024  24.00", " VAZMINT   1 2025  25.00");
        WriteWithdrawals(
            TinyDeck.WithdrawalLine(2023, TinyDeck.Baixo, Months.All(-3)),
            TinyDeck.WithdrawalLine(2024, TinyDeck.Baixo, Months.All(-4)),
            TinyDeck.WithdrawalLine(2025, TinyDeck.Baixo, Months.All(-5))
        );
        WriteDates(startMonth, startYear);

        Imported imported = Import();
        Assert.Equal(Months.All(minOutflowM3s), imported.Alto.LadderM3s[0]);
        Assert.Equal(Months.All(irrigationM3s), imported.Baixo.IrrigationM3s);
        Assert.Contains(imported.Notes, note => note.Contains($"are those of {wholeYear},"));
    }

    /// <summary>The file has 15 years of flows, and confhd.dat keeps those from 1931 to 1945.</summary>
    [Theory]
    [InlineData(1931, "1931-01", "1945-12", 100)]
    [InlineData(1929, "1931-01", "1943-12", 178)] // 1931 begins with month 24, and 37 × 24 mod 90 is 78
    [InlineData(1933, "1933-01", "1945-12", 100)]
    public void The_records_first_year_dates_the_binary_flows(int year, string first, string last, double firstM3s)
    {
        WriteDates(startMonth: 1, startYear: 2024, firstRecordYear: year);
        InflowRecord record = Import().Basin.Record;
        Assert.Equal((first.Month(), last.Month()), (record.First, record.Last));
        Assert.Equal([firstM3s, firstM3s + 50], record.Window(record.First, months: 1).ToArray());
    }

    [Fact]
    public void Without_the_file_the_study_starts_in_January_and_the_record_in_1931()
    {
        File.Delete(At("deck/dger.dat"));
        Imported imported = Import();
        Assert.Equal(1, imported.Basin.System.StartMonth);
        Assert.Equal((new YearMonth(1931, 1), 100), (imported.Basin.Record.First, imported.Basin.Record.Flows[0]));
        Assert.Contains("The deck has no modif.dat, dsvagua.dat, dger.dat.", imported.Notes);
        Assert.Contains(imported.Notes, note => note.Contains("set start_month"));
        Assert.DoesNotContain(imported.Notes, note => note.Contains("are those of"));
    }

    [Theory]
    [InlineData(2030, 24)] // modif.dat names 2023
    [InlineData(2022, 23)]
    public void Without_the_file_limits_are_of_the_year_after_the_earliest_named(int withdrawalYear, double flowM3s)
    {
        File.Delete(At("deck/dger.dat"));
        ModifyAlto(" VAZMINT   1  PRE   5.00", " VAZMINT   1 2023  23.00", " VAZMINT   1 2024  24.00");
        WriteWithdrawals(TinyDeck.WithdrawalLine(withdrawalYear, TinyDeck.Baixo, Months.All(-4)));
        Assert.Equal(Months.All(flowM3s), Import().Alto.LadderM3s[0]);
    }

    [Theory]
    [InlineData(13, 2024, 1931, "line 4: MES INICIO DO ESTUDO is 13, not a whole number from 1 to 12")]
    [InlineData(1, 24, 1931, "line 5: ANO INICIO DO ESTUDO is 24, not a whole number from 1000 to 2999")]
    [InlineData(1, 2024, 31, "line 7: ANO INICIAL HIST is 31, not a whole number from 1000 to 2999")]
    public void An_impossible_date_is_refused_with_its_line(int month, int year, int firstRecordYear, string fault)
    {
        WriteDates(month, year, firstRecordYear);
        TryImport().IsRefused($"dger.dat, {fault}");
    }
}
