namespace SfPlus.Studies;

/// <summary>The axes of the grid.</summary>
internal static class Axes
{
    public static readonly Axis Irrigation = new()
    {
        Key = "irrigation",
        Help =
            "Factors on the irrigation demand, as 0,0.5,1 or 0:2:0.25. "
            + "Default: 0:2:0.5 for a run by the constraint method or a training, on a system with a demand, and "
            + "otherwise 1.",
        Range = new Allowed(Low: 0, Limits.IrrigationFactor, "factors of zero or more, such as 0,0.5,1"),
        DefaultValues = [0, 0.5, 1, 1.5, 2],
        ReferenceValue = 1,
        TradesIrrigation = true,
        Column = "irrigation_factor",
        Edition = 1,
        Heading = "Factor",
        Title = "Irrigation factor",
        Label = factor => $"factor {factor:G4}",
        Apply = (point, factor) => point with { IrrigationFactor = factor },
    };

    public static readonly Axis Alpha = new()
    {
        Key = "alpha",
        Help = "Weights of energy, 0 to 1. Selects the weighting method, where irrigation weighs 1 − alpha.",
        Range = new Allowed(Low: 0, High: 1, "weights from 0 to 1"),
        ReferenceValue = 0.5,
        TradesIrrigation = true,
        Column = "alpha",
        Edition = 1,
        Heading = "α",
        Title = "Weight of energy, α",
        Label = alpha => $"α = {alpha:G4}",
        Apply = (point, alpha) => point with { Alpha = alpha },
    };

    public static readonly Axis ShortageCost = new()
    {
        Key = "shortage_cost",
        Help =
            "Costs in MW per m³/s short, as 100 or 1,10,100. In place of the ladder, minimum flows and demands "
            + "then fall short at that price, month by month and place by place.",
        Range = new Allowed(Low: 0, Limits.ShortageCost, "costs from 0 to 1000000, such as 1,10,100"),

        // The dearest shortage shows what the river can do at best.
        ReferenceValue = Limits.ShortageCost,
        Column = "shortage_cost",
        Edition = 2,
        Heading = "Shortage cost",
        Title = "Shortage cost (MW per m³/s)",
        Label = cost => $"shortage cost {cost:0.######}",
        Apply = (point, cost) => point with { ShortageCost = cost },
    };

    /// <summary>The last varies fastest. The order numbers the cases of stored runs, so a new axis goes last.</summary>
    public static readonly IReadOnlyList<Axis> All = [Irrigation, Alpha, ShortageCost];
}
