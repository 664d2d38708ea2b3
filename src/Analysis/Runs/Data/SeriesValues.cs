namespace SfPlus.Analysis.Runs;

/// <summary>
/// One figure of the cases at a grid point, by the place of their series, so that two points can be paired. It is NaN
/// for a case that is not stored. Memory is taken in pages, so a partial run needs only as much as it has cases.
/// </summary>
internal sealed class SeriesValues
{
    /// <summary>The figure of an infeasible or failed case, which ranks below that of any schedule.</summary>
    public const double NoSchedule = double.NegativeInfinity;

    private const int PageSize = 1024;

    private readonly List<double[]?> pages = [];

    /// <summary>The place after that of the last series that has a value.</summary>
    public int End { get; private set; }

    /// <summary>The number of series that have a value.</summary>
    public int Count { get; private set; }

    public double this[int series] =>
        series < End && pages[series / PageSize] is double[] page ? page[series % PageSize] : double.NaN;

    public void Add(int series, double value)
    {
        (int number, int place) = Math.DivRem(series, PageSize);
        while (pages.Count <= number)
        {
            pages.Add(null);
        }

        double[] page = pages[number] ??= NewPage();
        page[place] = value;
        End = Math.Max(End, series + 1);
        Count++;
    }

    /// <summary>The values of the series from one place up to another, in steps, sorted.</summary>
    public double[] Sorted(int first, int end, int step)
    {
        int most = Math.Max(0, Math.Min(end, End) - first + step - 1) / step;
        double[] values = new double[Math.Min(most, Count)];
        int count = 0;
        for (int place = 0; place < most; place++)
        {
            double value = this[first + place * step];
            if (!double.IsNaN(value))
            {
                values[count] = value;
                count++;
            }
        }

        Array.Resize(ref values, count);
        Array.Sort(values);
        return values;
    }

    /// <summary>Those of some sorted values that are of a schedule.</summary>
    public static ReadOnlySpan<double> Survivors(double[] sorted)
    {
        int first = sorted.AsSpan().IndexOfAnyExcept(NoSchedule);
        return first < 0 ? [] : sorted.AsSpan(first);
    }

    private static double[] NewPage()
    {
        double[] page = new double[PageSize];
        Array.Fill(page, double.NaN);
        return page;
    }
}
