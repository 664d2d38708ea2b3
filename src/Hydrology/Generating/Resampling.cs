namespace SfPlus.Hydrology.Generating;

/// <summary>
/// Draws another record that the river might have given, by Politis and Romano's circular block bootstrap. The blocks
/// are runs of whole years, so they keep the seasons, the sites' agreement and the droughts of several years.
/// </summary>
internal static class Resampling
{
    /// <summary>As many years as the record has, each as its place among them.</summary>
    public static int[] DrawYears(int years, long seed, int refit)
    {
        // Longer blocks keep more persistence, and more blocks vary more. The square root gives as much of each.
        int blockYears = (int)Math.Sqrt(years);
        var noise = Noise.ForRefit(seed, refit);
        int[] drawn = new int[years];
        for (int year = 0; year < years; year++)
        {
            bool beginsBlock = year % blockYears == 0;

            // A block that passes the record's end goes on from its start, so that all years are equally likely.
            drawn[year] = beginsBlock ? (int)(noise.Uniform()[0] * years) : (drawn[year - 1] + 1) % years;
        }

        return drawn;
    }
}
