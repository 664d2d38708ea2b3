using System.Globalization;
using SfPlus.Files;

namespace SfPlus.Newave;

/// <summary>Writes values and lines as a system file spells them.</summary>
internal static class Toml
{
    public static string Line(string key, string value, string? comment = null) =>
        comment is null ? $"{key} = {value}" : $"{key} = {value}  # {comment}";

    public static string Text(string text) => new TextValue(text).ToString();

    /// <summary>Ten digits are more than a deck has, and few enough to hide the rounding of arithmetic.</summary>
    public static string Number(double value) => value.ToString("G10", CultureInfo.InvariantCulture).ToLowerInvariant();

    public static string List(params IEnumerable<string> items) => $"[{string.Join(", ", items)}]";

    /// <summary>Twelve values, or one if they are all the same.</summary>
    public static string Monthly(IEnumerable<double> byMonth)
    {
        double[] values = [.. byMonth];
        return values.Distinct().Count() == 1 ? Number(values[0]) : List(values.Select(Number));
    }

    /// <summary>A table's pairs, or one number if all its values are the same.</summary>
    public static string Table(double[] xs, IEnumerable<double> ys)
    {
        string[] values = [.. ys.Select(Number)];
        return values.Distinct().Count() == 1 ? List(values[0]) : List(xs.Zip(values, (x, y) => List(Number(x), y)));
    }

    /// <summary>A curve's coefficients, from the constant term to the last that is not zero.</summary>
    public static string Polynomial(Polynomial curve)
    {
        double[] terms = [curve.C0, curve.C1, curve.C2, curve.C3, curve.C4];
        int degree = Math.Max(0, Array.FindLastIndex(terms, term => term != 0));
        return List(terms.Take(degree + 1).Select(Number));
    }
}
