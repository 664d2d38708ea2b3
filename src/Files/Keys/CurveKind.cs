using System.Text.Json.Nodes;

namespace SfPlus.Files;

/// <summary>One point of a table.</summary>
/// <param name="X">Its place, in the unit of its measure.</param>
/// <param name="Y">Its value.</param>
/// <param name="Row">What messages call its row.</param>
/// <param name="WrittenX">Its place as it was written.</param>
internal readonly record struct TablePoint(double X, double Y, string Row, string WrittenX);

/// <summary>A curve as its key gives it, before it is fitted to its plant.</summary>
/// <param name="Curve">The curve.</param>
/// <param name="Points">Those of its table. A polynomial has none.</param>
/// <param name="By">What its places are of.</param>
internal sealed record GivenCurve(Curve Curve, TablePoint[] Points, Measure By);

/// <summary>
/// A table, as a list of pairs; or a polynomial's coefficients, from the constant term up to a degree. Zeros may follow
/// those, as fixed-width sources have them.
/// </summary>
/// <param name="shape">What its values are of, and what they may be given by.</param>
/// <param name="allowed">The values that a table may have.</param>
/// <param name="degree">The highest degree of a polynomial, or null if only a table will do.</param>
internal sealed class CurveKind(FileShape shape, Allowed allowed, int? degree)
    : ListKind<GivenCurve>(Allowed.Any, shape.Values)
{
    /// <summary>Two places closer than this share of their size are the same but for rounding.</summary>
    private const double SamePlaceShare = 1e-12;

    private readonly NumberKind coefficient = new(Allowed.Any);
    private readonly NumberKind pointValue = new(allowed, shape.Values);

    public override GivenCurve Unknown => new(Curve.Of(double.NaN), Points: [], shape.By[0]);

    public override FileShape FileShape => shape;

    public override GivenCurve Read(Value value, string key, Action<string> fail)
    {
        if (degree is int most && !value.Items.Any(item => item is ListValue))
        {
            return new GivenCurve(ReadPolynomial(value, key, fail, mostTerms: most + 1), Points: [], shape.By[0]);
        }

        if (value.Items.Count < 2)
        {
            string origin = value.Items is [{ Origin: string row }] ? $", at {row}" : "";
            fail(
                $"{key} has {Plural.Count(value.Items.Count, "row")}{origin}. Give a table of two or more, as [[x, "
                    + "y], [x, y]]."
            );
            return Unknown;
        }

        // The first place's unit tells whether a table is by a lake's volume or by its level.
        Unit? unit = NumberKind.UnitOf(value.Items[0].Items is [Value first, ..] ? first : null);
        Measure by = Array.Find(shape.By, measure => unit is not null && measure.Accepts(unit)) ?? shape.By[0];
        TablePoint[] points = [.. value.Items.Select((pair, index) => ReadPoint(pair, index, by, key, fail))];
        if (points.Any(point => double.IsNaN(point.X + point.Y)) || !AreInOrder(points, by, key, fail))
        {
            return Unknown;
        }

        var table = CurveTable.Through([.. points.Select(point => point.X)], [.. points.Select(point => point.Y)]);
        return new GivenCurve(Curve.Of(table), points, by);
    }

    public override JsonObject Schema()
    {
        JsonObject pair = new()
        {
            ["type"] = "array",
            ["items"] = new JsonArray(Number.Schema(), pointValue.Schema()),
            ["minItems"] = 2,
            ["maxItems"] = 2,
        };
        JsonObject table = new() { ["items"] = pair, ["minItems"] = 2 };
        if (degree is not int most)
        {
            table.Insert(0, "type", new JsonArray("string", "array"));
            return table;
        }

        JsonObject polynomial = new()
        {
            ["items"] = new JsonArray([
                .. Enumerable.Range(0, most + 1).Select(term => (term == 0 ? Number : coefficient).Schema()),
            ]),
            ["additionalItems"] = new NumberKind(Allowed.Any with { Low = 0, High = 0 }).Schema(),
        };
        JsonObject schema = NumberOrListSchema(items: true, leastItems: 1);
        schema["if"] = new JsonObject { ["contains"] = new JsonObject { ["type"] = "array" } };
        schema["then"] = table;
        schema["else"] = polynomial;
        return schema;
    }

    private static bool AreInOrder(TablePoint[] points, Measure by, string key, Action<string> fail)
    {
        foreach ((TablePoint before, TablePoint point) in points.Zip(points.Skip(1)))
        {
            double rounding = SamePlaceShare * Math.Abs(before.X);
            if (point.X <= before.X + rounding)
            {
                fail(
                    point.X >= before.X - rounding
                        ? $"{key} repeats the {by.Name} {point.WrittenX} at {point.Row}. Keep one row for each "
                            + $"{by.Name}."
                        : $"{key} is out of order at {point.Row}: the {by.Name} {point.WrittenX} follows "
                            + $"{before.WrittenX}. "
                            + $"Correct it, or sort the rows by rising {by.Name}."
                );
                return false;
            }
        }

        return true;
    }

    private Polynomial ReadPolynomial(Value value, string key, Action<string> fail, int mostTerms)
    {
        // Only a constant can have a unit.
        NumberKind kind = value.Items.Count == 1 ? Number : coefficient;
        double[] coefficients = [.. value.Items.Select(item => kind.Read(item, key, fail))];
        bool exceedsDegree = coefficients.Skip(mostTerms).Any(term => term != 0);
        if (coefficients.Length == 0 || exceedsDegree)
        {
            fail(
                $"{key} has {coefficients.Length} coefficients. "
                    + $"Give from 1 to {mostTerms}, starting with the constant term; or a table, as [[x, y], [x, y]]."
            );
        }

        return Polynomial.Of(coefficients);
    }

    private TablePoint ReadPoint(Value pair, int index, Measure by, string key, Action<string> fail)
    {
        string row = pair.Origin ?? $"row {index + 1}";
        if (pair is not ListValue { Items: [Value x, Value y] })
        {
            fail(
                $"{key} has {Names.Quote(pair.ToString())} at {row}. Give each row as [{by.Name}, {shape.Values.Name}]."
            );
            return new TablePoint(double.NaN, double.NaN, row, WrittenX: "");
        }

        string keyAtRow = $"{key}, at {row},";
        double place = new NumberKind(Allowed.Any, by).Read(x, keyAtRow, fail);
        return new TablePoint(place, pointValue.Read(y, keyAtRow, fail), row, x.Written ?? x.ToString());
    }
}
