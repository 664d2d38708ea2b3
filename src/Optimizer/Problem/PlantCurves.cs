namespace SfPlus.Optimizer.Problem;

/// <summary>
/// Gives a plant's curves in the forms that the solvers' algebra knows, and refuses a curve of any other form. The
/// audit never comes here: it evaluates every curve in full.
/// </summary>
internal static class PlantCurves
{
    /// <summary>The table of a lake whose evaporation is not linear in its volume, or else null.</summary>
    public static CurveTable? CurvedAreaKm2(Plant plant)
    {
        bool evaporates = plant.EvaporationMm.Any(depthMm => depthMm != 0);
        return plant.IsReservoir && evaporates && plant.AreaKm2.AsLine is null ? plant.AreaKm2.Table : null;
    }

    /// <summary>The area that the linear water balance counts. That is none of a curved one.</summary>
    public static Line LinearAreaKm2(Plant plant)
    {
        if (plant.AreaKm2.Table is not CurveTable table)
        {
            return LineOf(plant.AreaKm2.Polynomial, $"The area of {plant.Id}");
        }

        return plant.IsReservoir ? table.AsLine ?? default : new Line(table.At(plant.MinVolumeHm3), Slope: 0);
    }

    /// <summary>The table of the turbines' largest flow, or null if they have none or it is a constant.</summary>
    public static CurveTable? TurbineTable(Plant plant) =>
        plant.MaxTurbineM3s.IsConstant ? null : plant.MaxTurbineM3s.Table;

    /// <summary>The turbines' largest flow by the head, where there is no such table. Its cap is a parabola.</summary>
    public static Line MaxTurbineM3s(Plant plant) =>
        plant.MaxTurbineM3s.Table?.AsLine ?? LineOf(plant.MaxTurbineM3s.Polynomial, $"The turbine limit of {plant.Id}");

    /// <summary>The tangent at a head to the largest flow of the turbines that are available.</summary>
    public static Line AvailableTurbineM3s(Plant plant, double headM)
    {
        Line all = TurbineTable(plant)?.TangentAt(headM) ?? MaxTurbineM3s(plant);
        return new Line(plant.Availability * all.Intercept, plant.Availability * all.Slope);
    }

    /// <summary>The lake's level by its volume, which may not be held.</summary>
    public static Curve UnheldLevelM(Plant plant)
    {
        if (plant.LevelM.Polynomial.IsHeld)
        {
            throw new InputException(
                $"The level of {plant.Id} is held beyond a volume, which the solvers cannot follow. Give a polynomial."
            );
        }

        return plant.LevelM;
    }

    private static Line LineOf(Polynomial polynomial, string description) =>
        polynomial.AsLine
        ?? throw new InputException(
            $"{description} is not a straight line, which the solvers need of a polynomial. Give it as a table."
        );
}
