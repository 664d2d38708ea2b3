namespace SfPlus.Analysis.Pages;

/// <summary>Phrases that several findings use.</summary>
internal static class Words
{
    public static string Percent(Estimate share) => Amounts.Percent(share.Value);

    /// <summary>A share of the series, with its interval.</summary>
    public static string OfSeries(Estimate share) =>
        $"{Percent(share)} of the series{Amounts.Interval(share, Amounts.Percent)}";

    /// <summary>As in "a, b and c". There must be one item at least.</summary>
    public static string List(IEnumerable<string> items)
    {
        string[] all = [.. items];
        return all.Length == 1 ? all[0] : $"{string.Join(", ", all[..^1])} and {all[^1]}";
    }
}
