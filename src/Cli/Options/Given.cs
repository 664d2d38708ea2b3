using System.Globalization;

namespace SfPlus.Cli;

/// <summary>The options as they were typed, and their reading into values, with an error that says what to type instead.</summary>
internal sealed class Given(Dictionary<string, string> values)
{
    public IReadOnlyDictionary<string, string> Values => values;

    public bool Has(OptionSpec option) => values.ContainsKey(option.Name);

    public string? Text(OptionSpec option) => values.GetValueOrDefault(option.Name);

    public long? Whole(OptionSpec option, long low, long high) =>
        Text(option) is not string text ? null
        : decimal.TryParse(
            text.Replace("_", "", StringComparison.Ordinal),
            NumberStyles.AllowLeadingSign | NumberStyles.AllowExponent,
            CultureInfo.InvariantCulture,
            out decimal number
        )
        && number % 1 == 0
        && number >= low
        && number <= high
            ? (long)number
        : throw Wrong(option, $"Give a whole number from {low} to {high}.");

    public double? Number(OptionSpec option, double low, double high, string wanted) =>
        Text(option) is string text ? Parse(option, text, low, high, wanted) : null;

    public T? Choice<T>(OptionSpec option)
        where T : struct, Enum
    {
        string[] words = [.. Enum.GetValues<T>().Select(Names.Option)];
        return Text(option) is not string text ? null
            : Array.IndexOf(words, text.ToLowerInvariant()) is int index and >= 0 ? Enum.GetValues<T>()[index]
            : throw Wrong(option, Names.Suggest(text, words));
    }

    /// <summary>Numbers and ranges FROM:TO:STEP, between commas.</summary>
    public double[]? List(OptionSpec option, double low, double high, string wanted)
    {
        IEnumerable<double> Expand(string item)
        {
            double[] parts =
            [
                .. item.Split(':')
                    .Select(
                        (part, i) =>
                            i < 2
                                ? Parse(option, part, low, high, wanted)
                                : Parse(option, part, 1e-12, Limits.Magnitude, "a step above zero")
                    ),
            ];

            // In decimal arithmetic, the fourth value of 0:1:0.1 is the 0.3 that an analyst will filter by.
            return parts switch
            {
                [double one] => [one],
                [double from, double to, double step] when from <= to => Enumerable
                    .Range(0, (int)Math.Min(Limits.GridPoints, ((decimal)to - (decimal)from) / (decimal)step) + 1)
                    .Select(i =>
                        double.Parse(
                            ((decimal)from + i * (decimal)step).ToString(CultureInfo.InvariantCulture),
                            CultureInfo.InvariantCulture
                        )
                    ),
                _ => throw Wrong(option, "Write a list as 0,0.5,1 and a rising range as 0:2:0.25."),
            };
        }

        double[]? list = Text(option)?.Split(',').SelectMany(Expand).Take(Limits.GridPoints + 1).ToArray();
        return list?.Length > Limits.GridPoints
                ? throw Wrong(option, $"That is over the limit of {Limits.GridPoints} values. Take a larger step.")
            : list?.Distinct().Count() < list?.Length
                ? throw Wrong(option, "A value is repeated. Give each once, and write decimals with a point.")
            : list;
    }

    /// <summary>Refuses the option together with any of the others.</summary>
    public void Exclude(OptionSpec option, string reason, params OptionSpec[] others)
    {
        if (Has(option) && Array.Find(others, Has) is OptionSpec other)
        {
            throw new InputException($"{option.Name} and {other.Name} contradict each other: {reason}. Leave one out.");
        }
    }

    public double Parse(OptionSpec option, string text, double low, double high, string wanted) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && number >= low
        && number <= high
            ? number + 0.0
            : throw Wrong(option, $"Give {wanted}.");

    public InputException Wrong(OptionSpec option, string remedy) =>
        new($"{option.Name} cannot be {Names.Quote(Text(option) ?? "")}. {remedy}");
}
