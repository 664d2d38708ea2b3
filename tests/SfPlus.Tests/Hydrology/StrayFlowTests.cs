using SfPlus.Hydrology;

namespace SfPlus.Tests.Hydrology;

/// <summary>One wrong month must not move a generator's lower tail, while a river's own low flows must.</summary>
public sealed class StrayFlowTests : Sandbox
{
    /// <summary>March 1957.</summary>
    private const int Step = 86;

    /// <summary>Each makes a month's natural flows at a and b from the true ones.</summary>
    private static readonly Dictionary<string, Func<double, double, double[]>> Errors = new()
    {
        ["a local flow just below zero"] = (a, _) => [a, a - 0.1],
        ["a local flow of zero"] = (a, _) => [a, a],
        ["a tiny local flow"] = (a, _) => [a, a + 0.3],
        ["a large negative local flow"] = (a, _) => [a, -900],
        ["a negative flow at the headwater"] = (_, b) => [-900, b],
    };

    public static MatrixTheoryData<GeneratorKind, string> Cases => new(Enum.GetValues<GeneratorKind>(), Errors.Keys);

    [Theory]
    [MemberData(nameof(Cases))]
    public void One_wrong_month_leaves_the_risk_as_it_was(GeneratorKind kind, string error)
    {
        double[][] record = KnownRiver.Lognormal.Record(seed: 1);
        double[] sound = LowFlowTests.Risks(Fit(record, kind), 20, 35, 50);

        record[Step] = Errors[error](record[Step][0], record[Step][1]);
        InflowModel model = Fit(record, kind);
        Assert.Contains("1957-03", Assert.Single(model.Notices));
        Assert.All(LowFlowTests.Risks(model, 20, 35, 50), (risk, level) =>
            Assert.Equal(sound[level], risk, 0.003 + 0.05 * sound[level])
        );

        // No other month is touched.
        double[][] fitted = [.. model.Flows.Record.Flows.Chunk(2)];
        Assert.Equal(
            [Step],
            Enumerable.Range(0, record.Length).Where(step => !record[step].SequenceEqual(fitted[step]))
        );
    }

    [Fact]
    public void Local_flows_just_below_zero_count_as_those_at_zero_however_many_they_are()
    {
        double Risk(double localM3s)
        {
            double[][] record = KnownRiver.Lognormal.Record(seed: 1);
            for (int step = 0; step < record.Length; step += 71)
            {
                record[step][1] = record[step][0] + localM3s;
            }

            return LowFlowTests.Risks(Fit(record, GeneratorKind.Par), 20)[0];
        }

        Assert.Equal(Risk(0), Risk(-0.1), 0.02);
    }

    [Theory]
    [InlineData(GeneratorKind.Disaggregation)]
    [InlineData(GeneratorKind.ParA)]
    public void A_flow_just_below_zero_among_dry_months_is_one_more_of_them(GeneratorKind kind)
    {
        double[] Fitted(double oddMonthM3s)
        {
            double[][] record = KnownRiver.Lognormal.Record(seed: 1);
            for (int step = Step; step < record.Length; step += 85)
            {
                record[step] = step == Step ? [oddMonthM3s, oddMonthM3s] : [0, 0];
            }

            return LowFlowTests.Risks(Fit(record, kind), 0, 1, 20);
        }

        Assert.Equal(Fitted(0), Fitted(-0.1), (one, other) => Math.Abs(one - other) < 0.01);
    }

    [Fact]
    public void The_page_says_that_a_flow_was_filled_in()
    {
        double[][] record = KnownRiver.Lognormal.Record(seed: 1);
        record[Step][1] = record[Step][0] - 0.1;
        KnownRiver.Write(Folder, record);
        Assert.Contains("1957-03", (string)Run("run @system.toml --series 20 --json --out @r").Json["warnings"][0]);
        Assert.Contains("1957-03", File.ReadAllText(At("r/report.html")));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Months_in_which_the_river_itself_ran_dry_are_a_drought_and_stay(int months)
    {
        double[][] record = KnownRiver.Lognormal.Record(seed: 1);
        Array.Fill(record, [0, 0], Step, months);
        InflowModel model = Fit(record, GeneratorKind.Disaggregation);
        Assert.Empty(model.Notices);

        // A drought that came once in 60 years comes in about a tenth of six-year series.
        Assert.Equal(0.1, LowFlowTests.Risks(model, 1)[0], 0.04);
    }

    [Fact]
    public void A_reach_that_often_loses_water_does_so_as_often_in_the_series()
    {
        double[][] record = KnownRiver.Noisy.Record(seed: 1);
        KnownRiver.Write(Folder, record);
        Assert.DoesNotContain("lone", Run("generate @system.toml --out @s.parquet").Succeeds().Error);
        double recorded = record.Average(month => month[1] < month[0] ? 1.0 : 0);
        Assert.Equal(recorded, Scalar($"SELECT avg((b < a)::INT) FROM '{At("s.parquet")}'"), 0.04);
    }

    private InflowModel Fit(double[][] record, GeneratorKind kind) =>
        InflowModel.Fit(Basin.Load(KnownRiver.Write(Folder, record)), kind);
}
