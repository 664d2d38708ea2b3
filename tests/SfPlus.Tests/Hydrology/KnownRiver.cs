#nullable enable
using MathNet.Numerics.Distributions;

namespace SfPlus.Tests.Hydrology;

/// <summary>
/// An invented river whose process is known, so that an estimated risk can be held against the true one. It has the
/// plants a and b, one above the other. The benchmarks use it too.
/// </summary>
/// <param name="Name">What tables call it.</param>
/// <param name="Months">An endless run of local flows at the two plants, from a January.</param>
internal sealed record KnownRiver(string Name, Func<Random, IEnumerable<(double A, double B)>> Months)
{
    public const int HorizonMonths = 72;
    public const int RecordMonths = 720;

    /// <summary>Each process forgets its start in this time.</summary>
    private const int WarmUpMonths = 120;

    /// <summary>The process of bench/peer/known_process.py.</summary>
    public static readonly KnownRiver Lognormal = new("lognormal", random =>
        Scores(random, persistence: 0.55, agreement: 0.9)
            .Select(score => (100 * Math.Exp(0.7 * score.A - 0.245), 300 * Math.Exp(0.8 * score.B - 0.32)))
    );

    /// <summary>Gamma flows with a wet and a dry season, which have a longer lower tail than lognormal ones.</summary>
    public static readonly KnownRiver Gamma = new("seasonal gamma", random =>
        Scores(random, persistence: 0.6, agreement: 0.8)
            .Select(
                (score, step) => (100 * Season(step) * GammaOf(score.A, 4), 200 * Season(step) * GammaOf(score.B, 3))
            )
    );

    /// <summary>Storms in a wet season fill two aquifers, which drain by a fixed share a month.</summary>
    public static readonly KnownRiver Recession = new("storms and recession", StormsAndRecession);

    /// <summary>The upper river is dry in a fifth of the months, and the lower one only runs low.</summary>
    public static readonly KnownRiver Intermittent = new("dry months", random =>
        Scores(random, persistence: 0.6, agreement: 0.7)
            .Select(
                (score, step) =>
                    (
                        Math.Max(0, 150 * Season(step) * GammaOf(score.A, 3) - 55),
                        40 * Season(step) * GammaOf(score.B, 6)
                    )
            )
    );

    /// <summary>Gauges err by more than the small local flow, which is negative in a fifth of the months.</summary>
    public static readonly KnownRiver Noisy = new("noisy local flow", random =>
        Scores(random, persistence: 0.7, agreement: 0)
            .Select((score, step) => (300 * Season(step) * Math.Exp(0.4 * score.A), Season(step) * (15 + 18 * score.B)))
    );

    /// <summary>Springs add a steady flow, so the river has a floor that its record only hints at.</summary>
    public static readonly KnownRiver SpringFed = new("spring-fed", random =>
        Scores(random, persistence: 0.6, agreement: 0.9)
            .Select(
                (score, step) =>
                    (
                        20 + 100 * Season(step) * Math.Exp(0.8 * score.A),
                        30 + 100 * Season(step) * Math.Exp(0.8 * score.B)
                    )
            )
    );

    public static readonly KnownRiver[] All = [Lognormal, Gamma, Recession, Intermittent, Noisy, SpringFed];

    /// <summary>The risks that are estimated: those of bench/peer/known_process.py, on every river.</summary>
    public static readonly double[] Risks = [0.011, 0.134, 0.423];

    /// <summary>Writes a record and its system into a folder, and returns the system's path.</summary>
    public static string Write(string folder, double[][] record, params IEnumerable<double> ladderM3s)
    {
        static string Row(double[] flows, int step) => $"{1950 + step / 12}-{step % 12 + 1},{flows[0]},{flows[1]}";

        string system = Path.Combine(folder, "system.toml");
        File.WriteAllLines(Path.Combine(folder, "inflows.csv"), ["date,a,b", .. record.Select(Row)]);
        File.WriteAllText(system, SystemText(ladderM3s));
        return system;
    }

    /// <summary>The least mean of so many consecutive months.</summary>
    public static double LeastMean(double[] flowsM3s, int months)
    {
        double sum = flowsM3s[..months].Sum();
        double least = sum;
        for (int step = months; step < flowsM3s.Length; step++)
        {
            sum += flowsM3s[step] - flowsM3s[step - months];
            least = Math.Min(least, sum);
        }

        return least / months;
    }

    /// <summary>Natural flows at a and b, month after month.</summary>
    public double[][] Record(int seed) =>
        [.. Natural(seed).Take(RecordMonths).Select(month => new[] { month.A, month.B })];

    /// <summary>
    /// For each of the <see cref="Risks"/>, the flow at b that a mean of so many months falls below in a horizon with
    /// that chance. It is measured on the process itself, and the rarest risk is right to 5% of itself.
    /// </summary>
    public double[] FlowsAtRisk(int months = 1)
    {
        const int Horizons = 40_000;
        IEnumerable<double[]> horizons = Natural(seed: int.MaxValue).Select(month => month.B).Chunk(HorizonMonths);
        double[] leastM3s = [.. horizons.Take(Horizons).Select(horizon => LeastMean(horizon, months)).Order()];
        return [.. Risks.Select(risk => leastM3s[(int)(risk * Horizons)])];
    }

    /// <summary>
    /// A system of the two plants with no storage. So b relaxes a minimum flow just when its natural flow is below it.
    /// </summary>
    private static string SystemText(IEnumerable<double> ladderM3s) =>
        $"""
            inflows = "inflows.csv"

            [[plant]]
            id = "a"
            downstream = "b"
            installed_mw = 0
            min_volume_hm3 = 1
            max_volume_hm3 = 1

            [[plant]]
            id = "b"
            installed_mw = 100
            min_volume_hm3 = 1
            max_volume_hm3 = 1
            productivity_mw_per_m3s_m = 0.009
            level_m = [130]
            tailwater_m = [100]
            max_turbine_m3s = [400]
            min_outflow_m3s = [{string.Join(", ", ladderM3s.Append(0))}]
            """;

    /// <summary>A factor with a mean of 1, from 0.4 in July to 1.6 in January.</summary>
    private static double Season(int step) => 1 + 0.6 * Math.Cos(Math.Tau * step / 12);

    /// <summary>A gamma variable with a mean of 1, from a normal score, by Wilson and Hilferty's cube.</summary>
    private static double GammaOf(double score, double shape) =>
        Math.Pow(Math.Max(0, 1 - 1 / (9 * shape) + score / Math.Sqrt(9 * shape)), 3);

    /// <summary>Standard normals. The first follows an autoregression, and the second is correlated with it.</summary>
    private static IEnumerable<(double A, double B)> Scores(Random random, double persistence, double agreement)
    {
        double Following(double score, double correlation) =>
            correlation * score + Math.Sqrt(1 - correlation * correlation) * Normal.Sample(random, 0, 1);

        double score = 0;
        while (true)
        {
            score = Following(score, persistence);
            yield return (score, Following(score, agreement));
        }
    }

    private static IEnumerable<(double A, double B)> StormsAndRecession(Random random)
    {
        double baseflowA = 0;
        double baseflowB = 0;
        for (int step = 0; ; step++)
        {
            int storms = Poisson.Sample(random, lambda: 2 * Season(step) * Season(step));
            double rain = Enumerable.Range(0, storms).Sum(_ => Exponential.Sample(random, rate: 1));
            double rainB = rain * (0.5 + random.NextDouble());
            baseflowA = 0.75 * baseflowA + 6 * rain;
            baseflowB = 0.85 * baseflowB + 5 * rainB;
            yield return (baseflowA + 20 * rain, baseflowB + 30 * rainB);
        }
    }

    private IEnumerable<(double A, double B)> Natural(int seed) =>
        Months(new Random(seed)).Skip(WarmUpMonths).Select(local => (local.A, local.A + local.B));
}
