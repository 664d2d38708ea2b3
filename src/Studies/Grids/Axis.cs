namespace SfPlus.Studies;

/// <summary>
/// A number that a study can vary from case to case. Its option, its place in run.json, its columns, its labels and
/// its part in the check of a resumed run all follow from this one declaration.
/// </summary>
internal sealed class Axis
{
    /// <summary>Its key in run.json. With hyphens for underscores, it is also the name of its option.</summary>
    public required string Key { get; init; }

    /// <summary>What the option's help says.</summary>
    public required string Help { get; init; }

    public required Allowed Range { get; init; }

    /// <summary>
    /// The values of a study that does not give any. If null, such a study does without the axis. Runs that were stored
    /// before the axis existed get these too, so a new axis has null, or the one value that changes nothing.
    /// </summary>
    public double[]? DefaultValues { get; init; }

    /// <summary>The report singles out the grid point that is nearest to this value.</summary>
    public required double ReferenceValue { get; init; }

    /// <summary>
    /// Whether moving along it exchanges irrigation for energy, and changes nothing else. Pareto curves run only along
    /// such an axis: along any other, their gradient would not be the cost of irrigation.
    /// </summary>
    public bool TradesIrrigation { get; init; }

    /// <summary>Its column in the results, and in every table by grid point.</summary>
    public required string Column { get; init; }

    /// <summary>The first <see cref="Study.ColumnEdition"/> whose results have that column.</summary>
    public required int Edition { get; init; }

    /// <summary>The short title of that column.</summary>
    public required string Heading { get; init; }

    /// <summary>Its title in a chart.</summary>
    public required string Title { get; init; }

    /// <summary>Names one of its values in a sentence or a legend.</summary>
    public required Func<double, string> Label { get; init; }

    /// <summary>Hands one of its values to the solver.</summary>
    public required Func<GridPoint, double, GridPoint> Apply { get; init; }
}
