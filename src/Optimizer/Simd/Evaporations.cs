using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// The evaporation of the lakes whose area is curved. It takes a flow from the lake's reach that depends on the month's
/// mean volume, so it adds one more slope, which differs by lane, to each of the month's two volumes.
/// </summary>
internal sealed unsafe class Evaporations<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Workspace<T> space;
    private readonly WaterBalance balance;
    private readonly Outflows<T> outflows;
    private readonly Energies<T> energies;
    private readonly NewtonMatrix<T> matrix;
    private readonly Lake[] lakes;
    private readonly LaneTable<T>[] tables;

    /// <summary>
    /// What a m³/s gains in the month at hand, by reach. That of the sea, which comes last, stays zero.
    /// </summary>
    private readonly T* prices;

    /// <summary>The flow that each km² takes, in m³/s, by month and then by lake.</summary>
    private readonly double* m3sPerKm2;

    /// <summary>In the same order, the outflow's derivative by either volume, through the evaporation.</summary>
    private readonly T* slopes;

    /// <summary>The month at hand, by lake.</summary>
    private readonly Scratch* scratches;

    public Evaporations(
        Workspace<T> space,
        WaterBalance balance,
        Outflows<T> outflows,
        Energies<T> energies,
        NewtonMatrix<T> matrix
    )
    {
        this.space = space;
        this.balance = balance;
        this.outflows = outflows;
        this.energies = energies;
        this.matrix = matrix;
        Layout layout = space.Layout;
        Lake LakeOf(int plant) =>
            new(
                plant,
                layout.ReachOf[plant],
                Array.IndexOf(layout.Lakes, plant),
                balance.Horizon.Plants[plant].AreaKm2.Table!
            );

        lakes = [.. balance.CurvedLakes.Select(LakeOf)];
        tables = [.. lakes.Select(lake => new LaneTable<T>(lake.AreaKm2, space.Arena))];
        prices = space.Arena.Allocate<T>(space.ReachCount + 1);
        IEnumerable<double> rates =
            from step in Enumerable.Range(0, space.Steps)
            from lake in lakes
            select balance.DepthM[step * balance.Plants + lake.Plant] / balance.Hm3PerM3s[step];
        m3sPerKm2 = space.Arena.Copy([.. rates]);
        slopes = space.Arena.Allocate<T>(space.Steps * lakes.Length);
        scratches = space.Arena.Allocate<Scratch>(lakes.Length);
    }

    /// <summary>
    /// Enters the evaporation as its tangent: in the volumes' slopes, and in a constant of the reach.
    /// </summary>
    [MethodImpl(Jit.Loop)]
    public void Linearize(int step)
    {
        Decision<T>* decisions = space.Decisions + step * space.Stride;
        for (int lake = 0; lake < lakes.Length; lake++)
        {
            Decision<T>* opening = decisions + lakes[lake].Place;
            scratches[lake].MeanVolumeHm3 = (opening->Value + opening[space.Stride].Value) * 0.5;
            tables[lake].LookUp(&scratches[lake].MeanVolumeHm3, &scratches[lake].AreaKm2);
        }

        for (int lake = 0; lake < lakes.Length; lake++)
        {
            Scratch* scratch = scratches + lake;
            T perKm2 = -m3sPerKm2[step * lakes.Length + lake];
            T byMeanVolume = perKm2 * scratch->AreaKm2.Slope;
            T slope = byMeanVolume * 0.5;
            *SlopeOf(step, lake) = slope;

            FrontScratch<T>* opening = space.FrontScratch + lakes[lake].Place;
            opening->FlowSlope += slope;
            opening[space.Stride].FlowSlope += slope;
            T constant = T.MulAdd(-byMeanVolume, scratch->MeanVolumeHm3, perKm2 * scratch->AreaKm2.Value);
            space.ReachScratch[lakes[lake].Reach].ByEvaporation = constant;
        }
    }

    /// <summary>
    /// Adds each area's curvature to the month's assembled front, where that makes it more positive. It counts by the
    /// price of the water that evaporates.
    /// </summary>
    [MethodImpl(Jit.Loop)]
    public void AddCurvature(int step)
    {
        EstimatePrices(step);
        for (int lake = 0; lake < lakes.Length; lake++)
        {
            // The right-hand side knows of priced minimum outflows too.
            int reach = lakes[lake].Reach;
            T price = T.Max(prices[reach], T.Abs(space.ReachScratch[reach].FlowRhs));

            // The mean volume is half of each, so every second derivative by the two is a quarter of the curve's.
            T curvature = scratches[lake].AreaKm2.HalfCurvature * (m3sPerKm2[step * lakes.Length + lake] / 2);
            T weight = price * T.Max(curvature, 0.0);
            int opening = lakes[lake].Place;
            int closing = opening + space.Stride;
            matrix.At(step, opening, opening) += weight;
            matrix.At(step, closing, opening) += weight;
            matrix.At(step, closing, closing) += weight;
        }
    }

    /// <summary>Adds to the volumes' right-hand sides, once the reaches' have been summed going upstream.</summary>
    [MethodImpl(Jit.Loop)]
    public void CarryRhsToDecisions(int step)
    {
        T* rhs = space.Rhs + step * space.Stride;
        for (int lake = 0; lake < lakes.Length; lake++)
        {
            T side = *SlopeOf(step, lake) * space.ReachScratch[lakes[lake].Reach].FlowRhs;
            rhs[lakes[lake].Place] += side;
            rhs[lakes[lake].Place + space.Stride] += side;
        }
    }

    /// <summary>Finds how the step changes each reach's flow through its evaporation.</summary>
    [MethodImpl(Jit.Loop)]
    public void RecoverStep(int step)
    {
        T* change = space.Rhs + step * space.Stride;
        for (int lake = 0; lake < lakes.Length; lake++)
        {
            T bothChanges = change[lakes[lake].Place] + change[lakes[lake].Place + space.Stride];
            space.ReachScratch[lakes[lake].Reach].ByEvaporation = *SlopeOf(step, lake) * bothChanges;
        }
    }

    /// <summary>Takes a schedule's true evaporation out of its flows, which are by reach and then by month.</summary>
    [MethodImpl(Jit.Loop)]
    public void Subtract(double[] closingHm3, double[] reachFlows)
    {
        for (int lake = 0; lake < lakes.Length; lake++)
        {
            (int plant, int reach, _, CurveTable areaKm2) = lakes[lake];
            double openingHm3 = balance.InitialHm3[plant];
            for (int step = 0; step < space.Steps; step++)
            {
                double volumeHm3 = closingHm3[step * balance.Plants + plant];
                double area = areaKm2.At((openingHm3 + volumeHm3) / 2);
                reachFlows[reach * space.Steps + step] -= m3sPerKm2[step * lakes.Length + lake] * area;
                openingHm3 = volumeHm3;
            }
        }
    }

    /// <summary>Sums, going up the river, the duals of the hard minimum outflows and of the energies' caps.</summary>
    [MethodImpl(Jit.Inline)]
    private void EstimatePrices(int step)
    {
        FlowBound<T>* lower = outflows.LowerBound(step, reach: 0);
        for (int reach = 0; reach < space.ReachCount; reach++)
        {
            prices[reach] = lower[reach].Inequality.Dual;
        }

        EnergyCell<T>* cell = energies.Cell(step, generator: 0);
        for (int generator = 0; generator < energies.Count; generator++, cell++)
        {
            prices[space.Generators[generator].Reach] += cell->FlowCap.Dual * cell->FlowCapByFlow;
        }

        for (int reach = space.ReachCount - 1; reach >= 0; reach--)
        {
            prices[reach] += prices[space.Reaches[reach].Below];
        }
    }

    [MethodImpl(Jit.Inline)]
    private T* SlopeOf(int step, int lake)
    {
        space.AssertFront(step);
        T* slope = slopes + step * lakes.Length + lake;
        Debug.Assert(space.Arena.Holds(slopes, slope));
        return slope;
    }

    /// <summary>A curved lake, with the place of its opening volume in a front.</summary>
    private readonly record struct Lake(int Plant, int Reach, int Place, CurveTable AreaKm2);

    private struct Scratch
    {
        public T MeanVolumeHm3;
        public CurveLanes<T> AreaKm2;
    }
}
