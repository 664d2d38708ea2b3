using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.FeasibilitySettings;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// Finds the cheapest repair of a rung by the network simplex. A linear balance needs one round. Any other is solved on
/// its tangents, and again on those of each answer, until they agree with the curves. That is a local search.
/// </summary>
/// <param name="tangents">The balance's tangents.</param>
/// <param name="repairCostOfCell">What a hm³ of repair costs.</param>
/// <param name="errorShare">The share of the repair by which the last tangents may miss the curves.</param>
internal sealed class RepairSearch(Tangents tangents, Func<int, double> repairCostOfCell, double errorShare)
{
    /// <summary>
    /// An exact repair leaves the next walk an error that is well below what it takes for a shortage.
    /// </summary>
    private const double LeastErrorHm3 = NegligibleHm3 / 10;

    private readonly NetworkSimplex simplex = new(tangents.Balance, repairCostOfCell);
    private readonly OutletLimits outlets = new(tangents.Balance);
    private readonly double[] outflowsHm3 = new double[tangents.Balance.Horizon.Cells];

    private readonly double exactHm3 =
        ExactTangentShare * tangents.Balance.Horizon.Plants.Sum(plant => plant.UsefulVolumeHm3);

    /// <inheritdoc cref="NetworkSimplex.Prices"/>
    public double[] Prices => simplex.Prices;

    /// <summary>
    /// Fills in the water to add, or if negative to remove, by cell. The outlets count only if no repair is needed
    /// without them. Returns false if the search did not settle, or if the outlets may call for a repair.
    /// </summary>
    /// <param name="work">The case.</param>
    /// <param name="closingHm3">Unless the balance is linear, the volumes to start from, and then those found.</param>
    /// <param name="repairHm3">Where the repair goes.</param>
    public bool TryRepair(Case work, double[] closingHm3, double[] repairHm3)
    {
        if (tangents.Balance.IsLinear)
        {
            return simplex.TryRepair(work, repairHm3);
        }

        Outcome relaxed = Settle(work, floorShare: null, closingHm3, repairHm3);
        if (relaxed != Outcome.ExceedsOutlets)
        {
            return relaxed != Outcome.Unsettled;
        }

        foreach (double floorShare in OutletFloorShares)
        {
            if (Settle(work, floorShare, closingHm3, repairHm3) == Outcome.Holds)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Runs the rounds, with the outlets restricted at this floor or else relaxed.</summary>
    private Outcome Settle(Case work, double? floorShare, double[] closingHm3, double[] repairHm3)
    {
        ResetBounds(floorShare, work.Rung);
        double radiusShare = 1;
        double lastTotalHm3 = double.NaN;
        for (int round = 0; round < MaxTangentRounds; round++)
        {
            if (!simplex.TryRepair(tangents.MoveTo(work, closingHm3), repairHm3))
            {
                return Outcome.Unsettled;
            }

            simplex.ReadSchedule(closingHm3, outflowsHm3);
            double totalHm3 = Repair.ShortageOf(repairHm3, tangents.Balance.Plants).TotalHm3;
            double errorHm3 = tangents.ErrorHm3(closingHm3);
            if (totalHm3 == 0)
            {
                if (!outlets.AreKeptBy(closingHm3, outflowsHm3))
                {
                    return Outcome.ExceedsOutlets;
                }

                if (errorHm3 <= exactHm3)
                {
                    return Outcome.Holds;
                }

                // Many schedules need no repair, and the rounds would leap from one to another.
                radiusShare *= RadiusSharePerRound;
                tangents.Confine(closingHm3, radiusShare);
            }
            else if (radiusShare < 1)
            {
                // The lakes may only have been confined too soon.
                radiusShare = 1;
                ResetBounds(floorShare, work.Rung);
            }
            else if (
                errorHm3 <= Math.Max(errorShare * totalHm3, LeastErrorHm3)
                || Math.Abs(totalHm3 - lastTotalHm3) < errorShare * totalHm3
            )
            {
                return Outcome.NeedsRepair;
            }

            lastTotalHm3 = totalHm3;
        }

        return Outcome.Unsettled;
    }

    private void ResetBounds(double? floorShare, int rung)
    {
        tangents.Release();
        if (floorShare is double share)
        {
            outlets.Restrict(share, rung);
        }
        else
        {
            outlets.Relax();
        }
    }

    private enum Outcome
    {
        Holds,
        NeedsRepair,

        /// <summary>The schedule needs no repair, but has an outflow that its outlets cannot pass.</summary>
        ExceedsOutlets,
        Unsettled,
    }
}
