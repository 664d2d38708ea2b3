using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;
using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// Another program than the study's, whose first rung can be tried on the flows of the study's cases.
/// </summary>
internal sealed class Variant(WaterBalance balance, Hardware hardware)
{
    private readonly Ladder ladder = new(balance, hardware);
    private readonly Case[] copies = new Case[VectorShape.MostLanes];

    public Variant(ReservoirSystem system, Formulation formulation, Hardware hardware)
        : this(new WaterBalance(new Horizon(system, formulation)), hardware) { }

    /// <summary>
    /// Finds roughly the water that each case lacks for that rung, which is zero exactly if it holds.
    /// </summary>
    public void FindMissing(ReadOnlySpan<Case> cases, Span<double> missingHm3) =>
        ladder.FindRoughShortages(CopiesOf(cases), missingHm3);

    /// <summary>Does the same for a single case.</summary>
    public double MissingHm3(Case work)
    {
        double missingHm3 = 0;
        FindMissing([work], new Span<double>(ref missingHm3));
        return missingHm3;
    }

    /// <summary>
    /// Finds the first rung that a case holds in this program, with the volumes of a schedule for it.
    /// </summary>
    public (int Rung, double[] ClosingHm3)? FirstRung(Case work)
    {
        Case copy = CopiesOf([work])[0];
        ladder.FindRungs([copy]);
        return copy.Rung < balance.Horizon.RungCount ? (copy.Rung, copy.FeasibleHm3) : null;
    }

    /// <inheritdoc cref="FeasibilityLp.LargestShare"/>
    public double? LargestShare(Case work) =>
        balance.IsLinear ? FeasibilityLp.LargestShare(balance, CopiesOf([work])[0]) : LargestShareByBisection(work);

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
            balance.Horizon.Formulation,
            hardware
        );
        return scaled.MissingHm3(work) == 0;
    }

    private ReadOnlySpan<Case> CopiesOf(scoped ReadOnlySpan<Case> cases)
    {
        for (int lane = 0; lane < cases.Length; lane++)
        {
            Case copy = copies[lane] ??= new Case(balance.Horizon);
            copy.Copy(cases[lane]);
            balance.TryFillSupply(copy);
        }

        return copies.AsSpan(0, cases.Length);
    }
}
