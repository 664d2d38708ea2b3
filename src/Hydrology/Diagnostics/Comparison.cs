using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using SfPlus.Hydrology.Fitting;
using SfPlus.Statistics;
using SfPlus.Tables;

namespace SfPlus.Hydrology.Diagnostics;

/// <summary>Synthetic series beside the record: moments, annual correlations, droughts and storage.</summary>
internal sealed class Comparison
{
    private readonly ReservoirSystem system;
    private readonly int months;
    private readonly double yieldShare;
    private readonly FlowSummary record;
    private readonly FlowSummary synthetic;
    private readonly DroughtSample recordDroughts;
    private readonly DroughtSample syntheticDroughts;

    /// <summary>Generates the series, and keeps only their statistics.</summary>
    public Comparison(InflowModel model, Action<long, Span<double>> generate, int series, int months, double yieldShare)
    {
        LocalFlows flows = model.Flows;
        system = flows.System;
        this.months = months;
        this.yieldShare = yieldShare;

        record = new FlowSummary(system, flows.StartMonth);
        record.Add(model.Recorded.Flows, model.Recorded.First.Month);
        double[][] meansM3s = [.. record.Natural.Select(plant => Array.ConvertAll(plant, month => month.Mean))];
        recordDroughts = new DroughtSample(meansM3s, flows.StartMonth, yieldShare);
        AddRecordWindows(model.Recorded, flows.FirstYearOffset);

        synthetic = new FlowSummary(system, flows.StartMonth);
        syntheticDroughts = new DroughtSample(meansM3s, flows.StartMonth, yieldShare);
        AddSeries(generate, series, model.StartMonth);
    }

    private IEnumerable<int> Plants => Enumerable.Range(0, system.Plants.Count);

    public Table Moments()
    {
        MomentRow[] rows =
        [
            .. MomentRows("natural", record.Natural, synthetic.Natural),
            .. MomentRows("local", record.Local, synthetic.Local),
        ];
        return Table
            .Of("monthly_moments", "Monthly means and standard deviations", rows)
            .Text("plant", "Plant", row => Id(row.Plant))
            .Text("flow", "Flow", row => row.Flow)
            .Count("month", "Month", row => row.Month + 1)
            .Number("record_mean_m3s", "Mean, record (m³/s)", "0.0", row => row.Record.Mean)
            .Number("synthetic_mean_m3s", "Mean, synthetic", "0.0", row => row.Synthetic.Mean)
            .Number("record_sd_m3s", "SD, record (m³/s)", "0.0", row => row.Record.StandardDeviation)
            .Number("synthetic_sd_m3s", "SD, synthetic", "0.0", row => row.Synthetic.StandardDeviation)
            .Number("synthetic_min_m3s", "Least, synthetic", "0.0", row => row.Synthetic.Minimum)
            .Build();
    }

    public Table Annual() =>
        Table
            .Of("annual", "Annual natural flows", Plants)
            .Text("plant", "Plant", Id)
            .Number("record_mean_m3s", "Mean, record (m³/s)", "0.0", plant => record.AnnualM3s[plant].Mean())
            .Number("synthetic_mean_m3s", "Mean, synthetic", "0.0", plant => synthetic.AnnualM3s[plant].Mean())
            .Number("record_sd_m3s", "SD, record (m³/s)", "0.0", plant => record.AnnualM3s[plant].StandardDeviation())
            .Number("synthetic_sd_m3s", "SD, synthetic", "0.0", plant => synthetic.AnnualM3s[plant].StandardDeviation())
            .Number("record_lag1", "Lag 1, record", "0.000", plant => record.LagOneCorrelation(plant))
            .Number("synthetic_lag1", "Lag 1, synthetic", "0.000", plant => synthetic.LagOneCorrelation(plant))
            .Build();

    public Table CrossCorrelation()
    {
        Matrix<double> recorded = record.CrossCorrelations();
        Matrix<double> generated = synthetic.CrossCorrelations();
        IEnumerable<(int Plant, int Other)> pairs =
            from plant in Plants
            from other in Plants.Skip(plant + 1)
            select (plant, other);
        return Table
            .Of("cross_correlation", "Correlation of annual natural flows between plants", pairs)
            .Text("plant", "Plant", pair => Id(pair.Plant))
            .Text("other", "With", pair => Id(pair.Other))
            .Number("record", "Record", "0.000", pair => recorded[pair.Plant, pair.Other])
            .Number("synthetic", "Synthetic", "0.000", pair => generated[pair.Plant, pair.Other])
            .Build();
    }

    public Table DroughtsAndStorage() =>
        Table
            .Of("droughts", $"Droughts and storage in stretches of {months} months", Plants.SelectMany(DroughtRows))
            .Text("plant", "Plant", row => Id(row.Plant))
            .Text("measure", "Measure", row => row.Measure)
            .Number("record_mean", "Mean, record", "0.0", row => row.Record.Mean())
            .Number("synthetic_mean", "Mean, synthetic", "0.0", row => row.Synthetic.Mean())
            .Number("record_q95", "95%, record", "0.0", row => Quantiles.Of(row.Record, 0.95))
            .Number("synthetic_q95", "95%, synthetic", "0.0", row => Quantiles.Of(row.Synthetic, 0.95))
            .Number("record_max", "Worst, record", "0.0", row => Quantiles.Of(row.Record, 1))
            .Number("synthetic_max", "Worst, synthetic", "0.0", row => Quantiles.Of(row.Synthetic, 1))
            .Build();

    /// <summary>A longer stretch holds worse droughts, so the record is cut into windows as long as a series.</summary>
    private void AddRecordWindows(InflowRecord whole, int firstYearOffset)
    {
        for (int first = firstYearOffset; first + months <= whole.Length; first += 12)
        {
            recordDroughts.Add(whole.Window(whole.First.Plus(first), months).ToArray());
        }
    }

    private void AddSeries(Action<long, Span<double>> generate, int count, int startMonth)
    {
        double[] naturalM3s = new double[months * system.Plants.Count];
        for (int series = 0; series < count; series++)
        {
            generate(series, naturalM3s);
            synthetic.Add(naturalM3s, startMonth);
            syntheticDroughts.Add(naturalM3s);
        }
    }

    private IEnumerable<MomentRow> MomentRows(
        string flow,
        RunningStatistics[][] recorded,
        RunningStatistics[][] generated
    ) =>
        from plant in Plants
        from month in Enumerable.Range(0, 12)
        select new MomentRow(plant, flow, month, recorded[plant][month], generated[plant][month]);

    private DroughtRow[] DroughtRows(int plant)
    {
        DroughtRow Row(string name, Func<Droughts, double> measure) =>
            new(plant, name, recordDroughts.Sorted(plant, measure), syntheticDroughts.Sorted(plant, measure));

        return
        [
            Row("longest drought (months)", worst => worst.LongestMonths),
            Row("largest deficit (hm³)", worst => worst.DeficitHm3),
            Row($"storage for {yieldShare:0.#%} of the mean (hm³)", worst => worst.StorageHm3),
        ];
    }

    private string Id(int plant) => system.Plants[plant].Id;

    private sealed record MomentRow(
        int Plant,
        string Flow,
        int Month,
        RunningStatistics Record,
        RunningStatistics Synthetic
    );

    /// <summary>One measure in each window of the record and in each series, both sorted.</summary>
    private sealed record DroughtRow(int Plant, string Measure, double[] Record, double[] Synthetic);
}
