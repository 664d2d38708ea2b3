using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>A plant's linear water balance in one month, as <see cref="WaterBalance"/> states it.</summary>
internal readonly record struct LinearCell(Real Opening, Real Closing, Real SupplyHm3)
{
    public static LinearCell Of(WaterBalance balance, RungInputs inputs, int plant) =>
        new(
            balance.Horizon.OfPlant(balance.Opening, plant),
            balance.Horizon.OfPlant(balance.Closing, plant),
            inputs.SupplyHm3[plant].Value
        );

    /// <summary>Adds evaporation of a depth from an area that is straight in the mean volume.</summary>
    public LinearCell Evaporating(Real depthM, Real interceptKm2, Real slope) =>
        new(Opening - depthM * slope * 0.5, Closing + depthM * slope * 0.5, SupplyHm3 - depthM * interceptKm2);
}

/// <summary>
/// Farkas's lemma for the water balance. Multiply each cell's balance by any price and add them up: a feasible schedule
/// makes the sum zero. If the sum is negative even with every volume and flow at its most favourable bound, no schedule
/// exists. This holds for any prices, on any tree and with maximum outflows, so a poor guess can only fail to refute.
/// The sum is gathered going back through the months.
/// </summary>
internal sealed class PriceProof(Tape tape, WaterBalance balance, RungInputs inputs)
{
    private readonly Horizon horizon = balance.Horizon;
    private readonly Variable largestSum = tape.Shared();
    private readonly Variable largestPrice = tape.Shared();

    /// <summary>By plant, what a hm³ is worth that the month after the one at hand opens with.</summary>
    public Variable[] WorthIfStored { get; } = tape.Shared(balance.Plants);

    public void BeginSweep()
    {
        largestSum.Value = 0;
        largestPrice.Value = 0;
        Variable.SetAll(WorthIfStored, Real.Zeros(balance.Plants));
    }

    /// <summary>Adds the month at hand, with its prices per hm³. Both arrays are by plant.</summary>
    public void AddMonth(Real[] prices, LinearCell[] cells)
    {
        Real hm3PerM3s = Real.ByMonth(balance.Hm3PerM3s);
        Real sum = 0;
        foreach ((int index, Plant plant) in horizon.Plants.Index())
        {
            // The closing volume leaves this month's balance and enters the next month's.
            Real price = prices[index];
            Real perVolume = WorthIfStored[index].Exchange(price * cells[index].Opening) - price * cells[index].Closing;
            sum += Real.Max(
                perVolume * horizon.OfPlant(horizon.LowHm3, index),
                perVolume * horizon.OfPlant(horizon.HighHm3, index)
            );

            // The outflow leaves this plant's balance and enters that of the plant below.
            Real perOutflow = (plant.Downstream >= 0 ? prices[plant.Downstream] : 0) - price;
            Real maxOutflowHm3 = horizon.OfPlant(balance.MaxOutflowM3s, index) * hm3PerM3s;
            sum += perOutflow * Real.IfLess(0, perOutflow, maxOutflowHm3, inputs.MinOutflowHm3(index));

            // A yielding withdrawal helps only where it costs less than nothing.
            Real cost = plant.HasReturn ? price - plant.ReturnShare * prices[plant.ReturnsTo] : price;
            Real yieldingHm3 = horizon.Yields[index] ? horizon.OfPlant(balance.DemandM3s, index) * hm3PerM3s : 0;
            sum += Real.Max(-cost, 0) * inputs.IrrigationFactor.Value * yieldingHm3;

            sum += price * cells[index].SupplyHm3;
            largestPrice.Value = Real.Max(largestPrice.Value, Real.Abs(price));
        }

        largestSum.Value += sum;
    }

    public void EndSweep() =>
        largestSum.Value += Real.Sum(
            WorthIfStored.Zip(balance.InitialHm3, (worth, volumeHm3) => worth.Value * volumeHm3)
        );

    /// <summary>
    /// Returns how much water a lane's prices prove must be added or removed for its rung to hold. A hm³ of repair
    /// raises the sum by the largest price at most. Zero or less proves nothing.
    /// </summary>
    public double LeastRepairHm3(Machine machine, int lane) => -machine[largestSum, lane] / machine[largestPrice, lane];
}

/// <summary>Tries a <see cref="PriceProof"/> with prices that were found for a single case.</summary>
internal sealed class PriceCheck
{
    private readonly RungInputs inputs;
    private readonly Variable[] prices;
    private readonly PriceProof proof;
    private readonly Sweep sweep;
    private readonly Machine machine;

    public PriceCheck(WaterBalance balance, Hardware hardware)
    {
        var tape = new Tape(balance.Horizon.Steps);
        inputs = new RungInputs(tape, balance);
        prices = tape.Monthly(balance.Plants);
        proof = new PriceProof(tape, balance, inputs);
        void AddMonth() =>
            proof.AddMonth(
                Variable.ValuesOf(prices),
                [.. Enumerable.Range(0, balance.Plants).Select(plant => LinearCell.Of(balance, inputs, plant))]
            );

        sweep = tape.RecordBackward("CheckPrices", proof.BeginSweep, AddMonth, proof.EndSweep);

        // One lane is enough, so the narrowest vectors serve best.
        machine = new Machine(tape, hardware with { VectorBits = 128 });
    }

    /// <inheritdoc cref="PriceProof.LeastRepairHm3"/>
    public double LeastRepairHm3(Case work, double[] pricesByCell)
    {
        inputs.LoadSupplies(machine, [work]);
        inputs.LoadRungs(machine, [work]);
        machine.Put(prices, [pricesByCell]);
        machine.Run(sweep);
        return proof.LeastRepairHm3(machine, lane: 0);
    }
}
