using static SfPlus.Optimizer.Problem.PowerPoolSettings;

namespace SfPlus.Optimizer.Problem;

/// <summary>
/// Energy jumps at a power pool, which neither solver can follow. A plan makes the program smooth: it says in which
/// months each plant stands still, and prices each metre by which its lake lies below the pool in the others.
/// </summary>
internal sealed class PoolPlan(Horizon horizon)
{
    /// <summary>By cell: whether the plant gives no energy, whatever its level.</summary>
    public bool[] IsIdle { get; } = new bool[horizon.Cells];

    /// <summary>
    /// By cell: the share of the month's full power that a metre below the pool costs. Zero leaves the level free.
    /// </summary>
    public double[] SharePerM { get; } = new double[horizon.Cells];

    /// <summary>Roughly what the levels that cannot be held will cost a month, in MW.</summary>
    public double ExpectedCostMw { get; set; }

    /// <summary>A solver aims a little above the pool, so that its tolerance does not leave the lake below.</summary>
    public static double TargetLevelM(Plant plant) => plant.MinPowerLevelM + MarginM;

    /// <summary>The MW that a metre below the pool costs in a cell, by the weight of its month.</summary>
    public double MwPerM(int cell)
    {
        Plant plant = horizon.PlantOf(cell);
        return SharePerM[cell]
            * plant.Availability
            * plant.InstalledMw
            * horizon.StepWeights[cell / horizon.Plants.Length];
    }

    /// <summary>What the levels of a schedule with these closing volumes cost a month, in MW.</summary>
    public double MeanCostMw(double[] closingHm3)
    {
        double sum = 0;
        for (int cell = 0; cell < closingHm3.Length; cell++)
        {
            if (SharePerM[cell] > 0)
            {
                Plant lake = horizon.PlantOf(cell);
                double levelM = horizon.MeanLevelM(closingHm3, cell);
                sum += MwPerM(cell) * Math.Max(TargetLevelM(lake) - levelM, 0);
            }
        }

        return sum / horizon.Steps;
    }
}
