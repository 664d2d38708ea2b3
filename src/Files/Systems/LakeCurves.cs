using static SfPlus.Files.PlantKeys;

namespace SfPlus.Files;

/// <summary>
/// Fits a plant's tables to its lake. Those of the level and the area must cover it, and are cut down to it. A table
/// that is by the level where the model has the volume, or the other way round, is carried through the level curve.
/// </summary>
internal sealed class LakeCurves
{
    /// <summary>Units convert with a rounding error of far less than this share.</summary>
    private const double RoundingShare = 1e-9;

    private static readonly Curve Unknown = Curve.Of(double.NaN);

    private readonly TableReader table;
    private readonly double minHm3;
    private readonly double maxHm3;

    public LakeCurves(TableReader table, double minHm3, double maxHm3)
    {
        this.table = table;
        this.minHm3 = minHm3;
        this.maxHm3 = maxHm3;
        LevelM = Covering(Level, minHm3, maxHm3);
    }

    public Curve LevelM { get; }

    /// <summary>A fault in the level or the volumes has been reported already.</summary>
    private bool IsLevelKnown => minHm3 <= maxHm3 && !double.IsNaN(LevelM.At(minHm3));

    public Curve AreaKm2()
    {
        if (table.Read(Area).By == Measure.Volume)
        {
            return Covering(Area, minHm3, maxHm3);
        }

        Curve byLevel = IsLevelKnown ? Covering(Area, LevelM.At(minHm3), LevelM.At(maxHm3)) : Unknown;
        if (byLevel.Table is not CurveTable areas)
        {
            return Unknown;
        }

        IEnumerable<double> ownHm3 = areas.Xs.Select(levelM => LevelM.PlaceOf(levelM, minHm3, maxHm3));
        double[] volumesHm3 = WithinLake(ownHm3.Concat(LevelM.Table?.Xs ?? []));
        return Through(volumesHm3, [.. volumesHm3.Select(volumeHm3 => areas.At(LevelM.At(volumeHm3)))]);
    }

    /// <summary>The outlets' capacity by the level, if it is given. It is a constant where the level is one.</summary>
    public Curve? OutletCapacityM3s()
    {
        if (
            !table.TryRead(OutletCapacity, out GivenCurve? given)
            || given.Curve.Table is not CurveTable capacities
            || !IsLevelKnown
        )
        {
            return null;
        }

        bool isByLevel = given.By == Measure.Level;
        double Place(double volumeHm3) => isByLevel ? LevelM.At(volumeHm3) : volumeHm3;
        double from = Place(minHm3);
        double to = Place(maxHm3);
        if (given.Points[0].X > to || given.Points[^1].X < from)
        {
            table.Fail(OutletCapacity, $"{Shortness(OutletCapacity, given, from, to)} Check the table's units.");
            return null;
        }

        if (Shortness(OutletCapacity, given, from, to) is string shortness)
        {
            table.Warn(OutletCapacity, $"{shortness} Beyond that, the capacity of that row is used.");
        }

        if (from == to)
        {
            return Curve.Of(capacities.At(from));
        }

        if (isByLevel)
        {
            return Curve.Of(capacities.Within(from, to));
        }

        double[] volumesHm3 = WithinLake(capacities.Xs);
        double[] levelsM = [.. volumesHm3.Select(LevelM.At)];
        if (levelsM.Zip(levelsM.Skip(1)).Any(step => step.Second <= step.First))
        {
            table.Fail(
                OutletCapacity,
                $"{OutletCapacity} needs a level that rises as the lake fills. Correct {Level}."
            );
            return null;
        }

        return Through(levelsM, [.. volumesHm3.Select(capacities.At)]);
    }

    /// <summary>Says how a table falls short of an interval, or is null if it covers it.</summary>
    public static string? Shortness(Key key, GivenCurve given, double from, double to)
    {
        double rounding = RoundingShare * Math.Max(Math.Abs(from), Math.Abs(to));
        string Describe(string ending, TablePoint end, string extreme, double needed) =>
            $"{key} is too short for the lake's range: it {ending} at {end.Row}, with the {given.By.Name} "
            + $"{end.WrittenX}, "
            + $"and the {extreme} {given.By.Name} is {needed:G6} {given.By.Own.Name}.";

        return given.Points switch
        {
            [TablePoint first, ..] when first.X > from + rounding => Describe("begins", first, "least", from),
            [.., TablePoint last] when last.X < to - rounding => Describe("ends", last, "greatest", to),
            _ => null,
        };
    }

    private static Curve Through(double[] xs, double[] ys) =>
        xs.Length == 1 ? Curve.Of(ys[0]) : Curve.Of(CurveTable.Through(xs, ys));

    private Curve Covering(Key<GivenCurve> key, double from, double to)
    {
        GivenCurve given = table.Read(key);
        if (given.Curve.Table is not CurveTable whole)
        {
            return given.Curve;
        }

        if (Shortness(key, given, from, to) is string shortness)
        {
            table.Fail(key, $"{shortness} Extend the table, or narrow the lake's range.");
            return Unknown;
        }

        return from <= to ? Curve.Of(whole.Within(from, to)) : Unknown;
    }

    /// <summary>
    /// The lake's least and greatest volumes with those given that lie between, each once and in order.
    /// </summary>
    private double[] WithinLake(IEnumerable<double> volumesHm3)
    {
        double rounding = RoundingShare * maxHm3;
        List<double> kept = [minHm3];
        foreach (double volumeHm3 in volumesHm3.Order())
        {
            if (volumeHm3 > kept[^1] + rounding && volumeHm3 < maxHm3 - rounding)
            {
                kept.Add(volumeHm3);
            }
        }

        return maxHm3 > minHm3 ? [.. kept, maxHm3] : [minHm3];
    }
}
