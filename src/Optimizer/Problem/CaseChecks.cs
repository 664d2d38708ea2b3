namespace SfPlus.Optimizer.Problem;

/// <summary>Refuses a series or a grid point that does not suit the program.</summary>
internal static class CaseChecks
{
    public static void RequireWhole(this Horizon horizon, ReadOnlySpan<double> naturalM3s)
    {
        if (naturalM3s.Length != horizon.Cells)
        {
            throw new ArgumentException(
                $"Give {horizon.Steps} months of {horizon.Plants.Length} plants: "
                    + $"{horizon.Cells} flows, not {naturalM3s.Length}.",
                nameof(naturalM3s)
            );
        }
    }

    public static void RequireSuitable(this Horizon horizon, GridPoint point)
    {
        bool factorSuits = point.IrrigationFactor is >= 0 and < Limits.Magnitude;
        bool alphaSuits = horizon.Formulation switch
        {
            { Weighting: false } => point.Alpha is null,
            { Prices: null } => point.Alpha is >= 0 and <= 1,
            _ => true, // Prices take the place of alpha.
        };

        // A case that is held to a rule keeps its cost, which still prices the firm energy.
        bool costSuits =
            horizon.Formulation.PricedShortages || horizon.Regime == Regime.HeldToRule
                ? point.ShortageCost is >= 0 and <= Limits.ShortageCost
                : point.ShortageCost is null;
        if (!factorSuits || !alphaSuits || !costSuits)
        {
            throw new ArgumentException(
                $"{point}: give an irrigation factor of zero or more, "
                    + "an alpha from 0 to 1 exactly when the formulation is Weighting, "
                    + $"and a shortage cost from 0 to {Limits.ShortageCost} exactly when it has PricedShortages or "
                    + "a rule.",
                nameof(point)
            );
        }
    }
}
