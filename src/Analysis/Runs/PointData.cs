using System.Runtime.InteropServices;
using MathNet.Numerics.Statistics;
using SfPlus.Statistics;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>Where and when a rung that was given up first failed: for lack of water, or in a flood that a maximum outflow could not pass.</summary>
internal readonly record struct Cause(int Rung, string Plant, int CalendarMonth, bool IsFlood);

/// <summary>The cases of one grid point, boiled down to what the analyses need. The samples are of the optimal ones, sorted.</summary>
internal sealed class PointData(RunData run, GridPoint point)
{
    private List<double>[] halves =
    [
        .. Enumerable
            .Range(0, 2)
            .Select(_ => new List<double>(
                (int)Math.Clamp(run.Manifest.Counts.Done / (run.Study.Cases / run.Study.Series) / 2 + 1, 0, 1 << 24)
            )),
    ];
    private List<double> irrigation = [];

    public RunData Run => run;

    public GridPoint Point => point;

    public CaseCounts Counts { get; set; }

    public long[] ByRung { get; } = new long[run.Horizon.RungCount];

    /// <summary>By cause: the cases, those of them in which it came only in the last month, and the water out of balance in all.</summary>
    public Dictionary<Cause, (long Cases, long AtEnd, double MissingHm3)> Causes { get; } = [];

    /// <summary>The sum and count of each further column that is only averaged.</summary>
    public Dictionary<string, (double Sum, long Count)> Sums { get; } = [];

    public double[] Energy { get; private set; } = [];

    /// <summary>Between two disjoint parts of the energy sample; null if one is empty.</summary>
    public KolmogorovSmirnov? HalvesTest { get; private set; }

    /// <summary>Empty unless irrigation is a decision.</summary>
    public double[] Irrigation { get; private set; } = [];

    public double EnergyDeviation { get; private set; }

    public Estimate MeanEnergy { get; private set; }

    /// <summary>The thesis's axis: what the plants gave, and what is taken below the last of them.</summary>
    public double TotalIrrigationM3s =>
        MeanOf("irrigation_m3s") + point.IrrigationFactor * run.Horizon.System.IrrigationBelowSystemM3s;

    /// <summary>The share of cases that cannot hold the first rung. A failed case counts neither for nor against.</summary>
    public Estimate Relaxed =>
        Estimate.Share(Counts.Optimal + Counts.Infeasible - ByRung[0], Counts.Optimal + Counts.Infeasible);

    public string Label =>
        point.Alpha is double alpha && run.Study.Alpha!.Length > 1
            ? (run.Study.Irrigation.Length > 1 ? $"factor {point.IrrigationFactor:G4}, " : "") + $"α = {alpha:G4}"
            : $"factor {point.IrrigationFactor:G4}";

    public double MeanOf(string column) =>
        Sums.TryGetValue(column, out (double Sum, long Count) total) ? total.Sum / total.Count : double.NaN;

    public void Add(int half, double energyMw, double? decidedIrrigation)
    {
        halves[half].Add(energyMw);
        if (decidedIrrigation is double flow)
        {
            irrigation.Add(flow);
        }
    }

    /// <summary>Sorts the samples, and lets go of the lists that gathered them.</summary>
    public void Close()
    {
        Array.ForEach([.. halves, irrigation], sample => sample.Sort());
        (List<double> first, List<double> second, Irrigation) = (halves[0], halves[1], [.. irrigation]);
        (halves, irrigation) = ([], []);
        HalvesTest =
            first.Count > 0 && second.Count > 0
                ? KolmogorovSmirnov.Test(CollectionsMarshal.AsSpan(first), CollectionsMarshal.AsSpan(second))
                : null;
        Energy = new double[first.Count + second.Count];
        for (int i = 0, j = 0; i + j < Energy.Length; )
        {
            Energy[i + j] = j == second.Count || (i < first.Count && first[i] <= second[j]) ? first[i++] : second[j++];
        }

        EnergyDeviation = ArrayStatistics.StandardDeviation(Energy);
        MeanEnergy = Estimate.Mean(ArrayStatistics.Mean(Energy), EnergyDeviation, Energy.Length);
    }
}
