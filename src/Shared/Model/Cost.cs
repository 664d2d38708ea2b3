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
/// the audit know these pieces only, so a new term is one more entry of the system reader's <c>TermCatalog</c>.
/// </summary>
/// <param name="Quantity">The figure that is priced.</param>
/// <param name="Plant">The plant's index, or -1 for the system.</param>
/// <param name="Shape">How the cost grows.</param>
/// <param name="Weight">The weight, by calendar month.</param>
/// <param name="Target">The target, by calendar month.</param>
internal sealed record Cost(Quantity Quantity, int Plant, Shape Shape, double[] Weight, double[] Target)
{
    /// <summary>The kind of the term that it is a piece of, as the system file names it.</summary>
    public string TermKind { get; init; } = "";

    /// <summary>The same cost, with each calendar month's weight multiplied by a factor.</summary>
    public Cost Times(double[] factors) =>
        this with
        {
            Weight = [.. Weight.Select((weight, month) => weight * factors[month])],
        };

    /// <summary>What the objective loses in a month in which the quantity has this value.</summary>
    public double At(int calendarMonth, double quantity)
    {
        double excess = Counted(quantity - Target[calendarMonth]);
        return Weight[calendarMonth] * (Shape == Shape.Linear ? excess : excess * excess);
    }

    /// <summary>The derivative of <see cref="At"/> by the quantity.</summary>
    public double Slope(int calendarMonth, double quantity) =>
        Weight[calendarMonth] * (Shape == Shape.Linear ? 1 : 2 * Counted(quantity - Target[calendarMonth]));

    /// <summary>A one-sided shape counts the excess on its own side of the target only.</summary>
    private double Counted(double excess) =>
        Shape switch
        {
            Shape.SquaredAbove => Math.Max(excess, 0),
            Shape.SquaredBelow => Math.Min(excess, 0),
            _ => excess,
        };
}
