using MathNet.Numerics.Interpolation;

namespace SfPlus.Tests.Optimizer;

/// <summary>
/// A random lake with tables, a drought, and a dynamic program for them that uses none of the product's code. The lake
/// is a narrow valley, so its level and its area are steepest where it is nearly empty.
/// </summary>
internal sealed class OneLake
{
    private const int Steps = 24;
    private const int States = 160;
    private const double Productivity = 0.0088;
    private const double MeanInflowM3s = 100;

    /// <summary>The cost of a m³/s below the minimum, or of a metre below a pool that must be kept.</summary>
    private const double Forbidding = 1e6;

    private static readonly int[] DaysFromJuly = [31, 31, 30, 31, 30, 31, 31, 28, 31, 30, 31, 30];

    private readonly double capacityHm3;
    private readonly double initialHm3;
    private readonly double installedMw;
    private readonly double evaporationMm;
    private readonly double[] ladderM3s;
    private readonly Table levelM;
    private readonly Table areaKm2;
    private readonly Table tailwaterM;
    private readonly Table turbinesM3s;

    public OneLake(int seed, bool hasPool)
    {
        var random = new Random(seed);
        double Between(double low, double high) => low + (high - low) * random.NextDouble();

        capacityHm3 = MeanInflowM3s * Between(4, 20);
        initialHm3 = capacityHm3 * Between(0.4, 0.9);
        double depthM = Between(30, 90);
        double shape = Between(2, 3.2);
        int rows = random.Next(6, 30);

        // The rows are a survey's: evenly spaced in level, and each a little off the smooth shape.
        double[] heights = [.. Enumerable.Range(0, rows + 1).Select(row => (double)row / rows)];
        double[] volumes = [.. heights.Select(height => capacityHm3 * Math.Pow(height, shape))];
        double Surveyed(double height) => height + (height is 0 or 1 ? 0 : Between(-0.15, 0.15) / rows);
        double fullKm2 = shape * capacityHm3 / depthM;
        double damM = 200 + Between(15, 60);
        levelM = new Table(volumes, [.. heights.Select(height => damM + depthM * Surveyed(height))]);
        areaKm2 = new Table(volumes, [.. heights.Select(height => fullKm2 * Math.Pow(Surveyed(height), shape - 1))]);
        tailwaterM = new Table([0, 50, 150, 400, 1500], [200, 201, 202.2, 204, 208]);

        double ratedHeadM = damM - 200 + 0.8 * depthM;
        double ratedM3s = MeanInflowM3s * Between(1.2, 2.2);
        double[] shares = [0, 0.1, 0.25, 0.5, 0.75, 1, 1.4];
        turbinesM3s = new Table(
            [.. shares.Select(share => share * ratedHeadM)],
            [.. shares.Select(share => Math.Sqrt(share) * ratedM3s)]
        );
        installedMw = Productivity * ratedHeadM * ratedM3s;
        evaporationMm = Between(80, 250);

        // Few droughts let the first rung be held, so the rung that is held takes most of the lake's water. Half the
        // lakes with a pool have water to spare, and so a choice of the months to spend below it.
        double firstM3s = MeanInflowM3s * (hasPool && seed % 2 == 1 ? Between(0.5, 1) : 1.5);
        ladderM3s = [.. Enumerable.Range(0, 16).Select(rung => firstM3s * (15 - rung) / 15)];
        double poolM = damM + depthM * Between(0.4, 0.9);
        PoolM = hasPool ? poolM : double.NegativeInfinity;
        int droughtFrom = random.Next(2, 10);
        int droughtTo = droughtFrom + random.Next(6, 13);
        double Inflow(int step) =>
            MeanInflowM3s * Between(0.6, 1.4) * (step >= droughtFrom && step < droughtTo ? 0.3 : 1.7);
        InflowsM3s = [.. Enumerable.Range(0, Steps).Select(Inflow)];
    }

    public double[] InflowsM3s { get; }

    public double PoolM { get; }

    public double CapacityHm3 => capacityHm3;

    public string Toml =>
        Systems.Plant(
            $"installed_mw = {installedMw}",
            $"productivity_mw_per_m3s_m = {Productivity}",
            $"max_volume_hm3 = {capacityHm3}",
            $"initial_storage_pct = {100 * initialHm3 / capacityHm3}",
            $"level_m = {levelM}",
            $"area_km2 = {areaKm2}",
            $"tailwater_m = {tailwaterM}",
            $"max_turbine_m3s = {turbinesM3s}",
            $"evaporation_mm = {evaporationMm}",
            $"min_outflow_m3s = [{string.Join(", ", ladderM3s)}]",
            double.IsFinite(PoolM) ? $"min_power_level_m = {PoolM}" : "# It has no pool."
        );

    public double MeanLevelM(double[] closingHm3, int step) =>
        (levelM.At(step == 0 ? initialHm3 : closingHm3[step - 1]) + levelM.At(closingHm3[step])) / 2;

    /// <summary>The best mean energy on a rung. It is below zero if no schedule holds it.</summary>
    public double BestEnergyMw(int rung, bool mustKeepPool = false)
    {
        const int CorridorStates = 15;
        const int Refinements = 40;

        // The first pass sees every volume. The others search ever narrower corridors about the best path so far.
        double[] everywhere = [.. Enumerable.Range(0, States + 1).Select(i => Math.Pow((double)i / States, 2))];
        double poolHm3 = Bisect(volumeHm3 => levelM.At(volumeHm3) < PoolM).Above;
        double[] grid = [initialHm3, poolHm3, .. everywhere.Select(share => share * capacityHm3)];
        (double energyMw, double[] path) = Search(
            (step, openings) => [.. grid, .. Fullest(step, openings, ladderM3s[rung])],
            ladderM3s[rung],
            mustKeepPool
        );
        double spacingHm3 = capacityHm3 / States;
        for (int round = 0; round < Refinements; round++, spacingHm3 *= 0.75)
        {
            double[] Corridor(int step, Node[] _) =>
                [
                    .. Enumerable
                        .Range(-CorridorStates / 2, CorridorStates)
                        .Select(offset => Math.Clamp(path[step] + offset * spacingHm3, 0, capacityHm3)),
                ];
            (energyMw, path) = Search(Corridor, ladderM3s[rung], mustKeepPool);
        }

        return energyMw;
    }

    /// <summary>Bellman's recursion, going forward. The lake must end as it began.</summary>
    private (double EnergyMw, double[] Path) Search(
        Func<int, Node[], double[]> volumesAt,
        double minM3s,
        bool mustKeepPool
    )
    {
        Node[] nodes = [new Node(initialHm3, levelM.At(initialHm3), Sum: 0, Before: null)];
        for (int step = 0; step < Steps; step++)
        {
            Node Reach(double closingHm3)
            {
                var best = new Node(closingHm3, levelM.At(closingHm3), double.NegativeInfinity, Before: null);
                foreach (Node opening in nodes)
                {
                    double sum = opening.Sum + Gain(step, opening, best, minM3s, mustKeepPool);
                    best = sum > best.Sum ? best with { Sum = sum, Before = opening } : best;
                }

                return best;
            }

            nodes = [.. (step == Steps - 1 ? [initialHm3] : volumesAt(step, nodes)).Select(Reach)];
        }

        List<double> path = [];
        for (Node node = nodes[0]; node.Before is not null; node = node.Before)
        {
            path.Insert(0, node.VolumeHm3);
        }

        return (nodes[0].Sum / Steps, [.. path]);
    }

    private double Gain(int step, Node opening, Node closing, double minM3s, bool mustKeepPool)
    {
        double outflowM3s = OutflowM3s(step, opening.VolumeHm3, closing.VolumeHm3);
        double meanLevelM = (opening.LevelM + closing.LevelM) / 2;
        double fault = Math.Max(minM3s - outflowM3s, 0) + (mustKeepPool ? Math.Max(PoolM - meanLevelM, 0) : 0);
        if (outflowM3s <= 0 || meanLevelM < PoolM)
        {
            return -Forbidding * fault;
        }

        double headM = meanLevelM - tailwaterM.At(outflowM3s);
        double powerMw = Productivity * headM * Math.Min(outflowM3s, turbinesM3s.At(headM));
        return Math.Min(powerMw, installedMw) - Forbidding * fault;
    }

    private double OutflowM3s(int step, double openingHm3, double closingHm3)
    {
        double evaporatedHm3 = evaporationMm / 1000 * areaKm2.At((openingHm3 + closingHm3) / 2);
        return InflowsM3s[step] + (openingHm3 - closingHm3 - evaporatedHm3) / (DaysFromJuly[step % 12] * 0.0864);
    }

    /// <summary>
    /// The volumes that releasing only the minimum leads to, of which neighbours give way to the fullest. A grid alone
    /// would waste some water in every month of a drought.
    /// </summary>
    private IEnumerable<double> Fullest(int step, Node[] openings, double minM3s) =>
        openings
            .Where(opening => opening.Sum >= 0)
            .Select(opening => Bisect(closingHm3 => OutflowM3s(step, opening.VolumeHm3, closingHm3) > minM3s).Below)
            .GroupBy(volumeHm3 => (int)(2 * States * volumeHm3 / capacityHm3))
            .Select(neighbours => neighbours.Max());

    /// <summary>The volumes on either side of where a condition stops holding.</summary>
    private (double Below, double Above) Bisect(Func<double, bool> holds)
    {
        (double below, double above) = (0, capacityHm3);
        for (int round = 0; round < 40; round++)
        {
            double middle = (below + above) / 2;
            (below, above) = holds(middle) ? (middle, above) : (below, middle);
        }

        return (below, above);
    }

    private sealed record Node(double VolumeHm3, double LevelM, double Sum, Node Before);

    private sealed class Table(double[] xs, double[] ys)
    {
        private readonly CubicSpline spline = CubicSpline.InterpolatePchipSorted(xs, ys);

        public double At(double x) => spline.Interpolate(Math.Clamp(x, xs[0], xs[^1]));

        public override string ToString() => $"[{string.Join(", ", xs.Zip(ys, (x, y) => $"[{x}, {y}]"))}]";
    }
}
