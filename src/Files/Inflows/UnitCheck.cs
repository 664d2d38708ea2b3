using System.Text.RegularExpressions;

namespace SfPlus.Files;

/// <summary>Reports a header or title that names another unit than the one in which the flows are read.</summary>
internal sealed partial class UnitCheck(FlowUnit expected, Problems problems)
{
    /// <summary>Checks a text that may be a unit and nothing else, such as "(cfs)".</summary>
    public void CheckRemark(string remark, Place place)
    {
        FlowUnit? named = FlowUnit.Spelt(remark);
        if (named is not null && named != expected)
        {
            problems.Add(
                place,
                $"the header says {named.Name}, but flows are read in {expected.Name}. "
                    + $"Convert them or, for a record, set inflows_unit = \"{named.Name}\" in the system file."
            );
        }
        else if (FlowUnit.IsUnconverted(remark))
        {
            problems.Add(
                place,
                $"the header says {Names.Quote(remark)}, but flows are read in {expected.Name}. "
                    + "Convert them, and correct the header."
            );
        }
    }

    /// <summary>Checks a row of free text.</summary>
    public void CheckTitle(Sheet sheet, Row title)
    {
        foreach (Match remark in title.Texts.SelectMany(text => UnitInTitle().Matches(text)))
        {
            CheckRemark(remark.Value, sheet.At(title.Number));
        }
    }

    /// <summary>In free text, a unit stands in brackets or has a slash.</summary>
    [GeneratedRegex(@"[(\[][^()\[\]]{1,20}[)\]]|\b\w{1,4}/\w{1,5}\b")]
    private static partial Regex UnitInTitle();
}
