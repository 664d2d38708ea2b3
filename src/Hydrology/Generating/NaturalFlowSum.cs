using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Statistics;
using SfPlus.Hydrology.Fitting;
using SfPlus.Hydrology.Numerics;

namespace SfPlus.Hydrology.Generating;

/// <summary>Adds generated local flows down the river, which gives each plant's natural flow.</summary>
internal sealed class NaturalFlowSum
{
    /// <summary>The years in each lane. The four lanes hold 30 of the months that come once in 500 years.</summary>
    private const int SampleYears = 4000;

    private readonly int startMonth;
    private readonly Reach[] reaches;

    /// <summary>Sets the sum up for a record's river.</summary>
    /// <param name="flows">The record.</param>
    /// <param name="toCorrect">The process whose low flows are to be given the record's tail, if they are.</param>
    public NaturalFlowSum(LocalFlows flows, IFlowProcess? toCorrect)
    {
        startMonth = flows.StartMonth;
        reaches = Arrays.Tabulate(flows.System.Plants.Count, plant => Reach.Of(flows, plant));
        Sites = flows.Sites;
        if (toCorrect is not null)
        {
            AddCorrections(flows, toCorrect);
        }
    }

    public int Sites { get; }

    public int Plants => reaches.Length;

    /// <summary>Turns local flows, by step and site, into natural flows by step and plant.</summary>
    public void AddUp(Vector256<double>[] localM3s, Vector256<double>[] naturalM3s)
    {
        // A plant comes after all those above it, so its cells already hold what they send down.
        Array.Clear(naturalM3s);
        for (int plant = 0; plant < Plants; plant++)
        {
            AddOwnFlow(plant, localM3s, naturalM3s);
            SendDown(plant, localM3s, naturalM3s);
        }
    }

    /// <summary>Goes down the river with a long simulation, so that each correction sees those above it.</summary>
    private void AddCorrections(LocalFlows flows, IFlowProcess process)
    {
        var localM3s = new Vector256<double>[12 * SampleYears * Sites];
        var naturalM3s = new Vector256<double>[12 * SampleYears * Plants];
        process.Prepare(SampleYears, conditioned: false).Simulate(Noise.ForCalibration(), localM3s);
        for (int plant = 0; plant < Plants; plant++)
        {
            AddOwnFlow(plant, localM3s, naturalM3s);
            int site = reaches[plant].Site;
            if (site >= 0 && LowTailFit.Of(flows, plant) is LowTailFit tail)
            {
                Vector256<double>[] ofPlant = Arrays.Column(naturalM3s, Plants, plant);
                Vector256<double>[] ofSite = Arrays.Column(localM3s, Sites, site);
                reaches[plant] = reaches[plant] with
                {
                    Correction = new LowFlowCorrection(flows, site, tail, ofPlant, ofSite),
                };
            }

            SendDown(plant, localM3s, naturalM3s);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddOwnFlow(int plant, Vector256<double>[] localM3s, Vector256<double>[] naturalM3s)
    {
        Reach reach = reaches[plant];
        for (int step = 0; step * Plants < naturalM3s.Length; step++)
        {
            Vector256<double> local =
                reach.Site >= 0
                    ? localM3s[step * Sites + reach.Site]
                    : Vector256.Create(reach.MeansM3s[Months.OfStep(startMonth, step)]);
            ref Vector256<double> natural = ref naturalM3s[step * Plants + plant];
            natural = Vector256.Max(natural + local, Vector256.Create(reach.LeastNaturalM3s));
        }
    }

    /// <summary>Corrects a plant's natural flows, and adds them to those of the plant below.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SendDown(int plant, Vector256<double>[] localM3s, Vector256<double>[] naturalM3s)
    {
        Reach reach = reaches[plant];
        for (int step = 0; step * Plants < naturalM3s.Length; step++)
        {
            ref Vector256<double> natural = ref naturalM3s[step * Plants + plant];
            if (reach.Correction is not null)
            {
                natural = reach.Correction.Apply(step, natural, localM3s[step * Sites + reach.Site]);
            }

            if (reach.Downstream >= 0)
            {
                naturalM3s[step * Plants + reach.Downstream] += natural;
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
        public LowFlowCorrection? Correction { get; init; }

        public static Reach Of(LocalFlows flows, int plant) =>
            new(
                flows.SiteOf(plant),
                MeansM3s: Arrays.Tabulate(12, month => flows.OfPlantInMonth(plant, month).Mean()),
                LeastNaturalM3s: flows.GoesNegative(plant) ? double.NegativeInfinity : 0,
                flows.System.Plants[plant].Downstream
            );
    }
}
