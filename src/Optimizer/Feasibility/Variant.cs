using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// Another program than the study's, whose first rung can be tried on the flows of the study's cases.
/// </summary>
internal sealed class Variant(WaterBalance balance)
{
    private readonly Ladder ladder = new(balance);
    private readonly Case copy = new(balance.Horizon);

    public Variant(ReservoirSystem system, Formulation formulation)
        : this(new WaterBalance(new Horizon(system, formulation))) { }

    /// <summary>Returns roughly the water that a case lacks for that rung, which is zero exactly if it holds.</summary>
    public double MissingHm3(Case work) => ladder.RoughShortage(CopyOf(work)).TotalHm3;

    /// <summary>
    /// Finds the first rung that a case holds in this program, with the volumes of a schedule for it.
    /// </summary>
    public (int Rung, double[] ClosingHm3)? FirstRung(Case work) =>
        ladder.TryFindRung(CopyOf(work)) ? (copy.Rung, copy.FeasibleHm3) : null;

    /// <inheritdoc cref="FeasibilityLp.LargestShare"/>
    public double? LargestShare(Case work) =>
        balance.IsLinear ? FeasibilityLp.LargestShare(balance, CopyOf(work)) : LargestShareByBisection(work);

    /// <summary>An LP on the tangents of a curved balance may have no answer where the curves have one.</summary>
    private double? LargestShareByBisection(Case work)
    {
        if (!HoldsShare(work, share: 0))
        {
            return null;
        }

        (double held, double lost) = HoldsShare(work, share: 1) ? (1.0, 1.0) : (0.0, 1.0);
        while (lost - held > FeasibilitySettings.ShareTolerance)
        {
            double share = (held + lost) / 2;
            (held, lost) = HoldsShare(work, share) ? (share, lost) : (held, share);
        }

        return held;
    }

    private bool HoldsShare(Case work, double share)
    {
        ReservoirSystem system = balance.Horizon.System;
        Plant Scaled(Plant plant) =>
            plant with
            {
                LadderM3s =
                [
                    [.. plant.LadderM3s[0].Select(m3s => share * m3s)],
                ],
            };
        var scaled = new Variant(
            system with
            {
                Plants = [.. system.Plants.Select(Scaled)],
            },
            balance.Horizon.Formulation
        );
        return scaled.MissingHm3(work) == 0;
    }

    private Case CopyOf(Case work)
    {
        copy.Copy(work);
        balance.TryFillSupply(copy);
        return copy;
    }
}
