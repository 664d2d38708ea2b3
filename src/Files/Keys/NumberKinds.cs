using System.Text.Json.Nodes;

namespace SfPlus.Files;

/// <summary>One number. If it is of a measure, it may also be a text with a unit, such as "3,490 ft".</summary>
internal sealed class NumberKind(Allowed allowed, Measure? measure = null) : ValueKind<double>
{
    public override double Unknown => double.NaN;

    /// <summary>The unit that a value states, or null if it states none that is known.</summary>
    public static Unit? UnitOf(Value? value) =>
        value is TextValue given && Measure.Split(given.Text) is (_, string unit) ? Unit.Spelt(unit) : null;

    public override double Read(Value value, string key, Action<string> fail) =>
        Read(value, key, fail, calendarMonth: null);

    /// <summary>Reads the number of one month, by whose days an amount a month or a day is converted.</summary>
    public double Read(Value value, string key, Action<string> fail, int? calendarMonth)
    {
        double number = value is NumberValue given ? given.Number : double.NaN;
        if (measure is not null && value is TextValue text && Measure.Split(text.Text) is (string digits, string words))
        {
            if (Unit.Spelt(words) is not Unit unit || !measure.Accepts(unit))
            {
                fail(
                    $"{key} is in {Names.Quote(words)}, which is no known unit of {measure.Name}. Use "
                        + $"{measure.Examples}."
                );
                return Unknown;
            }

            number = measure.Convert(NumberText.Parse(new Cell(digits), decimalMark: '.'), unit, calendarMonth);
        }

        if (allowed.Contains(number))
        {
            return number;
        }

        string shown = value.Written ?? (double.IsNaN(number) ? Names.Quote(value.ToString()) : value.ToString());
        string origin = value.Origin is null ? "" : $" at {value.Origin}";
        string hint = value is TextValue && double.IsNaN(number) ? ", without quotes" : "";
        fail($"{key} has the value {shown}{origin}. Give {allowed.Words}{hint}.");
        return Unknown;
    }

    public override JsonObject Schema()
    {
        JsonArray types = [allowed.IsWhole ? "integer" : "number"];
        var schema = new JsonObject { ["minimum"] = allowed.Low };
        if (double.IsFinite(allowed.High))
        {
            schema["maximum"] = allowed.High;
        }
        else
        {
            // JSON has no infinity, so an editor hands TOML's inf to its validator as null. TOML has no null of its
            // own.
            types.Add("null");
        }

        if (measure is not null)
        {
            types.Add("string");
            schema["pattern"] = Measure.AmountPattern;
        }

        schema.Insert(0, "type", types is [JsonNode only] ? only.DeepClone() : types);
        return schema;
    }
}

/// <summary>A kind that is given as a list, or as one number in its place.</summary>
internal abstract class ListKind<T>(Allowed allowed, Measure? measure) : ValueKind<T>
{
    protected NumberKind Number { get; } = new(allowed, measure);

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
internal sealed class MonthlyKind(Allowed allowed, Measure? measure = null) : ListKind<double[]>(allowed, measure)
{
    public override FileShape? FileShape { get; } = measure is null ? null : new FileShape(measure, By: []);

    public override double[] Unknown => Months.All(double.NaN);

    public override double[] Read(Value value, string key, Action<string> fail)
    {
        if (value is ListValue && value.Items.Count != Months.PerYear)
        {
            fail(
                $"{key} has {value.Items.Count} values. "
                    + "Give twelve, from January to December, or one number without brackets."
            );
            return Unknown;
        }

        // A volume a month is another flow in each month, so one value is read for each of them too.
        IEnumerable<Value> months = value is ListValue ? value.Items : Enumerable.Repeat(value, Months.PerYear);
        return [.. months.Select((item, month) => Number.Read(item, key, fail, month))];
    }

    public override JsonObject Schema()
    {
        JsonObject schema = NumberOrListSchema(Number.Schema(), leastItems: Months.PerYear);
        schema["maxItems"] = Months.PerYear;
        return schema;
    }
}

/// <summary>A list of rungs, each of them monthly. One number is a ladder of one rung.</summary>
internal sealed class LadderKind(Allowed allowed, Measure measure) : ListKind<double[][]>(allowed, measure)
{
    private readonly MonthlyKind rung = new(allowed, measure);

    public override FileShape? FileShape => rung.FileShape! with { IsLadder = true };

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
        JsonObject schema = NumberOrListSchema(FileReference.Widen(rung.Schema()), leastItems: 1);
        schema["maxItems"] = Limits.Rungs;
        return schema;
    }
}

/// <summary>A list with an entry for each zone of a lake, each of them monthly. One number is a single zone.</summary>
internal sealed class ZonesKind(Allowed allowed, Measure? measure = null) : ListKind<double[][]>(allowed, measure)
{
    private readonly MonthlyKind zone = new(allowed, measure);

    public override double[][] Unknown => [zone.Unknown];

    public override double[][] Read(Value value, string key, Action<string> fail)
    {
        if (value.Items.Count is 0 or > Limits.RationingZones)
        {
            fail(
                $"{key} has {value.Items.Count} zones. Give from 1 to {Limits.RationingZones}, "
                    + "and put a zone's twelve months in brackets of their own."
            );
            return Unknown;
        }

        return [.. value.Items.Select(item => zone.Read(item, key, fail))];
    }

    public override JsonObject Schema()
    {
        JsonObject schema = NumberOrListSchema(zone.Schema(), leastItems: 1);
        schema["maxItems"] = Limits.RationingZones;
        return schema;
    }
}
