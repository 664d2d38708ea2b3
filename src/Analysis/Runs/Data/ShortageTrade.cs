namespace SfPlus.Analysis.Runs;

/// <summary>
/// What the series do at one shortage cost, against what the same series do at the dearest. The means are of those that
/// have a schedule at every cost, so all the points of a curve are of the same series.
/// </summary>
internal sealed class ShortageTrade
{
    private readonly RunningMean gainedMw = new();
    private readonly RunningMean addedShortM3s = new();

    public RunningMean EnergyMw { get; } = new();

    public RunningMean FlowShortM3s { get; } = new();

    public RunningMean IrrigationShortM3s { get; } = new();

    public long PairedSeries => EnergyMw.Count;

    public double ShortM3s => FlowShortM3s.Value + IrrigationShortM3s.Value;

    public double GainedMw => gainedMw.Value;

    public double AddedShortM3s => addedShortM3s.Value;

    /// <summary>NaN if no shortfall is added.</summary>
    public double GainedMwPerM3s =>
        Math.Abs(AddedShortM3s) > IrrigationCosts.LeastStepM3s ? GainedMw / AddedShortM3s : double.NaN;

    /// <summary>The trade at each point of a curve, which rises along the shortage cost.</summary>
    public static ShortageTrade[] Along(PointSeries[] curve)
    {
        ShortageTrade[] trades = [.. curve.Select(_ => new ShortageTrade())];
        PointSeries dearest = curve[^1];
        for (int series = 0; series < dearest.EnergyMw.End; series++)
        {
            if (HasEverySchedule(curve, series))
            {
                for (int place = 0; place < curve.Length; place++)
                {
                    trades[place].Add(series, curve[place], dearest);
                }
            }
        }

        return trades;
    }

    private static bool HasEverySchedule(PointSeries[] curve, int series) =>
        Array.TrueForAll(curve, point => double.IsFinite(point.EnergyMw[series]));

    private void Add(int series, PointSeries point, PointSeries dearest)
    {
        double ShortAt(PointSeries at) => at.FlowShortM3s![series] + at.IrrigationShortM3s![series];

        EnergyMw.Add(point.EnergyMw[series]);
        FlowShortM3s.Add(point.FlowShortM3s![series]);
        IrrigationShortM3s.Add(point.IrrigationShortM3s![series]);
        gainedMw.Add(point.EnergyMw[series] - dearest.EnergyMw[series]);
        addedShortM3s.Add(ShortAt(point) - ShortAt(dearest));
    }
}
