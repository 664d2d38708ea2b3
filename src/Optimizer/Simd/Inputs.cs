using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>All that differs from one case to another, and so from lane to lane.</summary>
internal sealed class Inputs(Tape tape, WaterBalance balance, Layout layout)
{
    private readonly Horizon horizon = balance.Horizon;
    private readonly Variable[] supplyHm3 = tape.Monthly(balance.Plants);

    private readonly bool isHeld = balance.Horizon.Regime == Regime.HeldToRule;

    /// <summary>By plant, the minimum outflows of a case that is held to a rule. Other cases have none.</summary>
    private readonly Variable[] heldOutflowM3s = tape.Monthly(
        balance.Horizon.Regime == Regime.HeldToRule ? balance.Plants : 0
    );

    /// <summary>The same for its final volumes.</summary>
    private readonly Variable[] heldFinalHm3 = tape.Shared(
        balance.Horizon.Regime == Regime.HeldToRule ? balance.Plants : 0
    );

    /// <summary>By plant, the volumes of a schedule that holds the rung. A linear balance has none.</summary>
    public Variable[] FeasibleHm3 { get; } = tape.Monthly(balance.IsLinear ? 0 : balance.Plants);

    /// <summary>By plant, the outflow with every decision at zero.</summary>
    public Variable[] BaseFlowsM3s { get; } = tape.Monthly(balance.Plants);

    /// <summary>By plant that has a power pool, what the case's plan says of it.</summary>
    public Dictionary<int, (Variable Running, Variable MwPerM)> Plans { get; } =
        balance
            .Horizon.PlantsWhere(plant => plant.HasPowerPool)
            .ToDictionary(plant => plant, _ => (tape.Monthly(), tape.Monthly()));

    public Variable Rung { get; } = tape.Shared();

    public Variable IrrigationFactor { get; } = tape.Shared();

    /// <summary>What the objective gains per MW.</summary>
    public Variable EnergyWeight { get; } = tape.Shared();

    /// <inheritdoc cref="Scale.PerMw"/>
    public Variable PerAnyMw { get; } = tape.Shared();

    /// <summary>What it gains per m³/s of irrigation.</summary>
    public Variable IrrigationWeight { get; } = tape.Shared();

    /// <summary>What it loses per m³/s short, at priority 1.</summary>
    public Variable ShortagePrice { get; } = tape.Shared();

    /// <summary>What it loses per MW short of the firm energy.</summary>
    public Variable FirmEnergyPrice { get; } = tape.Shared();

    /// <summary>The duals of a priced bound add up to its price, which therefore is at least this.</summary>
    public Variable LeastPrice { get; } = tape.Shared();

    /// <summary>What every product s·z starts at.</summary>
    public Variable StartProduct { get; } = tape.Shared();

    /// <summary>How far below its caps each energy starts.</summary>
    public Variable StartEnergySlackMw { get; } = tape.Shared();

    /// <inheritdoc cref="Attempt.FeasibleShare"/>
    public Variable FeasibleShare { get; } = tape.Shared();

    public Variable MinPivot { get; } = tape.Shared();

    public Variable FractionToBoundary { get; } = tape.Shared();

    public Variable MinCentring { get; } = tape.Shared();

    /// <summary>Puts each case into its lane. Their supply must be that of this water balance.</summary>
    public void Load(Machine machine, ReadOnlySpan<Case> cases)
    {
        machine.Put(supplyHm3, cases, work => work.SupplyHm3);
        if (!balance.IsLinear)
        {
            machine.Put(FeasibleHm3, cases, work => work.FeasibleHm3);
        }

        if (isHeld)
        {
            machine.Put(heldOutflowM3s, cases, work => work.Held!.MinOutflowM3s);
        }

        for (int lane = 0; lane < machine.Lanes; lane++)
        {
            Load(machine, lane, cases.InLane(lane));
        }
    }

    /// <summary>Sums the month's supply down the river.</summary>
    public void FindBaseFlows()
    {
        Real m3sPerHm3 = 1 / Real.ByMonth(balance.Hm3PerM3s);
        Real[] fromAbove = Real.Zeros(balance.Plants);
        foreach ((int index, Plant plant) in horizon.Plants.Index())
        {
            // Only evaporation makes a fixed volume add to the supply.
            Real freedShare = horizon.OfPlant(balance.Opening, index) - horizon.OfPlant(balance.Closing, index);
            Real fixedLakeHm3 = plant.IsReservoir ? 0 : freedShare * plant.InitialVolumeHm3;
            Real flow = fromAbove[index] + (supplyHm3[index].Value + fixedLakeHm3) * m3sPerHm3;
            BaseFlowsM3s[index].Value = flow;
            if (plant.Downstream >= 0)
            {
                fromAbove[plant.Downstream] += flow;
            }
        }
    }

    public Real DemandM3s(int plant) => IrrigationFactor.Value * horizon.OfPlant(balance.DemandM3s, plant);

    /// <summary>The hard minimum outflow on the case's rung.</summary>
    public Real MinOutflowM3s(int plant) =>
        isHeld
            ? heldOutflowM3s[plant].Value
            : Real.Choose(Rung.Value, [.. balance.MinOutflowM3s.Select(ofRung => horizon.OfPlant(ofRung, plant))]);

    /// <summary>Whether each case fixes its own volumes at the end of a month.</summary>
    public bool FixesVolumes(int step) => isHeld && step == horizon.Steps - 1;

    /// <summary>Replaces a bound of a lake's volume by the case's own volume, where it fixes one.</summary>
    public Real BoundHm3(int lake, Real ofHorizonHm3) =>
        isHeld
            ? Real.IfLess(0, horizon.ByStep(step => FixesVolumes(step) ? 1 : 0), heldFinalHm3[lake].Value, ofHorizonHm3)
            : ofHorizonHm3;

    private void Load(Machine machine, int lane, Case work)
    {
        Scale scale = work.Scale;
        Attempt attempt = Attempts[work.Retries];
        double startShare = StartProductShare / Math.Max(1, layout.Generators.Length);
        machine[Rung, lane] = work.Rung;
        machine[IrrigationFactor, lane] = work.Point.IrrigationFactor;
        machine[EnergyWeight, lane] = scale.EnergyWeight;
        machine[PerAnyMw, lane] = scale.PerMw;
        machine[IrrigationWeight, lane] = horizon.Weights(work.Point).Irrigation;
        machine[ShortagePrice, lane] = horizon.ShortagePrice(work.Point);
        machine[FirmEnergyPrice, lane] = horizon.FirmEnergyPrice(work.Point);
        machine[LeastPrice, lane] = scale.LeastPricePerM3s;
        machine[StartProduct, lane] = startShare * (scale.Objective + scale.Shortage);
        machine[StartEnergySlackMw, lane] = StartEnergySlackFactor * startShare * scale.EnergyMw;
        machine[FeasibleShare, lane] = attempt.FeasibleShare;
        machine[MinPivot, lane] = MinPivotShare * scale.Resolution;
        machine[FractionToBoundary, lane] = attempt.FractionToBoundary;
        machine[MinCentring, lane] = attempt.MinCentring;
        for (int plant = 0; plant < heldFinalHm3.Length; plant++)
        {
            machine[heldFinalHm3[plant], lane] = work.Held!.LowHm3[horizon.Cells - balance.Plants + plant];
        }

        if (work.Plan is PoolPlan plan)
        {
            LoadPlan(machine, lane, plan);
        }
    }

    private void LoadPlan(Machine machine, int lane, PoolPlan plan)
    {
        foreach ((int plant, (Variable running, Variable mwPerM)) in Plans)
        {
            for (int step = 0; step < horizon.Steps; step++)
            {
                int cell = step * balance.Plants + plant;
                machine[running, lane, step] = plan.IsIdle[cell] ? 0 : 1;
                machine[mwPerM, lane, step] = plan.MwPerM(cell);
            }
        }
    }
}
