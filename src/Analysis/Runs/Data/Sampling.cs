using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>How a study's series depend on each other, which decides the width of every interval.</summary>
internal sealed class Sampling(Study study)
{
    public int Refits => study.Refits;

    /// <summary>A window begins every twelve months.</summary>
    public bool HasOverlap => study.Source == SeriesSource.Historical && study.Formulation.Months > Months.PerYear;

    /// <summary>The refit of a series, or 0 in a study without any.</summary>
    public int RefitOf(long series) => study.RefitOf(series) ?? 0;

    /// <summary>
    /// How many independent series some of the study's are worth. Windows that overlap are worth as many as fit end to
    /// end in the years that they cover.
    /// </summary>
    public long IndependentAmong(long series)
    {
        if (!HasOverlap)
        {
            return series;
        }

        long coveredMonths = (study.Series - 1) * Months.PerYear + study.Formulation.Months;
        return Math.Min(series, coveredMonths / study.Formulation.Months);
    }

    public Estimate Share(SeriesCount hits, SeriesCount all) =>
        Refits > 0
            ? RefitInterval.Share(hits.ByRefit, all.ByRefit)
            : Estimate.Share(hits.Total, all.Total, IndependentAmong(all.Total));
}
