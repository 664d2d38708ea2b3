namespace SfPlus.Hydrology.Diagnostics;

/// <summary>The worst of one stretch of flows at one plant. A drought is a run of months below their means.</summary>
/// <param name="LongestMonths">The length of the longest drought.</param>
/// <param name="DeficitHm3">The largest total shortfall of a drought.</param>
/// <param name="StorageHm3">The storage, full at first, that keeps up the yield: the sequent peak.</param>
internal readonly record struct Droughts(double LongestMonths, double DeficitHm3, double StorageHm3)
{
    /// <summary>A constant flow differs from its own mean by rounding, which is no drought.</summary>
    private const double LeastShortfallHm3 = 1e-9;

    /// <summary>Measures a stretch of flows.</summary>
    /// <param name="flowsM3s">The flows, month after month.</param>
    /// <param name="startMonth">The first of those months, from 1 for January.</param>
    /// <param name="meansM3s">The long-term mean of each calendar month.</param>
    /// <param name="yieldM3s">The steady flow that the storage must keep up.</param>
    public static Droughts Of(ReadOnlySpan<double> flowsM3s, int startMonth, double[] meansM3s, double yieldM3s)
    {
        Droughts worst = default;
        int droughtMonths = 0;
        double deficitHm3 = 0;
        double drawdownHm3 = 0;
        for (int step = 0; step < flowsM3s.Length; step++)
        {
            int month = Months.OfStep(startMonth, step);
            double hm3PerM3s = Months.Hm3PerM3s(month);
            double shortfallHm3 = (meansM3s[month] - flowsM3s[step]) * hm3PerM3s;
            if (shortfallHm3 > LeastShortfallHm3)
            {
                droughtMonths++;
                deficitHm3 += shortfallHm3;
            }
            else
            {
                droughtMonths = 0;
                deficitHm3 = 0;
            }

            // A full lake spills, so the drawdown is never negative.
            drawdownHm3 = Math.Max(0, drawdownHm3 + (yieldM3s - flowsM3s[step]) * hm3PerM3s);
            worst = new Droughts(
                Math.Max(worst.LongestMonths, droughtMonths),
                Math.Max(worst.DeficitHm3, deficitHm3),
                Math.Max(worst.StorageHm3, drawdownHm3)
            );
        }

        return worst;
    }
}
