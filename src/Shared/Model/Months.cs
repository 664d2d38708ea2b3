using System.Globalization;

namespace SfPlus;

/// <summary>The model's calendar. A calendar month is 0 for January, and February always has 28 days.</summary>
internal static class Months
{
    public const int PerYear = 12;
    public const int DaysPerYear = 365;
    public const double HoursPerYear = 24 * DaysPerYear;

    /// <summary>The hm³ that 1 m³/s carries in a year.</summary>
    public const double Hm3PerM3sYear = DaysPerYear * Hm3PerM3sDay;

    /// <summary>The GWh that 1 MW gives in a year.</summary>
    public const double GwhPerMwYear = HoursPerYear / 1000;

    /// <summary>A day has 86,400 seconds, and a hm³ is a million m³.</summary>
    private const double Hm3PerM3sDay = 0.0864;

    private static ReadOnlySpan<byte> Days => [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

    public static int DaysIn(int calendarMonth) => Days[calendarMonth];

    /// <summary>The hm³ that 1 m³/s carries in the month.</summary>
    public static double Hm3PerM3s(int calendarMonth) => Days[calendarMonth] * Hm3PerM3sDay;

    public static string Name(int calendarMonth) =>
        CultureInfo.InvariantCulture.DateTimeFormat.GetMonthName(calendarMonth + 1);

    public static string ShortName(int calendarMonth) => Name(calendarMonth)[..3];

    /// <summary>The calendar month of a step of a horizon.</summary>
    /// <param name="startMonth">The horizon's first month, from 1 for January.</param>
    /// <param name="step">The step, from 0.</param>
    public static int OfStep(int startMonth, int step) => (startMonth - 1 + step) % PerYear;

    /// <summary>The same value for every calendar month.</summary>
    public static double[] All(double value) => [.. Enumerable.Repeat(value, PerYear)];
}
