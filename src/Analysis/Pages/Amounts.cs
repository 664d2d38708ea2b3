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

    /// <summary>Gives one decimal, or more where that would round a share to none or all.</summary>
    public static string Percent(double share)
    {
        const double OneDecimal = 0.001;
        bool isNearAnEnd = Math.Min(Math.Abs(share), 1 - share) < OneDecimal;
        return share.ToString(isNearAnEnd ? "0.0###%" : "0.0%", CultureInfo.InvariantCulture);
    }

    /// <summary>An estimate's interval in brackets, to follow its value; empty if it lacks a limit.</summary>
    public static string Interval(Estimate estimate, Func<double, string> format) =>
        double.IsFinite(estimate.HalfWidth)
            ? $" (95% confidence: {format(estimate.Low)} to {format(estimate.High)})"
            : "";
}
