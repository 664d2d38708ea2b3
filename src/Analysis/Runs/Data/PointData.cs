using SfPlus.Statistics;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>A row of a table that is about one grid point of one run.</summary>
internal interface IAtPoint
{
    PointData Point { get; }

    /// <summary>How the cases behind the row ended. Those of a sample are not the point's own.</summary>
    CaseCounts Counts => Point.Counts;

    /// <summary>Which series the row's figures leave out; null if none.</summary>
    string? Caveat => Counts.Caveat();
}

/// <summary>The cases of one grid point, boiled down to what the analyses need.</summary>
internal sealed class PointData : IAtPoint
{
    private readonly Dictionary<Cause, CauseTally> causes = [];
    private readonly Dictionary<string, RunningMean> means = [];
    private RankedValues? energyMw;

    public PointData(RunData run, int number)
    {
        Run = run;
        Number = number;
        Outcomes = new Outcomes(run.Layout);
        Horizon horizon = run.Horizon;
        DemandM3s =
            IrrigationFactor
            * horizon.Plants.Select((_, plant) => horizon.MeanOfSteps(horizon.OfPlant(horizon.DemandM3s, plant))).Sum();
        BelowSystemM3s = IrrigationFactor * horizon.System.IrrigationBelowSystemM3s;
    }

    public RunData Run { get; }

    /// <summary>Its number in the grid.</summary>
    public int Number { get; }

    public string Label => Run.Study.Grid.Label(Number);

    /// <summary>Where it lies along its curve.</summary>
    public double Position => ValueOn(Run.Study.Grid.CurveAxis)!.Value;

    /// <summary>Names that place, for a sentence that has already said which curve it is.</summary>
    public string PositionLabel => Run.Study.Grid.CurveAxis.Label(Position);

    public double IrrigationFactor => Run.Layout.Points[Number].IrrigationFactor;

    /// <summary>The plants' demands together, as a mean over the horizon.</summary>
    public double DemandM3s { get; }

    /// <summary>The irrigation that is taken below the last plant.</summary>
    public double BelowSystemM3s { get; }

    public Outcomes Outcomes { get; }

    public CaseCounts Counts => Outcomes.Counts;

    /// <summary>How the cases ended of the series whose trajectories are stored.</summary>
    public CaseCounts TrajectoryCounts { get; set; }

    public IEnumerable<CauseTally> Causes => causes.Values;

    public RankedValues EnergyMw => energyMw ?? throw new InvalidOperationException("The point is not closed.");

    /// <summary>What the plants gave. It is null unless irrigation is a decision.</summary>
    public RankedValues? IrrigationM3s { get; private set; }

    /// <summary>Between two disjoint halves of the optimal cases' energies; null if one is empty.</summary>
    public KolmogorovSmirnov? HalvesTest { get; private set; }

    /// <summary>By quantile of the energy.</summary>
    public Dictionary<double, IrrigationCost> IrrigationCosts { get; } = [];

    /// <summary>Null unless the shortage cost varies.</summary>
    public ShortageTrade? Trade { get; set; }

    /// <summary>The thesis's axis: what the plants gave on average, and what is taken below the last of them.</summary>
    public double TotalIrrigationM3s => MeanOf(Figures.IrrigationM3s.Column) + BelowSystemM3s;

    /// <summary>The share of the demand that the optimal cases leave unmet. NaN unless a demand may yield.</summary>
    public double UnmetShare => Run.CanDemandYield ? Outcomes.IrrigationShortM3s.Value / DemandM3s : double.NaN;

    /// <summary>The share that one series in twenty exceeds. NaN if those series have no schedule.</summary>
    public double UnmetShareInTail
    {
        get
        {
            double givenM3s = IrrigationM3s?.QuantileOfAll(0.05).Value ?? double.NaN;
            return double.IsNaN(givenM3s) ? double.NaN : Shortfall.Of(DemandM3s, givenM3s) / DemandM3s;
        }
    }

    PointData IAtPoint.Point => this;

    public double? ValueOn(Axis axis) => Run.Study.Grid.ValueAt(Number, axis);

    /// <summary>NaN if the run has no such column, or no value in it.</summary>
    public double MeanOf(string column) => MeanFor(column).Value;

    /// <summary>The mean to which a column's values are added.</summary>
    public RunningMean MeanFor(string column)
    {
        means.TryAdd(column, new RunningMean());
        return means[column];
    }

    public void AddCause(Cause cause, bool isAtEnd, double missingHm3)
    {
        if (!causes.TryGetValue(cause, out CauseTally? tally))
        {
            tally = new CauseTally(cause);
            causes.Add(cause, tally);
        }

        tally.Add(isAtEnd, missingHm3);
    }

    /// <summary>Ranks the series, once all have been read.</summary>
    public void Close(PointSeries series, double[] quantiles)
    {
        (double[] first, double[] second) = SortedHalves(series.EnergyMw);
        ReadOnlySpan<double> firstSurvivors = SeriesValues.Survivors(first);
        ReadOnlySpan<double> secondSurvivors = SeriesValues.Survivors(second);
        if (!firstSurvivors.IsEmpty && !secondSurvivors.IsEmpty)
        {
            HalvesTest = KolmogorovSmirnov.Test(firstSurvivors, secondSurvivors);
        }

        energyMw = new RankedValues(Merge(first, second), series.EnergyMw, Outcomes.Sampling, quantiles);
        if (series.IrrigationM3s is SeriesValues given)
        {
            IrrigationM3s = new RankedValues(given.Sorted(0, given.End, step: 1), given, Outcomes.Sampling, quantiles);
        }
    }

    /// <summary>Merges two sorted lists, which is much quicker than sorting their union.</summary>
    private static double[] Merge(double[] first, double[] second)
    {
        double[] merged = new double[first.Length + second.Length];
        int inFirst = 0;
        int inSecond = 0;
        for (int place = 0; place < merged.Length; place++)
        {
            if (inSecond == second.Length || (inFirst < first.Length && first[inFirst] <= second[inSecond]))
            {
                merged[place] = first[inFirst];
                inFirst++;
            }
            else
            {
                merged[place] = second[inSecond];
                inSecond++;
            }
        }

        return merged;
    }

    /// <summary>
    /// Neighbouring windows share most of their years, so a record is cut in the middle. Other series alternate, which
    /// gives a partial run two halves as well.
    /// </summary>
    private (double[] First, double[] Second) SortedHalves(SeriesValues values)
    {
        if (Run.Study.Source != SeriesSource.Historical)
        {
            return (values.Sorted(0, values.End, step: 2), values.Sorted(1, values.End, step: 2));
        }

        int middle = (int)((Run.Study.Series + 1) / 2);
        return (values.Sorted(0, middle, step: 1), values.Sorted(middle, values.End, step: 1));
    }
}
