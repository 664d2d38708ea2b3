namespace SfPlus.Optimizer.Tracing;

/// <summary>Makes constants of a horizon's figures that differ from month to month.</summary>
internal static class MonthlyConstants
{
    public static Real ByStep(this Horizon horizon, Func<int, double> figure)
    {
        double[] numbers = new double[horizon.Steps];
        for (int step = 0; step < numbers.Length; step++)
        {
            numbers[step] = figure(step);
        }

        return Real.ByMonth(numbers);
    }

    /// <summary>Takes one plant's figures from an array by cell.</summary>
    public static Real OfPlant(this Horizon horizon, double[] byCell, int plant) =>
        horizon.ByStep(step => byCell[step * horizon.Plants.Length + plant]);

    /// <summary>Repeats the figures of the twelve calendar months.</summary>
    public static Real Seasonal(this Horizon horizon, double[] byCalendarMonth) =>
        horizon.ByStep(step => byCalendarMonth[horizon.Calendar[step]]);
}
