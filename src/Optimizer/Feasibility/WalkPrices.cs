using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// Suggests prices per hm³ for a walk that ran short, and tries a <see cref="PriceProof"/> with them. Water is worth 1
/// where it ran short, keeps its price back in time through every lake that was not full, and has one price at both
/// ends of an outflow above its minimum.
/// </summary>
/// <param name="proof">The proof.</param>
/// <param name="downstream">The next plant down the river, by plant.</param>
/// <param name="plants">What happened in the walk.</param>
/// <param name="cellOf">A plant's balance, with a straight line in place of any curved area.</param>
/// <param name="counts">This is 1 in the months whose shortages are priced, and otherwise 0.</param>
internal sealed class WalkPrices(
    PriceProof proof,
    int[] downstream,
    WalkedPlant[] plants,
    Func<int, LinearCell> cellOf,
    Func<Real> counts
)
{
    public PriceProof Proof => proof;

    public void AddMonth()
    {
        LinearCell[] cells = [.. Enumerable.Range(0, plants.Length).Select(cellOf)];
        Real[] prices = Real.Zeros(plants.Length);
        foreach ((int index, WalkedPlant plant) in plants.Index())
        {
            Real ifStored = (1 - plant.IsFull.Value) * proof.WorthIfStored[index].Value / cells[index].Closing;
            prices[index] = Real.Max(prices[index], Real.Max(ifStored, counts() * plant.IsShort.Value));
            if (downstream[index] is int below and >= 0)
            {
                prices[below] = Real.Max(prices[below], plant.IsAboveMinimum.Value * prices[index]);
            }
        }

        // Water can always be released, so it is worth at least as much as at the plant below.
        for (int index = plants.Length - 1; index >= 0; index--)
        {
            Real below = downstream[index] >= 0 ? prices[downstream[index]] : 0;
            prices[index] = Real.IfLess(0, plants[index].IsAboveMinimum.Value, below, Real.Max(prices[index], below));
        }

        proof.AddMonth(prices, cells);
    }
}
