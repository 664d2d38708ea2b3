using static SfPlus.Optimizer.Problem.FeasibilitySettings;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>A repair is the water to add for a rung to hold, or if negative to remove, by cell.</summary>
internal static class Repair
{
    /// <summary>Sums a repair, and finds where it begins.</summary>
    public static Shortage ShortageOf(double[] repairHm3, int plants)
    {
        Shortage shortage = default;
        for (int cell = 0; cell < repairHm3.Length; cell++)
        {
            double hm3 = repairHm3[cell];
            if (Math.Abs(hm3) <= NegligibleHm3)
            {
                continue;
            }

            if (shortage.TotalHm3 == 0)
            {
                (int step, int plant) = Math.DivRem(cell, plants);
                shortage = new Shortage(plant, Step: step + 1, FirstHm3: hm3, TotalHm3: 0);
            }

            shortage = shortage with { TotalHm3 = shortage.TotalHm3 + Math.Abs(hm3) };
        }

        return shortage;
    }
}
