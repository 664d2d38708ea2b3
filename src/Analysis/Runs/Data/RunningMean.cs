namespace SfPlus.Analysis.Runs;

/// <summary>The mean and the least of values that are not kept. Both are NaN if there are none, or if one is.</summary>
internal sealed class RunningMean
{
    private double sum;
    private double least = double.PositiveInfinity;

    public long Count { get; private set; }

    public double Value => sum / Count;

    public double Least => Count > 0 ? least : double.NaN;

    public void Add(double value)
    {
        sum += value;
        least = Math.Min(least, value);
        Count++;
    }
}
