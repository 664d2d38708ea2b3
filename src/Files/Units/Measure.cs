using System.Text.RegularExpressions;

namespace SfPlus.Files;

/// <summary>
/// A physical quantity of a system file: the unit that its key has, and how published tables head it.
/// </summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Own">The unit of its key.</param>
/// <param name="Examples">Some units that it may be given in, for messages.</param>
internal sealed partial record Measure(string Name, Unit Own, string Examples)
{
    /// <summary>The form of a number with its unit, such as "3,490 ft".</summary>
    public const string AmountPattern = @"^ *([-+]?[0-9.][0-9.,]*(?:[eE][-+]?[0-9]+)?) *([A-Za-z].*)$";

    private const string LevelWords = "level levels elevation elev stage height rl cota nivel";
    private const string FlowWords = "outflow discharge release flow q vazao caudal";

    public static readonly Measure Level = new("level", new Unit("m", Dimension.Length, Size: 1), "m or ft")
    {
        Headers = LevelWords,
        NotHeaders = "tail tailwater head depth",
    };

    public static readonly Measure Tailwater = Level with
    {
        Name = "tailwater",
        Headers = "tail tailwater tailrace tw twl jusante",
        VagueHeaders = LevelWords,
        NotHeaders = "head headwater forebay",
    };

    public static readonly Measure Head = Level with
    {
        Name = "head",
        Headers = "head queda",
        NotHeaders = $"tail tailwater {LevelWords}",
    };

    public static readonly Measure Area = new("area", new Unit("km2", Dimension.Area, Size: 1e6), "km2, ha or acres")
    {
        Headers = "area surface superficie",
    };

    public static readonly Measure Volume = new(
        "volume",
        new Unit("hm3", Dimension.Volume, FlowUnit.Hm3),
        "hm3, km3 or acre-ft"
    )
    {
        Headers = "volume vol storage capacity content contents cumulative volumen",
        NotHeaders = "incremental increment change",
    };

    public static readonly Measure Flow = new(
        "flow",
        new Unit("m3/s", Dimension.Volume, Size: 1, UnitPeriod.Second),
        "m3/s, cfs or acre-ft/month"
    )
    {
        Headers = FlowWords,
    };

    public static readonly Measure Demand = Flow with
    {
        Name = "demand",
        Headers = "demand demands irrigation use withdrawal diversion",
    };

    public static readonly Measure TurbineFlow = Flow with
    {
        Name = "turbine flow",
        Headers = "turbine turbines",
        VagueHeaders = $"max maximum {FlowWords}",
        NotHeaders = "min minimum",
    };

    public static readonly Measure Capacity = TurbineFlow with
    {
        Name = "capacity",
        Headers = "total",
        VagueHeaders = $"max maximum capacity outlet outlets spillway {FlowWords}",
    };

    public static readonly Measure Depth = new(
        "depth",
        new Unit("mm", Dimension.Length, Size: 1e-3, UnitPeriod.Month),
        "mm, in or ft"
    )
    {
        Headers = "evaporation evap evaporacao evaporacion",
    };

    /// <summary>Words that tell its column from others of the same dimension.</summary>
    public string Headers { get; init; } = "";

    /// <summary>Words that may head its column, but would suit a rival too.</summary>
    public string VagueHeaders { get; init; } = "";

    /// <summary>Words that head another quantity of the same dimension.</summary>
    public string NotHeaders { get; init; } = "";

    /// <summary>Whether it is an amount in some time, as a flow is.</summary>
    public bool IsRate => Own.Period != UnitPeriod.Unstated;

    /// <summary>
    /// The measure of one monthly key. A table of months may have several flows or levels, so only the key's own word
    /// tells which is meant.
    /// </summary>
    public Measure OfMonthlyKey(string key)
    {
        const string Least = "min minimum";
        const string Most = "max maximum";
        if (this == Demand || this == Depth)
        {
            return this;
        }

        string word = key.Split('_')[0];
        (string own, string opposite) = word switch
        {
            "min" => (Least, Most),
            "max" => (Most, Least),
            _ => (word, ""),
        };
        return this with { Headers = own, VagueHeaders = Headers, NotHeaders = $"{NotHeaders} {opposite}" };
    }

    /// <summary>Parts a text into its number and its unit's words. It is null if it has not both.</summary>
    public static (string Number, string Unit)? Split(string text) =>
        Amount().Match(text) is { Success: true } match ? (match.Groups[1].Value, match.Groups[2].Value.Trim()) : null;

    /// <summary>
    /// Whether it can be given in a unit. A depth with no period is a month's, but a flow must have one.
    /// </summary>
    public bool Accepts(Unit unit)
    {
        bool hasPeriod = unit.Period != UnitPeriod.Unstated;
        return unit.Dimension == Own.Dimension && (hasPeriod == IsRate || Own.Period == UnitPeriod.Month);
    }

    /// <summary>Converts a number to the key's unit.</summary>
    /// <param name="number">The number.</param>
    /// <param name="unit">Its unit, which this accepts.</param>
    /// <param name="calendarMonth">The month that it is of, or null for a mean month.</param>
    public double Convert(double number, Unit unit, int? calendarMonth = null)
    {
        double days = calendarMonth is int month ? Months.DaysIn(month) : (double)Months.DaysPerYear / Months.PerYear;
        double Seconds(UnitPeriod period) => period > 0 ? (int)period : days * (int)UnitPeriod.Day;

        return number * (unit.Size / Own.Size) * (Seconds(Own.Period) / Seconds(unit.Period));
    }

    [GeneratedRegex(AmountPattern)]
    private static partial Regex Amount();
}
