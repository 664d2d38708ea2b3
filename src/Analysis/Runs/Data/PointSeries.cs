using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>The figures of a grid point that are paired with other points'. They are kept only until then.</summary>
internal sealed class PointSeries(RowLayout layout)
{
    public SeriesValues EnergyMw { get; } = new();

    /// <summary>What the plants gave. It is null if that is the demand in every series.</summary>
    public SeriesValues? IrrigationM3s { get; } = layout.Horizon.Yields.Contains(true) ? new() : null;

    /// <summary>Null unless the shortage cost varies. So is the next.</summary>
    public SeriesValues? FlowShortM3s { get; } = IfCostVaries(layout);

    public SeriesValues? IrrigationShortM3s { get; } = IfCostVaries(layout);

    public void Add(int series, in CaseOutcome outcome, double irrigationM3s)
    {
        bool hasSchedule = outcome.Status.HasSchedule();
        EnergyMw.Add(series, hasSchedule ? outcome.EnergyMw : SeriesValues.NoSchedule);
        IrrigationM3s?.Add(series, hasSchedule ? irrigationM3s : SeriesValues.NoSchedule);
        FlowShortM3s?.Add(series, outcome.FlowShortM3s);
        IrrigationShortM3s?.Add(series, outcome.IrrigationShortM3s);
    }

    private static SeriesValues? IfCostVaries(RowLayout layout) =>
        layout.Study.Grid.Varying.Contains(Axes.ShortageCost) ? new SeriesValues() : null;
}
