namespace SfPlus.Tests.Hydrology;

/// <summary>Systems around records that are hard to model. Only their plants' ids and links matter.</summary>
internal static class HardSystems
{
    /// <summary>São Francisco to 2021. Queimado, the third site, is on a tributary that joins at the fourth.</summary>
    public static string SaoFrancisco(string recordPath)
    {
        string[] ids = SitesOf(recordPath);
        string tributary = Plant(ids[2], downstream: ids[3]);
        return $"inflows = '{recordPath}'\nstart_month = 5" + Chain([.. ids[..2], .. ids[3..]]) + tributary;
    }

    /// <summary>The Colorado's sites, taken as one chain.</summary>
    public static string Colorado(string recordPath) =>
        $"inflows = '{recordPath}'\nstart_month = 10\ninflows_kind = 'local'\ninflows_unit = 'acre-ft/month'"
        + Chain(SitesOf(recordPath));

    /// <summary>Writes a chain of plants with these local flows, by month and plant, and returns its path.</summary>
    public static string WriteChain(Sandbox sandbox, double[][] localFlows)
    {
        string[] ids = [.. localFlows[0].Select((_, site) => $"s{site}")];
        string Row(double[] flows, int step) => $"{2000 + step / 12}-{step % 12 + 1}," + string.Join(',', flows);

        File.WriteAllLines(sandbox.At("flows.csv"), ["date," + string.Join(',', ids), .. localFlows.Select(Row)]);
        return sandbox.Write("system.toml", "inflows = 'flows.csv'\ninflows_kind = 'local'" + Chain(ids));
    }

    /// <summary>Twelve years of local flows at twenty sites, of which the first eight are each awkward.</summary>
    public static double[][] AwkwardFlows()
    {
        var random = new Random(3);
        double[] InMonth(int step)
        {
            double usual = 100 * Math.Exp(Math.Sin(step / 1.9) + 0.5 * Math.Sin(step / 17.0) + random.NextDouble());
            double dry = 0;
            double constant = 7;
            double twin = usual;
            double nearTwin = usual + random.NextDouble() * 1e-3;
            double mostlyDry = random.NextDouble() < 0.15 ? 50 * random.NextDouble() : 0;
            double mostlyNegative = 20 * random.NextDouble() - 12;
            double sameEveryYear = step % 12;
            IEnumerable<double> others = Enumerable.Range(0, 12).Select(_ => usual * random.NextDouble());
            return [usual, dry, constant, twin, nearTwin, mostlyDry, mostlyNegative, sameEveryYear, .. others];
        }

        return [.. Enumerable.Range(0, 12 * 12).Select(InMonth)];
    }

    /// <summary>The columns after the year and the month.</summary>
    private static string[] SitesOf(string recordPath) => File.ReadLines(recordPath).First().Split(',')[2..];

    private static string Chain(string[] ids) =>
        string.Concat(ids.Zip(ids[1..], Plant)) + Systems.Plant($"id = '{ids[^1]}'");

    private static string Plant(string id, string downstream) =>
        Systems.Plant($"id = '{id}'", $"downstream = '{downstream}'");
}
