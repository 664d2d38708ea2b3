namespace SfPlus.Analysis.Runs;

/// <summary>
/// How a plant's outflow meets its first-rung minimum, in the measures of Hashimoto, Stedinger and Loucks (1982). A
/// spell is a stretch of consecutive months of one case in which it fails to.
/// </summary>
internal sealed class FlowPerformance
{
    private long months;
    private long failedMonths;
    private long monthsAfterFailure;
    private long recoveries;
    private long spells;

    /// <summary>The sum, over the spells, of each one's largest deficit.</summary>
    private double worstDeficitsM3s;

    /// <summary>The largest deficit so far in the present spell; zero outside a spell.</summary>
    private double worstOfSpellM3s;

    /// <summary>The share of months in which the flow is met.</summary>
    public double Reliability => 1 - (double)failedMonths / months;

    /// <summary>The chance that a failed month is followed by one that is met.</summary>
    public double Resilience => (double)recoveries / monthsAfterFailure;

    /// <summary>The mean, over spells of failure, of each one's largest deficit.</summary>
    public double VulnerabilityM3s => worstDeficitsM3s / spells;

    /// <summary>Adds the next month, whose deficit is exactly zero if it meets the flow.</summary>
    public void Add(double deficitM3s, bool startsCase)
    {
        if (startsCase)
        {
            worstOfSpellM3s = 0;
        }

        bool followsFailure = worstOfSpellM3s > 0;
        months++;
        monthsAfterFailure += followsFailure ? 1 : 0;
        if (deficitM3s == 0)
        {
            recoveries += followsFailure ? 1 : 0;
            worstOfSpellM3s = 0;
            return;
        }

        failedMonths++;
        spells += followsFailure ? 0 : 1;
        if (deficitM3s > worstOfSpellM3s)
        {
            worstDeficitsM3s += deficitM3s - worstOfSpellM3s;
            worstOfSpellM3s = deficitM3s;
        }
    }
}
