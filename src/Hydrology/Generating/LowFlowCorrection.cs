using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Statistics;
using SfPlus.Hydrology.Fitting;
using SfPlus.Hydrology.Numerics;

namespace SfPlus.Hydrology.Generating;

/// <summary>
/// Gives a site's natural flow the lower tail of its record, by a change of its local flow. The flows above the tail
/// make up for that, so that each calendar month's local flow keeps its mean and its variance.
/// </summary>
internal sealed class LowFlowCorrection
{
    // Together these take no more than a flow's spare part, so they cannot push it into the tail or change its sign.
    private const double MostOfSpare = 0.8;
    private const double LeastOfHigh = -0.2;

    /// <summary>Where few flows are high, a larger share of them would make floods out of the dry season.</summary>
    private const double MostOfHigh = 2;

    /// <summary>A change's effect on the variance depends on its own size, so the amends are fitted again.</summary>
    private const int Rounds = 3;

    private readonly LowFlowMap map;

    /// <summary>By month from the start month, the record's mean local flow.</summary>
    private readonly double[] meansM3s;

    /// <summary>By month from the start month, the shares of a flow's spare and high parts to add to it.</summary>
    private readonly (double OfSpare, double OfHigh)[] amends = new (double, double)[12];

    /// <summary>Fits the correction to a long simulation, whose flows are given by step.</summary>
    public LowFlowCorrection(
        LocalFlows flows,
        int site,
        LowTailFit tail,
        Vector256<double>[] naturalM3s,
        Vector256<double>[] localM3s
    )
    {
        double[] simulatedM3s = MemoryMarshal.Cast<Vector256<double>, double>(naturalM3s).ToArray();
        map = new LowFlowMap(tail, simulatedM3s);
        meansM3s = Arrays.Tabulate(12, month => flows.InMonth(site, Months.OfStep(flows.StartMonth, month)).Mean());
        for (int round = 0; round < Rounds; round++)
        {
            amends = Arrays.Tabulate(12, month => FitAmends(month, naturalM3s, localM3s));
        }
    }

    /// <summary>The corrected natural flow, from the generated one and the local flow within it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector256<double> Apply(int step, Vector256<double> naturalM3s, Vector256<double> localM3s)
    {
        int month = step % 12;
        return naturalM3s + Change(month, PartsOf(month, naturalM3s, localM3s));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<double> Change(int month, Parts parts) =>
        parts.Move + parts.Spare * amends[month].OfSpare + parts.High * amends[month].OfHigh;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Parts PartsOf(int month, Vector256<double> naturalM3s, Vector256<double> localM3s)
    {
        // The move must not make the local flow negative, nor give much to a reach that has little in this season.
        Vector256<double> size = Vector256.Abs(localM3s);
        var mean = Vector256.Create(meansM3s[month]);
        Vector256<double> move = Vector256.ClampNative(map.Apply(naturalM3s) - naturalM3s, -size, Vector256.Abs(mean));

        Vector256<double> aboveTail = naturalM3s - Vector256.Create(map.TopM3s);
        Vector256<double> spare = Vector256.ClampNative(aboveTail, Vector256<double>.Zero, size);
        return new Parts(move, spare, High: Vector256.ClampNative(localM3s - mean, Vector256<double>.Zero, spare));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double OfSpare, double OfHigh) FitAmends(
        int month,
        Vector256<double>[] naturalM3s,
        Vector256<double>[] localM3s
    )
    {
        var move = default(Effect);
        var spare = default(Effect);
        var high = default(Effect);
        for (int step = month; step < naturalM3s.Length; step += 12)
        {
            Parts parts = PartsOf(month, naturalM3s[step], localM3s[step]);

            // Half a square grows by the change times the departure from the mean halfway through that change.
            Vector256<double> departure = localM3s[step] + Change(month, parts) / 2 - Vector256.Create(meansM3s[month]);
            move.Add(parts.Move, departure);
            spare.Add(parts.Spare, departure);
            high.Add(parts.High, departure);
        }

        if (spare.OnSum <= 0)
        {
            return (0, 0);
        }

        // Both effects must add up to nothing. The spare part settles the sum, and the high part what is then left.
        double SquaresLeft(Effect effect) => effect.OnSquares - effect.OnSum * spare.OnSquares / spare.OnSum;
        double ofHigh = SquaresLeft(high) > 0 ? -SquaresLeft(move) / SquaresLeft(high) : 0;

        // The mean comes first, so the high part adds no more than the spare part can take back.
        double affordable = high.OnSum > 0 ? (MostOfSpare * spare.OnSum - move.OnSum) / high.OnSum : 0;
        ofHigh = Math.Clamp(Math.Min(ofHigh, affordable), LeastOfHigh, MostOfHigh);
        double ofSpare = -(move.OnSum + ofHigh * high.OnSum) / spare.OnSum;
        return (Math.Clamp(ofSpare, -MostOfSpare, MostOfSpare), ofHigh);
    }

    /// <summary>The changes that a correction is made of, in m³/s.</summary>
    /// <param name="Move">What the map adds to a flow in the tail.</param>
    /// <param name="Spare">As much of the local flow as lies above the tail.</param>
    /// <param name="High">As much of that as lies above the month's mean.</param>
    private readonly record struct Parts(Vector256<double> Move, Vector256<double> Spare, Vector256<double> High);

    /// <summary>What a change does to a month's sum of flows, and to half its sum of squared departures.</summary>
    private struct Effect
    {
        private Vector256<double> onSum;
        private Vector256<double> onSquares;

        public readonly double OnSum => Portable.Sum(onSum);

        public readonly double OnSquares => Portable.Sum(onSquares);

        public void Add(Vector256<double> change, Vector256<double> departure)
        {
            onSum += change;
            onSquares += change * departure;
        }
    }
}
