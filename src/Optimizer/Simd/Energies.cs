using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer.Simd;

/// <summary>One generating plant in one month. The caps' gradients are by the lake's mean level and by the outflow.</summary>
internal struct EnergyCell<T>
    where T : unmanaged, ILanes<T>
{
    public Inequality<T> FlowCap;
    public Inequality<T> TurbineCap;

    /// <summary>The outflow with every decision at zero.</summary>
    public T BaseFlow;

    public T FlowCapByFlow;

    /// <summary>One over the sum of the caps' weights z/s.</summary>
    public T Compliance;

    // A plant of constant head never touches the fields from here on, so they cost it no cache.
    public T TurbineCapByFlow;
    public T FlowCapByLevel;
    public T TurbineCapByLevel;
    public Inequality<T> PowerCap;
}

/// <summary>
/// Energy as an epigraph: maximise e under its caps. Each e belongs to one cell and is eliminated in closed form, so it
/// is never stored: it is the flow cap less that cap's slack.
/// </summary>
internal sealed unsafe class Energies<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Workspace<T> space;
    private readonly Generator* generators;
    private readonly EnergyCell<T>* cells;
    private readonly Gains* gains;

    public Energies(Workspace<T> space, Horizon horizon, Gains[] cellGains)
    {
        this.space = space;
        Generator[] described = space.Layout.Generators;
        Count = described.Length;
        generators = space.Arena.Copy(described);
        cells = space.Arena.Take<EnergyCell<T>>(space.Steps * Count);
        Held = space.Arena.Take<T>(Count);
        Inequalities = space.Steps * described.Sum(generator => generator.HasPowerCap ? 3 : 2);
        if (horizon.Costs.Length > 0)
        {
            gains = space.Arena.Copy([
                .. Enumerable
                    .Range(0, space.Steps)
                    .SelectMany(t =>
                        described.Select(generator => cellGains[t * horizon.Plants.Length + generator.Plant])
                    ),
            ]);
        }
    }

    public int Count { get; }

    public int Inequalities { get; }

    /// <summary>
    /// By generator, for the month at hand and only with objective terms: the energy after the predictor's step, or its
    /// change under the corrector's, if the decisions were held still.
    /// </summary>
    public T* Held { get; }

    public EnergyCell<T>* Cell(int t, int generator) => cells + t * Count + generator;

    [MethodImpl(Jit.Loop)]
    public void Linearize(int t)
    {
        Pace<T>* pace = space.Pace;
        T gap = pace->Gap;
        ReachMonth<T>* months = space.Month;
        EnergyCell<T>* cell = Cell(t, 0);
        for (Generator* plant = generators, end = plant + Count; plant < end; plant++, cell++)
        {
            ReachMonth<T>* month = months + plant->Reach;

            T outflow = cell->BaseFlow + month->Flow;
            (T tailwater, T tailSlope, T tailHalfBend) = (plant->Tailwater.C0, 0.0, 0.0);
            if (!plant->HasFlatTailwater)
            {
                // Early iterates can have negative outflows, where the curve means nothing.
                T held = plant->Tailwater.HeldFrom;
                Quartic<T>.Evaluate(
                    &plant->Tailwater,
                    T.Min(T.Max(outflow, 0.0), held),
                    out tailwater,
                    out tailSlope,
                    out tailHalfBend
                );
                tailSlope = T.IfLess(outflow, held, tailSlope, 0.0);
                tailHalfBend = T.IfLess(outflow, held, tailHalfBend, 0.0);
            }

            T head = (plant->IsOnLake ? month->Level : plant->LevelM) - tailwater;
            T k = plant->K;
            T flowByLevel = k * outflow;
            T flowByFlow = T.MulAdd(-flowByLevel, tailSlope, k * head);
            T flowCap = flowByLevel * head;
            T turbineRate = T.MulAdd(plant->Cap2, head, plant->Cap1);
            T turbineByLevel = T.MulAdd(plant->Cap2, head, turbineRate);
            T turbineByFlow = -turbineByLevel * tailSlope;
            T turbineCap = T.MulAdd(turbineRate, head, plant->Cap0);
            T powerCap = plant->PowerMw;

            cell->FlowCap.Advance(pace, out T flowSlack, out T flowDual);
            cell->TurbineCap.Advance(pace, out T turbineSlack, out T turbineDual);
            T start = 0.0;
            if (pace->AnyStarts)
            {
                start = T.Min(T.Min(flowCap, turbineCap), powerCap) - pace->StartMargin;
                pace->Start(flowCap - start, ref flowSlack, ref flowDual);
                pace->Start(turbineCap - start, ref turbineSlack, ref turbineDual);
            }

            T energy = flowCap - flowSlack;
            T flowInverse = cell->FlowCap.Set(flowSlack, flowDual, ref gap);
            T turbineInverse = cell->TurbineCap.Set(turbineSlack, turbineDual, ref gap);
            (T flowWeight, T turbineWeight) = (flowDual * flowInverse, turbineDual * turbineInverse);
            T turbineResidual = turbineCap - turbineSlack - energy;
            (T powerInverse, T powerWeight, T powerResidual) = (0.0, 0.0, 0.0);
            if (plant->HasPowerCap)
            {
                cell->PowerCap.Advance(pace, out T powerSlack, out T powerDual);
                if (pace->AnyStarts)
                {
                    pace->Start(powerCap - start, ref powerSlack, ref powerDual);
                }

                powerInverse = cell->PowerCap.Set(powerSlack, powerDual, ref gap);
                powerWeight = powerDual * powerInverse;
                powerResidual = powerCap - powerSlack - energy;
            }

            (T worth, T perPotential, T perHead) = (pace->EnergyWeight, 0.0, 0.0);
            if (gains != null)
            {
                // As in Gains.At: turbined flow is e/(k·h), so its price is one on energy and one on head.
                Gains* gain = gains + (cell - cells);
                T safeHead = T.Max(head, Layout.LeastHeadM);
                T perMw = gain->PerTurbined / (k * safeHead);
                perHead = -perMw * T.Max(T.Min(T.Min(flowCap, turbineCap), powerCap), 0.0) / safeHead;
                (worth, perPotential) = (worth + perMw + gain->PerEnergy, gain->PerPotential);
            }

            // With the decisions held still, e rises until the caps' duals add up to its worth.
            T compliance = 1.0 / (flowWeight + turbineWeight + powerWeight);
            T rise = compliance * T.MulAdd(powerWeight, powerResidual, T.MulAdd(turbineWeight, turbineResidual, worth));
            T flowPull = T.MulAdd(flowWeight, rise, perPotential);
            T turbinePull = turbineWeight * (rise - turbineResidual);
            cell->FlowCap.SlackStep = -rise * flowInverse;
            cell->TurbineCap.SlackStep = (turbineResidual - rise) * turbineInverse;
            (cell->Compliance, cell->FlowCapByFlow) = (compliance, flowByFlow);
            if (plant->HasPowerCap)
            {
                cell->PowerCap.SlackStep = (powerResidual - rise) * powerInverse;
            }

            if (gains != null)
            {
                Held[plant - generators] = energy + rise;
            }

            // Eliminating e leaves Σ wᵢwⱼ(Gᵢ − Gⱼ)(Gᵢ − Gⱼ)ᵀ/Σw over the pairs of caps: a form with no cancellation.
            T flowTurbine = flowWeight * compliance * turbineWeight;
            T flowPower = flowWeight * compliance * powerWeight;
            T turbinePower = turbineWeight * compliance * powerWeight;
            T apartByFlow = flowByFlow - turbineByFlow;
            (T apartTerm, T flowTerm, T turbineTerm) = (
                flowTurbine * apartByFlow,
                flowPower * flowByFlow,
                turbinePower * turbineByFlow
            );
            T flowFlow = T.MulAdd(apartTerm, apartByFlow, T.MulAdd(flowTerm, flowByFlow, turbineTerm * turbineByFlow));

            // The bilinear head × flow terms are kept exact. The curves' own curvature is kept only where it is convex.
            T bilinear = (flowDual + perPotential) * k;
            T headWorth = T.MulAdd(bilinear, outflow, T.MulAdd(turbineDual, turbineByLevel, perHead));
            if (!plant->HasFlatTailwater)
            {
                flowFlow = T.MulAdd(T.MulAdd(bilinear, tailSlope, T.Max(headWorth * tailHalfBend, 0.0)), 2.0, flowFlow);
                cell->TurbineCapByFlow = turbineByFlow;
            }

            month->FlowFlow += flowFlow;
            month->ByFlow += T.MulAdd(flowPull, flowByFlow, T.MulAdd(turbinePull, turbineByFlow, -perHead * tailSlope));
            if (plant->IsOnLake)
            {
                T apartByLevel = flowByLevel - turbineByLevel;
                (cell->FlowCapByLevel, cell->TurbineCapByLevel) = (flowByLevel, turbineByLevel);
                month->HeadWorth = headWorth;
                month->ByLevel = T.MulAdd(flowPull, flowByLevel, T.MulAdd(turbinePull, turbineByLevel, perHead));
                month->LevelFlow = T.MulAdd(
                    apartTerm,
                    apartByLevel,
                    T.MulAdd(flowTerm, flowByLevel, T.MulAdd(turbineTerm, turbineByLevel, -bilinear))
                );
                month->LevelLevel = T.MulAdd(
                    flowTurbine * apartByLevel,
                    apartByLevel,
                    T.MulAdd(flowPower * flowByLevel, flowByLevel, turbinePower * turbineByLevel * turbineByLevel)
                );
            }
        }

        pace->Gap = gap;
    }

    [MethodImpl(Jit.Loop)]
    public void Correct(int t)
    {
        Pace<T>* pace = space.Pace;
        ReachMonth<T>* months = space.Month;
        EnergyCell<T>* cell = Cell(t, 0);
        for (Generator* plant = generators, end = plant + Count; plant < end; plant++, cell++)
        {
            ReachMonth<T>* month = months + plant->Reach;
            (T flowPull, T turbinePull) = (cell->FlowCap.CorrectorPull(pace), cell->TurbineCap.CorrectorPull(pace));
            T pull = flowPull + turbinePull;
            T rise = -cell->Compliance * (plant->HasPowerCap ? pull + cell->PowerCap.CorrectorPull(pace) : pull);
            flowPull = T.MulAdd(cell->FlowCap.Weight, rise, flowPull);
            turbinePull = T.MulAdd(cell->TurbineCap.Weight, rise, turbinePull);
            T byFlow = T.MulAdd(flowPull, cell->FlowCapByFlow, month->ByFlow);
            month->ByFlow = plant->HasFlatTailwater ? byFlow : T.MulAdd(turbinePull, cell->TurbineCapByFlow, byFlow);
            if (plant->IsOnLake)
            {
                month->ByLevel = T.MulAdd(flowPull, cell->FlowCapByLevel, turbinePull * cell->TurbineCapByLevel);
            }

            if (gains != null)
            {
                Held[plant - generators] = rise;
            }
        }
    }

    /// <summary>Follows the step in each cap, given the change that it makes in the price of the system's energy.</summary>
    [MethodImpl(Jit.Loop)]
    public void Respond<TPass>(int t, T* priceChange)
        where TPass : struct, IPass
    {
        Pace<T>* pace = space.Pace;
        Room<T> room = pace->Room;
        ReachMonth<T>* months = space.Month;
        EnergyCell<T>* cell = Cell(t, 0);
        for (Generator* plant = generators, end = plant + Count; plant < end; plant++, cell++)
        {
            ReachMonth<T>* month = months + plant->Reach;
            T flowChange = cell->FlowCapByFlow * month->Flow;
            T turbineChange = plant->HasFlatTailwater ? 0.0 : cell->TurbineCapByFlow * month->Flow;
            if (plant->IsOnLake)
            {
                flowChange = T.MulAdd(cell->FlowCapByLevel, month->Level, flowChange);
                turbineChange = T.MulAdd(cell->TurbineCapByLevel, month->Level, turbineChange);
            }

            T push = *priceChange;
            if (TPass.Corrects)
            {
                push -= cell->FlowCap.CorrectorPull(pace) + cell->TurbineCap.CorrectorPull(pace);
                push = plant->HasPowerCap ? push - cell->PowerCap.CorrectorPull(pace) : push;
            }

            T rise =
                cell->Compliance
                * T.MulAdd(cell->FlowCap.Weight, flowChange, T.MulAdd(cell->TurbineCap.Weight, turbineChange, push));
            cell->FlowCap.Respond<TPass>(pace, flowChange - rise, ref room);
            cell->TurbineCap.Respond<TPass>(pace, turbineChange - rise, ref room);
            if (plant->HasPowerCap)
            {
                cell->PowerCap.Respond<TPass>(pace, -rise, ref room);
            }
        }

        pace->Room = room;
    }
}
