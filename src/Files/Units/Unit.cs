namespace SfPlus.Files;

/// <summary>What a unit measures. A flow is a volume with a period, and a depth a length with one.</summary>
internal enum Dimension
{
    Length,
    Area,
    Volume,
}

/// <summary>A unit that a key's value or a published table states.</summary>
/// <param name="Name">How it was written.</param>
/// <param name="Dimension">What it measures.</param>
/// <param name="Size">One of it in m, m² or m³.</param>
/// <param name="Period">The time that it is per, if any.</param>
internal sealed record Unit(string Name, Dimension Dimension, double Size, UnitPeriod Period = UnitPeriod.Unstated)
{
    // All are exact.
    private const double Foot = 0.3048;
    private const double Inch = 0.0254;
    private const double Acre = 4046.8564224;
    private const double SquareMile = 640 * Acre;

    private static readonly (string[] Spellings, double M)[] Lengths =
    [
        (["m", "metro", "metros", .. UnitSpellings.Metres("")], 1),
        (["cm", .. UnitSpellings.Metres("centi")], 1e-2),
        (["mm", .. UnitSpellings.Metres("milli")], 1e-3),
        (TableWords.Words("ft foot feet pies"), Foot),
        (TableWords.Words("in inch inches"), Inch),
    ];

    private static readonly (string[] Spellings, double M2)[] Areas =
    [
        (["km2", "sqkm", .. UnitSpellings.Metres("squarekilo")], 1e6),
        (["m2", "sqm", .. UnitSpellings.Metres("square")], 1),
        (TableWords.Words("ha hectare hectares"), 1e4),
        (TableWords.Words("ac acre acres"), Acre),
        (TableWords.Words("mi2 sqmi squaremile squaremiles"), SquareMile),
        (TableWords.Words("ft2 sqft squarefeet"), Foot * Foot),
    ];

    /// <summary>Lakes' tables have these besides the volumes of a record.</summary>
    private static readonly Dictionary<string, double> LakeVolumesM3 = new() { ["ham"] = 1e4, ["108m3"] = 1e8 };

    /// <summary>Words that scale a unit, besides those that are understood.</summary>
    private static readonly string[] OtherScales = TableWords.Words(
        "mil mill mn thous hundred hundreds lakh lakhs crore crores"
    );

    /// <summary>These scale a unit only if they stand just before it.</summary>
    private static readonly string[] ScalePrefixes = TableWords.Words("m k th");

    /// <summary>What may follow the unit of a level, to say from where it is measured.</summary>
    private static readonly string[] Datums = TableWords.Words("above asl amsl msl snm ngvd navd ahd aod");

    /// <summary>The unit that a text spells from end to end, or null.</summary>
    public static Unit? Spelt(string text)
    {
        string folded = string.Concat(new Phrase(text).Words);
        return ReadLength(folded, text) ?? ReadArea(folded, text) ?? ReadVolume(folded, text);
    }

    /// <summary>
    /// The unit that a header ends in, such as "storage_af" or "Level (ft above sea level)"; or null.
    /// </summary>
    public static Unit? Ending(string header)
    {
        string remark = Remarks.Of(header);
        if (Spelt(remark) is Unit inBrackets)
        {
            return Scales(Remarks.Without(header)) ? null : inBrackets;
        }

        // A remark with a number in it, such as (× 1000), changes the unit before it in a way that was not understood.
        var phrase = new Phrase(remark.Any(char.IsDigit) || Scales(remark) ? header : Remarks.Without(header));
        for (int first = 0; first < phrase.Words.Length; first++)
        {
            if (Spelt(phrase.Written(first, phrase.Words.Length)) is Unit unit)
            {
                bool hasPrefix = phrase.IsNumber(first - 1) || ScalePrefixes.Contains(phrase[first - 1]);
                return hasPrefix || (first > 0 && Scales(phrase.Written(0, first))) ? null : unit;
            }
        }

        return null;
    }

    public bool IsSameAs(Unit other) => this with { Name = other.Name } == other;

    /// <summary>Whether a title, such as "Storage in thousands", may put a multiple on this unit.</summary>
    public bool MayBeScaledBy(string title)
    {
        // A title's numbers are those of tables, years and elevations, and its miles are a distance.
        IEnumerable<string> words = new Phrase(title).Words.Where(word => word != "miles" && !word.All(char.IsDigit));
        if (Dimension == Dimension.Length || !words.Any(IsScale) || Scales(Name))
        {
            return false;
        }

        return Ending(title) is not Unit own || (own.Dimension == Dimension && own.Size != Size);
    }

    private static bool IsScale(string word) => UnitSpellings.IsMultiple(word) || OtherScales.Contains(word);

    /// <summary>Whether a text has a multiple in it, as a word or as a power of ten.</summary>
    private static bool Scales(string text)
    {
        var phrase = new Phrase(text);
        return phrase.Words.Index().Any(word => IsScale(word.Item) || IsPowerOfTen(phrase, word.Index));
    }

    private static bool IsPowerOfTen(Phrase phrase, int index) =>
        phrase[index] is "10" or "x10" && phrase.IsNumber(index + 1);

    private static Unit? ReadLength(string folded, string written)
    {
        foreach ((string[] spellings, double metres) in Lengths)
        {
            foreach (string rest in UnitSpellings.Rests(folded, spellings))
            {
                // Shorter periods would turn words such as "ms" and "mh" into units.
                UnitPeriod? period = UnitSpellings.Rests(rest, Datums).Any()
                    ? UnitPeriod.Unstated
                    : UnitSpellings.ReadPeriod(rest);
                if (period is UnitPeriod.Unstated or UnitPeriod.Day or UnitPeriod.Month or UnitPeriod.Year)
                {
                    return new Unit(written, Dimension.Length, metres, period.Value);
                }
            }
        }

        return null;
    }

    private static Unit? ReadArea(string folded, string written) =>
        (
            from multiple in UnitSpellings.AfterMultiple(folded)
            from area in Areas
            where area.Spellings.Contains(multiple.Words)
            select new Unit(written, Dimension.Area, multiple.Factor * area.M2)
        ).FirstOrDefault();

    private static Unit? ReadVolume(string folded, string written)
    {
        if (LakeVolumesM3.TryGetValue(folded, out double m3))
        {
            return new Unit(written, Dimension.Volume, m3);
        }

        return UnitSpellings.Read(folded, written) is FlowUnit unit
            ? new Unit(written, Dimension.Volume, unit.M3, unit.Period)
            : null;
    }
}
