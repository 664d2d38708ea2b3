namespace SfPlus.Analysis.Runs;

/// <summary>The mean of values that are not kept.</summary>
internal sealed class RunningMean
{
    private double sum;
    private long count;

    /// <summary>NaN if there are no values.</summary>
    public double Value => sum / count;

    public void Add(double value)
    {
        sum += value;
        count++;
    }
}
