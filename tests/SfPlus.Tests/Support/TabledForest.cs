namespace SfPlus.Tests;

/// <summary>
/// Turns a random forest of polynomial plants into one with tables, sites, returns and limits by level.
/// </summary>
internal sealed class TabledForest(Random random)
{
    private readonly bool hasPools = random.Next(3) == 0;
    private readonly bool hasOutlets = random.Next(3) == 0;

    public string Rewrite(string[] plantTables)
    {
        ReservoirSystem plain = Systems.Parse(string.Concat(plantTables));
        double firmMw = random.Next(3) == 0 ? plain.Plants.Sum(plant => plant.InstalledMw) * Between(0.1, 0.5) : 0;
        IEnumerable<string> tables = plantTables.Select(
            (table, drawn) => Rewrite(table, plain.Plants.Single(plant => plant.Id == $"p{drawn}"))
        );
        return $"firm_energy_mw = {firmMw}\n{string.Concat(tables)}";
    }

    private string Rewrite(string table, Plant plant)
    {
        string[] lines = table.Split('\n', StringSplitOptions.RemoveEmptyEntries)[1..];
        double turbinesM3s = plant.MaxTurbineM3s.At(HeadM(plant));
        List<string> changes = [$"irrigation_growth_pct = {Between(-5, 10)}"];
        if (table.Contains("downstream", StringComparison.Ordinal) && random.Next(2) == 0)
        {
            changes.Add($"return_pct = {Between(0, 80)}");
        }

        if (!plant.IsReservoir && plant.Id != "p0" && random.Next(2) == 0)
        {
            string[] siteKeys = ["id", "downstream", "min_outflow_m3s", "irrigation_m3s"];
            IEnumerable<string> kept = lines.Where(line => siteKeys.Contains(line.Split(' ')[0]));
            return $"\n[[site]]\n{string.Join('\n', kept.Concat(changes))}\n";
        }

        changes.Add(Table("tailwater_m", 0, 4 * turbinesM3s, share => 200 + 0.08 * HeadM(plant) * Math.Sqrt(share)));
        changes.Add(Table("max_turbine_m3s", 0, 2 * HeadM(plant), share => turbinesM3s * Math.Sqrt(2 * share)));
        changes.Add($"bypass_m3s = {(random.Next(4) == 0 ? 0.03 * turbinesM3s : 0)}");
        changes.AddRange(plant.IsReservoir ? LakeLines(plant, turbinesM3s) : []);
        return Systems.Plant([.. changes, .. lines]);
    }

    private IEnumerable<string> LakeLines(Plant plant, double turbinesM3s)
    {
        double lowestM = plant.LevelM.At(plant.MinVolumeHm3);
        double highestM = plant.LevelM.At(plant.MaxVolumeHm3);
        double LevelM(double share) => lowestM + (highestM - lowestM) * Math.Pow(share, 0.7);
        double fullKm2 = plant.AreaKm2.At(plant.MaxVolumeHm3);

        // Most areas flatten as their lakes fill, and some steepen.
        double power = Between(0.5, 1.4);
        (double from, double to) = (plant.MinVolumeHm3, plant.MaxVolumeHm3);
        yield return Table("level_m", from, to, LevelM);
        yield return Table("area_km2", from, to, share => fullKm2 * (0.1 + Math.Pow(share, power)));
        if (hasPools)
        {
            yield return $"min_power_level_m = {LevelM(Between(0.05, 0.5))}";
        }

        if (hasOutlets)
        {
            yield return Table("outlet_capacity_m3s", lowestM, highestM, share =>
                turbinesM3s * (0.2 + 12 * share * share)
            );
        }
    }

    private static double HeadM(Plant plant) => plant.LevelM.At(plant.MaxVolumeHm3) - 200;

    private string Table(string key, double from, double to, Func<double, double> ofShare)
    {
        int pieces = random.Next(1, 12);
        IEnumerable<double> shares = Enumerable.Range(0, pieces + 1).Select(row => (double)row / pieces);
        IEnumerable<string> pairs = shares.Select(share => $"[{from + share * (to - from)}, {ofShare(share)}]");
        return $"{key} = [{string.Join(", ", pairs)}]";
    }

    private double Between(double low, double high) => low + (high - low) * random.NextDouble();
}
