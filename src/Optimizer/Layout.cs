namespace SfPlus.Optimizer;

/// <summary>
/// A run of plants whose outflows the decisions all move alike. It begins at a reservoir, a yielding withdrawal or a
/// confluence, and takes in the run-of-river plants below. Its plants share one outflow bound: the tightest.
/// </summary>
internal struct Reach
{
    /// <summary>The next reach down, or the number of reaches at an outlet.</summary>
    public int Below;

    /// <summary>The first plant's place in a month's front (see <see cref="Layout"/>) as an opening volume, or -1.</summary>
    public int Lake;

    /// <summary>Its place there as a withdrawal, or -1.</summary>
    public int Withdrawal;

    /// <summary>Whether any decision moves the reach's flow.</summary>
    public bool IsControlled;

    public bool HasCeiling;

    /// <summary>Whether a reach flows into this one, and whether an earlier one flows into the same reach as this one.</summary>
    public bool IsFed;
    public bool JoinsAnother;
}

/// <summary>A generating plant's energy caps: k·h·d; Cap0 + h(Cap1 + Cap2·h); and, if that can also bind, PowerMw.</summary>
internal struct Generator
{
    public int Plant;
    public int Reach;
    public bool IsOnLake;
    public bool HasFlatTailwater;
    public bool HasPowerCap;
    public double K;
    public double LevelM;
    public double Cap0;
    public double Cap1;
    public double Cap2;
    public double PowerMw;
    public Curve Tailwater;
}

/// <summary>The bounds of one decision, and for a volume its effect on the outflow in m³/s per hm³.</summary>
internal struct Box
{
    public double Low;
    public double High;
    public double AsOpening;
    public double AsClosing;

    public readonly bool IsFree => High > Low;
}

/// <summary>
/// The program with its balance eliminated, so that each outflow is a linear function of the decisions at and above its
/// plant. The decisions form one vector, [volumes, withdrawals] month after month and then the final volumes, so the
/// front of month t (opening volumes, withdrawals, closing volumes) is the stretch from t × <see cref="Stride"/>.
/// </summary>
internal sealed class Layout
{
    /// <summary>Turbined flow is energy over head. This floor keeps that finite at iterates far from any answer.</summary>
    public const double LeastHeadM = 0.1;

    public Layout(WaterBalance balance)
    {
        Horizon horizon = balance.Horizon;
        RequireFits(horizon);
        Plant[] plants = horizon.Plants;
        Lakes = [.. Enumerable.Range(0, plants.Length).Where(u => plants[u].IsReservoir)];
        PlantOf = [.. Lakes, .. Enumerable.Range(0, plants.Length).Where(u => horizon.Yields[u]), .. Lakes];
        Stride = PlantOf.Length - Lakes.Length;
        ReachOf = new int[plants.Length];
        Reaches = FindReaches(horizon);
        Generators =
        [
            .. Enumerable.Range(0, plants.Length).Where(u => plants[u].Generates).Select(u => Describe(plants[u], u)),
        ];
        Boxes = [.. Enumerable.Range(0, horizon.Steps * Stride + Lakes.Length).Select(index => Bound(balance, index))];
    }

    /// <summary>The plants with useful volume.</summary>
    public int[] Lakes { get; }

    /// <summary>The plant of each place in a front.</summary>
    public int[] PlantOf { get; }

    /// <summary>The decisions per month.</summary>
    public int Stride { get; }

    public int FrontSize => PlantOf.Length;

    /// <summary>By plant.</summary>
    public int[] ReachOf { get; }

    /// <summary>Upstream first.</summary>
    public Reach[] Reaches { get; }

    public Generator[] Generators { get; }

    public Box[] Boxes { get; }

    /// <summary>Refuses a program whose state, mostly the Newton matrix, would be too large at the widest vectors.</summary>
    public static void RequireFits(Horizon horizon)
    {
        int lakes = horizon.Plants.Count(plant => plant.IsReservoir);
        int stride = lakes + horizon.Yields.Count(yields => yields);
        long bytes = 64L * (horizon.Steps + 1) * (stride * (stride + lakes + 12) + 30 * horizon.Plants.Length);
        if (bytes > Limits.SolverBytes)
        {
            throw new InputException(
                $"{horizon.Steps} months of {stride} decisions need {bytes >> 20} MB a thread, over the limit of {Limits.SolverBytes >> 20} MB. Give fewer --months."
            );
        }
    }

    /// <summary>The first reach at or below both, or the number of reaches if they flow to different outlets.</summary>
    public int Confluence(int one, int other)
    {
        while (one != other)
        {
            (one, other) = one < other ? (Reaches[one].Below, other) : (one, Reaches[other].Below);
        }

        return one;
    }

    private Reach[] FindReaches(Horizon horizon)
    {
        List<Reach> reaches = [];
        List<int> lastPlant = [];
        foreach ((int u, Plant plant) in horizon.Plants.Index())
        {
            int[] above =
            [
                .. Enumerable
                    .Range(0, u)
                    .Where(v => horizon.Plants[v].Downstream == u && reaches[ReachOf[v]].IsControlled)
                    .Select(v => ReachOf[v]),
            ];
            bool decides = plant.IsReservoir || horizon.Yields[u];
            ReachOf[u] = !decides && above.Length == 1 ? above[0] : reaches.Count;
            if (ReachOf[u] == reaches.Count)
            {
                int withdrawal = horizon.Yields[u] ? Array.IndexOf(PlantOf, u, Lakes.Length) : -1;
                reaches.Add(
                    new Reach
                    {
                        Lake = Array.IndexOf(Lakes, u),
                        Withdrawal = withdrawal,
                        IsControlled = decides || above.Length > 0,
                    }
                );
                lastPlant.Add(u);
            }

            lastPlant[ReachOf[u]] = u;
            reaches[ReachOf[u]] = reaches[ReachOf[u]] with
            {
                HasCeiling =
                    reaches[ReachOf[u]].HasCeiling || (plant.HasMaxOutflow && reaches[ReachOf[u]].IsControlled),
            };
        }

        // A reach that nothing controls feeds only constants to the one below, which that one's base flows already hold.
        int[] next =
        [
            .. reaches.Select(
                (reach, r) =>
                    reach.IsControlled && horizon.Plants[lastPlant[r]].Downstream is int below and >= 0
                        ? ReachOf[below]
                        : reaches.Count
            ),
        ];
        return
        [
            .. reaches.Select(
                (reach, r) =>
                    reach with
                    {
                        Below = next[r],
                        IsFed = next.Contains(r),
                        JoinsAnother = Array.IndexOf(next, next[r]) < r,
                    }
            ),
        ];
    }

    /// <summary>Leaves out a cap that cannot bind at any head, since each one costs a slack and a dual in every month.</summary>
    private Generator Describe(Plant plant, int u)
    {
        (double k, double power) = (plant.ProductivityMwPerM3sM, plant.Availability * plant.InstalledMw);
        Curve byTurbines = Curve.Of(
            0,
            k * plant.Availability * plant.MaxTurbineM3s.C0,
            k * plant.Availability * plant.MaxTurbineM3s.C1
        );
        (double lowLevel, double highLevel) = plant.LevelM.Range(plant.MinVolumeHm3, plant.MaxVolumeHm3);
        Curve tailwater = plant.TailwaterM;
        (double lowTail, double highTail) = tailwater.Range(
            0,
            tailwater.IsConstant ? 0 : Math.Min(tailwater.HeldFrom, 1e7)
        );
        bool neverDips = tailwater.IsConstant || tailwater.C1 > 0;
        (double least, double most) = byTurbines.Range(lowLevel - highTail, highLevel - lowTail);
        bool turbinesBind = least < 1.001 * power || !tailwater.IsConstant;
        return new Generator
        {
            Plant = u,
            Reach = ReachOf[u],
            IsOnLake = plant.IsReservoir,
            HasFlatTailwater = tailwater.IsConstant,
            HasPowerCap = turbinesBind && (most > 0.999 * power || !neverDips),
            K = k,
            LevelM = lowLevel,
            Cap0 = turbinesBind ? 0 : power,
            Cap1 = turbinesBind ? byTurbines.C1 : 0,
            Cap2 = turbinesBind ? byTurbines.C2 : 0,
            PowerMw = power,
            Tailwater = tailwater,
        };
    }

    private Box Bound(WaterBalance balance, int index)
    {
        (int t, int place) = Math.DivRem(index, Stride);
        if (place >= Lakes.Length)
        {
            // A withdrawal is decided as a share of the demand, so that a demand of zero needs no special case.
            return new Box { Low = 0, High = 1 };
        }

        int u = PlantOf[place];
        (int opens, int closes) = (t * balance.Plants + u, (t - 1) * balance.Plants + u);
        (double low, double high) =
            t == 0
                ? (balance.InitialHm3[u], balance.InitialHm3[u])
                : (balance.Horizon.LowHm3[closes], balance.Horizon.HighHm3[closes]);
        return new Box
        {
            Low = low,
            High = high - low > 1e-9 ? high : low,
            AsOpening = t < balance.Horizon.Steps ? balance.Opening[opens] / balance.Hm3PerM3s[t] : 0,
            AsClosing = t > 0 ? -balance.Closing[closes] / balance.Hm3PerM3s[t - 1] : 0,
        };
    }
}
