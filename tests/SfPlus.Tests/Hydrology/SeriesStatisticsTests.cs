namespace SfPlus.Tests.Hydrology;

/// <summary>
/// DuckDB measures 10,000 of São Francisco's series, and the record. A generator is built to copy the record's
/// statistics, so those are exact targets. Two samples err: the series, which hold 60,000 years, and the simulation
/// that calibrated the statistic, if one did. Where a generator misses its target by more than they explain, the check
/// names that bias, and docs/hydrology.md describes it.
/// </summary>
public sealed class SeriesStatisticsTests : Sandbox
{
    private const int Series = 10_000;
    private const int Years = 6 * Series;

    // The sizes of the simulations that calibrate the models.
    private const int PeriodicCalibrationYears = 4000;
    private const int AnnualCalibrationYears = 24_000;
    private const int PatternCalibrationYears = 16_000;

    // The record's annual correlations, from the thesis's Tables 7.2 and 7.3.
    private const double RecordCrossCorrelation = 0.796;
    private const double RecordLagOneAtTresMarias = 0.4867;
    private const double RecordLagOneAtSobradinho = 0.5426;

    private static readonly string[] MainLocalFlows = ["tma", "sob - tma"];
    private static readonly string[] NaturalFlowsBelowTresMarias = ["sob", "itp", "pam", "xin"];

    private static string Record => $"'{Repository.RecordPath}'";

    private string Generated => $"'{At("s.parquet")}'";

    private string GeneratedYears =>
        $"(SELECT series, (step - 1) // 12 AS year, avg(tma) AS tma, avg(sob) AS sob FROM {Generated} GROUP BY ALL)";

    [Theory]
    [InlineData("par", 0.25, 0.30)]
    [InlineData("par-a", 0.37, 0.45)]
    public void Periodic_series_keep_the_moments_and_part_of_the_persistence(
        string generator,
        double leastLagOneAtTresMarias,
        double leastLagOneAtSobradinho
    )
    {
        Generate(generator);
        foreach (string flow in MainLocalFlows)
        {
            // The moments are fitted, and not calibrated. Some months' deviations come out up to 4% low.
            AssertMonthlyMoments(flow, calibrationYears: double.PositiveInfinity, deviationBias: 0.04);
        }

        AssertCrossCorrelation(PeriodicCalibrationYears);
        AssertYearsJoin();
        AssertNoNegativeFlow();

        // These models do not aim at the annual lag-1 correlation, and fall short of it.
        LagOneCorrelation("tma").AssertSurelyBetween(leastLagOneAtTresMarias, RecordLagOneAtTresMarias);
        LagOneCorrelation("sob").AssertSurelyBetween(leastLagOneAtSobradinho, RecordLagOneAtSobradinho);
    }

    [Fact]
    public void Disaggregated_series_keep_the_moments_and_the_persistence()
    {
        Generate("disaggregation");
        foreach (string flow in MainLocalFlows)
        {
            AssertMonthlyMoments(flow, PatternCalibrationYears, deviationBias: 0);
        }

        foreach (string flow in NaturalFlowsBelowTresMarias)
        {
            // The deviation of a sum of sites depends on their correlation in that month, which nothing calibrates.
            AssertMonthlyMoments(flow, PatternCalibrationYears, deviationBias: 0.08);
        }

        AssertCrossCorrelation(AnnualCalibrationYears);
        AssertYearsJoin();
        AssertNoNegativeFlow();
        LagOneCorrelation("tma").AssertNear(RecordLagOneAtTresMarias, "The lag-1 correlation at Três Marias");
        LagOneCorrelation("sob").AssertNear(RecordLagOneAtSobradinho, "The lag-1 correlation at Sobradinho");
    }

    private void Generate(string generator) =>
        Run($"generate --series {Series} --generator {generator} --out @s.parquet").Succeeds();

    private void AssertMonthlyMoments(string flow, double calibrationYears, double deviationBias)
    {
        AssertEachMonth($"avg({flow})", calibrationYears, relativeBias: 0, mostRelativeError: 0.02);
        AssertEachMonth($"stddev({flow})", calibrationYears, deviationBias, mostRelativeError: 0.1);
    }

    private void AssertEachMonth(string moment, double calibrationYears, double relativeBias, double mostRelativeError)
    {
        // Step 1 is May, so both are in order from January.
        Measured[] generated = Measured.ByGroup(moment, Generated, group: "(step + 3) % 12");
        List<object[]> recorded = Query(
            $"SELECT {moment} FROM {Record} GROUP BY right(date, 2) ORDER BY right(date, 2)"
        );
        for (int month = 0; month < 12; month++)
        {
            double expected = (double)recorded[month][0];
            Measured found = generated[month].WithSecondSample(Years, calibrationYears);
            found.AssertNear(expected, $"{moment} in month {month + 1}", knownBias: relativeBias * expected);

            // A fault that fattens the tails also widens the standard error. It must not hide behind that.
            Assert.Equal(expected, found.Value, mostRelativeError * expected);
        }
    }

    private void AssertCrossCorrelation(double calibrationYears) =>
        Measured
            .Of("corr(tma, sob)", GeneratedYears)
            .WithSecondSample(Years, calibrationYears)
            .AssertNear(RecordCrossCorrelation, "The annual correlation of the two plants");

    /// <summary>April to May is the seam between two years. Every generator's is about 0.04 too weak.</summary>
    private void AssertYearsJoin()
    {
        double recorded = Scalar(
            $"""
            SELECT corr(april.sob, may.sob) FROM {Record} april
            JOIN {Record} may ON may.date = replace(april.date, '-04', '-05') WHERE april.date LIKE '%-04'
            """
        );
        string seams = $"""
            (SELECT april.series, april.sob AS earlier, may.sob AS later FROM {Generated} april
            JOIN {Generated} may ON may.series = april.series AND may.step = april.step + 1 WHERE april.step % 12 = 0)
            """;
        Measured
            .Of("corr(earlier, later)", seams)
            .AssertNear(recorded, "April's correlation with May", knownBias: 0.04);
    }

    private void AssertNoNegativeFlow() =>
        Assert.True(Scalar($"SELECT min(least(tma, sob, itp, pam, xin)) FROM {Generated}") >= 0);

    private Measured LagOneCorrelation(string plant)
    {
        // A series' first year has no year before it, and corr leaves such a row out.
        string pairs = $"""
            (SELECT series, {plant} AS later, lag({plant}) OVER (PARTITION BY series ORDER BY year) AS earlier
            FROM {GeneratedYears})
            """;
        return Measured.Of("corr(earlier, later)", pairs);
    }
}
