using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>What a rule's schedules at one grid point show, month by month and place by place.</summary>
internal sealed class RuleSchedules(RowLayout layout)
{
    private readonly Horizon horizon = layout.Horizon;

    public Sampling Sampling { get; } = new(layout.Study);

    public SeriesCount All { get; } = new(new Sampling(layout.Study));

    /// <summary>By step, the series that are short of any flow or demand in that month.</summary>
    public SeriesCount[] ShortIn { get; } = NewCounts(layout, layout.Horizon.Steps);

    /// <summary>By step, those that have been short in that month or before it.</summary>
    public SeriesCount[] ShortBy { get; } = NewCounts(layout, layout.Horizon.Steps);

    public PlantTally[] ByPlant { get; } =
    [.. layout.Horizon.Plants.Select(_ => new PlantTally(new Sampling(layout.Study)))];

    public void Add(Schedule schedule, int refit)
    {
        int plants = horizon.Plants.Length;
        All.ByRefit[refit]++;
        foreach ((int plant, PlantTally tally) in ByPlant.Index())
        {
            tally.Add(PlantFigures.Of(horizon, schedule, plant), refit);
        }

        bool hasBeenShort = false;
        for (int step = 0; step < horizon.Steps; step++)
        {
            bool isShort =
                schedule.FlowShort.AsSpan(step * plants, plants).ContainsAnyExcept(0)
                || schedule.IrrigationShort.AsSpan(step * plants, plants).ContainsAnyExcept(0);
            hasBeenShort |= isShort;
            ShortIn[step].AddIf(isShort, refit);
            ShortBy[step].AddIf(hasBeenShort, refit);
        }
    }

    private static SeriesCount[] NewCounts(RowLayout layout, int length) =>
        [.. Enumerable.Range(0, length).Select(_ => new SeriesCount(new Sampling(layout.Study)))];
}
