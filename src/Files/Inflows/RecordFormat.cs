namespace SfPlus.Files;

/// <summary>What the system file says about its inflow record.</summary>
internal sealed record RecordFormat(
    string? Path = null,
    bool IsLocal = false,
    string Unit = "m3/s",
    string? Sheet = null,
    char? DecimalMark = null
)
{
    /// <summary>Each unit's size in m³/s or, for a volume, in hm³; and its spellings in a header, folded.</summary>
    private static readonly Dictionary<string, (double Size, bool IsVolume, string[] Spellings)> Units = new()
    {
        ["m3/s"] = (1, false, ["m3s", "cms", "m3s1"]),
        ["l/s"] = (1e-3, false, ["ls", "lps"]),
        ["cfs"] = (0.028316846592, false, ["cfs", "ft3s"]),
        ["hm3/month"] = (1, true, ["hm3", "hm3month", "hm3mes", "mm3", "mcm"]),
        ["acre-ft/month"] = (1.23348183754752e-3, true, ["af", "acreft", "acrefeet", "acreftmonth"]),
    };

    /// <summary>Units that a header may name, folded, and that are not converted.</summary>
    private static readonly string[] ForeignUnits =
    [
        "mm",
        "mmmes",
        "mmmonth",
        "m3",
        "m3h",
        "m3d",
        "m3day",
        "m3dia",
        "m3month",
        "m3mes",
        "ml",
        "mld",
        "gl",
        "km3",
        "kaf",
        "taf",
        "kcfs",
        "mgd",
        "mwmed",
        "mwmes",
    ];

    public static bool IsForeignUnit(string remark) => ForeignUnits.Contains(Names.Fold(remark));

    public static RecordFormat Read(TomlSection top) =>
        new(
            top.Text("inflows")?.Replace('\\', '/'),
            top.Choice("inflows_kind", ["natural", "local"]) == "local",
            top.Choice("inflows_unit", Units.Keys) ?? "m3/s",
            top.Text("inflows_sheet"),
            top.Choice("decimal_mark", ["point", "comma"]) switch
            {
                "point" => '.',
                "comma" => ',',
                _ => null,
            }
        );

    /// <summary>The unit that a header's remark spells, if any.</summary>
    public static string? UnitNamed(string remark) =>
        Units.FirstOrDefault(unit => unit.Value.Spellings.Contains(Names.Fold(remark))).Key;

    public double ToM3s(double value, int calendarMonth) =>
        value * Units[Unit].Size / (Units[Unit].IsVolume ? Months.Hm3PerM3s(calendarMonth) : 1);
}
