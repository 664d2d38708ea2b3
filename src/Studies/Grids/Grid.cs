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

    /// <summary>The axis along which charts are drawn: the last that varies.</summary>
    public Axis CurveAxis => Varying.LastOrDefault() ?? Axes[0];

    /// <summary>The point that stands for the whole grid: on each axis, the nearest to its reference value.</summary>
    public int ReferencePoint => Axes.Aggregate(0, (point, axis) => point * Length(axis) + ReferencePlace(axis));

    private IEnumerable<int> PointNumbers => Enumerable.Range(0, (int)Size);

    public Grid With(Axis axis, double[]? axisValues) =>
        new(Axes, new Dictionary<Axis, double[]?>(values) { [axis] = axisValues });

    public double[]? ValuesOf(Axis axis) => values[axis];

    /// <summary>Where a point lies on an axis; null if the study does without that axis.</summary>
    public double? ValueAt(int point, Axis axis)
    {
        IEnumerable<Axis> faster = Axes.SkipWhile(other => other != axis).Skip(1);
        int pointsPerValue = faster.Aggregate(1, (points, other) => points * Length(other));
        return values[axis]?[point / pointsPerValue % Length(axis)];
    }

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

    /// <summary>
    /// The points as curves. In each, they differ only on <see cref="CurveAxis"/>, and rise along it.
    /// </summary>
    public IEnumerable<int[]> Curves()
    {
        // The axes after this one do not vary, so the points of a curve are consecutive.
        Axis along = CurveAxis;
        return PointNumbers
            .Chunk(Length(along))
            .Select(curve => curve.OrderBy(point => ValueAt(point, along)).ToArray());
    }

    private int Length(Axis axis) => values[axis]?.Length ?? 1;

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
