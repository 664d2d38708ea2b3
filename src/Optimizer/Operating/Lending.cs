using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Operating;

/// <summary>One plant's part in a <see cref="Lending"/>, in m³/s.</summary>
/// <param name="Need">What it needs of the lakes above.</param>
/// <param name="Spare">What its own lake can give to the plants below.</param>
/// <param name="Leeway">How far its outflow may change for their sake.</param>
internal readonly record struct Lender(Real Need, Real Spare, Real Leeway);

/// <summary>
/// Meets each plant's need from the lakes above it. The nearest lake gives first, and branches give in proportion to
/// what they can spare. What is lent is water where a plant lacks some, and room where it has too much.
/// </summary>
internal static class Lending
{
    /// <summary>Keeps a share finite where no branch has anything to spare.</summary>
    private const double Tiny = 1e-12;

    /// <summary>Returns by how much each plant's outflow changes.</summary>
    public static Real[] Settle(int[] downstream, Lender[] lenders)
    {
        // Going down the river, each plant learns what those above can spare, and takes its own need from that.
        Real[] offeredAbove = Real.Zeros(lenders.Length);
        Real[] borrowed = Real.Zeros(lenders.Length);
        Real[] offered = Real.Zeros(lenders.Length);
        foreach ((int plant, (Real need, Real spare, Real leeway)) in lenders.Index())
        {
            borrowed[plant] = Least(need, offeredAbove[plant]);
            offered[plant] = Least(spare + (offeredAbove[plant] - borrowed[plant]), leeway);
            if (downstream[plant] >= 0)
            {
                offeredAbove[downstream[plant]] += offered[plant];
            }
        }

        // Going back up, each gives what it is asked for, and asks those above for the rest.
        Real[] changes = Real.Zeros(lenders.Length);
        Real[] askedOfAbove = Real.Zeros(lenders.Length);
        for (int plant = lenders.Length - 1; plant >= 0; plant--)
        {
            if (downstream[plant] is int below and >= 0)
            {
                changes[plant] = ShareOfBranch(askedOfAbove[below], offered[plant], offeredAbove[below]);
            }

            askedOfAbove[plant] = borrowed[plant] + (changes[plant] - Least(changes[plant], lenders[plant].Spare));
        }

        return changes;
    }

    /// <summary>Neither amount is negative, so one that is known to be zero settles it.</summary>
    private static Real Least(Real one, Real other) => one.Is(0) || other.Is(0) ? 0 : Real.Min(one, other);

    private static Real ShareOfBranch(Real asked, Real offered, Real offeredByAll) =>
        offered == offeredByAll ? asked : asked / (offeredByAll + Tiny) * offered;
}
