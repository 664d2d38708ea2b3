namespace SfPlus.Analysis.Runs;

/// <summary>A number of series, kept by refit. A study without refits has them all in one.</summary>
internal sealed class SeriesCount(Sampling sampling)
{
    public long[] ByRefit { get; } = new long[Math.Max(1, sampling.Refits)];

    public long Total => ByRefit.Sum();

    public static SeriesCount Sum(Sampling sampling, IEnumerable<SeriesCount> counts)
    {
        var sum = new SeriesCount(sampling);
        foreach (SeriesCount count in counts)
        {
            for (int refit = 0; refit < sum.ByRefit.Length; refit++)
            {
                sum.ByRefit[refit] += count.ByRefit[refit];
            }
        }

        return sum;
    }

    public void AddIf(bool counts, int refit) => ByRefit[refit] += counts ? 1 : 0;
}
