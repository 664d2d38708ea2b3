namespace SfPlus.Files;

/// <summary>Warns where local flows may have been given for natural ones, or the other way round.</summary>
internal static class KindWarnings
{
    /// <summary>Few reaches lose a fifth of their water.</summary>
    private const double LeastNaturalShare = 0.8;

    /// <summary>What joins a river in a reach is seldom so nearly the same as what enters it.</summary>
    private const double MostLocalDifference = 0.25;

    /// <summary>Checks the mean flows of some series, which must be natural ones.</summary>
    public static void CheckNatural(double[] meansM3s, ReservoirSystem system, Problems problems)
    {
        double[] localM3s = [.. meansM3s];
        system.ToLocal(localM3s);
        foreach ((int index, Plant plant) in system.Plants.Index())
        {
            double aboveM3s = meansM3s[index] - localM3s[index];
            if (aboveM3s > 0 && meansM3s[index] < LeastNaturalShare * aboveM3s)
            {
                problems.Warn(
                    Place.Whole,
                    $"plant '{plant.Id}' has a mean of {meansM3s[index]:0.#} m³/s, and the plants above it "
                        + $"{aboveM3s:0.#}. These look like local flows, but series must have natural ones. "
                        + "Add to each plant's flows those of all the plants above it."
                );
            }
        }
    }

    /// <summary>Checks what a gauge's column and sheet are called. The kinds differ only below another plant.</summary>
    public static void CheckLabels(Gauge gauge, bool isLocal, ReservoirSystem system, Problems problems)
    {
        string label = $"{gauge.Table.Sheet.Name} {(gauge.PlantOfColumn is null ? gauge.Column : "")}".Trim();
        bool Says(string word) => Names.Fold(label).Contains(word, StringComparison.Ordinal);

        bool saysLocal = Says("incremental") || Says("intervening");
        bool isContradicted = isLocal ? Says("natural") && !saysLocal && !Says("local") : saysLocal;
        if (isContradicted && system.Plants.Any(plant => plant.Downstream != Plant.NoDownstream))
        {
            problems.Warn(
                Place.Whole,
                $"the flows under {Names.Quote(label)} are read as {(isLocal ? "local" : "natural")} ones. "
                    + $"Check {TopKeys.InflowsKind} and {PlaceKeys.InflowColumn} in the system file."
            );
        }
    }

    /// <summary>Checks flows by plant and month that are said to be local.</summary>
    public static void CheckLocal(double[][] flowsM3s, ReservoirSystem system, Problems problems)
    {
        foreach ((int index, Plant plant) in system.Plants.Index())
        {
            double[][] above = [.. flowsM3s.Where((_, other) => system.Plants[other].Downstream == index)];
            double AboveM3s(int step) => above.Sum(flows => flows[step]);

            double totalM3s = flowsM3s[index].Sum();
            double differenceM3s = flowsM3s[index].Select((flow, step) => Math.Abs(flow - AboveM3s(step))).Sum();
            bool isNeverLess = flowsM3s[index].Select((flow, step) => flow >= AboveM3s(step)).All(holds => holds);
            if (above.Length > 0 && isNeverLess && differenceM3s < MostLocalDifference * totalM3s)
            {
                problems.Warn(
                    Place.Whole,
                    $"the local flow of plant '{plant.Id}' is in every month a little more than those just above "
                        + "it, as a natural flow would be. "
                        + $"If the flows are natural ones, remove {TopKeys.InflowsKind}."
                );
            }
        }
    }
}
