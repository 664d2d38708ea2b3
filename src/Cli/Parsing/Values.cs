using System.Globalization;

namespace SfPlus.Cli;

/// <summary>An option's value is refused. The message says what to give instead.</summary>
internal sealed class BadValueException(string remedy) : Exception(remedy);

/// <summary>Reads the kinds of value that options take.</summary>
internal static class Values
{
    private static readonly Allowed Steps = new(1e-12, Limits.Magnitude, "a step above zero");

    /// <summary>A whole number, which may also be written 1_000_000 or 1e6.</summary>
    public static long Whole(string text, long lowest, long highest)
    {
        const NumberStyles Styles = NumberStyles.AllowLeadingSign | NumberStyles.AllowExponent;
        string digits = text.Replace("_", "", StringComparison.Ordinal);
        bool isNumber = decimal.TryParse(digits, Styles, CultureInfo.InvariantCulture, out decimal number);
        if (!isNumber || !decimal.IsInteger(number) || number < lowest || number > highest)
        {
            throw new BadValueException($"Give a whole number from {lowest} to {highest}.");
        }

        return (long)number;
    }

    public static double Number(string text, Allowed range)
    {
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        if (!isNumber || !range.Contains(number))
        {
            throw new BadValueException($"Give {range.Words}.");
        }

        // Adding zero turns -0 into 0, which would otherwise show in labels and columns.
        return number + 0.0;
    }

    public static string[] Words<T>()
        where T : struct, Enum => [.. Enum.GetValues<T>().Select(Names.Option)];

    public static T Choice<T>(string text)
        where T : struct, Enum
    {
        string[] words = Words<T>();
        int index = Array.IndexOf(words, text.ToLowerInvariant());
        if (index < 0)
        {
            throw new BadValueException(Names.Suggest(text, words));
        }

        return Enum.GetValues<T>()[index];
    }

    /// <summary>Numbers and ranges FROM:TO:STEP, between commas.</summary>
    public static double[] List(string text, Allowed range)
    {
        double[] list = [.. text.Split(',').SelectMany(item => ListItem(item, range)).Take(Limits.GridPoints + 1)];
        if (list.Length > Limits.GridPoints)
        {
            throw new BadValueException($"That is over the limit of {Limits.GridPoints} values. Take a larger step.");
        }

        if (list.Distinct().Count() < list.Length)
        {
            throw new BadValueException("A value is repeated. Give each once, and write decimals with a point.");
        }

        return list;
    }

    private static IEnumerable<double> ListItem(string item, Allowed range) =>
        item.Split(':') switch
        {
            [string one] => [Number(one, range)],
            [string from, string to, string step] => Sequence(
                (decimal)Number(from, range),
                (decimal)Number(to, range),
                (decimal)Number(step, Steps)
            ),
            _ => throw BadList(),
        };

    /// <summary>In decimal arithmetic, the fourth value of 0:1:0.1 is the 0.3 that an analyst will filter by.</summary>
    private static IEnumerable<double> Sequence(decimal from, decimal to, decimal step)
    {
        if (from > to)
        {
            throw BadList();
        }

        for (decimal value = from; value <= to; value += step)
        {
            // Parsing gives the nearest double, which a cast from decimal does not promise.
            yield return double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        }
    }

    private static BadValueException BadList() => new("Write a list as 0,0.5,1 and a rising range as 0:2:0.25.");
}
