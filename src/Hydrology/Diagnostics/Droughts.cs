namespace SfPlus.Hydrology.Diagnostics;

/// <summary>The worst of one stretch of flows at one plant.</summary>
/// <param name="LongestMonths">The longest run of months below their long-term means.</param>
/// <param name="DeficitHm3">The largest total shortfall of such a run.</param>
/// <param name="StorageHm3">The storage, full at first, that keeps up the yield: the sequent peak.</param>
internal readonly record struct Droughts(double LongestMonths, double DeficitHm3, double StorageHm3)
{
    public static Droughts Of(ReadOnlySpan<double> flowsM3s, int startMonth, double[] monthlyMeans, double yieldM3s)
    {
        (Droughts worst, Droughts now) = (default, default);
        for (int t = 0; t < flowsM3s.Length; t++)
        {
            int month = Months.OfStep(startMonth, t);
            double shortfall = (monthlyMeans[month] - flowsM3s[t]) * Months.Hm3PerM3s(month);
            double drawn = Math.Max(0, now.StorageHm3 + (yieldM3s - flowsM3s[t]) * Months.Hm3PerM3s(month));
            now =
                shortfall > 1e-9
                    ? new Droughts(now.LongestMonths + 1, now.DeficitHm3 + shortfall, drawn)
                    : new Droughts(0, 0, drawn);
            worst = new Droughts(
                Math.Max(worst.LongestMonths, now.LongestMonths),
                Math.Max(worst.DeficitHm3, now.DeficitHm3),
                Math.Max(worst.StorageHm3, drawn)
            );
        }

        return worst;
    }
}
