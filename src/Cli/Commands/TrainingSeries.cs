using SfPlus.Analysis.Runs;
using SfPlus.Node;
using SfPlus.RunFolders;
using SfPlus.Studies;

namespace SfPlus.Cli.Commands;

/// <summary>A study's series, divided into those that a rule is trained on and those that it is tested on.</summary>
/// <param name="Trained">Each is by month and then by plant.</param>
/// <param name="HeldOut">The others.</param>
/// <param name="HeldOutCount">How many of those there are.</param>
internal sealed record TrainingSeries(double[][] Trained, ISeriesSource HeldOut, long HeldOutCount)
{
    /// <summary>
    /// Synthetic series for training are numbered from here, far beyond those of any run. So a run is a fair test of a
    /// rule, even with the same seed.
    /// </summary>
    private const long FirstTrainedNumber = 1L << 40;

    /// <summary>One in this many of the series from a file or from the record is held out.</summary>
    private const int SeriesPerHeldOut = 5;

    /// <summary>The series are kept in memory, and this many flows take a gigabyte.</summary>
    private const long MostFlows = 1 << 27;

    /// <summary>A thread generates this many series in a row, since the generators make several at once.</summary>
    private const int SeriesPerBatch = 16;

    public static TrainingSeries Generate(RunPlan plan, StudyModels models, int threads)
    {
        double[][] trained = Allocate(plan, plan.Study.Series);
        Parallel.ForEach(
            trained.Index().Chunk(SeriesPerBatch),
            new ParallelOptions { MaxDegreeOfParallelism = threads },
            localInit: () => new GeneratedSeries(models),
            (batch, _, generated) =>
            {
                Array.ForEach(batch, series => generated.Read(FirstTrainedNumber + series.Index, series.Item));
                return generated;
            },
            localFinally: _ => { }
        );
        return new TrainingSeries(trained, new FewRefits(models), RuleSample.MostSeries);
    }

    public static TrainingSeries Divide(RunPlan plan, ISeriesStore store)
    {
        // A file may be sorted in any way, so those held out are spread over it. Windows of the record overlap, so the
        // latest are held out, and none that shares a month with them is trained on.
        bool areWindows = plan.Study.Source == SeriesSource.Historical;
        ISeriesSource source = areWindows ? new LatestFirst(store) : new ScatteredSeries(store);
        long heldOut = Math.Clamp(store.Count / SeriesPerHeldOut, 1, RuleSample.MostSeries);
        long firstTrained = heldOut + (areWindows ? (plan.Study.Formulation.Months - 1) / Months.PerYear : 0);
        if (firstTrained >= store.Count)
        {
            throw new InputException(
                areWindows
                    ? "The record is too short to train on some windows and test on others. "
                        + "Give --months of a third of the record at most, or leave out --historical."
                    : "The series file has one series, and one is needed for testing. Give a file of many series."
            );
        }

        double[][] trained = Allocate(plan, store.Count - firstTrained);
        foreach ((int index, double[] naturalM3s) in trained.Index())
        {
            source.Read(firstTrained + index, naturalM3s);
        }

        return new TrainingSeries(trained, source, heldOut);
    }

    private static double[][] Allocate(RunPlan plan, long count)
    {
        int cells = plan.Layout.Horizon.Cells;
        return count * cells <= MostFlows
            ? [.. Enumerable.Range(0, (int)count).Select(_ => new double[cells])]
            : throw new InputException(
                $"Training keeps its series in memory, and takes {MostFlows / cells:N0} of this length at most, not "
                    + $"{count:N0}. Give fewer series, or fewer --months."
            );
    }

    private sealed class LatestFirst(ISeriesStore store) : ISeriesSource
    {
        public long Number(long index) => store.Number(store.Count - 1 - index);

        public void Read(long index, Span<double> naturalM3s) => store.Read(store.Count - 1 - index, naturalM3s);
    }
}
