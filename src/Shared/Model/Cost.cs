namespace SfPlus;

/// <summary>A monthly figure of a schedule that an objective term can put a price on.</summary>
internal enum Quantity
{
    StorageHm3,
    LevelM,
    OutflowM3s,
    TurbinedM3s,
    SpillM3s,
    SpilledEnergyMw,
    DeficitM3s,
    SystemEnergyMw,
}

/// <summary>How a cost grows with the quantity's excess over its target.</summary>
internal enum Shape
{
    Linear,
    Squared,
    SquaredAbove,
    SquaredBelow,
}

/// <summary>
/// One piece of an objective term: each month, the objective loses weight × shape(quantity − target). The solvers and
/// the audit know these pieces only, so a new term is one more entry of <see cref="Files.TermCatalog"/>.
/// </summary>
/// <param name="Quantity">What is priced.</param>
/// <param name="Plant">The plant's index, or -1 for the system.</param>
/// <param name="Shape">How the cost grows.</param>
/// <param name="Weight">By calendar month.</param>
/// <param name="Target">By calendar month.</param>
internal sealed record Cost(Quantity Quantity, int Plant, Shape Shape, double[] Weight, double[] Target)
{
    public double At(int calendarMonth, double quantity)
    {
        double excess = Counted(quantity - Target[calendarMonth]);
        return Weight[calendarMonth] * (Shape == Shape.Linear ? excess : excess * excess);
    }

    public double Slope(int calendarMonth, double quantity) =>
        Weight[calendarMonth] * (Shape == Shape.Linear ? 1 : 2 * Counted(quantity - Target[calendarMonth]));

    private double Counted(double excess) =>
        Shape switch
        {
            Shape.SquaredAbove => Math.Max(excess, 0),
            Shape.SquaredBelow => Math.Min(excess, 0),
            _ => excess,
        };
}
