namespace SfPlus.Files;

/// <summary>
/// Makes each bypass a minimum outflow on all the rungs that a system lists. A river may have less water than a bypass
/// asks for, so one more rung follows them, on which the bypass only takes what passes.
/// </summary>
internal static class BypassRungs
{
    public static Plant[] Add(Plant[] plants)
    {
        int listedRungs = plants.Select(plant => plant.LadderM3s.Length).DefaultIfEmpty().Max();
        return
        [
            .. plants.Select(plant => plant is { IsSite: false, HasBypass: true } ? Add(plant, listedRungs) : plant),
        ];
    }

    private static Plant Add(Plant plant, int listedRungs)
    {
        double[] WithBypass(int rung) =>
            [.. plant.BypassM3s.Select((bypassM3s, month) => Math.Max(bypassM3s, plant.MinOutflowM3s(rung, month)))];

        double[][] ladder = [.. Enumerable.Range(0, listedRungs).Select(WithBypass)];
        double[] lastListed = plant.LadderM3s[^1];
        return plant with { LadderM3s = ladder[^1].SequenceEqual(lastListed) ? ladder : [.. ladder, lastListed] };
    }
}
