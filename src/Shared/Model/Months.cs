using System.Globalization;

namespace SfPlus;

/// <summary>The model's calendar. A calendar month is 0 for January, and February always has 28 days.</summary>
internal static class Months
{
    private static ReadOnlySpan<byte> Days => [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

    /// <summary>The hm³ that 1 m³/s carries in the month.</summary>
    public static double Hm3PerM3s(int calendarMonth) => Days[calendarMonth] * 0.0864;

    public static string Name(int calendarMonth) =>
        CultureInfo.InvariantCulture.DateTimeFormat.GetMonthName(calendarMonth + 1);

    public static string ShortName(int calendarMonth) => Name(calendarMonth)[..3];

    /// <summary>The calendar month of a step (from 0) of a horizon that begins in <paramref name="startMonth"/> (from 1).</summary>
    public static int OfStep(int startMonth, int step) => (startMonth - 1 + step) % 12;

    public static double[] All(double value) => [.. Enumerable.Repeat(value, 12)];
}
