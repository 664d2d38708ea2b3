using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using SfPlus.Hydrology.Fitting;
using SfPlus.Statistics;
using SfPlus.Tables;

namespace SfPlus.Hydrology.Diagnostics;

/// <summary>Synthetic series beside the record: moments, annual correlations, droughts and storage.</summary>
internal sealed class Comparison
{
    private readonly LocalFlows flows;
    private readonly int plants;
    private readonly int months;
    private readonly double yieldShare;
    private readonly Summary record;
    private readonly Summary synthetic;
    private readonly List<Droughts>[] recordDroughts;
    private readonly List<Droughts>[] syntheticDroughts;

    /// <summary>Generates the series, and keeps only their statistics.</summary>
    public Comparison(InflowModel model, long seed, int series, int months, double yieldShare)
    {
        (flows, plants, this.months, this.yieldShare) = (
            model.Flows,
            model.Flows.Record.PlantCount,
            months,
            yieldShare
        );
        (record, synthetic) = (new Summary(flows), new Summary(flows));
        record.Add(flows.Record.Flows, flows.Record.First.Month);
        recordDroughts = [.. Enumerable.Range(0, plants).Select(_ => new List<Droughts>())];
        syntheticDroughts = [.. Enumerable.Range(0, plants).Select(_ => new List<Droughts>())];
        double[][] means = [.. record.Natural.Select(plant => plant.Select(month => month.Mean).ToArray())];
        void AddDroughts(List<Droughts>[] lists, double[] table)
        {
            for (int u = 0; u < plants; u++)
            {
                lists[u]
                    .Add(
                        Droughts.Of(
                            LocalFlows.Column(table, plants, u),
                            flows.StartMonth,
                            means[u],
                            yieldShare * means[u].Average()
                        )
                    );
            }
        }

        for (int first = flows.FirstYearOffset; first + months <= flows.Record.Length; first += 12)
        {
            AddDroughts(recordDroughts, flows.Record.Flows[(first * plants)..((first + months) * plants)]);
        }

        SeriesGenerator generator = model.CreateGenerator(seed, months);
        double[] natural = new double[months * plants];
        for (int index = 0; index < series; index++)
        {
            generator.Generate(index, natural);
            synthetic.Add(natural, flows.StartMonth);
            AddDroughts(syntheticDroughts, natural);
        }
    }

    private IEnumerable<int> Plants => Enumerable.Range(0, plants);

    public Table Moments() =>
        Table
            .Of(
                "monthly_moments",
                "Monthly means and standard deviations",
                from kind in new[]
                {
                    (Name: "natural", Record: record.Natural, Synthetic: synthetic.Natural),
                    (Name: "local", Record: record.Local, Synthetic: synthetic.Local),
                }
                from u in Plants
                from m in Enumerable.Range(0, 12)
                select (kind.Name, Plant: u, Month: m, Record: kind.Record[u][m], Synthetic: kind.Synthetic[u][m])
            )
            .Text("plant", "Plant", row => Id(row.Plant))
            .Text("flow", "Flow", row => row.Name)
            .Count("month", "Month", row => row.Month + 1)
            .Number("record_mean_m3s", "Mean, record (m³/s)", "0.0", row => row.Record.Mean)
            .Number("synthetic_mean_m3s", "Mean, synthetic", "0.0", row => row.Synthetic.Mean)
            .Number("record_sd_m3s", "SD, record (m³/s)", "0.0", row => row.Record.StandardDeviation)
            .Number("synthetic_sd_m3s", "SD, synthetic", "0.0", row => row.Synthetic.StandardDeviation)
            .Number("synthetic_min_m3s", "Least, synthetic", "0.0", row => row.Synthetic.Minimum)
            .Build();

    public Table Annual() =>
        Table
            .Of("annual", "Annual natural flows", Plants)
            .Text("plant", "Plant", u => Id(u))
            .Number("record_mean_m3s", "Mean, record (m³/s)", "0.0", u => record.Years[u].Mean())
            .Number("synthetic_mean_m3s", "Mean, synthetic", "0.0", u => synthetic.Years[u].Mean())
            .Number("record_sd_m3s", "SD, record (m³/s)", "0.0", u => record.Years[u].StandardDeviation())
            .Number("synthetic_sd_m3s", "SD, synthetic", "0.0", u => synthetic.Years[u].StandardDeviation())
            .Number("record_lag1", "Lag 1, record", "0.000", u => record.LagOne(u))
            .Number("synthetic_lag1", "Lag 1, synthetic", "0.000", u => synthetic.LagOne(u))
            .Build();

    public Table CrossCorrelation()
    {
        Matrix<double> observed = Calibration.Correlations([.. record.Years.Select(years => years.ToArray())]);
        Matrix<double> generated = Calibration.Correlations([.. synthetic.Years.Select(years => years.ToArray())]);
        return Table
            .Of(
                "cross_correlation",
                "Correlation of annual natural flows between plants",
                Plants.SelectMany(i => Plants.Skip(i + 1).Select(j => (I: i, J: j)))
            )
            .Text("plant", "Plant", pair => Id(pair.I))
            .Text("other", "With", pair => Id(pair.J))
            .Number("record", "Record", "0.000", pair => observed[pair.I, pair.J])
            .Number("synthetic", "Synthetic", "0.000", pair => generated[pair.I, pair.J])
            .Build();
    }

    public Table DroughtsAndStorage()
    {
        (string Name, Func<Droughts, double> Of)[] measures =
        [
            ("longest drought (months)", worst => worst.LongestMonths),
            ("largest deficit (hm³)", worst => worst.DeficitHm3),
            ($"storage for {yieldShare:0.#%} of the mean (hm³)", worst => worst.StorageHm3),
        ];
        return Table
            .Of(
                "droughts",
                $"Droughts and storage in stretches of {months} months",
                from u in Plants
                from measure in measures
                select (
                    Plant: u,
                    measure.Name,
                    Record: recordDroughts[u].Select(measure.Of).Order().ToArray(),
                    Synthetic: syntheticDroughts[u].Select(measure.Of).Order().ToArray()
                )
            )
            .Text("plant", "Plant", row => Id(row.Plant))
            .Text("measure", "Measure", row => row.Name)
            .Number("record_mean", "Mean, record", "0.0", row => row.Record.Mean())
            .Number("synthetic_mean", "Mean, synthetic", "0.0", row => row.Synthetic.Mean())
            .Number("record_q95", "95%, record", "0.0", row => Quantiles.Of(row.Record, 0.95))
            .Number("synthetic_q95", "95%, synthetic", "0.0", row => Quantiles.Of(row.Synthetic, 0.95))
            .Number("record_max", "Worst, record", "0.0", row => Quantiles.Of(row.Record, 1))
            .Number("synthetic_max", "Worst, synthetic", "0.0", row => Quantiles.Of(row.Synthetic, 1))
            .Build();
    }

    private string Id(int plant) => flows.System.Plants[plant].Id;

    /// <summary>Running statistics of stretches of natural flow, by plant.</summary>
    private sealed class Summary(LocalFlows flows)
    {
        /// <summary>The indices of the years that follow another of their own stretch.</summary>
        private readonly List<int> followers = [];

        public RunningStatistics[][] Natural { get; } = ByMonth(flows);

        public RunningStatistics[][] Local { get; } = ByMonth(flows);

        public List<double>[] Years { get; } = [.. flows.System.Plants.Select(_ => new List<double>())];

        public void Add(double[] natural, int firstMonth)
        {
            int plants = Years.Length;
            Span<double> local = stackalloc double[plants];
            for (int t = 0; t < natural.Length / plants; t++)
            {
                natural.AsSpan(t * plants, plants).CopyTo(local);
                flows.System.ToLocal(local);
                for (int u = 0; u < plants; u++)
                {
                    Natural[u][Months.OfStep(firstMonth, t)].Push(natural[t * plants + u]);
                    Local[u][Months.OfStep(firstMonth, t)].Push(local[u]);
                }
            }

            int skipped = (flows.StartMonth - firstMonth + 12) % 12;
            int years = (natural.Length / plants - skipped) / 12;
            followers.AddRange(Enumerable.Range(Years[0].Count + 1, Math.Max(0, years - 1)));
            for (int u = 0; u < plants; u++)
            {
                Years[u]
                    .AddRange(
                        LocalFlows
                            .Column(natural, plants, u)
                            .Skip(skipped)
                            .Take(12 * years)
                            .Chunk(12)
                            .Select(year => year.Average())
                    );
            }
        }

        public double LagOne(int plant) =>
            followers.Count < 3
                ? double.NaN
                : Correlation.Pearson(
                    followers.Select(year => Years[plant][year - 1]),
                    followers.Select(year => Years[plant][year])
                );

        private static RunningStatistics[][] ByMonth(LocalFlows flows) =>
            [
                .. flows.System.Plants.Select(_ =>
                    Enumerable.Range(0, 12).Select(_ => new RunningStatistics()).ToArray()
                ),
            ];
    }
}
