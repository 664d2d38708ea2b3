using System.Text.Json.Nodes;
using SfPlus.Hydrology;

namespace SfPlus.Tests.Hydrology;

/// <summary>How the generators behave on their options and on hard records, and what a study makes of them.</summary>
public sealed class GeneratorTests : Sandbox
{
    private static readonly string[] Generators = ["par", "par-a", "disaggregation"];

    public static TheoryData<string> Kinds => [.. Generators];

    public static MatrixTheoryData<string, string> HardRecords =>
        new(
            Generators,
            ["records/sao-francisco-1931-2021.csv", "records/colorado-local-acre-feet.csv", "basins/parana/system.toml"]
        );

    [Fact]
    public void Rung_shares_are_near_table_7_5()
    {
        // Both sides are samples: 10,000 series here, and 500 in the thesis. This is the usual test of two proportions,
        // with the pooled share. A limit of 2.5 standard errors is the 5% level, shared among the four rungs. The
        // thesis's small sample sets the width: rung 0 may be 68.7% to 78.5%, and the rare rung 3 may be 1.1% to 4.6%.
        const double Series = 10_000;
        const double ThesisSeries = 500;
        const double AllowedErrors = 2.5;
        double[] thesisShares = [0.738, 0.148, 0.092, 0.022];

        Run($"run --series {Series} --irrigation 1 --no-report --out @r").Succeeds();
        Assert.All(thesisShares, (published, rung) =>
        {
            double share = Scalar($"SELECT count(*) FROM {Table("r")} WHERE rung = {rung}") / Series;
            double pooled = (share * Series + published * ThesisSeries) / (Series + ThesisSeries);
            double standardError = Math.Sqrt(pooled * (1 - pooled) * (1 / Series + 1 / ThesisSeries));
            Assert.Equal(published, share, AllowedErrors * standardError);
        });
    }

    [Fact]
    public void Pinned_orders_give_table_7_1()
    {
        int[] orders = [4, 5, 4, 4, 4, 2, 6, 1, 5, 4, 3, 3];
        string pinned = $"id = \"tma\"\npar_orders = [{string.Join(", ", orders)}]";
        WriteSystem(text => text.Replace("id = \"tma\"", pinned));
        JsonArray parameters = Run("fit @system.toml --series 10 --json").Json["tables"]["parameters"].AsArray();
        Assert.Equal(orders, parameters.Take(12).Select(month => (int)month["order"]));

        // The thesis prints some coefficients to two places only.
        JsonNode february = parameters[1];
        Assert.All(new[] { 0.55, -0.08, -0.23, 0.267, -0.17 }, (published, lag) =>
            Assert.Equal(published, (double)february[$"phi{lag + 1}"], 0.006)
        );
        Assert.Equal(0.713, (double)february["residual_variance"], 0.001);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_series_depends_only_on_the_seed_and_its_number(string generator)
    {
        const int Months = 30;
        InflowModel model = Fit(Repository.SaoFrancisco, generator);
        double[] LastOf(long seed, long[] numbers)
        {
            SeriesGenerator source = model.CreateGenerator(seed, Months);
            double[] natural = new double[Months * Repository.SaoFrancisco.System.Plants.Count];
            foreach (long number in numbers)
            {
                source.Generate(number, natural);
            }

            return natural;
        }

        double[] alone = LastOf(seed: 1, [42]);
        Assert.Equal(alone, LastOf(seed: 1, [7, 1_000_000_000_000, 41, 42]));
        Assert.NotEqual(alone, LastOf(seed: 2, [42]));
        Assert.NotEqual(alone, LastOf(seed: 1, [43]));
    }

    [Theory]
    [InlineData("par", "csv")]
    [InlineData("par-a", "parquet")]
    [InlineData("disaggregation", "csv")]
    public void Generate_and_then_run_gives_the_bits_of_a_direct_run(string generator, string extension)
    {
        Run($"generate --series 30 --seed 9 --months 30 --generator {generator} --out @s.{extension}").Succeeds();
        Run($"run --series-file @s.{extension} --no-report --out @file").Succeeds();
        Run($"run --series 30 --seed 9 --months 30 --generator {generator} --no-report --out @direct").Succeeds();
        AssertSameBits("direct", "file");
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Conditioned_series_start_from_the_records_dry_end(string generator)
    {
        // The record is cut after 1955-06, when Três Marias had under half its usual flow.
        WriteSystem(text => text);
        IEnumerable<string> lines = File.ReadLines(Repository.RecordPath);
        File.WriteAllLines(
            At("inflows.csv"),
            lines.TakeWhile(line => !line.StartsWith("1955-07", StringComparison.Ordinal))
        );

        // The two samples have 4,000 series each, and their seeds make them independent.
        string command = $"generate @system.toml --generator {generator} --series 4000";
        JsonNode conditioned = Run($"{command} --seed 1 --condition --out @now.parquet --json").Json;
        Assert.Equal(7, (int)conditioned["start_month"]);
        Run($"{command} --seed 2 --start-month 7 --out @any.parquet").Succeeds();
        Measured Mean(string file, int step) => Measured.Of("avg(tma)", $"(FROM '{At(file)}' WHERE step = {step})");
        Measured ShareOfUsual(int step) => Mean("now.parquet", step).Over(Mean("any.parquet", step));

        // The first July is still dry. Five years on, the start is forgotten.
        ShareOfUsual(step: 1).AssertSurelyBetween(0.2, 0.75);
        ShareOfUsual(step: 61).AssertNear(1, "The sixth July's share of its usual flow");
        Run("generate @system.toml --condition --start-month 5 --out @no.csv").IsRefused("1955-06", "--start-month");
    }

    [Theory]
    [MemberData(nameof(HardRecords))]
    public void Hard_records_keep_their_means(string generator, string file)
    {
        string path = Repository.Shared(file);
        string system = Path.GetFileName(file) switch
        {
            "sao-francisco-1931-2021.csv" => Write("system.toml", HardSystems.SaoFrancisco(path)),
            "colorado-local-acre-feet.csv" => Write("system.toml", HardSystems.Colorado(path)),
            _ => path,
        };
        AssertKeepsMeans(Basin.Load(system), generator, relativeBias: 0);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Awkward_sites_that_outnumber_the_years_keep_their_means(string generator)
    {
        string system = HardSystems.WriteChain(this, HardSystems.AwkwardFlows());

        // On so short and erratic a record the periodic models miss some means by up to 0.9%, however many the series.
        double relativeBias = generator == "disaggregation" ? 0 : 0.009;
        AssertKeepsMeans(Basin.Load(system), generator, relativeBias);
        Run($"fit @system.toml --generator {generator} --series 50 --out @fit").Succeeds();
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_reach_that_loses_water_runs_dry_but_no_lower(string generator)
    {
        // The reach loses up to nearly all that enters it. Generated on its own, its loss is sometimes more than that.
        var random = new Random(1);
        double[] InMonth(int step)
        {
            double entering = 10 + 90 * random.NextDouble();
            return [entering, -0.99 * entering * random.NextDouble()];
        }

        HardSystems.WriteChain(this, [.. Enumerable.Range(0, 12 * 30).Select(InMonth)]);
        Run($"generate @system.toml --generator {generator} --series 200 --out @s.parquet").Succeeds();
        Assert.Equal(0, Scalar($"SELECT min(s1) FROM '{At("s.parquet")}'"));
    }

    [Fact]
    public void An_unstable_fit_is_reduced_with_a_notice()
    {
        HardSystems.WriteChain(this, GrowingFlows(months: 360));
        Assert.Contains(
            "unstable",
            Run("generate @system.toml --generator par --series 100 --out @s.csv").Succeeds().Error
        );

        // The record reaches 3,560 m³/s. These limits ask only that the series neither die away nor explode.
        Assert.InRange(Scalar($"SELECT max(s0) FROM '{At("s.csv")}'"), 1000, 1e5);
    }

    [Fact]
    public void A_short_record_is_refused()
    {
        HardSystems.WriteChain(this, GrowingFlows(months: 99));
        Run("run @system.toml --out @r").IsRefused("flows.csv", "8 whole years", "--historical");
        Assert.False(Path.Exists(At("r")));
    }

    [Fact]
    public void Scenarios_are_the_quartiles_of_the_moving_average()
    {
        List<object[]> windows = Query(
            $"""
            SELECT date FROM (
                SELECT date, avg(xin) OVER six_years AS mean, count(*) OVER six_years AS months
                FROM '{Repository.RecordPath}'
                WINDOW six_years AS (ORDER BY date ROWS BETWEEN CURRENT ROW AND 71 FOLLOWING)
            )
            WHERE months = 72 AND date LIKE '%-05' ORDER BY mean
            """
        );
        string[] driestFirst = [.. windows.Select(row => (string)row[0])];

        // There are 65 windows.
        JsonNode picks = Run("scenarios --json").Json;
        Assert.Equal(
            [driestFirst[0], driestFirst[16], driestFirst[32], driestFirst[48]],
            new[] { "critical", "dry", "median", "wet" }.Select(name => (string)picks[name])
        );
        Assert.Equal(driestFirst[16], (string)Run("solve --from dry --json").Json["from"]);
    }

    private static InflowModel Fit(Basin basin, string generator) =>
        InflowModel.Fit(basin, (GeneratorKind)Array.IndexOf(Generators, generator));

    /// <summary>One site whose flow grows by 1% a month.</summary>
    private static double[][] GrowingFlows(int months) =>
        [.. Enumerable.Range(0, months).Select(step => new[] { 100 * Math.Pow(1.01, step) + step * 7 % 5 })];

    /// <summary>
    /// The record's means are exact targets, so only the 6,000 series err. Their six-year means are independent, and
    /// four standard errors come to under 5% of a plant's annual standard deviation.
    /// </summary>
    private static void AssertKeepsMeans(Basin basin, string generator, double relativeBias)
    {
        const int Series = 6000;

        // A constant flow has no sampling error, only rounding.
        const double RoundingM3s = 1e-6;
        int plants = basin.System.Plants.Count;
        InflowModel model = Fit(basin, generator);
        double[][] seriesMeans = MeansBySeries(model, plants, Series);

        // This is the record with its few stray flows filled in, as StrayFlowTests checks.
        double[][] record = [.. model.Flows.Record.Flows.Chunk(plants)];

        void AssertEachPlant(string kind)
        {
            Assert.All(basin.System.Plants, (plant, column) =>
            {
                Measured found = Measured.MeanOf([.. seriesMeans.Select(series => series[column])]);
                double expected = MeanOfMonthlyMeans(record, column);
                double knownBias = relativeBias * Math.Abs(expected) + RoundingM3s;
                found.AssertNear(expected, $"The {kind} flow of {plant.Id}", knownBias);
            });
        }

        AssertEachPlant("natural");
        foreach (double[] flows in seriesMeans.Concat(record))
        {
            basin.System.ToLocal(flows);
        }

        AssertEachPlant("local");
    }

    /// <summary>This weighs the calendar months alike, even in a record that ends within a year.</summary>
    private static double MeanOfMonthlyMeans(double[][] record, int column) =>
        record.Index().GroupBy(row => row.Index % 12, row => row.Item[column]).Average(month => month.Average());

    /// <summary>The mean natural flow, by series and plant.</summary>
    private static double[][] MeansBySeries(InflowModel model, int plants, int count)
    {
        const int Months = 72;
        SeriesGenerator source = model.CreateGenerator(seed: 1, Months);
        double[] natural = new double[Months * plants];
        double[][] means = new double[count][];
        for (int series = 0; series < count; series++)
        {
            source.Generate(series, natural);
            means[series] = new double[plants];
            for (int cell = 0; cell < natural.Length; cell++)
            {
                means[series][cell % plants] += natural[cell] / Months;
            }
        }

        return means;
    }
}
