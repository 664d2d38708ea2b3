namespace SfPlus;

/// <summary>How much each month counts in the objective, and in the means of a case.</summary>
internal enum MonthWeight
{
    /// <summary>Every month counts alike, as in the thesis. Water then seems to give more in a short month.</summary>
    Equal,

    /// <summary>A month counts by its days, so that mean power is energy over time.</summary>
    Days,
}
