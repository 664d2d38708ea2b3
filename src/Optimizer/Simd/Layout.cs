namespace SfPlus.Optimizer.Simd;

/// <summary>The share of the withdrawal at a place that returns, and the reach to which it does.</summary>
internal readonly record struct ReturnFlow(int Place, int Reach, double Share);

/// <summary>
/// The program with its water balance eliminated, so that each outflow is an explicit function of the decisions at and
/// above its plant. The decisions form one vector: [opening volumes, withdrawals] month after month, and then the final
/// volumes. A month's front is the decisions that it depends on, [opening volumes, withdrawals, closing volumes], which
/// are the stretch of that vector from step × <see cref="Stride"/>. An index within a front is a place.
/// </summary>
internal sealed class Layout
{
    private const long WidestVectorBytes = 64;

    /// <summary>Single and double precision each have their own state.</summary>
    private const int Precisions = 2;

    /// <summary>About how many vectors a decision takes in a month, beside its column of the Newton matrix.</summary>
    private const int VectorsPerDecision = 12;

    /// <summary>About how many a plant takes, for its energy caps and outflow bounds.</summary>
    private const int VectorsPerPlant = 30;

    public Layout(Horizon horizon)
    {
        RequireFits(horizon);
        int[] plants = [.. Enumerable.Range(0, horizon.Plants.Length)];
        Lakes = [.. plants.Where(plant => horizon.Plants[plant].IsReservoir)];
        PlantOf = [.. Lakes, .. plants.Where(plant => horizon.Yields[plant]), .. Lakes];
        Stride = PlantOf.Length - Lakes.Length;
        (Reaches, ReachOf) = ReachFinder.Find(horizon, Lakes, PlantOf);
        Returns =
        [
            .. from place in Enumerable.Range(Lakes.Length, Stride - Lakes.Length)
            let plant = horizon.Plants[PlantOf[place]]
            where plant.HasReturn
            select new ReturnFlow(place, ReachOf[plant.ReturnsTo], plant.ReturnShare),
        ];

        IEnumerable<int> generating = plants.Where(plant => horizon.Plants[plant].Generates);
        Generators = [.. generating.Select(plant => new Generator(horizon.Plants[plant], plant, ReachOf[plant]))];
    }

    /// <summary>The plants with useful volume.</summary>
    public int[] Lakes { get; }

    /// <summary>The plant of each place in a front.</summary>
    public int[] PlantOf { get; }

    /// <summary>The number of decisions per month.</summary>
    public int Stride { get; }

    public int FrontSize => PlantOf.Length;

    /// <summary>The places of a month's own decisions: its withdrawals and its closing volumes.</summary>
    public IEnumerable<int> OwnPlaces => Enumerable.Range(Lakes.Length, Stride);

    /// <summary>The reach of each plant.</summary>
    public int[] ReachOf { get; }

    /// <summary>The reaches, upstream first.</summary>
    public Reach[] Reaches { get; }

    public Generator[] Generators { get; }

    /// <summary>The returns of the withdrawals that are decisions.</summary>
    public ReturnFlow[] Returns { get; }

    /// <summary>Refuses a program whose state, mostly the Newton matrix, is too large at the widest vectors.</summary>
    public static void RequireFits(Horizon horizon)
    {
        int lakes = horizon.Plants.Count(plant => plant.IsReservoir);
        int stride = lakes + horizon.Yields.Count(yields => yields);
        int frontSize = stride + lakes;
        int vectorsPerMonth = stride * (frontSize + VectorsPerDecision) + VectorsPerPlant * horizon.Plants.Length;
        long bytes = Precisions * WidestVectorBytes * (horizon.Steps + 1) * vectorsPerMonth;
        if (bytes > Limits.SolverBytes)
        {
            const long Megabyte = 1 << 20;
            long neededMb = bytes / Megabyte;
            long limitMb = Limits.SolverBytes / Megabyte;
            throw new InputException(
                $"{horizon.Steps} months of {stride} decisions need {neededMb} MB a thread, "
                    + $"over the limit of {limitMb} MB. Give fewer months."
            )
            {
                Settings = [Setting.Months],
            };
        }
    }

    public IEnumerable<int> PlantsOf(int reach) =>
        Enumerable.Range(0, ReachOf.Length).Where(plant => ReachOf[plant] == reach);

    public bool IsWithdrawal(int place) => place >= Lakes.Length && place < Stride;

    /// <summary>
    /// Finds the first reach at or below both of these, or the number of reaches if they flow to different outlets.
    /// </summary>
    public int Confluence(int one, int other)
    {
        // A reach flows into a later one, so the earlier of the two cannot be the confluence.
        while (one != other)
        {
            if (one < other)
            {
                one = Reaches[one].Below;
            }
            else
            {
                other = Reaches[other].Below;
            }
        }

        return one;
    }
}
