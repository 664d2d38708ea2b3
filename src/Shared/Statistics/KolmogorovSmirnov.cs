namespace SfPlus.Statistics;

/// <summary>The two-sample Kolmogorov-Smirnov test, two-sided.</summary>
/// <param name="M">The size of the first sample.</param>
/// <param name="N">The size of the second.</param>
/// <param name="D">The widest gap between their empirical distribution functions.</param>
/// <param name="PValue">The chance of a gap as wide, if both come from one distribution.</param>
internal readonly record struct KolmogorovSmirnov(int M, int N, double D, double PValue)
{
    /// <summary>The 95% quantile of Kolmogorov's limiting distribution, as the thesis rounds it.</summary>
    public const double Coefficient95 = 1.36;

    /// <summary>Up to this product of the sizes the p-value is exact. Beyond it the limiting one is close.</summary>
    private const long MostExactCells = 30_000_000;

    /// <summary>Below this, Kolmogorov's series converges slowly, and its sum is 1 to twelve places.</summary>
    private const double LeastSeriesArgument = 0.2;

    /// <summary>From the least argument up, the terms after these are too small for a double.</summary>
    private const int SeriesTerms = 100;

    /// <summary>The D that rejects at the 10% level, by the thesis's equation 36.</summary>
    public double Critical90 => 1.22 * ScaleOfD(M, N);

    /// <summary>The D that rejects at the 5% level, by the thesis's equation 35.</summary>
    public double Critical95 => Coefficient95 * ScaleOfD(M, N);

    /// <summary>
    /// Tests two sorted samples, of which neither is empty. Ties count in D. The p-value assumes that there are none,
    /// and is conservative with them.
    /// </summary>
    public static KolmogorovSmirnov Test(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        int m = first.Length;
        int n = second.Length;
        long widestGap = WidestGap(first, second);
        double d = widestGap / ((double)m * n);
        if (widestGap == 0)
        {
            return new KolmogorovSmirnov(m, n, d, PValue: 1);
        }

        bool isSmall = (long)m * n <= MostExactCells;
        double pValue = isSmall ? ExactPValue(m, n, widestGap) : LimitingPValue(d / ScaleOfD(m, n));
        return new KolmogorovSmirnov(m, n, d, pValue);
    }

    private static double ScaleOfD(int m, int n) => Math.Sqrt(((double)m + n) / ((double)m * n));

    /// <summary>The gap |i/m − j/n| times m n, which makes it a whole number that compares exactly.</summary>
    private static long Gap(int i, int m, int j, int n) => Math.Abs((long)i * n - (long)j * m);

    /// <summary>Merges the samples, with i values of the first and j of the second passed so far.</summary>
    private static long WidestGap(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        long widest = 0;
        int i = 0;
        int j = 0;
        while (i < first.Length && j < second.Length)
        {
            // Both functions step over all the copies of a value before the gap is measured.
            double value = Math.Min(first[i], second[j]);
            while (i < first.Length && first[i] == value)
            {
                i++;
            }

            while (j < second.Length && second[j] == value)
            {
                j++;
            }

            widest = Math.Max(widest, Gap(i, first.Length, j, second.Length));
        }

        return widest;
    }

    /// <summary>
    /// The share of all the orderings of the two samples that open a gap as wide. An ordering is a path on the lattice
    /// from (0, 0) to (m, n), and the paths are counted row by row.
    /// </summary>
    private static double ExactPValue(int m, int n, long widestGap)
    {
        // In row i, reached[j] is the share of the paths to (i, j) that have reached the gap. Counting those, and not
        // the others, keeps a small p-value accurate.
        double[] reached = new double[n + 1];
        for (int i = 0; i <= m; i++)
        {
            for (int j = 0; j <= n; j++)
            {
                if (Gap(i, m, j, n) >= widestGap)
                {
                    reached[j] = 1;
                }
                else if (i + j > 0)
                {
                    // Of every i + j paths to here, i come from (i − 1, j) and j from (i, j − 1).
                    double fromPreviousRow = i * reached[j];
                    double fromPreviousColumn = j > 0 ? j * reached[j - 1] : 0;
                    reached[j] = (fromPreviousRow + fromPreviousColumn) / (i + j);
                }
            }
        }

        return reached[n];
    }

    /// <summary>Kolmogorov's series, 2 Σ (−1)ᵏ⁻¹ exp(−2 k² x²), in which x is D over its scale.</summary>
    private static double LimitingPValue(double x)
    {
        if (x < LeastSeriesArgument)
        {
            return 1;
        }

        double sum = 0;
        for (int k = 1; k <= SeriesTerms; k++)
        {
            int sign = k % 2 == 1 ? 1 : -1;
            sum += sign * Math.Exp(-2.0 * k * k * x * x);
        }

        return Math.Clamp(2 * sum, 0, 1);
    }
}
