using System.Runtime.InteropServices;
using MathNet.Numerics.Statistics;
using SfPlus.Statistics;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>
/// The cases of one grid point, boiled down to what the analyses need. Samples are of the optimal ones.
/// </summary>
internal sealed class PointData : IAtPoint
{
    /// <summary>The manifest's counts only size the lists, so wrong ones must not exhaust the memory.</summary>
    private const int MostReservedValues = 1 << 24;

    /// <summary>
    /// Under a litre a second apart, two points differ by the solver's tolerance, and a slope is noise.
    /// </summary>
    private const double LeastIrrigationStepM3s = 1e-3;

    private readonly Dictionary<Cause, CauseTally> causes = [];
    private readonly Dictionary<string, RunningMean> means = [];

    // The energies are gathered in two disjoint halves, to be tested against each other.
    private List<double> firstHalf;
    private List<double> secondHalf;
    private List<double> irrigation = [];

    public PointData(RunData run, int number)
    {
        Run = run;
        Number = number;
        ByRung = new long[run.Horizon.RungCount];
        long casesPerHalf = run.Manifest.Counts.Done / run.Study.Grid.Size / 2 + 1;
        int capacity = (int)Math.Clamp(casesPerHalf, 0, MostReservedValues);
        firstHalf = new List<double>(capacity);
        secondHalf = new List<double>(capacity);
    }

    public RunData Run { get; }

    /// <summary>Its number in the grid.</summary>
    public int Number { get; }

    public string Label => Run.Study.Grid.Label(Number);

    /// <summary>Where it lies along its curve.</summary>
    public double Position => ValueOn(Run.Study.Grid.CurveAxis)!.Value;

    public CaseCounts Counts { get; private set; }

    /// <summary>The optimal cases on each rung.</summary>
    public long[] ByRung { get; }

    public IEnumerable<CauseTally> Causes => causes.Values;

    /// <summary>In MW, sorted.</summary>
    public double[] Energy { get; private set; } = [];

    /// <summary>Between the two halves of the energy sample; null if one is empty.</summary>
    public KolmogorovSmirnov? HalvesTest { get; private set; }

    /// <summary>In m³/s, sorted. It is empty unless irrigation is a decision.</summary>
    public double[] Irrigation { get; private set; } = [];

    public double EnergyDeviation { get; private set; }

    public Estimate MeanEnergy { get; private set; }

    /// <summary>The thesis's axis: what the plants gave, and what is taken below the last of them.</summary>
    public double TotalIrrigationM3s =>
        MeanOf(Figures.IrrigationM3s)
        + Run.Layout.Points[Number].IrrigationFactor * Run.Horizon.System.IrrigationBelowSystemM3s;

    /// <summary>The share of cases that cannot hold the first rung.</summary>
    public Estimate Relaxed => ShareOf(DecidedCases - ByRung[0]);

    PointData IAtPoint.Point => this;

    /// <summary>A failed case says nothing about its rung, so it counts neither for nor against a share.</summary>
    private long DecidedCases => Counts.Optimal + Counts.Infeasible;

    /// <summary>
    /// The change of a quantile of the energy per m³/s of irrigation; NaN if the irrigation is the same.
    /// </summary>
    public static double Gradient(PointData from, PointData to, double quantile)
    {
        double irrigationStepM3s = to.TotalIrrigationM3s - from.TotalIrrigationM3s;
        double energyStepMw = to.EnergyQuantile(quantile) - from.EnergyQuantile(quantile);
        return Math.Abs(irrigationStepM3s) > LeastIrrigationStepM3s ? energyStepMw / irrigationStepM3s : double.NaN;
    }

    public double? ValueOn(Axis axis) => Run.Study.Grid.ValueAt(Number, axis);

    public double EnergyQuantile(double probability) => Quantiles.Of(Energy, probability);

    public Estimate ShareOf(long cases) => Estimate.Share(cases, DecidedCases);

    public double MeanOf(Figure figure) => MeanOf(figure.Column);

    /// <summary>NaN if the run has no such column, or no value in it.</summary>
    public double MeanOf(string column) => means.GetValueOrDefault(column)?.Value ?? double.NaN;

    /// <summary>The mean to which a column's values are added.</summary>
    public RunningMean MeanFor(string column)
    {
        means.TryAdd(column, new RunningMean());
        return means[column];
    }

    public void AddOptimal(int rung, bool isInFirstHalf, double energyMw, double? decidedIrrigationM3s)
    {
        Counts += CaseCounts.Of(CaseStatus.Optimal);
        ByRung[rung]++;
        List<double> half = isInFirstHalf ? firstHalf : secondHalf;
        half.Add(energyMw);
        if (decidedIrrigationM3s is double flowM3s)
        {
            irrigation.Add(flowM3s);
        }
    }

    public void AddUnsolved(CaseStatus status) => Counts += CaseCounts.Of(status);

    public void AddCause(Cause cause, bool isAtEnd, double missingHm3)
    {
        if (!causes.TryGetValue(cause, out CauseTally? tally))
        {
            tally = new CauseTally(cause);
            causes.Add(cause, tally);
        }

        tally.Add(isAtEnd, missingHm3);
    }

    /// <summary>Sorts the samples, and lets go of the lists that gathered them.</summary>
    public void Close()
    {
        firstHalf.Sort();
        secondHalf.Sort();
        irrigation.Sort();
        if (firstHalf.Count > 0 && secondHalf.Count > 0)
        {
            HalvesTest = KolmogorovSmirnov.Test(
                CollectionsMarshal.AsSpan(firstHalf),
                CollectionsMarshal.AsSpan(secondHalf)
            );
        }

        Energy = Merge(firstHalf, secondHalf);
        Irrigation = [.. irrigation];
        EnergyDeviation = ArrayStatistics.StandardDeviation(Energy);
        MeanEnergy = Estimate.Mean(ArrayStatistics.Mean(Energy), EnergyDeviation, Energy.Length);

        firstHalf = [];
        secondHalf = [];
        irrigation = [];
    }

    /// <summary>Merges two sorted lists, which is much quicker than sorting their union.</summary>
    private static double[] Merge(List<double> first, List<double> second)
    {
        double[] merged = new double[first.Count + second.Count];
        int inFirst = 0;
        int inSecond = 0;
        for (int place = 0; place < merged.Length; place++)
        {
            if (inSecond == second.Count || (inFirst < first.Count && first[inFirst] <= second[inSecond]))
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
}
