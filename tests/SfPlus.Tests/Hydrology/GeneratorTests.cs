using MathNet.Numerics.Statistics;
using SfPlus.Hydrology;

namespace SfPlus.Tests.Hydrology;

/// <summary>The generated files are measured by DuckDB, and set beside the record and the thesis.</summary>
public sealed class GeneratorTests : Sandbox
{
    private static readonly string[] Generators = ["par", "par-a", "disaggregation"];

    public static TheoryData<string> Kinds => [.. Generators];

    public static MatrixTheoryData<string, string> HardRecords =>
        new(
            Generators,
            ["records/sao-francisco-1931-2021.csv", "records/colorado-local-acre-feet.csv", "basins/parana/system.toml"]
        );

    [Theory]
    [InlineData("par", "tma, sob - tma", 0.25, 0.30)]
    [InlineData("par-a", "tma, sob - tma", 0.37, 0.45)]
    [InlineData("disaggregation", "tma, sob, itp, pam, xin", 0.4867 - 0.05, 0.5426 - 0.05)]
    public void Ten_thousand_series_keep_the_records_statistics(
        string generator,
        string flows,
        double leastLagAbove,
        double leastLagBelow
    )
    {
        Run($"generate --series 10000 --generator {generator} --out @s.parquet").Succeeds();
        string series = $"'{At("s.parquet")}'";
        foreach (string flow in flows.Split(", "))
        {
            Assert.All(
                Query(
                    $"""
                    SELECT s.mean / r.mean, s.sd / r.sd
                    FROM (SELECT (step + 3) % 12 + 1 AS m, avg({flow}) AS mean, stddev({flow}) AS sd FROM {series} GROUP BY 1) s
                    JOIN (SELECT right(date, 2)::INT AS m, avg({flow}) AS mean, stddev({flow}) AS sd FROM '{Repository.RecordPath}' GROUP BY 1) r USING (m)
                    """
                ),
                month =>
                    Assert.True(
                        Math.Abs((double)month[0] - 1) < 0.02 && Math.Abs((double)month[1] - 1) < 0.1,
                        $"{flow}: {month[0]}, {month[1]}"
                    )
            );
        }

        object[] annual = Query(
            $"""
            WITH years AS (SELECT series, (step - 1) // 12 AS y, avg(tma) AS tma, avg(sob) AS sob FROM {series} GROUP BY ALL)
            SELECT corr(a.tma, a.sob), corr(a.tma, b.tma), corr(a.sob, b.sob) FROM years a LEFT JOIN years b ON a.series = b.series AND b.y = a.y + 1
            """
        )[0];
        Assert.Equal(0.796, (double)annual[0], 0.05);
        Assert.InRange((double)annual[1], leastLagAbove, 0.4867 + 0.05);
        Assert.InRange((double)annual[2], leastLagBelow, 0.5426 + 0.05);
        Assert.True(Scalar($"SELECT min(least(tma, sob, itp, pam, xin)) FROM {series}") >= 0);

        // April to May is the seam between two years.
        double seam = Scalar(
            $"SELECT corr(a.sob, b.sob) FROM {series} a JOIN {series} b ON a.series = b.series AND b.step = a.step + 1 WHERE a.step % 12 = 0"
        );
        Assert.Equal(
            Scalar(
                $"SELECT corr(a.sob, b.sob) FROM '{Repository.RecordPath}' a JOIN '{Repository.RecordPath}' b ON b.date = replace(a.date, '-04', '-05') WHERE a.date LIKE '%-04'"
            ),
            seam,
            0.1
        );
    }

    [Fact]
    public void Rung_shares_are_near_table_7_5()
    {
        Run("run --series 10000 --irrigation 1 --no-report --out @r").Succeeds();
        Assert.All(new[] { 73.8, 14.8, 9.2, 2.2 }, (published, rung) =>
            Assert.Equal(published, Scalar($"SELECT count(*) / 100 FROM {Table("r")} WHERE rung = {rung}"), 8.0)
        );
    }

    [Fact]
    public void Pinned_orders_give_table_7_1()
    {
        WriteSystem(text =>
            text.Replace("id = \"tma\"", "id = \"tma\"\npar_orders = [4, 5, 4, 4, 4, 2, 6, 1, 5, 4, 3, 3]")
        );
        var february = Run("fit @system.toml --series 10 --json").Json["tables"]["parameters"][1];
        Assert.All(new[] { 0.55, -0.08, -0.23, 0.267, -0.17 }, (published, lag) =>
            Assert.Equal(published, (double)february[$"phi{lag + 1}"], 0.006)
        );
        Assert.Equal(0.713, (double)february["residual_variance"], 0.001);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_series_depends_only_on_the_seed_and_its_number(string kind)
    {
        var model = InflowModel.Fit(Repository.SaoFrancisco, (GeneratorKind)Array.IndexOf(Generators, kind));
        double[] Make(long seed, params long[] numbers)
        {
            (SeriesGenerator generator, double[] natural) = (model.CreateGenerator(seed, 30), new double[150]);
            Array.ForEach(numbers, number => generator.Generate(number, natural));
            return natural;
        }

        Assert.Equal(Make(1, 42), Make(1, 7, 1_000_000_000_000, 41, 42));
        Assert.NotEqual(Make(1, 42), Make(2, 42));
        Assert.NotEqual(Make(1, 42), Make(1, 43));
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
        // The record ends in 1955-06, when Três Marias had under half its usual flow. July averages 272 m³/s up to then.
        WriteSystem(text => text);
        File.WriteAllLines(
            At("inflows.csv"),
            File.ReadLines(Repository.RecordPath)
                .TakeWhile(line => !line.StartsWith("1955-07", StringComparison.Ordinal))
        );
        Assert.Equal(
            7,
            (int)
                Run($"generate @system.toml --generator {generator} --condition --out @now.csv --json").Json[
                    "start_month"
                ]
        );
        Run($"generate @system.toml --generator {generator} --start-month 7 --out @any.csv").Succeeds();
        double Mean(string file, int step) => Scalar($"SELECT avg(tma) FROM '{At(file)}' WHERE step = {step}");
        Assert.InRange(Mean("now.csv", 1) / Mean("any.csv", 1), 0.2, 0.75);
        Assert.InRange(Mean("now.csv", 61) / Mean("any.csv", 61), 0.9, 1.1);
        Run("generate @system.toml --condition --start-month 5 --out @no.csv").IsRefused("1955-06", "--start-month");
    }

    [Theory]
    [MemberData(nameof(HardRecords))]
    public void Hard_records_keep_their_means(string generator, string file)
    {
        string path = Repository.Shared(file);
        if (file.StartsWith("records", StringComparison.Ordinal))
        {
            string[] sites = File.ReadLines(path).First().Split(',')[2..];
            int Below(int site) =>
                site == sites.Length - 1 ? -1
                : site == 1 && sites.Length == 7 ? 3
                : site + 1;
            string top =
                $"inflows = '{path}'\n"
                + (
                    sites.Length == 7
                        ? "start_month = 5"
                        : "start_month = 10\ninflows_kind = 'local'\ninflows_unit = 'acre-ft/month'"
                );
            path = Write(
                "system.toml",
                top
                    + string.Concat(
                        sites.Select(
                            (id, site) =>
                                Systems.Plant(
                                    $"id = '{id}'",
                                    Below(site) < 0 ? "" : $"downstream = '{sites[Below(site)]}'"
                                )
                        )
                    )
            );
        }

        AssertKeepsMeans(Basin.Load(path), generator);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Awkward_sites_that_outnumber_the_years_keep_their_means(string generator)
    {
        var random = new Random(3);
        string[] ids = [.. Enumerable.Range(0, 20).Select(site => $"s{site}")];
        IEnumerable<string> rows = Enumerable
            .Range(0, 12 * 12)
            .Select(t =>
            {
                double flow = 100 * Math.Exp(Math.Sin(t / 1.9) + 0.5 * Math.Sin(t / 17.0) + random.NextDouble());
                double[] odd =
                [
                    flow,
                    0,
                    7,
                    flow,
                    flow + random.NextDouble() * 1e-3,
                    random.NextDouble() < 0.15 ? 50 * random.NextDouble() : 0,
                    20 * random.NextDouble() - 12,
                    t % 12,
                ];
                return $"{2000 + t / 12}-{t % 12 + 1},{string.Join(',', ids.Select((_, site) => site < odd.Length ? odd[site] : flow * random.NextDouble()))}";
            });
        Write("flows.csv", $"date,{string.Join(',', ids)}\n{string.Join('\n', rows)}");
        Write(
            "system.toml",
            "inflows = 'flows.csv'\ninflows_kind = 'local'"
                + string.Concat(
                    ids.Select(
                        (id, site) => Systems.Plant($"id = '{id}'", site < 19 ? $"downstream = 's{site + 1}'" : "")
                    )
                )
        );
        AssertKeepsMeans(Basin.Load(At("system.toml")), generator);
        Run($"fit @system.toml --generator {generator} --series 50 --out @fit").Succeeds();
    }

    [Fact]
    public void An_unstable_fit_is_reduced_with_a_notice_and_a_short_record_is_refused()
    {
        string[] rows =
        [
            "date,a",
            .. Enumerable
                .Range(0, 360)
                .Select(t => $"{1900 + t / 12}-{t % 12 + 1},{100 * Math.Pow(1.01, t) + t * 7 % 5}"),
        ];
        File.WriteAllLines(At("flows.csv"), rows);
        Write("system.toml", "inflows = 'flows.csv'" + Systems.Plant());
        Assert.Contains("unstable", Run("generate @system.toml --series 100 --out @s.csv").Succeeds().Error);
        Assert.InRange(Scalar($"SELECT max(a) FROM '{At("s.csv")}'"), 1000, 1e5);

        File.WriteAllLines(At("flows.csv"), rows[..100]);
        Run("run @system.toml --out @r").IsRefused("flows.csv", "8 whole years", "--historical");
        Assert.False(Path.Exists(At("r")));
    }

    [Fact]
    public void Scenarios_are_the_quartiles_of_the_moving_average()
    {
        var picks = Run("scenarios --json").Json;
        string[] ranked =
        [
            .. Query(
                    $"""
                    SELECT date FROM (SELECT date, avg(xin) OVER six AS mean, count(*) OVER six AS n FROM '{Repository.RecordPath}' WINDOW six AS (ORDER BY date ROWS BETWEEN CURRENT ROW AND 71 FOLLOWING))
                    WHERE n = 72 AND date LIKE '%-05' ORDER BY mean
                    """
                )
                .Select(row => (string)row[0]),
        ];
        Assert.Equal(
            [ranked[0], ranked[16], ranked[32], ranked[48]],
            new[] { "critical", "dry", "median", "wet" }.Select(name => (string)picks[name])
        );
        Assert.Equal(ranked[16], (string)Run("solve --from dry --json").Json["from"]);
    }

    /// <summary>Natural and local flows alike: within 5% of the annual standard deviation, or 3% of the mean.</summary>
    private static void AssertKeepsMeans(Basin basin, string generator)
    {
        const int Series = 4000;
        int plants = basin.System.Plants.Count;
        SeriesGenerator source = InflowModel
            .Fit(basin, (GeneratorKind)Array.IndexOf(Generators, generator))
            .CreateGenerator(1, 72);
        (double[] natural, double[] means) = (new double[72 * plants], new double[plants]);
        for (int series = 0; series < Series; series++)
        {
            source.Generate(series, natural);
            for (int cell = 0; cell < natural.Length; cell++)
            {
                means[cell % plants] += natural[cell] / (72 * Series);
            }
        }

        double[][] record = [.. basin.Record.Flows.Chunk(plants)];
        foreach (string kind in new[] { "natural", "local" })
        {
            Assert.All(means, (mean, u) =>
            {
                (double seen, double deviation) = (
                    record.Average(month => month[u]),
                    record.Chunk(12).Select(year => year.Average(month => month[u])).StandardDeviation()
                );
                Assert.True(
                    Math.Abs(mean - seen) <= Math.Max(0.05 * deviation, 0.03 * Math.Abs(seen)) + 1e-6,
                    $"{kind} flow of {basin.System.Plants[u].Id}: {mean} against {seen} ± {deviation}"
                );
            });
            Array.ForEach([means, .. record], month => basin.System.ToLocal(month));
        }
    }
}
