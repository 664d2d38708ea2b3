using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SfPlus.Analysis;
using SfPlus.Hydrology;
using SfPlus.Node;
using SfPlus.Studies;

namespace SfPlus.Tests.Hydrology;

/// <summary>Series from models of resampled records, and the intervals that they give.</summary>
public sealed class RefitTests : Sandbox
{
    [Fact]
    public void Refits_take_turns_and_give_the_same_bits_however_the_run_is_made()
    {
        const string Options = "--refits 3 --months 24 --generator disaggregation";
        const string Command = $"run {Options} --irrigation 1 --no-report";
        Run($"{Command} --series 31 --threads 1 --out @whole").Succeeds();
        Run($"{Command} --series 8 --threads 2 --shard-size 1 --out @pieces").Succeeds();
        Run("run --resume --series 31 --shard-size 5 --no-report --out @pieces").Succeeds();
        AssertSameBits("whole", "pieces");
        Assert.Equal(31, Scalar($"SELECT count(*) FROM {Table("whole")} WHERE refit = series % 3"));
        Run("run --resume --refits 4 --out @pieces").IsRefused("--refits was 3, and is now 4");

        Run($"generate {Options} --series 31 --out @s.csv").Succeeds();
        Run("run --series-file @s.csv --irrigation 1 --no-report --out @file").Succeeds();
        string pairs = $"{Table("whole")} a JOIN {Table("file")} b USING (case_id, energy_mw)";
        Assert.Equal(31, Scalar($"SELECT count(*) FROM {pairs} WHERE b.refit IS NULL"));
    }

    [Theory]
    [InlineData("--refits 1", "--refits is 1")]
    [InlineData("--refits 20 --series 19", "more --series")]
    [InlineData("--refits 20 --historical", "--historical")]
    [InlineData("--refits 20 --series-file @s.csv", "--series-file")]
    public void Refits_that_can_give_no_interval_are_refused(string options, string mention)
    {
        Run($"run {options} --out @r").IsRefused("--refits", mention);
        Assert.False(Path.Exists(At("r")));
    }

    [Theory]
    [InlineData("par")]
    [InlineData("par-a")]
    [InlineData("disaggregation")]
    public void Every_resampling_of_a_short_and_awkward_record_can_be_fitted(string generator)
    {
        // Ten years are the fewest allowed. The last site flows once, so most resampled records leave it dry.
        double[][] flows = [.. HardSystems.AwkwardFlows()[..120].Select(month => month[..9])];
        Array.ForEach(flows, month => month[^1] = 0);
        flows[40][^1] = 5;
        HardSystems.WriteChain(this, flows);
        Run($"generate @system.toml --generator {generator} --refits 12 --series 120 --condition --out @s.parquet")
            .Succeeds();
        Assert.Equal(120 * 72, Scalar($"SELECT count(*) FROM '{At("s.parquet")}' WHERE s8 BETWEEN 0 AND 1e5"));
    }

    [Fact]
    public void Conditioned_refits_continue_from_the_real_records_end()
    {
        // Under par, the first month is nearly proportional to the last recorded one, plus a constant.
        double FirstMonth(double lastM3s)
        {
            double[][] record = KnownRiver.Lognormal.Record(seed: 1);
            record[^1] = [lastM3s, 4 * lastM3s];
            KnownRiver.Write(Folder, record);
            Run($"generate @system.toml --generator par --refits 5 --months 1 --condition --out @{lastM3s}.csv")
                .Succeeds();
            return Scalar($"SELECT avg(a) FROM '{At($"{lastM3s}.csv")}'");
        }

        Assert.InRange(FirstMonth(lastM3s: 250) - FirstMonth(lastM3s: 20), 0.25 * 230, 0.8 * 230);
    }

    [Fact]
    public void Refits_keep_the_persistence_that_the_joins_of_their_blocks_would_cut()
    {
        // The record's annual lag-1 correlation at Três Marias is 0.487, by the thesis's Table 7.3. Across the joins
        // an eighth of it would be lost, on top of the 0.035 by which any estimate from 70 years falls short.
        InflowModel model = InflowModel.Fit(Repository.SaoFrancisco, GeneratorKind.Disaggregation);
        double Persistence(int refit) => model.Refit(seed: 1, refit).Fits[0][0].Coefficients[0];

        Assert.Equal(0.487, Enumerable.Range(0, 300).Average(Persistence), 0.05);
    }

    [Fact]
    public void The_interval_covers_the_true_risk_of_most_records()
    {
        // The flows at which known_process.py has the risks.
        double[] flowsM3s = [20, 35, 50];
        Study study = Study.Default with { Generator = GeneratorKind.Disaggregation, Refits = 10 };
        Estimate[] Intervals(int seed)
        {
            var models = new StudyModels(
                study,
                Basin.Load(KnownRiver.Write(Folder, KnownRiver.Lognormal.Record(seed)))
            );
            var source = new GeneratedSeries(models);
            double[] naturalM3s = new double[2 * KnownRiver.HorizonMonths];
            long[][] hits = [.. flowsM3s.Select(_ => new long[study.Refits])];
            for (int series = 0; series < study.Series; series++)
            {
                source.Read(series, naturalM3s);
                double leastM3s = naturalM3s.Chunk(2).Min(month => month[1]);
                Assert.All(flowsM3s, (flow, level) => hits[level][series % study.Refits] += leastM3s < flow ? 1 : 0);
            }

            long[] counts = [.. Enumerable.Repeat(study.Series / study.Refits, study.Refits)];
            return [.. hits.Select(byRefit => RefitInterval.Share(byRefit, counts))];
        }

        Estimate[][] byRecord = [.. Enumerable.Range(1, 20).Select(Intervals)];
        Assert.All(KnownRiver.Risks, (truth, level) =>
            Assert.InRange(byRecord.Count(found => found[level].Low <= truth && truth <= found[level].High), 16, 20)
        );

        // Estimates of 42% from new records have a standard deviation of 11 points, so ±22 is the least honest width.
        // Ten refits measure that deviation only to a quarter, which must not cost more than two thirds as much again.
        Assert.InRange(byRecord.Select(found => found[^1].HalfWidth).Median(), 0.22, 0.22 * 5 / 3);
    }

    [Theory]
    [InlineData(20, 50)]
    [InlineData(5, 200)]
    [InlineData(100, 3)]
    public void A_shares_interval_holds_the_share_of_a_further_refit(int refits, int seriesEach)
    {
        const int Trials = 1000;
        var random = new Random(1);
        double TrueShare() => Beta.Sample(random, a: 3, b: 17);
        bool Covers(int trial)
        {
            long[] hits =
            [
                .. Enumerable.Range(0, refits).Select(_ => (long)Binomial.Sample(random, TrueShare(), seriesEach)),
            ];
            Estimate found = RefitInterval.Share(hits, [.. Enumerable.Repeat<long>(seriesEach, refits)]);
            double further = TrueShare();
            return found.Low <= further && further <= found.High;
        }

        Assert.InRange(Enumerable.Range(0, Trials).Count(Covers), 0.95 * Trials, Trials - 1);
    }

    [Theory]
    [InlineData(2, 2)]
    [InlineData(20, 50)]
    [InlineData(1000, 2_000_000)]
    public void A_share_of_none_or_all_has_an_interval_no_narrower_than_the_series_own(int refits, long seriesEach)
    {
        long[] counts = [.. Enumerable.Repeat(seriesEach, refits)];
        Estimate none = RefitInterval.Share(new long[refits], counts);
        Estimate all = RefitInterval.Share(counts, counts);
        Assert.Equal(0, none.Low);
        Assert.InRange(none.High, Estimate.Share(0, counts.Sum()).High, 1);
        Assert.Equal(1, all.High);
        Assert.Equal(1 - none.High, all.Low, 1e-9);

        long[] one = [1, .. new long[refits - 1]];
        Estimate rare = RefitInterval.Share(one, counts);
        Assert.InRange(rare.Value, rare.Low, rare.High);

        Estimate half = RefitInterval.Share([.. counts.Select(count => count / 2)], counts);
        Assert.InRange(half.Low, 0, Estimate.Share(counts.Sum() / 2, counts.Sum()).Low);
        Assert.Equal(1 - half.Low, half.High, 1e-9);
    }

    [Fact]
    public void Too_few_refits_or_series_give_no_limits()
    {
        Assert.Equal(new Estimate(0.3, double.NaN, double.NaN), RefitInterval.Share([3, 0], [10, 0]));
        Assert.Equal(new Estimate(0.5, double.NaN, double.NaN), RefitInterval.Share([1, 0], [1, 1]));
        Assert.Equal(new Estimate(7, double.NaN, double.NaN), RefitInterval.Statistic(7, [7, double.NaN]));
    }

    [Fact]
    public void A_statistics_interval_is_students_for_one_more_refit()
    {
        // The variance is 2.5, and Student's t for four degrees of freedom is 2.7764.
        Estimate found = RefitInterval.Statistic(3, [1, 2, 3, 4, 5]);
        Assert.Equal(2.7764 * Math.Sqrt(2.5 * (1.25 + 0.2)), found.High - 3, 1e-3);
        Assert.Equal(found.High - 3, 3 - found.Low, 1e-12);
    }
}
