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

    /// <summary>A plant for hand calculations: 1 MW per m³/s, and a half-full lake of 1000 hm³. The lines given replace or add keys.</summary>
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
        return $"\n[[plant]]\n{string.Join('\n', lines.Concat(plain).DistinctBy(line => line.Split(' ')[0]))}\n";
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

    /// <summary>Each plant's table, for a random forest with every awkward kind of plant in it; and flows with droughts and floods.</summary>
    public static (string[] Plants, Func<ReservoirSystem, double[]> Flows) Random(
        Random random,
        int mostPlants,
        int months,
        bool withMaxOutflows
    )
    {
        double Between(double low, double high) => low + (high - low) * random.NextDouble();
        bool Chance(double share) => random.NextDouble() < share;
        string Twelve(Func<double> value) => $"[{string.Join(", ", Enumerable.Range(0, 12).Select(_ => value()))}]";
        int count = random.Next(1, mostPlants + 1);
        double size = Math.Pow(10, Between(-1, 2.7));
        int[] below =
        [
            .. Enumerable
                .Range(0, count)
                .Select(u => u == count - 1 || Chance(0.08) ? -1 : random.Next(u + 1, Math.Min(count, u + 5))),
        ];
        double[] local = [.. below.Select(_ => size * Between(0.2, 1.5))];
        double[] mean = [.. local];
        string[] plants = new string[count];
        for (int u = 0; u < count; u++)
        {
            _ = below[u] >= 0 ? mean[below[u]] += mean[u] : 0;
            (double useful, double head, double turbines) = (
                Chance(0.6) ? mean[u] * Between(0.5, 25) : 0,
                Between(15, 120),
                mean[u] * Between(0.7, 2)
            );
            double least = Chance(0.6) ? mean[u] * Between(0.15, 0.6) : 0;
            double rise = useful > 0 ? head * Between(0.05, 0.4) / useful : 0;
            plants[u] = Plant([
                $"id = \"p{u}\"",
                .. below[u] >= 0 ? new[] { $"downstream = \"p{below[u]}\"" } : [],
                $"installed_mw = {(Chance(0.1) ? 0 : 0.0088 * head * turbines * Between(0.8, 1.3))}",
                "productivity_mw_per_m3s_m = 0.0088",
                $"availability = {Between(0.8, 1)}",
                $"min_volume_hm3 = {useful / 4}",
                $"max_volume_hm3 = {useful / 4 + useful}",
                $"initial_storage_pct = {(Chance(0.15) ? 100 : Between(20, 90))}",
                $"level_m = [{200 + head}, {rise}, {(useful > 0 ? -rise / useful * Between(0, 0.3) : 0)}]",
                $"tailwater_m = [200, {(Chance(0.6) ? head * 0.03 / mean[u] : 0)}, {(Chance(0.3) ? -head * 0.004 / mean[u] / mean[u] : 0)}]",
                $"max_turbine_m3s = {(Chance(0.5) ? $"[{turbines}]" : $"[{turbines / 2}, {turbines / 2 / head}]")}",
                $"area_km2 = [{mean[u] * 0.1}, {Between(0.01, 0.1)}]",
                $"evaporation_mm = {Twelve(() => Between(-40, 150))}",
                $"min_outflow_m3s = [{least}, {least * 0.6}, {least * 0.3}, 0]",
                $"irrigation_m3s = {(Chance(0.5) ? local[u] * Between(0, 0.12) : 0)}",
                $"max_storage_pct = {Twelve(() => Chance(0.01) ? 0 : Chance(0.2) ? Between(60, 100) : 100)}",
                $"max_outflow_m3s = {(withMaxOutflows && Chance(0.4) ? $"{mean[u] * Between(2, 5)}" : "inf")}",
            ]);
        }

        double[] Flows(ReservoirSystem system)
        {
            double[] flows = new double[months * count];
            double wetness = 0;
            for (int t = 0; t < months; t++)
            {
                wetness = 0.8 * wetness + Between(-0.5, 0.5) + (Chance(0.02) ? 1.5 : 0);
                foreach ((int u, Plant plant) in system.Plants.Index())
                {
                    double factor = Math.Exp(wetness + 0.6 * Math.Sin(t * Math.PI / 6) + Between(-0.3, 0.3));
                    flows[t * count + u] =
                        local[(int)plant.Id[1..].Real()]
                        * (below.Contains((int)plant.Id[1..].Real()) && Chance(0.04) ? -0.05 : factor);
                }

                system.ToNatural(flows.AsSpan(t * count, count));
            }

            return flows;
        }

        return (plants, Flows);
    }
}
