using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Simd;

/// <summary>The plants' energies. Each is the least of the caps that <see cref="Generator"/> describes.</summary>
internal sealed class Energies(Workspace space, Station[] stations, Gains[] gains) : IStage
{
    private readonly CappedVariable[] energies =
    [
        .. from station in stations
        let capCount = station.Generator is { HasTurbineCap: true, HasPowerCap: true } ? 3 : 2
        select new CappedVariable(space, station.Generator.Reach, capCount, isEnergy: true),
    ];

    public void Linearize(Month month)
    {
        Action[] sought = Array.ConvertAll(stations, station => station.Seek(month));
        foreach ((Action follow, Station station, CappedVariable energy) in sought.Zip(stations, energies))
        {
            follow();
            Linearize(month, station, energy);
        }
    }

    public void AddPrices(Real[] prices)
    {
        foreach ((Station station, CappedVariable energy) in stations.Zip(energies))
        {
            prices[station.Generator.Plant] += energy.FlowPrice;
        }
    }

    private void Linearize(Month month, Station station, CappedVariable energy)
    {
        Generator plant = station.Generator;
        ReachTerms reach = month.Reaches[plant.Reach];
        Real head = station.HeadM;
        Real tailSlope = station.Tailwater.Slope;

        // 1. Evaluate the caps and their gradients. More outflow lowers the head by the tailwater's slope.
        Real productivity = plant.Productivity * station.Running;
        Real flowCapByHead = productivity * station.UsableM3s;
        Real flowCapByFlow = productivity * head - flowCapByHead * tailSlope;
        List<Cap> caps = [new Cap(flowCapByHead * head, flowCapByFlow, station.ByLevel(flowCapByHead))];

        LanePoint turbines = station.TurbinesM3s;
        Real turbineProductivity = plant.Productivity * station.HasHead;
        Real turbineCapPerMetre = turbineProductivity * turbines.Value;
        Real turbineCapByHead = turbineCapPerMetre + turbineProductivity * turbines.Slope * head;
        if (plant.HasTurbineCap)
        {
            caps.Add(station.CapByHead(turbineCapPerMetre * head, turbineCapByHead));
        }

        if (plant.HasPowerCap)
        {
            caps.Add(new Cap(plant.PowerCapMw, ByFlow: 0, ByLevel: 0));
        }

        // 2. Price the energy, and eliminate it.
        Real price = space.Inputs.EnergyWeight.Value * space.MonthWeight + GainAt(plant, gain => gain.PerEnergy);
        energy.Linearize(month, [.. caps], price, space.Inputs.StartEnergySlackMw.Value);
        Real flowDual = energy.Caps[0].Dual;
        Real turbineDual = plant.HasTurbineCap ? energy.Caps[1].Dual : 0;
        reach.FlowPrice += flowDual * flowCapByFlow;

        // 3. Price the outflow's potential, which is the flow cap.
        Real gainPerPotential = GainAt(plant, gain => gain.PerPotential);
        reach.FlowRhs += gainPerPotential * caps[0].ByFlow;
        reach.LevelRhs += gainPerPotential * caps[0].ByLevel;

        // 4. Add the Lagrangian's Hessian. Its head × flow terms are exact.
        Real bilinear = (flowDual + gainPerPotential) * productivity;
        reach.FlowFlow += 2 * bilinear * tailSlope;
        reach.LevelFlow -= station.ByLevel(bilinear);
        station.AddHeadPrice(reach, bilinear * station.UsableM3s + turbineDual * turbineCapByHead);
        if (station.HasTurbineTable)
        {
            // The cap is k·h·Q(h), so half its second derivative is k·Q′ + k·h·Q″/2. It is kept where it is concave.
            Real halfCurvature = turbineProductivity * (turbines.Slope + head * turbines.HalfCurvature);
            reach.AddToMatrix(Real.Max(-2 * turbineDual * halfCurvature, 0), -tailSlope, station.ByLevel(1));
        }
    }

    private Real GainAt(Generator plant, Func<Gains, double> part) =>
        Gains.ByMonth(space.Horizon, gains, plant.Plant, part);
}
