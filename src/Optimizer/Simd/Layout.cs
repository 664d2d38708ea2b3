using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>The bounds of one decision, and for a volume its effect on the outflow in m³/s per hm³.</summary>
internal struct Box
{
    public double Low;
    public double High;

    /// <summary>The derivative of the outflow by the volume, in the month that opens with it.</summary>
    public double FlowAsOpening;

    /// <summary>The same in the month that closes with it.</summary>
    public double FlowAsClosing;

    /// <summary>For a withdrawal, its plant's irrigation priority.</summary>
    public double Priority;

    public readonly bool IsFree => High > Low;
}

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

    /// <summary>About how many vectors a decision takes in a month, beside its column of the Newton matrix.</summary>
    private const int VectorsPerDecision = 12;

    /// <summary>About how many a plant takes, for its energy caps and outflow bounds.</summary>
    private const int VectorsPerPlant = 30;

    public Layout(WaterBalance balance)
    {
        Horizon horizon = balance.Horizon;
        RequireFits(horizon);
        int[] plants = [.. Enumerable.Range(0, balance.Plants)];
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

        int decisions = horizon.Steps * Stride + Lakes.Length;
        Boxes = [.. Enumerable.Range(0, decisions).Select(decision => BoxOf(balance, decision))];
    }

    /// <summary>The plants with useful volume.</summary>
    public int[] Lakes { get; }

    /// <summary>The plant of each place in a front.</summary>
    public int[] PlantOf { get; }

    /// <summary>The number of decisions per month.</summary>
    public int Stride { get; }

    public int FrontSize => PlantOf.Length;

    /// <summary>The reach of each plant.</summary>
    public int[] ReachOf { get; }

    /// <summary>The reaches, upstream first.</summary>
    public Reach[] Reaches { get; }

    public Generator[] Generators { get; }

    /// <summary>The returns of the withdrawals that are decisions.</summary>
    public ReturnFlow[] Returns { get; }

    /// <summary>The box of each decision.</summary>
    public Box[] Boxes { get; }

    /// <summary>Refuses a program whose state, mostly the Newton matrix, is too large at the widest vectors.</summary>
    public static void RequireFits(Horizon horizon)
    {
        int lakes = horizon.Plants.Count(plant => plant.IsReservoir);
        int stride = lakes + horizon.Yields.Count(yields => yields);
        int frontSize = stride + lakes;
        int vectorsPerMonth = stride * (frontSize + VectorsPerDecision) + VectorsPerPlant * horizon.Plants.Length;
        long bytes = WidestVectorBytes * (horizon.Steps + 1) * vectorsPerMonth;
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

    /// <summary>Tells whether the decision at a place moves the flow of a reach.</summary>
    public bool Feeds(int place, int reach) => Confluence(ReachOf[PlantOf[place]], reach) == reach;

    /// <summary>
    /// The share of that decision's effect on its own reach that is left, after any return, at this one.
    /// </summary>
    public double ShareLeft(int place, int reach) =>
        1
        - Returns.Where(flow => flow.Place == place && Confluence(flow.Reach, reach) == reach).Sum(flow => flow.Share);

    private Box BoxOf(WaterBalance balance, int decision)
    {
        (int step, int place) = Math.DivRem(decision, Stride);
        if (place >= Lakes.Length)
        {
            // A withdrawal is decided as a share of the demand, so that a demand of zero needs no special case.
            return new Box
            {
                Low = 0,
                High = 1,
                Priority = balance.Horizon.Plants[PlantOf[place]].IrrigationPriority,
            };
        }

        // This volume opens the month of this step, and closes the month before.
        Horizon horizon = balance.Horizon;
        int plant = PlantOf[place];
        int cell = step * balance.Plants + plant;
        var box = new Box { Low = balance.InitialHm3[plant], High = balance.InitialHm3[plant] };
        if (step < horizon.Steps)
        {
            box.FlowAsOpening = balance.Opening[cell] / balance.Hm3PerM3s[step];
        }

        if (step > 0)
        {
            int previous = cell - balance.Plants;
            bool isFree = horizon.HighHm3[previous] - horizon.LowHm3[previous] > InteriorPointSettings.MinFreeRangeHm3;
            box.Low = horizon.LowHm3[previous];
            box.High = isFree ? horizon.HighHm3[previous] : box.Low;
            box.FlowAsClosing = -balance.Closing[previous] / balance.Hm3PerM3s[step - 1];
        }

        return box;
    }
}
