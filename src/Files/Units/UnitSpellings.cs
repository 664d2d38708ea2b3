namespace SfPlus.Files;

/// <summary>
/// Reads a unit as a multiple, a volume and a period, of which only the volume is needed: "cfs", "million m3",
/// "thousands of acre-feet per month". All spellings are folded, so "ac-ft/month" is "acftmonth".
/// </summary>
internal static class UnitSpellings
{
    private static readonly (string[] Spellings, double Factor)[] Multiples =
    [
        ([""], 1),
        (Words("k thousand thousands milhares miles milliers 1000 1000s 000 000s x1000 103 x103 1e3"), 1e3),
        (Words("million millions milhao milhoes millon millones mio 1000000 106 x106 1e6"), 1e6),
        (Words("billion billions bilhao bilhoes milliard milliards 109 x109 1e9"), 1e9),
    ];

    private static readonly (string[] Spellings, double M3)[] Volumes =
    [
        (["m3", "cum", "metroscubicos", "metrocubico", "metrescubes", .. Metres("cubic")], 1),
        (Litres("", "l"), FlowUnit.Litre),
        (["dam3", .. Metres("cubicdeca"), .. Litres("mega", "ml")], 1e3),
        (
            ["hm3", "mm3", "mcm", "mcum", "hectometroscubicos", .. Metres("cubichecto"), .. Litres("giga", "gl")],
            FlowUnit.Hm3
        ),
        (["km3", "bcm", .. Metres("cubickilo")], 1e3 * FlowUnit.Hm3),
        (Words("ft3 cf cuft cubicft cubicfeet cubicfoot piescubicos"), FlowUnit.CubicFoot),
        (Words("cfsd cfsday cfsdays sfd"), (int)UnitPeriod.Day * FlowUnit.CubicFoot),
        (Words("af acft acfeet acreft acrefeet acrefoot"), FlowUnit.AcreFoot),
        (["mcft"], 1e6 * FlowUnit.CubicFoot),
        (Words("tmc tmcft"), 1e9 * FlowUnit.CubicFoot),
        (["taf"], 1e3 * FlowUnit.AcreFoot),
        (["maf"], 1e6 * FlowUnit.AcreFoot),
        (Words("gal gallon gallons"), FlowUnit.Gallon),
        (["mgal"], 1e6 * FlowUnit.Gallon),
    ];

    private static readonly (string[] Spellings, UnitPeriod Period)[] Periods =
    [
        (Words("s sec secs second seconds seg segundo seconde"), UnitPeriod.Second),
        (Words("min minute minuto"), UnitPeriod.Minute),
        (Words("h hr hour hora heure"), UnitPeriod.Hour),
        (Words("d day dia j jour"), UnitPeriod.Day),
        (Words("week semana semaine"), UnitPeriod.Week),
        (Words("mo mon mth month mes mois"), UnitPeriod.Month),
        (Words("y yr year ano annum"), UnitPeriod.Year),
    ];

    /// <summary>Whole units that are written short, with what they stand for.</summary>
    private static readonly Dictionary<string, string> Abbreviations = new()
    {
        ["cms"] = "m3s",
        ["cumec"] = "m3s",
        ["cumecs"] = "m3s",
        ["cusec"] = "ft3s",
        ["cusecs"] = "ft3s",
        ["secondfeet"] = "ft3s",
        ["mgd"] = "mgalday",
        ["gpm"] = "galmin",
    };

    private static readonly string[] Of = ["", "of", "de"];
    private static readonly string[] Per = ["", "per", "por", "par", "p", "a"];

    /// <summary>The unit that folded words spell, or null. It takes its name from how it was written.</summary>
    public static FlowUnit? Read(string folded, string written)
    {
        foreach ((double factor, string rest) in AfterMultiple(folded))
        {
            if (ReadPlain(Abbreviations.GetValueOrDefault(rest, rest)) is (double m3, UnitPeriod period))
            {
                return new FlowUnit(written, factor * m3, period);
            }
        }

        return null;
    }

    /// <summary>Each way to read a multiple off the start of folded words, beginning with none.</summary>
    public static IEnumerable<(double Factor, string Words)> AfterMultiple(string folded) =>
        from multiple in Multiples
        from afterIt in Rests(folded, multiple.Spellings)
        from rest in multiple.Factor == 1 ? [afterIt] : Rests(afterIt, Of)
        select (multiple.Factor, rest);

    public static bool IsPeriod(string word) => Periods.Any(period => period.Spellings.Contains(word));

    public static bool IsMultiple(string word) =>
        word.Length > 1 && Multiples.Any(each => each.Spellings.Contains(word));

    private static (double M3, UnitPeriod Period)? ReadPlain(string folded)
    {
        foreach ((string[] volumes, double m3) in Volumes)
        {
            foreach (string rest in Rests(folded, volumes))
            {
                if (ReadPeriod(rest) is UnitPeriod period)
                {
                    return (m3, period);
                }
            }
        }

        return null;
    }

    public static UnitPeriod? ReadPeriod(string folded)
    {
        if (folded.Length == 0)
        {
            return UnitPeriod.Unstated;
        }

        // A closing 1 is the exponent of "m3 s-1".
        string[] names = [.. Rests(folded.TrimEnd('1'), Per)];
        int index = Array.FindIndex(Periods, period => period.Spellings.Any(names.Contains));
        return index < 0 ? null : Periods[index].Period;
    }

    /// <summary>
    /// What is left of the text after each of the spellings that it begins with. The longest comes first, or "litres"
    /// would be a litre a second.
    /// </summary>
    public static IEnumerable<string> Rests(string text, string[] spellings) =>
        spellings
            .Where(start => text.StartsWith(start, StringComparison.Ordinal))
            .Select(start => text[start.Length..])
            .OrderBy(rest => rest.Length);

    public static string[] Metres(string prefix) => [.. Words("meter meters metre metres").Select(end => prefix + end)];

    private static string[] Litres(string prefix, string symbol) =>
        [symbol, .. Words("liter liters litre litres litro litros").Select(end => prefix + end)];

    private static string[] Words(string list) => TableWords.Words(list);
}
