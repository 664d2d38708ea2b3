using SfPlus.Analysis.Runs;
using SfPlus.Studies;

namespace SfPlus.Analysis;

/// <summary>One case, with its schedule.</summary>
/// <param name="Row">Its results.</param>
/// <param name="From">Its first month, if its series has dates.</param>
/// <param name="LargestShareOfFirstRung">How much of the first rung's flows could be held, if any could.</param>
internal sealed record SolvedCase(CaseRow Row, YearMonth? From, double? LargestShareOfFirstRung)
{
    public Horizon Horizon => Row.Layout.Horizon;

    /// <summary>Its first month, by date or else by name.</summary>
    public string Start => MonthOfStep(1);

    public bool HasSchedule => Row.Head.Status.HasSchedule();

    public bool IsPriced => Horizon.Formulation.PricedShortages;

    /// <summary>Whether it has a schedule that falls short of a first-rung flow or of a demand.</summary>
    public bool IsShort => Row[Figures.ShortMonths] > 0;

    public Assumptions Assumptions =>
        new(Row.Layout, Row[Figures.EnergyMw], Row[Figures.EnergyGwhPerYear])
        {
            FinalStoragePct = Row[Figures.FinalStoragePct],
        };

    /// <summary>Why each rung that was given up could not be held.</summary>
    public StoredShortage[] Shortages => Row.Shortages[..Row.Head.RungsGivenUp].ToArray();

    /// <summary>The date of a month of the horizon, counted from 1; null if the series has none.</summary>
    public string? DateOfStep(int step) => From?.Plus(step - 1).ToString();

    /// <summary>The same, or else the month's name.</summary>
    public string MonthOfStep(int step) => DateOfStep(step) ?? Months.Name(Horizon.Calendar[step - 1]);

    /// <summary>By plant and then by step, a figure that follows from the schedule.</summary>
    public double[][] ByPlant(Func<TrajectoryView, double> figure)
    {
        double[] byCell = [.. new TrajectoryView(Row.Layout).Cells(Row).Select(figure)];
        return [.. Horizon.Plants.Select((_, plant) => Horizon.OfPlant(byCell, plant).ToArray())];
    }
}
