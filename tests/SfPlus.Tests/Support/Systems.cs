using System.Text;
using SfPlus.Files;
using SfPlus.Optimizer;

namespace SfPlus.Tests;

internal static class Systems
{
    /// <summary>The hm³ that 1 m³/s carries in July or in August.</summary>
    public const double K = 31 * 0.0864;

    public static ReservoirSystem Parse(string toml) =>
        SystemReader.Read(new InputFile("test.toml", Encoding.UTF8.GetBytes(toml)), []);

    /// <summary>
    /// A plant for hand calculations: 1 MW per m³/s, and a half-full lake of 1000 hm³. The lines given replace or add
    /// keys.
    /// </summary>
    public static string Plant(params string[] lines)
    {
        string[] plain =
        [
            "id = \"a\"",
            "installed_mw = 1000",
            "productivity_mw_per_m3s_m = 0.01",
            "min_volume_hm3 = 0",
            "max_volume_hm3 = 1000",
            "initial_storage_pct = 50",
            "level_m = [100]",
            "tailwater_m = [0]",
            "max_turbine_m3s = [1000]",
        ];
        IEnumerable<string> firstOfEachKey = lines.Concat(plain).DistinctBy(line => line.Split(' ')[0]);
        return "\n[[plant]]\n" + string.Join('\n', firstOfEachKey) + "\n";
    }

    /// <summary>Solves a system from July, with flows by month and then by plant.</summary>
    public static Solution Solve(
        string toml,
        double[] flows,
        SolverKind solver,
        Formulation formulation = null,
        double? alpha = null
    )
    {
        ReservoirSystem system = Parse(toml);
        formulation = (formulation ?? new Formulation()) with
        {
            Months = flows.Length / system.Plants.Count,
            StartMonth = 7,
            Solver = solver,
            Weighting = alpha is not null,
        };
        return new CaseSolver(system, formulation).Solve(flows, new GridPoint(1, alpha));
    }

    public static double[] Window(string from, int months = 72) =>
        Repository.SaoFrancisco.Record.Window(from.Month(), months).ToArray();

    /// <summary>
    /// Draws a forest with every awkward kind of plant in it. Returns each plant's table, and a function that draws
    /// flows with droughts and floods.
    /// </summary>
    public static (string[] Plants, Func<ReservoirSystem, double[]> Flows) Random(
        Random random,
        int mostPlants,
        int months,
        bool withMaxOutflows
    )
    {
        var forest = new Forest(random, mostPlants);
        return (forest.DrawPlants(withMaxOutflows), system => forest.DrawFlows(system, months));
    }

    /// <summary>Tests name particular seeds, so the order of the draws must not change.</summary>
    private sealed class Forest
    {
        private const double Productivity = 0.0088;
        private const int Outlet = -1;

        private readonly Random random;
        private readonly int[] downstream;
        private readonly double[] meanLocalM3s;

        public Forest(Random random, int mostPlants)
        {
            this.random = random;
            int count = random.Next(1, mostPlants + 1);
            double sizeM3s = Math.Pow(10, Between(-1, 2.7));
            downstream = new int[count];
            for (int plant = 0; plant < count; plant++)
            {
                bool isOutlet = plant == count - 1 || Chance(0.08);
                downstream[plant] = isOutlet ? Outlet : random.Next(plant + 1, Math.Min(count, plant + 5));
            }

            meanLocalM3s = [.. downstream.Select(_ => sizeM3s * Between(0.2, 1.5))];
        }

        public string[] DrawPlants(bool withMaxOutflows)
        {
            double[] meanNaturalM3s = [.. meanLocalM3s];
            string[] tables = new string[downstream.Length];
            for (int plant = 0; plant < tables.Length; plant++)
            {
                if (downstream[plant] != Outlet)
                {
                    meanNaturalM3s[downstream[plant]] += meanNaturalM3s[plant];
                }

                tables[plant] = DrawPlant(plant, meanNaturalM3s[plant], withMaxOutflows);
            }

            return tables;
        }

        public double[] DrawFlows(ReservoirSystem system, int months)
        {
            int count = downstream.Length;
            double[] flows = new double[months * count];
            double wetness = 0;
            for (int step = 0; step < months; step++)
            {
                wetness = 0.8 * wetness + Between(-0.5, 0.5) + (Chance(0.02) ? 1.5 : 0);
                double season = 0.6 * Math.Sin(step * Math.PI / 6);
                foreach ((int index, Plant plant) in system.Plants.Index())
                {
                    // The reader has put the plants in its own order, so the id tells which one this is.
                    int drawn = (int)plant.Id[1..].Real();
                    double factor = Math.Exp(wetness + season + Between(-0.3, 0.3));
                    bool losesWater = downstream.Contains(drawn) && Chance(0.04);
                    flows[step * count + index] = meanLocalM3s[drawn] * (losesWater ? -0.05 : factor);
                }

                system.ToNatural(flows.AsSpan(step * count, count));
            }

            return flows;
        }

        private string DrawPlant(int plant, double meanM3s, bool withMaxOutflows)
        {
            double usefulHm3 = Chance(0.6) ? meanM3s * Between(0.5, 25) : 0;
            double headM = Between(15, 120);
            double turbinesM3s = meanM3s * Between(0.7, 2);
            double minOutflow = Chance(0.6) ? meanM3s * Between(0.15, 0.6) : 0;
            double levelSlope = usefulHm3 > 0 ? headM * Between(0.05, 0.4) / usefulHm3 : 0;
            double installedMw = Chance(0.1) ? 0 : Productivity * headM * turbinesM3s * Between(0.8, 1.3);
            double availability = Between(0.8, 1);
            double initialPct = Chance(0.15) ? 100 : Between(20, 90);
            double levelBend = usefulHm3 > 0 ? -levelSlope / usefulHm3 * Between(0, 0.3) : 0;
            double tailwaterSlope = Chance(0.6) ? headM * 0.03 / meanM3s : 0;
            double tailwaterBend = Chance(0.3) ? -headM * 0.004 / meanM3s / meanM3s : 0;
            double[] turbineLimit = Chance(0.5) ? [turbinesM3s] : [turbinesM3s / 2, turbinesM3s / 2 / headM];
            double areaSlope = Between(0.01, 0.1);
            double[] evaporationMm = ByMonth(() => Between(-40, 150));
            double irrigationM3s = Chance(0.5) ? meanLocalM3s[plant] * Between(0, 0.12) : 0;
            double[] maxStoragePct = ByMonth(DrawMaxStoragePct);
            string maxOutflow = withMaxOutflows && Chance(0.4) ? $"{meanM3s * Between(2, 5)}" : "inf";
            string[] link = downstream[plant] == Outlet ? [] : [$"downstream = \"p{downstream[plant]}\""];
            return Plant([
                $"id = \"p{plant}\"",
                .. link,
                $"installed_mw = {installedMw}",
                $"productivity_mw_per_m3s_m = {Productivity}",
                $"availability = {availability}",
                $"min_volume_hm3 = {usefulHm3 / 4}",
                $"max_volume_hm3 = {usefulHm3 / 4 + usefulHm3}",
                $"initial_storage_pct = {initialPct}",
                ListLine("level_m", 200 + headM, levelSlope, levelBend),
                ListLine("tailwater_m", 200, tailwaterSlope, tailwaterBend),
                ListLine("max_turbine_m3s", turbineLimit),
                ListLine("area_km2", meanM3s * 0.1, areaSlope),
                ListLine("evaporation_mm", evaporationMm),
                ListLine("min_outflow_m3s", minOutflow, minOutflow * 0.6, minOutflow * 0.3, 0),
                $"irrigation_m3s = {irrigationM3s}",
                ListLine("max_storage_pct", maxStoragePct),
                $"max_outflow_m3s = {maxOutflow}",
            ]);
        }

        private double DrawMaxStoragePct()
        {
            if (Chance(0.01))
            {
                return 0;
            }

            return Chance(0.2) ? Between(60, 100) : 100;
        }

        private double Between(double low, double high) => low + (high - low) * random.NextDouble();

        private bool Chance(double share) => random.NextDouble() < share;

        private static double[] ByMonth(Func<double> draw) => [.. Enumerable.Range(0, 12).Select(_ => draw())];

        private static string ListLine(string key, params double[] values) =>
            key + " = [" + string.Join(", ", values) + "]";
    }
}
