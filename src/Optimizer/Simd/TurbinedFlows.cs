using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// The turbined flows that a term puts a gain on. Each is the least of three caps: the outflow, what the turbines take,
/// and what the generators take. To price it through the energy instead, as energy over head, would leave a curvature
/// that cancels only at the optimum.
/// </summary>
internal sealed class TurbinedFlows(Workspace space, Station[] stations, Gains[] gains) : IStage
{
    private const int CapCount = 3;

    private readonly (Station Station, Real Gain, CappedVariable Flow)[] priced =
    [
        .. from station in stations
        let gain = Gains.ByMonth(space.Horizon, gains, station.Generator.Plant, gain => Math.Max(gain.PerTurbined, 0))
        where !gain.Is(0)
        select (station, gain, new CappedVariable(space, station.Generator.Reach, CapCount, isEnergy: false)),
    ];

    /// <summary>The stations must have followed the month.</summary>
    public void Linearize(Month month)
    {
        foreach ((Station station, Real gain, CappedVariable flow) in priced)
        {
            Real inverseHead = 1 / Real.Max(station.HeadM, ScaleSettings.MinHeadM);
            Real byGenerators = station.Generator.PowerCapMw / station.Generator.Productivity * inverseHead;

            // A month with no gain has the same code. Its caps are then zero, and so tie the flow to nothing.
            Real isPriced = Real.IfLess(0, gain, 1, 0);
            Real price = Real.IfLess(0, gain, gain, gain.Numbers!.Max());
            Real byTurbinesByHead = isPriced * station.TurbinesM3s.Slope;
            Real byGeneratorsByHead = -isPriced * byGenerators * inverseHead;
            Cap[] caps =
            [
                new Cap(isPriced * station.Running * station.UsableM3s, isPriced * station.Running, ByLevel: 0),
                station.CapByHead(isPriced * station.TurbinesM3s.Value, byTurbinesByHead),
                station.CapByHead(isPriced * byGenerators, byGeneratorsByHead),
            ];

            // It starts so far below its lowest cap that the dual of that cap is the gain.
            flow.Linearize(month, caps, price, space.Inputs.StartProduct.Value / price);
            Real headPrice = flow.Caps[1].Dual * byTurbinesByHead + flow.Caps[2].Dual * byGeneratorsByHead;
            station.AddHeadPrice(month.Reaches[station.Generator.Reach], headPrice);
        }
    }

    public void AddPrices(Real[] prices)
    {
        foreach ((Station station, _, CappedVariable flow) in priced)
        {
            prices[station.Generator.Plant] += flow.FlowPrice;
        }
    }
}
