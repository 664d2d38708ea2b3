using SfPlus.Hydrology;
using SfPlus.Studies;

namespace SfPlus.Node;

/// <summary>The series of the cases being solved, by their place among all the study's series.</summary>
internal interface ISeriesSource
{
    /// <summary>The number under which the results show a series.</summary>
    long Number(long index);

    /// <summary>Fills in a series' natural flows, by month and then by plant.</summary>
    void Read(long index, Span<double> naturalM3s);
}

/// <summary>
/// A study's synthetic series, made when asked for, for `run`, `generate` and `fit` alike. It serves one thread.
/// </summary>
internal sealed class GeneratedSeries(StudyModels models) : ISeriesSource
{
    private SeriesGenerator? ofRecord;

    public long Number(long index) => index;

    public void Read(long index, Span<double> naturalM3s) => GeneratorOf(index).Generate(index, naturalM3s);

    private SeriesGenerator GeneratorOf(long series)
    {
        // To keep a generator for each refit on each thread would save little time, and could take gigabytes.
        Study study = models.Study;
        if (study.RefitOf(series) is int refit)
        {
            return models.OfRefit(refit).CreateGenerator(study.Seed, study.Formulation.Months);
        }

        return ofRecord ??= models.OfRecord.CreateGenerator(study.Seed, study.Formulation.Months);
    }
}

/// <summary>Consecutive series that are at hand, with their flows one after another.</summary>
internal sealed class GivenSeries(long firstIndex, long[] numbers, double[] flowsM3s) : ISeriesSource
{
    public long Number(long index) => numbers[index - firstIndex];

    public void Read(long index, Span<double> naturalM3s)
    {
        int start = (int)(index - firstIndex) * naturalM3s.Length;
        flowsM3s.AsSpan(start, naturalM3s.Length).CopyTo(naturalM3s);
    }
}
