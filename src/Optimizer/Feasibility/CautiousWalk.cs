using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;
using static SfPlus.Optimizer.Problem.FeasibilitySettings;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>How a walk went.</summary>
/// <param name="Shortage">What it lacked. The total is zero if that is nothing.</param>
/// <param name="Flooded">Whether it broke a maximum outflow.</param>
/// <param name="ExceededOutlets">Whether it released more than a lake's outlets can pass at their level.</param>
/// <param name="IsExact">Whether it found every volume on a curved area. If not, it proves nothing by itself.</param>
internal readonly record struct Walked(Shortage Shortage, bool Flooded, bool ExceededOutlets, bool IsExact)
{
    public bool IsShort => Shortage.TotalHm3 > 0;

    /// <summary>Whether it built a schedule that holds the rung.</summary>
    public bool Holds => !IsShort && !Flooded && !ExceededOutlets && IsExact;
}

/// <summary>The water that a walk's prices prove to be lacking.</summary>
/// <param name="InAllHm3">Over the whole horizon, on the walk's tangents to any curved areas.</param>
/// <param name="ByFirstShortageHm3">The same, in the months up to the walk's first shortage.</param>
/// <param name="AtWettestHm3">
/// Over the whole horizon, if each lake lost the least that its <see cref="AreaBounds"/> allow.
/// </param>
internal readonly record struct ProvedByWalk(double InAllHm3, double ByFirstShortageHm3, double AtWettestHm3);

/// <summary>
/// Steps through the months keeping water as far upstream as possible, for a case in each lane. Each plant releases
/// only its minimum, what overflows, and what the plants below lack. A walk with no shortage and no flood proves the
/// rung feasible. One with a shortage proves nothing, but shows where water is scarce, which suggests <see
/// cref="WalkPrices"/>.
/// </summary>
internal sealed class CautiousWalk
{
    private readonly WaterBalance balance;
    private readonly RungInputs inputs;
    private readonly WalkedPlant[] plants;

    /// <summary>The volumes at the ends of the months, by plant, unless the balance is linear.</summary>
    private readonly Variable[] closingHm3;

    private readonly Totals totals;
    private readonly Variable totalShortHm3;
    private readonly Variable firstShortHm3;
    private readonly Variable firstShortPlant;
    private readonly Variable firstShortStep;
    private readonly Variable worstFloodHm3;
    private readonly Variable worstPastOutletsHm3;
    private readonly Variable longestLastStepHm3;

    /// <summary>They are those of <see cref="ProvedByWalk"/>. A linear balance needs no third.</summary>
    private readonly WalkPrices[] prices;

    private readonly Sweep walk;
    private readonly Sweep prove;
    private readonly Machine machine;
    private bool isProofCurrent;

    /// <param name="balance">The water balance.</param>
    /// <param name="hardware">What it runs on.</param>
    /// <param name="drawdownMonths">
    /// The months over which the lakes' upper bounds come down to those of the last.
    /// </param>
    public CautiousWalk(WaterBalance balance, Hardware hardware, int drawdownMonths = 1)
    {
        this.balance = balance;
        var tape = new Tape(balance.Horizon.Steps);
        double[] highHm3 = DrawnDown(balance.Horizon, drawdownMonths);
        inputs = new RungInputs(tape, balance);
        plants =
        [
            .. Enumerable
                .Range(0, balance.Plants)
                .Select(plant => new WalkedPlant(tape, balance, inputs, plant, highHm3)),
        ];
        closingHm3 = tape.Monthly(balance.IsLinear ? 0 : balance.Plants);
        totals = new Totals(tape);
        totalShortHm3 = totals.Add();
        firstShortHm3 = totals.Add();
        firstShortPlant = totals.Add();
        firstShortStep = totals.Add();
        worstFloodHm3 = totals.Add();
        worstPastOutletsHm3 = totals.Add();
        longestLastStepHm3 = totals.Add();
        prices = PricesToTry(tape);

        walk = tape.RecordForward("Walk", BeginWalk, WalkMonth);
        prove = tape.RecordBackward(
            "Prove",
            () => Array.ForEach(prices, each => each.Proof.BeginSweep()),
            () => Array.ForEach(prices, each => each.AddMonth()),
            () => Array.ForEach(prices, each => each.Proof.EndSweep())
        );
        machine = new Machine(tape, hardware);
    }

    public int Lanes => machine.Lanes;

    private Real StepNumber => balance.Horizon.ByStep(step => step + 1);

    /// <summary>Takes up some cases, whose supply is that of this water balance.</summary>
    public void Load(ReadOnlySpan<Case> cases) => inputs.LoadSupplies(machine, cases);

    /// <summary>Walks the cases that were loaded, each on its own rung.</summary>
    public void Walk(ReadOnlySpan<Case> cases)
    {
        inputs.LoadRungs(machine, cases);
        machine.Run(walk);
        isProofCurrent = false;
    }

    /// <summary>Walks a single case, in the first lane.</summary>
    public Walked WalkAlone(Case work)
    {
        Load([work]);
        Walk([work]);
        return ResultOf(lane: 0);
    }

    public Walked ResultOf(int lane) =>
        new(
            new Shortage(
                (int)machine[firstShortPlant, lane],
                (int)machine[firstShortStep, lane],
                machine[firstShortHm3, lane],
                machine[totalShortHm3, lane]
            ),
            Flooded: machine[worstFloodHm3, lane] > NegligibleHm3,
            ExceededOutlets: machine[worstPastOutletsHm3, lane] > NegligibleHm3,
            IsExact: machine[longestLastStepHm3, lane] <= LastVolumeStepHm3
        );

    /// <summary>
    /// Reads a lane's closing volumes by cell, unless the balance is linear, in which case none needs them.
    /// </summary>
    public void ReadVolumes(int lane, double[] volumesHm3)
    {
        if (!balance.IsLinear)
        {
            machine.Take(closingHm3, lane, volumesHm3);
        }
    }

    /// <summary>The first lane that asks after a walk has the proofs of all lanes worked out.</summary>
    public ProvedByWalk ProofOf(int lane)
    {
        if (!isProofCurrent)
        {
            machine.Run(prove);
            isProofCurrent = true;
        }

        double Proved(WalkPrices tried) => tried.Proof.LeastRepairHm3(machine, lane);
        return new ProvedByWalk(
            Proved(prices[0]),
            Proved(prices[1]),
            Proved(prices[balance.CurvedLakes.Length > 0 ? 2 : 0])
        );
    }

    /// <summary>The upper bounds by cell, lowered along a straight line that ends at the last month's.</summary>
    private static double[] DrawnDown(Horizon horizon, int months)
    {
        double[] highHm3 = [.. horizon.HighHm3];
        int plants = horizon.Plants.Length;
        for (int cell = Math.Max(0, horizon.Cells - months * plants); cell < horizon.Cells - plants; cell++)
        {
            double lastHm3 = horizon.HighHm3[horizon.Cells - plants + cell % plants];
            int monthsLeft = horizon.Steps - 1 - cell / plants;
            double onLineHm3 = lastHm3 + (horizon.PlantOf(cell).MaxVolumeHm3 - lastHm3) * monthsLeft / months;
            highHm3[cell] = Math.Clamp(onLineHm3, horizon.LowHm3[cell], highHm3[cell]);
        }

        return highHm3;
    }

    private WalkPrices[] PricesToTry(Tape tape)
    {
        WalkPrices On(Func<int, LinearCell> cellOf, Func<Real> counts) =>
            new(new PriceProof(tape, balance, inputs), balance.Downstream, plants, cellOf, counts);

        LinearCell OnTangent(int plant) =>
            LinearCell
                .Of(balance, inputs, plant)
                .Evaporating(
                    plants[plant].DepthM,
                    plants[plant].TangentInterceptKm2.Value,
                    plants[plant].TangentSlope.Value
                );

        LinearCell AtWettest(int plant)
        {
            (Line lower, Line upper) = balance.CurvedLakes.Contains(plant)
                ? AreaBounds.LinesAround(balance.Horizon.Plants[plant])
                : default;
            Real interceptKm2 = Real.IfLess(0, plants[plant].DepthM, lower.Intercept, upper.Intercept);
            return LinearCell.Of(balance, inputs, plant).Evaporating(plants[plant].DepthM, interceptKm2, lower.Slope);
        }

        WalkPrices inAll = On(OnTangent, () => 1);
        WalkPrices byFirstShortage = On(OnTangent, () => Real.IfLess(firstShortStep.Value, StepNumber, 0, 1));
        return balance.CurvedLakes.Length > 0
            ? [inAll, byFirstShortage, On(AtWettest, () => 1)]
            : [inAll, byFirstShortage];
    }

    private void BeginWalk()
    {
        totals.Reset();
        Array.ForEach(plants, plant => plant.BeginSweep());
    }

    private void WalkMonth()
    {
        // Going down the river, each plant learns what it lacks and what the lakes above could lend.
        Real[] inflows = Real.Zeros(plants.Length);
        Real[] sparesAbove = Real.Zeros(plants.Length);
        foreach ((int index, WalkedPlant plant) in plants.Index())
        {
            NoteShortage(index, plant.Release(inflows[index], sparesAbove[index]));
            if (balance.Downstream[index] is int below and >= 0)
            {
                inflows[below] += plant.Released;
                sparesAbove[below] += plant.Offered;
            }
        }

        // Going back up, the lakes lend it. Within a branch the nearest lake gives first.
        Real[] askedOfAbove = Real.Zeros(plants.Length);
        for (int index = plants.Length - 1; index >= 0; index--)
        {
            int below = balance.Downstream[index];
            Real asked = below < 0 ? 0 : ShareOfBranch(askedOfAbove[below], plants[index].Offered, sparesAbove[below]);
            askedOfAbove[index] = plants[index].Lend(asked);
            worstFloodHm3.Value = Real.Max(worstFloodHm3.Value, plants[index].Flood);
        }

        foreach ((int index, WalkedPlant plant) in plants.Index())
        {
            (Real volumeHm3, Real lastStepHm3, Real pastOutletsHm3) = plant.Close();
            if (!balance.IsLinear)
            {
                closingHm3[index].Value = volumeHm3;
                longestLastStepHm3.Value = Real.Max(longestLastStepHm3.Value, lastStepHm3);
                worstPastOutletsHm3.Value = Real.Max(worstPastOutletsHm3.Value, pastOutletsHm3);
            }
        }
    }

    /// <summary>Branches give in proportion to what they can spare.</summary>
    private static Real ShareOfBranch(Real asked, Real offered, Real offeredByAll) =>
        offered == offeredByAll ? asked : Real.IfLess(0, asked, asked / offeredByAll, 0) * offered;

    private void NoteShortage(int plant, Real missingHm3)
    {
        Real soFarHm3 = totalShortHm3.Value;
        Real firstHm3 = Real.IfLess(0, soFarHm3, 0, missingHm3);
        firstShortHm3.Value += firstHm3;
        firstShortPlant.Value = Real.IfLess(0, firstHm3, plant, firstShortPlant.Value);
        firstShortStep.Value = Real.IfLess(0, firstHm3, StepNumber, firstShortStep.Value);
        totalShortHm3.Value = soFarHm3 + missingHm3;
    }
}
