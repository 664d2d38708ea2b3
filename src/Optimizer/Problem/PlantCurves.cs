namespace SfPlus.Optimizer.Problem;

/// <summary>
/// Gives a plant's curves in the forms that the solvers' algebra assumes, and refuses a curve of any other form. The
/// audit never comes here: it evaluates every curve in full.
/// </summary>
internal static class PlantCurves
{
    /// <summary>The lake's area by its volume. It must be straight for the water balance to be linear.</summary>
    public static Line AreaKm2(Plant plant) => plant.AreaKm2.AsLine($"The area of {plant.Id}");

    /// <summary>The turbines' largest flow by the head. It must be straight for its cap to be a parabola.</summary>
    public static Line MaxTurbineM3s(Plant plant) => plant.MaxTurbineM3s.AsLine($"The turbine limit of {plant.Id}");

    /// <summary>The same for the share of the turbines that is available.</summary>
    public static Line AvailableTurbineM3s(Plant plant)
    {
        Line all = MaxTurbineM3s(plant);
        return new Line(plant.Availability * all.Intercept, plant.Availability * all.Slope);
    }

    /// <summary>The lake's level by its volume, which the lanes evaluate as a polynomial with no hold.</summary>
    public static Curve UnheldLevelM(Plant plant)
    {
        if (plant.LevelM.IsHeld)
        {
            throw new InputException(
                $"The level of {plant.Id} is held beyond a volume, which the solvers cannot follow. Give a polynomial."
            );
        }

        return plant.LevelM;
    }
}
