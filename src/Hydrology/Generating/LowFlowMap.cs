using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Statistics;
using SfPlus.Hydrology.Fitting;

namespace SfPlus.Hydrology.Generating;

/// <summary>
/// Moves a plant's low generated flows to the quantiles of its record, and keeps their order. A generator is fitted to
/// means and variances, which floods decide, so its own lower tail is whatever its noise happens to give.
/// </summary>
internal sealed class LowFlowMap
{
    /// <summary>The share of the months with any flow that are moved: about one a year.</summary>
    private const double MovedShare = 0.08;

    /// <summary>Each knot has half the share of the last, down to a month in two thousand years.</summary>
    private const int Halvings = 11;

    /// <summary>The last knots rest on few months, so the slope beyond them is that of this many stretches.</summary>
    private const int SlopeStretches = 3;

    /// <summary>The knots of a broken line, from the highest flow down to the one that becomes zero.</summary>
    private readonly Knot[] knots;

    /// <summary>Joins the quantiles of a long simulation to those of the record.</summary>
    /// <param name="fit">The record's tail.</param>
    /// <param name="simulatedM3s">The simulation's natural flows. They are put in another order.</param>
    public LowFlowMap(LowTailFit fit, double[] simulatedM3s)
    {
        var simulated = new FallingQuantiles(simulatedM3s);
        double Simulated(double flowingShare) => simulated.Next(fit.ZeroShare + (1 - fit.ZeroShare) * flowingShare);

        double topM3s = Simulated(MovedShare);
        List<Knot> found = [new Knot(topM3s, topM3s)];
        void Add(double fromM3s, double toM3s)
        {
            if (fromM3s < found[^1].FromM3s)
            {
                found.Add(new Knot(fromM3s, Math.Min(toM3s, found[^1].ToM3s)));
            }
        }

        double share = MovedShare;
        for (int halving = 0; halving < Halvings; halving++)
        {
            share /= 2;
            double fromM3s = Simulated(share);
            if (fromM3s > fit.ZeroM3s)
            {
                Add(fromM3s, fit.Quantile(share));
            }
        }

        Add(fit.ZeroShare > 0 ? Math.Max(fit.ZeroM3s, Simulated(0)) : ExtendToZero(found), toM3s: 0);
        knots = [.. found];
    }

    /// <summary>The flow from which upwards nothing is moved.</summary>
    public double TopM3s => knots[0].FromM3s;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector256<double> Apply(Vector256<double> flowM3s)
    {
        // Each stretch of the line that lies above a flow overwrites what the last one made of it.
        Vector256<double> movedM3s = flowM3s;
        for (int knot = 0; knot < knots.Length; knot++)
        {
            Vector256<double> isBelow = Vector256.LessThan(flowM3s, Vector256.Create(knots[knot].FromM3s));
            if (isBelow == Vector256<double>.Zero)
            {
                break;
            }

            movedM3s = Vector256.ConditionalSelect(isBelow, OnStretchBelow(knot, flowM3s), movedM3s);
        }

        return movedM3s;
    }

    /// <summary>The flow at which the line reaches zero if it goes on as it ends. It is not below zero.</summary>
    private static double ExtendToZero(List<Knot> knots)
    {
        Knot last = knots[^1];
        Knot earlier = knots[Math.Max(0, knots.Count - 1 - SlopeStretches)];
        double fallM3s = earlier.ToM3s - last.ToM3s;
        return fallM3s > 0 ? Math.Max(0, last.FromM3s - last.ToM3s * (earlier.FromM3s - last.FromM3s) / fallM3s) : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<double> OnStretchBelow(int knot, Vector256<double> flowM3s)
    {
        if (knot == knots.Length - 1)
        {
            return Vector256<double>.Zero;
        }

        Knot upper = knots[knot];
        Knot lower = knots[knot + 1];
        double slope = (upper.ToM3s - lower.ToM3s) / (upper.FromM3s - lower.FromM3s);
        return Vector256.Create(lower.ToM3s) + (flowM3s - Vector256.Create(lower.FromM3s)) * slope;
    }

    private readonly record struct Knot(double FromM3s, double ToM3s);

    /// <summary>A sample's quantiles at ever smaller shares, each sought among the values up to the last.</summary>
    private sealed class FallingQuantiles(double[] sample)
    {
        private readonly int count = sample.Length;
        private double[] lowest = sample;

        public double Next(double share)
        {
            double quantile = ArrayStatistics.OrderStatisticInplace(lowest, order: 1 + (int)(share * count));
            lowest = Array.FindAll(lowest, value => value <= quantile);
            return quantile;
        }
    }
}
