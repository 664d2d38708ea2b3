using System.Text.Json.Nodes;

namespace SfPlus.Files;

/// <summary>One number.</summary>
internal sealed class NumberKind(Allowed allowed) : ValueKind<double>
{
    public override double Unknown => double.NaN;

    public override double Read(Value value, string key, Action<string> fail)
    {
        double number = value is NumberValue given ? given.Number : double.NaN;
        if (allowed.Contains(number))
        {
            return number;
        }

        string shown = double.IsNaN(number) ? Names.Quote(value.ToString()) : value.ToString();
        string hint = value is TextValue ? ", without quotes" : "";
        fail($"{key} has the value {shown}. Give {allowed.Words}{hint}.");
        return Unknown;
    }

    public override JsonObject Schema()
    {
        string type = allowed.IsWhole ? "integer" : "number";
        if (double.IsFinite(allowed.High))
        {
            return new JsonObject
            {
                ["type"] = type,
                ["minimum"] = allowed.Low,
                ["maximum"] = allowed.High,
            };
        }

        // JSON has no infinity, so an editor hands TOML's inf to its validator as null. TOML has no null of its own.
        return new JsonObject { ["type"] = new JsonArray(type, "null"), ["minimum"] = allowed.Low };
    }
}

/// <summary>A kind that is given as a list, or as one number in its place.</summary>
internal abstract class ListKind<T>(Allowed allowed) : ValueKind<T>
{
    protected NumberKind Number { get; } = new(allowed);

    /// <summary>
    /// The schema of the one number, widened to admit a list. A schema applies its bounds only to numbers and its
    /// rules for items only to lists, so the two forms can share one, which gives plainer messages than a choice.
    /// </summary>
    protected JsonObject NumberOrListSchema(JsonNode items, int leastItems)
    {
        JsonObject schema = Number.Schema();
        JsonNode numberType = schema["type"]!.DeepClone();
        JsonArray types = numberType as JsonArray ?? [numberType];
        types.Add("array");
        schema["type"] = types;
        schema["items"] = items;
        schema["minItems"] = leastItems;
        return schema;
    }
}

/// <summary>One number for the whole year, or twelve from January.</summary>
internal sealed class MonthlyKind(Allowed allowed) : ListKind<double[]>(allowed)
{
    public override double[] Unknown => Months.All(double.NaN);

    public override double[] Read(Value value, string key, Action<string> fail)
    {
        if (value is not ListValue)
        {
            return Months.All(Number.Read(value, key, fail));
        }

        if (value.Items.Count != Months.PerYear)
        {
            fail(
                $"{key} has {value.Items.Count} values. "
                    + "Give twelve, from January to December, or one number without brackets."
            );
            return Unknown;
        }

        return [.. value.Items.Select(item => Number.Read(item, key, fail))];
    }

    public override JsonObject Schema()
    {
        JsonObject schema = NumberOrListSchema(Number.Schema(), leastItems: Months.PerYear);
        schema["maxItems"] = Months.PerYear;
        return schema;
    }
}

/// <summary>A list of rungs, each of them monthly. One number is a ladder of one rung.</summary>
internal sealed class LadderKind(Allowed allowed) : ListKind<double[][]>(allowed)
{
    private readonly MonthlyKind rung = new(allowed);

    public override double[][] Unknown => [rung.Unknown];

    public override double[][] Read(Value value, string key, Action<string> fail)
    {
        IReadOnlyList<Value> rungs = value.Items;
        if (rungs.Count is 0 or > Limits.Rungs)
        {
            fail($"{key} has {rungs.Count} rungs. Give from 1 to {Limits.Rungs}.");
        }

        return rungs.Count == 0 ? Unknown : [.. rungs.Take(Limits.Rungs).Select(item => rung.Read(item, key, fail))];
    }

    public override JsonObject Schema()
    {
        JsonObject schema = NumberOrListSchema(rung.Schema(), leastItems: 1);
        schema["maxItems"] = Limits.Rungs;
        return schema;
    }
}

/// <summary>
/// Coefficients, from the constant term up to a degree. Zeros may follow, as fixed-width sources have them.
/// </summary>
internal sealed class PolynomialKind(int degree) : ListKind<Curve>(Allowed.Any)
{
    public override Curve Unknown => Curve.Of(double.NaN);

    private int MostTerms => degree + 1;

    public override Curve Read(Value value, string key, Action<string> fail)
    {
        double[] coefficients = [.. value.Items.Select(item => Number.Read(item, key, fail))];
        bool exceedsDegree = coefficients.Skip(MostTerms).Any(coefficient => coefficient != 0);
        if (coefficients.Length == 0 || exceedsDegree)
        {
            fail(
                $"{key} has {coefficients.Length} coefficients. "
                    + $"Give from 1 to {MostTerms}, starting with the constant term."
            );
        }

        return Curve.Of(coefficients);
    }

    public override JsonObject Schema()
    {
        var terms = new JsonArray([.. Enumerable.Range(0, MostTerms).Select(_ => Number.Schema())]);
        JsonObject schema = NumberOrListSchema(terms, leastItems: 1);
        schema["additionalItems"] = new NumberKind(Allowed.Any with { Low = 0, High = 0 }).Schema();
        return schema;
    }
}
