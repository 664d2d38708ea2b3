using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Operating;

/// <summary>
/// What was done in a month. The arrays are by plant, and the last two are as in <see cref="ClosedLake"/>.
/// </summary>
internal sealed record OperatedMonth(
    Real[] StorageHm3,
    Real[] OutflowM3s,
    Real[] IrrigationM3s,
    Real[] LackingHm3,
    Real[] BreachHm3
);

/// <summary>
/// Operates a system for one month, as near to a rule's wishes as the water and the limits allow. docs/rules.md states
/// the steps. All flows are in m³/s.
/// </summary>
internal sealed class Operator(Tape tape, WaterBalance balance)
{
    private readonly Horizon horizon = balance.Horizon;
    private readonly Use[] uses = Use.Of(balance.Horizon.Plants);
    private readonly OperatedLake[] lakes =
    [
        .. Enumerable.Range(0, balance.Plants).Select(plant => new OperatedLake(tape, balance, plant)),
    ];

    public OperatedMonth Operate(Real[] openingHm3, Real[] naturalM3s, Real irrigationFactor, Wish[] wishes)
    {
        Real[] own = OwnWater(openingHm3, naturalM3s);
        Allotment allotment = Allot(own, irrigationFactor, wishes);
        return Release(own, allotment, PlanOutflows(own, allotment, wishes));
    }

    /// <summary>Opens the lakes, and finds the water that each plant has without any from above.</summary>
    private Real[] OwnWater(Real[] openingHm3, Real[] naturalM3s)
    {
        Real[] own = [.. naturalM3s];
        foreach ((int index, Plant plant) in horizon.Plants.Index())
        {
            lakes[index].Open(openingHm3[index]);
            own[index] += lakes[index].StoredM3s - horizon.TransferM3s(plant);
            if (plant.Downstream >= 0)
            {
                own[plant.Downstream] -= naturalM3s[index];
            }
        }

        return own;
    }

    private Allotment Allot(Real[] own, Real irrigationFactor, Wish[] wishes)
    {
        var allotment = new Allotment(horizon.Plants, lakes, own);
        foreach ((int plant, bool isDemand, _) in uses)
        {
            if (isDemand)
            {
                Real demand = irrigationFactor * horizon.OfPlant(balance.DemandM3s, plant);
                allotment.AllotWithdrawal(plant, wishes[plant].DemandShare * demand);
            }
            else
            {
                allotment.AllotFlow(plant, wishes[plant].FlowShare * horizon.OfPlant(balance.WantedOutflowM3s, plant));
            }
        }

        return allotment;
    }

    /// <summary>
    /// Follows the wishes down the river. The lakes above then release more where an allotment is not yet met, and less
    /// where a plant could neither pass nor store what it gets.
    /// </summary>
    private Real[] PlanOutflows(Real[] own, Allotment allotment, Wish[] wishes)
    {
        Real[] water = [.. own];
        Real[] outflows = Real.Zeros(lakes.Length);
        var forWater = new Lender[lakes.Length];
        var forRoom = new Lender[lakes.Length];
        foreach ((int plant, OperatedLake lake) in lakes.Index())
        {
            Real usable = water[plant] - allotment.Withdrawals[plant];
            Real most = allotment.MostOutflow(plant);
            Real outflow = Real.Min(Real.Max(Wished(plant, wishes[plant], usable), allotment.Flows[plant]), most);
            outflows[plant] = outflow;
            PassOn(plant, outflow, allotment.Withdrawals[plant], water);

            Real left = usable - outflow;
            Real spare = horizon.Plants[plant].IsReservoir ? Real.Max(left, 0) : 0;
            forWater[plant] = new Lender(
                Need: Real.Max(-left, 0),
                spare,
                Leeway: lake.IsLimited ? most - outflow : most
            );
            forRoom[plant] = new Lender(
                Need: lake.IsLimited ? Real.Max(left - lake.RoomM3s, 0) : 0,
                Spare: Real.Max(lake.RoomM3s - spare, 0),
                Leeway: outflow - allotment.Flows[plant]
            );
        }

        Real[] more = Lending.Settle(balance.Downstream, forWater);
        Real[] less = Lending.Settle(balance.Downstream, forRoom);
        return [.. outflows.Select((outflow, plant) => outflow + more[plant] - less[plant])];
    }

    private Real Wished(int plant, Wish wish, Real usable)
    {
        if (!horizon.Plants[plant].IsReservoir)
        {
            return usable;
        }

        OperatedLake lake = lakes[plant];
        Real room = wish.TargetHm3 is Real targetHm3 ? lake.RoomUpTo(lake.WithinBounds(targetHm3)) : lake.RoomM3s;
        return wish.OutflowM3s.Is(0) ? usable - room : Real.Max(usable - room, Real.Min(wish.OutflowM3s, usable));
    }

    /// <summary>Carries the plan out with the water that really arrives, so that every balance holds.</summary>
    private OperatedMonth Release(Real[] own, Allotment allotment, Real[] planned)
    {
        Real[] water = [.. own];
        Real[] outflows = Real.Zeros(lakes.Length);
        Real[] withdrawals = Real.Zeros(lakes.Length);
        var closed = new ClosedLake[lakes.Length];
        foreach ((int index, Plant plant) in horizon.Plants.Index())
        {
            OperatedLake lake = lakes[index];
            withdrawals[index] = plant.HasDemand
                ? Real.Min(allotment.Withdrawals[index], Real.Max(water[index], 0))
                : 0;
            Real usable = water[index] - withdrawals[index];
            Real outflow = plant.IsReservoir ? Real.Clamp(planned[index], usable - lake.RoomM3s, usable) : usable;
            if (lake.IsLimited)
            {
                // A flood first fills the room above the ceiling, and then passes whatever the limit is.
                outflow = Real.Min(outflow, lake.MostOutflowM3s(usable));
                outflow = Real.Max(outflow, usable - lake.RoomUpTo(plant.MaxVolumeHm3));
            }

            outflows[index] = Real.Max(outflow, 0);
            closed[index] = lake.Close(usable - outflows[index], outflows[index]);
            PassOn(index, outflows[index], withdrawals[index], water);
        }

        return new OperatedMonth(
            Array.ConvertAll(closed, lake => lake.VolumeHm3),
            outflows,
            withdrawals,
            Array.ConvertAll(closed, lake => lake.LackingHm3),
            Array.ConvertAll(closed, lake => lake.BreachHm3)
        );
    }

    private void PassOn(int index, Real outflow, Real withdrawal, Real[] water)
    {
        Plant plant = horizon.Plants[index];
        if (plant.Downstream >= 0)
        {
            water[plant.Downstream] += outflow;
        }

        if (plant.HasReturn)
        {
            water[plant.ReturnsTo] += plant.ReturnShare * withdrawal;
        }
    }
}
