using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// One generating plant in one month, with the caps that <see cref="Generator"/> describes. Their gradients are by the
/// outflow and by the lake's mean level.
/// </summary>
internal struct EnergyCell<T>
    where T : unmanaged, ILanes<T>
{
    public Inequality<T> FlowCap;
    public Inequality<T> TurbineCap;

    /// <summary>The outflow with every decision at zero.</summary>
    public T BaseFlow;

    public T FlowCapByFlow;

    /// <summary>One over the sum of the caps' weights z/s: how far the energy moves per unit of its price.</summary>
    public T InverseWeightSum;

    // A plant of constant head never touches the fields from here on, so they cost it no cache.
    public T TurbineCapByFlow;
    public T FlowCapByLevel;
    public T TurbineCapByLevel;
    public Inequality<T> PowerCap;
}

/// <summary>
/// The energies, in epigraph form: each energy e is a variable that is maximised under the constraints cap − e ≥ 0.
/// It belongs to one cell, so it is eliminated from the Newton system in closed form, as docs/optimizer.md derives. It
/// is never stored, since it is the flow cap less that cap's slack.
/// </summary>
internal sealed unsafe class Energies<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Workspace<T> space;
    private readonly Generator* generators;

    /// <summary>The cells, by month and then by generator.</summary>
    private readonly EnergyCell<T>* cells;

    /// <summary>The linear terms in the same order, or null if there are no terms and no firm energy.</summary>
    private readonly Gains* gains;

    /// <summary>The addends of <see cref="TotalAtFixedDecisions"/>, by generator.</summary>
    private readonly T* atFixedDecisions;

    public Energies(Workspace<T> space, Horizon horizon, Gains[] gainsByCell)
    {
        this.space = space;
        Generator[] all = space.Layout.Generators;
        Count = all.Length;
        InequalityCount = space.Steps * all.Sum(generator => generator.HasPowerCap ? 3 : 2);
        generators = space.Generators;
        cells = space.Arena.Allocate<EnergyCell<T>>(space.Steps * Count);
        atFixedDecisions = space.Arena.Allocate<T>(Count);
        if (horizon.Costs.Length > 0 || horizon.System.HasFirmEnergy)
        {
            bool Generates(int cell) => horizon.Plants[cell % horizon.Plants.Length].Generates;
            gains = space.Arena.Copy([.. gainsByCell.Where((_, cell) => Generates(cell))]);
        }
    }

    /// <summary>The number of generators.</summary>
    public int Count { get; }

    public int InequalityCount { get; }

    /// <summary>Finds a generator's cell. That of the next month is <see cref="Count"/> further on.</summary>
    [MethodImpl(Jit.Inline)]
    public EnergyCell<T>* Cell(int step, int generator)
    {
        EnergyCell<T>* cell = cells + step * Count + generator;
        Debug.Assert(generator >= 0 && space.Arena.Holds(cells, cell, Count - generator));
        return cell;
    }

    /// <summary>
    /// Returns the system's energy in the month at hand after the predictor's step, or its change under the
    /// corrector's, if the decisions did not move. It is kept only with terms or a firm energy.
    /// </summary>
    public T TotalAtFixedDecisions()
    {
        Debug.Assert(gains != null);
        T total = 0.0;
        for (int generator = 0; generator < Count; generator++)
        {
            total += atFixedDecisions[generator];
        }

        return total;
    }

    /// <summary>
    /// Takes the last step in the caps, eliminates each energy, and adds what that leaves to its reach's matrix and
    /// right-hand side. It is one long loop because its stages share some twenty vectors, best kept in registers.
    /// </summary>
    [MethodImpl(Jit.Loop)]
    public void Linearize(int step)
    {
        Iteration<T>* iteration = space.Iteration;
        T gap = iteration->Gap;
        T energyWeight = iteration->EnergyWeight * space.StepWeights[step];
        ReachScratch<T>* reaches = space.ReachScratch;
        EnergyCell<T>* cell = Cell(step, generator: 0);
        Generator* plant = generators;
        for (Generator* end = plant + Count; plant < end; plant++, cell++)
        {
            ReachScratch<T>* reach = reaches + plant->Reach;

            // 1. Find the head.
            T outflow = cell->BaseFlow + reach->Flow;
            T tailwater = plant->FlatTailwaterM;
            T tailSlope = 0.0;
            T tailHalfCurvature = 0.0;
            T productivity = plant->Productivity;
            T turbineCap1 = plant->TurbineCap1;
            T turbineCap2 = plant->TurbineCap2;
            if (plant->HasStation)
            {
                // From here on, the outflow is the part of it that the turbines may take.
                Station<T>* station = space.Stations + (plant - generators);
                outflow = station->UsableM3s;
                tailwater = station->Tailwater.Value;
                tailSlope = station->Tailwater.Slope;
                tailHalfCurvature = station->Tailwater.HalfCurvature;
                productivity *= station->Running;
                turbineCap1 = station->TurbineCap1;
                turbineCap2 = station->TurbineCap2;
            }
            else if (!plant->HasFlatTailwater)
            {
                Quartic<T>.EvaluateTailwater(
                    &plant->Tailwater,
                    outflow,
                    out tailwater,
                    out tailSlope,
                    out tailHalfCurvature
                );
            }

            T head = (plant->IsOnLake ? reach->Level : plant->FixedLevelM) - tailwater;

            // 2. Evaluate the caps and their gradients. More outflow lowers the head by the tailwater's slope.
            T flowCapByLevel = productivity * outflow;
            T flowCapByFlow = T.MulAdd(-flowCapByLevel, tailSlope, productivity * head);
            T flowCap = flowCapByLevel * head;
            T turbineCapPerMetre = T.MulAdd(turbineCap2, head, turbineCap1);
            T turbineCapByLevel = T.MulAdd(turbineCap2, head, turbineCapPerMetre);
            T turbineCapByFlow = -turbineCapByLevel * tailSlope;
            T turbineCap = T.MulAdd(turbineCapPerMetre, head, plant->TurbineCap0);
            T powerCap = plant->PowerCapMw;

            // 3. Step their slacks and duals. A starting lane puts its energy some way below the lowest cap.
            cell->FlowCap.AfterStep(iteration, out T flowSlack, out T flowDual);
            cell->TurbineCap.AfterStep(iteration, out T turbineSlack, out T turbineDual);
            T startEnergy = 0.0;
            if (iteration->AnyLaneStarts)
            {
                startEnergy = T.Min(T.Min(flowCap, turbineCap), powerCap) - iteration->StartEnergySlackMw;
                iteration->Start(flowCap - startEnergy, ref flowSlack, ref flowDual);
                iteration->Start(turbineCap - startEnergy, ref turbineSlack, ref turbineDual);
            }

            // 4. Find their weights z/s and residuals cap − e − s. The flow cap defines e, so its residual is zero.
            T energy = flowCap - flowSlack;
            T flowInverseSlack = cell->FlowCap.Set(flowSlack, flowDual, ref gap);
            T turbineInverseSlack = cell->TurbineCap.Set(turbineSlack, turbineDual, ref gap);
            T flowWeight = flowDual * flowInverseSlack;
            T turbineWeight = turbineDual * turbineInverseSlack;
            T turbineResidual = turbineCap - turbineSlack - energy;
            T powerInverseSlack = 0.0;
            T powerWeight = 0.0;
            T powerResidual = 0.0;
            if (plant->HasPowerCap)
            {
                cell->PowerCap.AfterStep(iteration, out T powerSlack, out T powerDual);
                if (iteration->AnyLaneStarts)
                {
                    iteration->Start(powerCap - startEnergy, ref powerSlack, ref powerDual);
                }

                powerInverseSlack = cell->PowerCap.Set(powerSlack, powerDual, ref gap);
                powerWeight = powerDual * powerInverseSlack;
                powerResidual = powerCap - powerSlack - energy;
            }

            // 5. Price the energy, and the outflow's potential, which is the flow cap.
            T energyPrice = energyWeight;
            T gainPerPotential = 0.0;
            if (gains != null)
            {
                Gains* gain = gains + (cell - cells);
                Debug.Assert(space.Arena.Holds(gains, gain));
                energyPrice += gain->PerEnergy;
                gainPerPotential = gain->PerPotential;
            }

            // 6. Eliminate e. With the decisions fixed, it moves until the caps' duals add up to its price.
            T inverseWeightSum = 1.0 / (flowWeight + turbineWeight + powerWeight);
            T energyRhs = T.MulAdd(powerWeight, powerResidual, T.MulAdd(turbineWeight, turbineResidual, energyPrice));
            T energyChange = inverseWeightSum * energyRhs;
            T flowCapRhs = T.MulAdd(flowWeight, energyChange, gainPerPotential);
            T turbineCapRhs = turbineWeight * (energyChange - turbineResidual);
            cell->FlowCap.SlackStep = -energyChange * flowInverseSlack;
            cell->TurbineCap.SlackStep = (turbineResidual - energyChange) * turbineInverseSlack;
            cell->InverseWeightSum = inverseWeightSum;
            cell->FlowCapByFlow = flowCapByFlow;
            if (plant->HasPowerCap)
            {
                cell->PowerCap.SlackStep = (powerResidual - energyChange) * powerInverseSlack;
            }

            if (gains != null)
            {
                atFixedDecisions[plant - generators] = energy + energyChange;
            }

            // 7. That leaves Σ wᵢwⱼ(Gᵢ − Gⱼ)(Gᵢ − Gⱼ)ᵀ/Σw in the matrix, over the pairs of caps with gradients G. This
            // form has no cancellation. The power cap's gradient is zero.
            T flowTurbinePair = flowWeight * inverseWeightSum * turbineWeight;
            T flowPowerPair = flowWeight * inverseWeightSum * powerWeight;
            T turbinePowerPair = turbineWeight * inverseWeightSum * powerWeight;
            T differenceByFlow = flowCapByFlow - turbineCapByFlow;
            T differenceTerm = flowTurbinePair * differenceByFlow;
            T flowTerm = flowPowerPair * flowCapByFlow;
            T turbineTerm = turbinePowerPair * turbineCapByFlow;
            T powerPairsByFlow = T.MulAdd(flowTerm, flowCapByFlow, turbineTerm * turbineCapByFlow);
            T flowFlow = T.MulAdd(differenceTerm, differenceByFlow, powerPairsByFlow);

            // 8. Add the Lagrangian's Hessian. Its head × flow terms are exact. A curve's own curvature is kept only
            // where it makes the matrix more positive.
            T bilinear = (flowDual + gainPerPotential) * productivity;
            T headPrice = T.MulAdd(bilinear, outflow, turbineDual * turbineCapByLevel);
            if (!plant->HasFlatTailwater)
            {
                T halfHessian = T.MulAdd(bilinear, tailSlope, T.Max(headPrice * tailHalfCurvature, 0.0));
                flowFlow = T.MulAdd(halfHessian, 2.0, flowFlow);
                cell->TurbineCapByFlow = turbineCapByFlow;
            }

            // 9. Hand it all to the reach. Many plants share its flow, but only its first can be on a lake.
            reach->FlowFlow += flowFlow;
            reach->FlowRhs += T.MulAdd(flowCapRhs, flowCapByFlow, turbineCapRhs * turbineCapByFlow);
            if (plant->IsOnLake)
            {
                cell->FlowCapByLevel = flowCapByLevel;
                cell->TurbineCapByLevel = turbineCapByLevel;
                reach->HeadPrice = headPrice;
                reach->LevelRhs = T.MulAdd(flowCapRhs, flowCapByLevel, turbineCapRhs * turbineCapByLevel);

                T differenceByLevel = flowCapByLevel - turbineCapByLevel;
                T levelFlow = T.MulAdd(flowTerm, flowCapByLevel, T.MulAdd(turbineTerm, turbineCapByLevel, -bilinear));
                reach->LevelFlow = T.MulAdd(differenceTerm, differenceByLevel, levelFlow);

                T turbinePowerByLevel = turbinePowerPair * turbineCapByLevel * turbineCapByLevel;
                T levelLevel = T.MulAdd(flowPowerPair * flowCapByLevel, flowCapByLevel, turbinePowerByLevel);
                reach->LevelLevel = T.MulAdd(flowTurbinePair * differenceByLevel, differenceByLevel, levelLevel);
            }
        }

        iteration->Gap = gap;
    }

    /// <summary>Eliminates each energy from the corrector's right-hand side, and adds the rest to its reach.</summary>
    [MethodImpl(Jit.Loop)]
    public void BuildCorrectorRhs(int step)
    {
        Iteration<T>* iteration = space.Iteration;
        ReachScratch<T>* reaches = space.ReachScratch;
        EnergyCell<T>* cell = Cell(step, generator: 0);
        Generator* plant = generators;
        for (Generator* end = plant + Count; plant < end; plant++, cell++)
        {
            ReachScratch<T>* reach = reaches + plant->Reach;
            T flowCapRhs = cell->FlowCap.CorrectorRhs(iteration);
            T turbineCapRhs = cell->TurbineCap.CorrectorRhs(iteration);
            T twoCapsRhs = flowCapRhs + turbineCapRhs;
            T allCapsRhs = plant->HasPowerCap ? twoCapsRhs + cell->PowerCap.CorrectorRhs(iteration) : twoCapsRhs;

            // Every constraint cap − e has the derivative −1 by e.
            T energyChange = -cell->InverseWeightSum * allCapsRhs;
            flowCapRhs = T.MulAdd(cell->FlowCap.Weight, energyChange, flowCapRhs);
            turbineCapRhs = T.MulAdd(cell->TurbineCap.Weight, energyChange, turbineCapRhs);

            T flowRhs = T.MulAdd(flowCapRhs, cell->FlowCapByFlow, reach->FlowRhs);
            reach->FlowRhs = plant->HasFlatTailwater
                ? flowRhs
                : T.MulAdd(turbineCapRhs, cell->TurbineCapByFlow, flowRhs);
            if (plant->IsOnLake)
            {
                reach->LevelRhs = T.MulAdd(flowCapRhs, cell->FlowCapByLevel, turbineCapRhs * cell->TurbineCapByLevel);
            }

            if (gains != null)
            {
                atFixedDecisions[plant - generators] = energyChange;
            }
        }
    }

    /// <summary>Recovers the step of each energy, and from it the steps of its caps.</summary>
    /// <param name="step">The month.</param>
    /// <param name="priceChange">The change that the step makes in the price of the system's energy.</param>
    [MethodImpl(Jit.Loop)]
    public void RecoverStep<TPass>(int step, T* priceChange)
        where TPass : struct, IPass
    {
        Iteration<T>* iteration = space.Iteration;
        RatioTest<T> ratioTest = iteration->RatioTest;
        ReachScratch<T>* reaches = space.ReachScratch;
        EnergyCell<T>* cell = Cell(step, generator: 0);
        Generator* plant = generators;
        for (Generator* end = plant + Count; plant < end; plant++, cell++)
        {
            // On the way back, a reach holds the changes of its flow and level.
            ReachScratch<T>* reach = reaches + plant->Reach;
            T flowCapChange = cell->FlowCapByFlow * reach->Flow;
            T turbineCapChange = plant->HasFlatTailwater ? 0.0 : cell->TurbineCapByFlow * reach->Flow;
            if (plant->IsOnLake)
            {
                flowCapChange = T.MulAdd(cell->FlowCapByLevel, reach->Level, flowCapChange);
                turbineCapChange = T.MulAdd(cell->TurbineCapByLevel, reach->Level, turbineCapChange);
            }

            // Linearize put the predictor's right-hand side for e into the slack steps. The corrector's comes here.
            T energyRhs = *priceChange;
            if (TPass.IsCorrector)
            {
                energyRhs -= cell->FlowCap.CorrectorRhs(iteration) + cell->TurbineCap.CorrectorRhs(iteration);
                if (plant->HasPowerCap)
                {
                    energyRhs -= cell->PowerCap.CorrectorRhs(iteration);
                }
            }

            // The energy follows the weighted mean of its caps.
            energyRhs = T.MulAdd(cell->TurbineCap.Weight, turbineCapChange, energyRhs);
            energyRhs = T.MulAdd(cell->FlowCap.Weight, flowCapChange, energyRhs);
            T energyChange = cell->InverseWeightSum * energyRhs;
            cell->FlowCap.RecoverStep<TPass>(iteration, flowCapChange - energyChange, ref ratioTest);
            cell->TurbineCap.RecoverStep<TPass>(iteration, turbineCapChange - energyChange, ref ratioTest);
            if (plant->HasPowerCap)
            {
                cell->PowerCap.RecoverStep<TPass>(iteration, -energyChange, ref ratioTest);
            }
        }

        iteration->RatioTest = ratioTest;
    }
}
