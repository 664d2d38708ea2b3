using SfPlus.Node;

namespace SfPlus.Analysis.Runs;

/// <summary>
/// A study's synthetic series, in order, without those of its later refits. A refit takes as long as a thousand cases,
/// so a sample cannot afford them all.
/// </summary>
internal sealed class FewRefits(StudyModels models) : ISeriesSource
{
    /// <summary>Enough for an interval that includes the record's own error.</summary>
    public const int Most = 10;

    private readonly GeneratedSeries series = new(models);

    /// <summary>The refits take turns, and of each round only the first few series are used.</summary>
    private readonly int round = Math.Max(Most, models.Study.Refits);

    /// <summary>How many of the study's first series are used.</summary>
    public long CountAmong(long first) => first / round * Most + Math.Min(first % round, Most);

    public long Number(long index) => index / Most * round + index % Most;

    public void Read(long index, Span<double> naturalM3s) => series.Read(Number(index), naturalM3s);
}
