namespace SfPlus.Files;

/// <summary>Warns where a whole record does not suit its system, as happens with the wrong kind or unit.</summary>
/// <param name="kindRemedy">What to do if the flows are local ones.</param>
/// <param name="unitRemedy">What to do if the flows are in another unit.</param>
internal sealed class ScaleWarnings(string kindRemedy, string unitRemedy)
{
    /// <summary>Few plants use so little of their river, while cfs read as m³/s are 35 times too large.</summary>
    private const double MostMeanFlowPerTurbineFlow = 30;

    public void Check(InflowRecord record, ReservoirSystem system, Problems problems)
    {
        double[] meanNaturalM3s = [.. system.Plants.Select((_, plant) => FlowsAt(record, plant).Average())];
        double[] meanLocalM3s = [.. meanNaturalM3s];
        system.ToLocal(meanLocalM3s);
        foreach ((int index, Plant plant) in system.Plants.Index())
        {
            // The system's reader has already warned of a hold near the turbines' flow.
            double largestFloodM3s = FlowsAt(record, index).Max();
            if (TailwaterHold.IsNearFlood(plant, largestFloodM3s) && !TailwaterHold.IsNearTurbineFlow(plant))
            {
                problems.Warn(Place.Whole, $"plant '{plant.Id}': {TailwaterHold.Describe(plant)}");
            }

            double naturalM3s = meanNaturalM3s[index];
            double turbinesM3s = plant.FullHeadTurbineM3s;
            bool losesMoreThanItKeeps = naturalM3s >= 0 && meanLocalM3s[index] < -naturalM3s;
            if (losesMoreThanItKeeps)
            {
                problems.Warn(
                    Place.Whole,
                    $"plant '{plant.Id}' has under half the flow of the plants above it. {kindRemedy}"
                );
            }
            else if (plant.Generates && naturalM3s > MostMeanFlowPerTurbineFlow * turbinesM3s)
            {
                problems.Warn(
                    Place.Whole,
                    $"plant '{plant.Id}' has a mean flow of {naturalM3s:F0} m³/s, and turbines for {turbinesM3s:F0}. "
                        + unitRemedy
                );
            }
        }
    }

    private static IEnumerable<double> FlowsAt(InflowRecord record, int plant) =>
        Enumerable.Range(0, record.Length).Select(month => record.Flows[month * record.PlantCount + plant]);
}
