namespace SfPlus.Optimizer.Operating;

/// <summary>The weights that were learned at one grid point, as <see cref="NetworkShape"/> lays them out.</summary>
internal sealed record LearnedPoint(GridPoint Point, double[] Weights);

/// <summary>The rules that were learned for one system.</summary>
internal sealed record LearnedRules(SystemPrint System, RuleDesign Design, LearnedPoint[] Points)
{
    /// <summary>What messages call them.</summary>
    public string Source { get; init; } = "The rule";

    /// <exception cref="InputException">No rule was learned at one of them.</exception>
    public void RequireAll(GridPoint[] points) => Array.ForEach(points, point => PlaceOf(point));

    /// <summary>Finds a grid point among <see cref="Points"/>.</summary>
    /// <exception cref="InputException">No rule was learned there.</exception>
    public int PlaceOf(GridPoint point)
    {
        for (int place = 0; place < Points.Length; place++)
        {
            if (Points[place].Point == point)
            {
                return place;
            }
        }

        string factors = string.Join(", ", Points.Select(each => each.Point.IrrigationFactor).Distinct());
        string costs = string.Join(", ", Points.Select(each => each.Point.ShortageCost).Distinct());
        throw new InputException(
            $"{Source}: it has no rule for irrigation factor {point.IrrigationFactor} at shortage cost "
                + $"{point.ShortageCost}. Choose from its factors ({factors}) and its costs ({costs}), "
                + "or train it there."
        );
    }
}
