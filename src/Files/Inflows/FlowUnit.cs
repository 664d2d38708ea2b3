namespace SfPlus.Files;

/// <summary>A unit in which a record can give its flows. A new unit is one more entry of <see cref="All"/>.</summary>
/// <param name="Name">How the system file and messages spell it.</param>
/// <param name="Size">Its size in m³/s or, for a volume per month, in hm³.</param>
/// <param name="IsMonthlyVolume">Whether it is a volume, to be spread over the days of its month.</param>
/// <param name="Spellings">How a header may spell it, folded.</param>
internal sealed record FlowUnit(string Name, double Size, bool IsMonthlyVolume, string[] Spellings)
{
    // Both are exact: a foot is 0.3048 m, and an acre-foot is 43,560 cubic feet.
    private const double M3PerCubicFoot = 0.028316846592;
    private const double Hm3PerAcreFoot = 1.23348183754752e-3;

    /// <summary>The model's own unit.</summary>
    public static readonly FlowUnit M3s = new("m3/s", Size: 1, IsMonthlyVolume: false, ["m3s", "cms", "m3s1"]);

    public static readonly FlowUnit[] All =
    [
        M3s,
        new("l/s", Size: 1e-3, IsMonthlyVolume: false, ["ls", "lps"]),
        new("cfs", M3PerCubicFoot, IsMonthlyVolume: false, ["cfs", "ft3s"]),
        new("hm3/month", Size: 1, IsMonthlyVolume: true, ["hm3", "hm3month", "hm3mes", "mm3", "mcm"]),
        new("acre-ft/month", Hm3PerAcreFoot, IsMonthlyVolume: true, ["af", "acreft", "acrefeet", "acreftmonth"]),
    ];

    /// <summary>The folded spellings of units that are recognised in a header only to be refused.</summary>
    private static readonly string[] Unconverted =
    [
        .. "mm mmmes mmmonth".Split(' '), // Depths of runoff.
        .. "m3 m3h m3d m3day m3dia m3month m3mes ml mld gl km3".Split(' '), // Metric volumes.
        .. "kaf taf kcfs mgd".Split(' '), // United States volumes.
        .. "mwmed mwmes".Split(' '), // Inflows as energy.
    ];

    /// <summary>The unit that a remark such as "(m³/s)" spells, or null.</summary>
    public static FlowUnit? Spelt(string remark)
    {
        string folded = Names.Fold(remark);
        return Array.Find(All, unit => unit.Spellings.Contains(folded));
    }

    /// <summary>Whether a remark spells a common unit that is not among <see cref="All"/>.</summary>
    public static bool IsUnconverted(string remark) => Unconverted.Contains(Names.Fold(remark));

    public double ToM3s(double value, int calendarMonth) =>
        IsMonthlyVolume ? value * Size / Months.Hm3PerM3s(calendarMonth) : value * Size;
}
