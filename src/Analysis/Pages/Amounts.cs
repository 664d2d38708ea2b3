using System.Globalization;

namespace SfPlus.Analysis.Pages;

/// <summary>Writes figures for sentences and labels, where no column fixes the number of decimals.</summary>
internal static class Amounts
{
    /// <summary>Gives about four significant digits, but never an exponent or a rounded integer part.</summary>
    public static string Format(double value)
    {
        string format = Math.Abs(value) switch
        {
            >= 1000 => "N0",
            >= 100 => "0.#",
            >= 1 => "0.##",
            _ => "0.####",
        };
        return value.ToString(format, CultureInfo.InvariantCulture);
    }
}
