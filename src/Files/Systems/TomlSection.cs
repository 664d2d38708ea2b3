using Tomlyn.Syntax;

namespace SfPlus.Files;

/// <summary>The values that a number may take, and how to say so.</summary>
internal sealed record Allowed(double Low, double High, string Words)
{
    public static readonly Allowed Any = new(-Limits.Magnitude, Limits.Magnitude, "a finite number");
    public static readonly Allowed NotNegative = new(
        0,
        Limits.Magnitude,
        "a number of zero or more, not a negative one"
    );
    public static readonly Allowed NotNegativeOrInfinite = new(
        0,
        double.PositiveInfinity,
        "a number of zero or more, or inf"
    );
    public static readonly Allowed Percent = new(0, 100, "a percentage from 0 to 100");
    public static readonly Allowed Fraction = new(0, 1, "a fraction from 0 to 1 (0.9 for 90%)");
}

/// <summary>
/// One table of a TOML file, read key by key. A bad value is reported and replaced, so that reading goes on, and a key
/// that nobody asked for is reported as misspelt.
/// </summary>
internal sealed class TomlSection(
    IEnumerable<KeyValueSyntax> pairs,
    int line,
    Problems problems,
    TomlSection? top = null
)
{
    private readonly Dictionary<string, KeyValueSyntax> values = pairs
        .DistinctBy(pair => NameOf(pair.Key))
        .ToDictionary(pair => NameOf(pair.Key));
    private readonly HashSet<string> known = [];
    private readonly List<string> missing = [];

    /// <summary>What messages call this table, such as "plant 'tma'".</summary>
    public string? Title { get; set; }

    public static string NameOf(KeySyntax? key) =>
        (key?.Key is StringValueSyntax quoted ? quoted.Value : (key?.Key as BareKeySyntax)?.Key?.Text)
        + string.Concat(key?.DotKeys.Select(part => part.ToString().Trim()) ?? []);

    public bool Has(string key) => values.ContainsKey(key);

    public void Fail(string key, string message) => problems.Add(LineOf(key), Titled(message));

    public void Warn(string key, string message) => problems.Warn(LineOf(key), Titled(message));

    public string? Text(string key, bool required = false)
    {
        switch (Find(key, required))
        {
            case null:
                return null;
            case StringValueSyntax { Value: string text }
                when text.Trim().Length is > 0 and <= 1000 && !text.Any(char.IsControl):
                return text;
            default:
                Fail(key, $"{key} must be a line of text in quotes, such as {key} = \"abc\".");
                return null;
        }
    }

    public string? Choice(string key, IReadOnlyCollection<string> choices, bool required = false)
    {
        string? text = Text(key, required);
        if (text is null || choices.Contains(text))
        {
            return text;
        }

        Fail(key, $"{key} cannot be {Names.Quote(text)}. {Names.Suggest(text, choices)}");
        return null;
    }

    /// <summary>A number. Without a fallback the key is required, and NaN stands for a bad value.</summary>
    public double Number(string key, Allowed allowed, double? fallback = null) =>
        Find(key, fallback is null) is ValueSyntax value ? ToNumber(key, value, allowed) : fallback ?? double.NaN;

    /// <summary>One number for the whole year, or twelve from January.</summary>
    public double[] Monthly(string key, Allowed allowed, double? fallback = null) =>
        Find(key, fallback is null) is ValueSyntax value
            ? ToMonthly(key, value, allowed)
            : Months.All(fallback ?? double.NaN);

    /// <summary>A list of rungs, each one number or twelve.</summary>
    public double[][] Ladder(string key)
    {
        ValueSyntax[] rungs = Find(key, required: false) is ValueSyntax value ? Items(value) : [];
        if (Has(key) && rungs.Length is 0 or > Limits.Rungs)
        {
            Fail(key, $"{key} has {rungs.Length} rungs. Give from 1 to {Limits.Rungs}.");
        }

        return rungs.Length == 0
            ? [Months.All(0)]
            : [.. rungs.Take(Limits.Rungs).Select(rung => ToMonthly(key, rung, Allowed.NotNegative))];
    }

    public Curve Polynomial(string key, int mostTerms, bool required)
    {
        double[] coefficients = Find(key, required) is ValueSyntax value
            ? [.. Items(value).Select(item => ToNumber(key, item, Allowed.Any))]
            : [required ? double.NaN : 0];
        if (coefficients.Length == 0 || coefficients.Skip(mostTerms).Any(coefficient => coefficient != 0))
        {
            Fail(
                key,
                $"{key} has {coefficients.Length} coefficients. Give from 1 to {mostTerms}, starting with the constant term."
            );
        }

        return Curve.Of(coefficients);
    }

    /// <summary>Reports the keys that were never asked for, and the required ones that those do not account for.</summary>
    public void Finish()
    {
        foreach (string key in values.Keys.Where(key => !known.Contains(key)))
        {
            Fail(
                key,
                top?.known.Contains(key) == true
                    ? $"{key} belongs to the whole system. Move it above the first [[plant]] or [[term]]."
                    : $"unknown key {Names.Quote(key)}. {Names.Suggest(key, known)}"
            );
            missing.Remove(Names.Nearest(key, known) ?? "");
        }

        missing.ForEach(key => Fail(key, $"{key} is missing. Add a line {key} = …"));
    }

    private static ValueSyntax[] Items(ValueSyntax value) =>
        value is ArraySyntax list ? [.. list.Items.Select(item => item.Value).OfType<ValueSyntax>()] : [value];

    private int LineOf(string key) =>
        values.TryGetValue(key, out KeyValueSyntax? pair) ? pair.Key!.Span.Start.Line + 1 : line;

    private string Titled(string message) => Title is null ? message : $"{Title}: {message}";

    private ValueSyntax? Find(string key, bool required)
    {
        if (known.Add(key) && required && !Has(key))
        {
            missing.Add(key);
        }

        return values.GetValueOrDefault(key)?.Value;
    }

    private double ToNumber(string key, ValueSyntax value, Allowed allowed)
    {
        double number = value switch
        {
            IntegerValueSyntax whole => whole.Value,
            FloatValueSyntax real => real.Value,
            _ => double.NaN,
        };
        if (number >= allowed.Low && number <= allowed.High)
        {
            return number;
        }

        string shown = double.IsNaN(number) ? Names.Quote(value.ToString().Trim()) : $"{number}";
        Fail(
            key,
            $"{key} has the value {shown}. Give {allowed.Words}{(value is StringValueSyntax ? ", without quotes" : "")}."
        );
        return double.NaN;
    }

    private double[] ToMonthly(string key, ValueSyntax value, Allowed allowed)
    {
        ValueSyntax[] items = Items(value);
        if (value is ArraySyntax && items.Length != 12)
        {
            Fail(
                key,
                $"{key} has {items.Length} values. Give twelve, from January to December, or one number without brackets."
            );
            return Months.All(double.NaN);
        }

        double[] numbers = [.. items.Select(item => ToNumber(key, item, allowed))];
        return numbers.Length == 12 ? numbers : Months.All(numbers[0]);
    }
}
