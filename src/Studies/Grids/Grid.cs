namespace SfPlus.Studies;

/// <summary>
/// The points at which each series is solved: every combination of the values of its axes. Points are numbered from 0,
/// with the last axis varying fastest.
/// </summary>
internal sealed class Grid
{
    /// <summary>An axis that the study does without has null.</summary>
    private readonly Dictionary<Axis, double[]?> values;

    /// <summary>The grid in which each axis has its default values.</summary>
    public Grid(IReadOnlyList<Axis> axes)
        : this(axes, axes.ToDictionary(axis => axis, axis => axis.DefaultValues)) { }

    private Grid(IReadOnlyList<Axis> axes, Dictionary<Axis, double[]?> values)
    {
        Axes = axes;
        this.values = values;
        Size = axes.Aggregate(1L, (size, axis) => size * Length(axis));
    }

    /// <summary>All the axes, with those that the study does without.</summary>
    public IReadOnlyList<Axis> Axes { get; }

    /// <summary>The number of points.</summary>
    public long Size { get; }

    /// <summary>The axes that have several values.</summary>
    public IEnumerable<Axis> Varying => Axes.Where(axis => Length(axis) > 1);

    /// <summary>The axis along which curves run: the last that varies, of those that trade irrigation.</summary>
    public Axis CurveAxis => Varying.LastOrDefault(axis => axis.TradesIrrigation) ?? Axes[0];

    /// <summary>The point that stands for the whole grid: on each axis, the nearest to its reference value.</summary>
    public int ReferencePoint => Axes.Aggregate(0, (point, axis) => point * Length(axis) + ReferencePlace(axis));

    private IEnumerable<int> PointNumbers => Enumerable.Range(0, (int)Size);

    public Grid With(Axis axis, double[]? axisValues) =>
        new(Axes, new Dictionary<Axis, double[]?>(values) { [axis] = axisValues });

    public double[]? ValuesOf(Axis axis) => values[axis];

    /// <summary>Where a point lies on an axis; null if the study does without that axis.</summary>
    public double? ValueAt(int point, Axis axis) => values[axis]?[PlaceOn(axis, point)];

    /// <summary>Where each point lies on an axis.</summary>
    public double?[] ValuesByPoint(Axis axis) => [.. PointNumbers.Select(point => ValueAt(point, axis))];

    /// <summary>The points as the solver takes them.</summary>
    public GridPoint[] Points() => [.. PointNumbers.Select(ToGridPoint)];

    /// <summary>Names a point by what sets it apart from the others, as in "factor 1, α = 0.5".</summary>
    public string Label(int point)
    {
        IEnumerable<Axis> named = Varying.DefaultIfEmpty(Axes[0]);
        return string.Join(", ", named.Select(axis => axis.Label(ValueAt(point, axis)!.Value)));
    }

    /// <summary>The points as curves. In each, they differ only on one axis, and rise along it.</summary>
    public IEnumerable<int[]> Curves(Axis along)
    {
        int FirstOfItsCurve(int point) => point - PlaceOn(along, point) * Stride(along);

        return PointNumbers
            .GroupBy(FirstOfItsCurve)
            .Select(curve => curve.OrderBy(point => ValueAt(point, along)).ToArray());
    }

    private int Length(Axis axis) => values[axis]?.Length ?? 1;

    /// <summary>How far apart the numbers of two points are that are neighbours on an axis.</summary>
    private int Stride(Axis axis)
    {
        IEnumerable<Axis> faster = Axes.SkipWhile(other => other != axis).Skip(1);
        return faster.Aggregate(1, (points, other) => points * Length(other));
    }

    private int PlaceOn(Axis axis, int point) => point / Stride(axis) % Length(axis);

    private int ReferencePlace(Axis axis) =>
        values[axis]?.Index().MinBy(value => Math.Abs(value.Item - axis.ReferenceValue)).Index ?? 0;

    private GridPoint ToGridPoint(int point)
    {
        GridPoint result = default;
        foreach (Axis axis in Axes)
        {
            if (ValueAt(point, axis) is double value)
            {
                result = axis.Apply(result, value);
            }
        }

        return result;
    }
}
