namespace SfPlus.Statistics;

/// <summary>The two-sample Kolmogorov-Smirnov test, two-sided.</summary>
internal readonly record struct KolmogorovSmirnov(int M, int N, double D, double PValue)
{
    /// <summary>Up to this product of the sizes the p-value is exact. Beyond it the limiting distribution is close.</summary>
    private const long MostExactCells = 30_000_000;

    /// <summary>The thesis's equation 36.</summary>
    public double Critical90 => 1.22 * Spread;

    /// <summary>The thesis's equation 35.</summary>
    public double Critical95 => 1.36 * Spread;

    private double Spread => Math.Sqrt(((double)M + N) / ((double)M * N));

    /// <summary>Tests two sorted samples, neither empty. Ties count in D; the p-value assumes none, and is conservative with them.</summary>
    public static KolmogorovSmirnov Test(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        (int m, int n) = (first.Length, second.Length);
        long widest = 0;
        for (int i = 0, j = 0; i < m && j < n; )
        {
            double value = Math.Min(first[i], second[j]);
            while (i < m && first[i] == value)
            {
                i++;
            }

            while (j < n && second[j] == value)
            {
                j++;
            }

            widest = Math.Max(widest, Math.Abs((long)i * n - (long)j * m));
        }

        var test = new KolmogorovSmirnov(m, n, widest / ((double)m * n), 1);
        return widest == 0
            ? test
            : test with
            {
                PValue = (long)m * n <= MostExactCells ? Exact(m, n, widest) : Limiting(test.D / test.Spread),
            };
    }

    /// <summary>The share of all orderings of the two samples that stray as far, counted over the lattice row by row.</summary>
    private static double Exact(int m, int n, long widest)
    {
        // strayed[j]: of the paths to (i, j), the share that have reached the distance. Small p-values stay accurate this way.
        double[] strayed = new double[n + 1];
        for (int i = 0; i <= m; i++)
        {
            for (int j = 0; j <= n; j++)
            {
                strayed[j] =
                    Math.Abs((long)i * n - (long)j * m) >= widest ? 1
                    : i + j == 0 ? 0
                    : (i * strayed[j] + (j > 0 ? j * strayed[j - 1] : 0)) / (i + j);
            }
        }

        return strayed[n];
    }

    /// <summary>Kolmogorov's series. Below 0.2 it is 1 to twelve places.</summary>
    private static double Limiting(double x) =>
        x < 0.2
            ? 1
            : Math.Clamp(
                2 * Enumerable.Range(1, 100).Sum(k => (k % 2 == 1 ? 1 : -1) * Math.Exp(-2.0 * k * k * x * x)),
                0,
                1
            );
}
