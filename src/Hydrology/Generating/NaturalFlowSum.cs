using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Statistics;
using SfPlus.Hydrology.Fitting;
using SfPlus.Hydrology.Numerics;

namespace SfPlus.Hydrology.Generating;

/// <summary>Adds generated local flows down the river, which gives each plant's natural flow.</summary>
internal sealed class NaturalFlowSum(LocalFlows flows)
{
    private readonly int startMonth = flows.StartMonth;
    private readonly Reach[] reaches = Arrays.Tabulate(flows.System.Plants.Count, plant => Reach.Of(flows, plant));

    public int Sites { get; } = flows.Sites;

    public int Plants => reaches.Length;

    /// <summary>Turns local flows, by step and site, into natural flows by step and plant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddUp(Vector256<double>[] localM3s, Vector256<double>[] naturalM3s)
    {
        Array.Clear(naturalM3s);
        int steps = naturalM3s.Length / Plants;
        for (int step = 0; step < steps; step++)
        {
            int month = Months.OfStep(startMonth, step);
            Span<Vector256<double>> natural = naturalM3s.AsSpan(step * Plants, Plants);

            // A plant comes after all those above it, so its cell already holds what they send down.
            for (int plant = 0; plant < natural.Length; plant++)
            {
                Reach reach = reaches[plant];
                Vector256<double> local =
                    reach.Site >= 0 ? localM3s[step * Sites + reach.Site] : Vector256.Create(reach.MeansM3s[month]);
                Vector256<double> flow = Vector256.Max(natural[plant] + local, Vector256.Create(reach.LeastNaturalM3s));
                natural[plant] = flow;
                if (reach.Downstream >= 0)
                {
                    natural[reach.Downstream] += flow;
                }
            }
        }
    }

    /// <summary>The stretch of river that ends at one plant.</summary>
    /// <param name="Site">The site whose generated flow it takes, or -1 if it keeps its monthly means.</param>
    /// <param name="MeansM3s">Its mean local flow, by calendar month.</param>
    /// <param name="LeastNaturalM3s">Zero, unless the record's natural flow goes below that.</param>
    /// <param name="Downstream">The plant below, or -1 at an outlet.</param>
    private sealed record Reach(int Site, double[] MeansM3s, double LeastNaturalM3s, int Downstream)
    {
        public static Reach Of(LocalFlows flows, int plant) =>
            new(
                flows.SiteOf(plant),
                MeansM3s: Arrays.Tabulate(12, month => flows.OfPlantInMonth(plant, month).Mean()),
                LeastNaturalM3s: flows.Natural(plant).Min() < 0 ? double.NegativeInfinity : 0,
                flows.System.Plants[plant].Downstream
            );
    }
}
