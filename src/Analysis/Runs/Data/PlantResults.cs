using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>What each plant does in a set of series at one grid point.</summary>
/// <param name="point">The number of the grid point.</param>
/// <param name="horizon">The program.</param>
/// <param name="outcomes">How those series ended.</param>
internal sealed class PlantResults(int point, Horizon horizon, Outcomes outcomes)
{
    public int Point => point;

    public Outcomes Outcomes => outcomes;

    /// <summary>Whether the series were solved again, because the run did not store its plants.</summary>
    public bool IsSample { get; init; }

    public PlantTally[] ByPlant { get; } = [.. horizon.Plants.Select(_ => new PlantTally(outcomes.Sampling))];
}

/// <summary>One plant in the optimal cases of a set.</summary>
internal sealed class PlantTally(Sampling sampling)
{
    public RunningMean EnergyMw { get; } = new();

    public RunningMean EnergyGwhPerYear { get; } = new();

    public RunningMean IrrigationM3s { get; } = new();

    public RunningMean SpillM3s { get; } = new();

    public RunningMean LowestLevelM { get; } = new();

    public RunningMean BelowPoolMonths { get; } = new();

    /// <summary>The series in which the lake spends any month below its power pool.</summary>
    public SeriesCount EverBelowPool { get; } = new(sampling);

    public ShortfallTally Flow { get; } = new(sampling);

    public ShortfallTally Demand { get; } = new(sampling);

    public void Add(in PlantFigures figures, int refit)
    {
        EnergyMw.Add(figures.EnergyMw);
        EnergyGwhPerYear.Add(figures.EnergyGwhPerYear);
        IrrigationM3s.Add(figures.IrrigationM3s);
        SpillM3s.Add(figures.SpillM3s);
        LowestLevelM.Add(figures.LowestLevelM);
        BelowPoolMonths.Add(figures.BelowPoolMonths);
        EverBelowPool.AddIf(figures.BelowPoolMonths > 0, refit);
        Flow.Add(figures.FlowShortM3s, figures.FlowShortMonths, refit);
        Demand.Add(figures.IrrigationShortM3s, figures.IrrigationShortMonths, refit);
    }
}

/// <summary>How one minimum flow or one demand falls short.</summary>
internal sealed class ShortfallTally(Sampling sampling)
{
    public SeriesCount NeverShort { get; } = new(sampling);

    public RunningMean ShortM3s { get; } = new();

    public RunningMean ShortMonths { get; } = new();

    public void Add(double shortM3s, int shortMonths, int refit)
    {
        NeverShort.AddIf(shortMonths == 0, refit);
        ShortM3s.Add(shortM3s);
        ShortMonths.Add(shortMonths);
    }
}
