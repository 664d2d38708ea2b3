namespace SfPlus.Hydrology.Diagnostics;

/// <summary>The result of a hypothesis test.</summary>
/// <param name="Test">The test's name.</param>
/// <param name="Statistic">Its statistic, or NaN where the test does not apply.</param>
/// <param name="PValue">Its p-value, or NaN for a test that has none.</param>
/// <param name="Rejects">Whether it rejects its hypothesis.</param>
/// <param name="Words">What that means, for people.</param>
internal sealed record Verdict(string Test, double Statistic, double PValue, bool Rejects, string Words)
{
    private const double SignificanceLevel = 0.05;

    /// <summary>The verdict at the 5% level, in the words given for either outcome.</summary>
    public static Verdict Judge(string test, double statistic, double pValue, string accepted, string rejected)
    {
        bool rejects = pValue < SignificanceLevel;
        if (!double.IsFinite(statistic))
        {
            return new Verdict(test, statistic, pValue, rejects, "does not apply: the values are constant");
        }

        return new Verdict(test, statistic, pValue, rejects, rejects ? rejected : accepted);
    }
}
