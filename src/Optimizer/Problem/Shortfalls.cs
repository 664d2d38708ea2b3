using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer.Problem;

/// <summary>The shortfalls of one schedule, each summed over the plants and, by their weights, the months.</summary>
/// <param name="FlowM3s">From the first rung's flows.</param>
/// <param name="IrrigationM3s">From the demands.</param>
/// <param name="ByPriorityM3s">Both, times their priorities. It has the traces too, as the objective does.</param>
/// <param name="Months">The number of months with any.</param>
internal readonly record struct ShortfallSums(double FlowM3s, double IrrigationM3s, double ByPriorityM3s, int Months);

/// <summary>Measures how far a schedule falls short of the first rung's flows and of the demands.</summary>
internal sealed class Shortfalls(WaterBalance balance)
{
    private readonly Horizon horizon = balance.Horizon;
    private readonly int[] withMinOutflow = balance.Horizon.PlantsWhere(plant => plant.HasMinOutflow);
    private readonly bool[] isMonthShort = new bool[balance.Horizon.Steps];

    /// <summary>Fills in the schedule's shortfalls. Those of a plant that can have none stay zero.</summary>
    public ShortfallSums Measure(Schedule schedule, GridPoint point)
    {
        Array.Clear(isMonthShort);
        double flowSum = 0;
        double irrigationSum = 0;
        double byPrioritySum = 0;
        foreach (int plant in withMinOutflow)
        {
            var flows = new Requirement(balance.WantedOutflowM3s, Factor: 1, schedule.Outflow, schedule.FlowShort);
            (double counted, double withTraces) = Measure(plant, flows);
            flowSum += counted;
            byPrioritySum += horizon.Plants[plant].FlowPriority * withTraces;
        }

        var demands = new Requirement(
            balance.DemandM3s,
            point.IrrigationFactor,
            schedule.Irrigation,
            schedule.IrrigationShort
        );
        for (int plant = 0; plant < balance.Plants; plant++)
        {
            if (horizon.Yields[plant])
            {
                (double counted, double withTraces) = Measure(plant, demands);
                irrigationSum += counted;
                byPrioritySum += horizon.Plants[plant].IrrigationPriority * withTraces;
            }
        }

        return new ShortfallSums(flowSum, irrigationSum, byPrioritySum, Months: isMonthShort.AsSpan().Count(true));
    }

    [MethodImpl(Jit.Loop)]
    private (double Counted, double WithTraces) Measure(int plant, Requirement requirement)
    {
        double[] weights = horizon.StepWeights;
        int plants = balance.Plants;
        double counted = 0;
        double withTraces = 0;
        for (int step = 0; step < weights.Length; step++)
        {
            int cell = step * plants + plant;
            double required = requirement.Factor * requirement.RequiredM3s[cell];
            double given = requirement.GivenM3s[cell];
            double shortfall = Shortfall.Of(required, given);
            requirement.ShortM3s[cell] = shortfall;
            isMonthShort[step] |= shortfall > 0;
            counted += weights[step] * shortfall;
            withTraces += weights[step] * double.MaxNative(required - given, 0);
        }

        return (counted, withTraces);
    }

    /// <summary>Flows that are required, times a factor; those that are given; and where their shortfalls go.</summary>
    private readonly record struct Requirement(
        double[] RequiredM3s,
        double Factor,
        double[] GivenM3s,
        double[] ShortM3s
    );
}
