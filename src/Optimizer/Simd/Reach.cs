namespace SfPlus.Optimizer.Simd;

/// <summary>
/// A run of plants whose outflows the decisions all move alike. It begins at a reservoir, a yielding withdrawal, its
/// return or a confluence, and takes in the run-of-river plants below. Its plants share one outflow bound: the
/// tightest.
/// </summary>
internal struct Reach
{
    /// <summary>The next reach down. At an outlet it is the number of reaches, which stands for the sea.</summary>
    public int Below;

    /// <summary>The place of the first plant's opening volume in a month's front, or -1 if it has no lake.</summary>
    public int LakePlace;

    /// <summary>The place of its withdrawal, or -1 if that is not a decision.</summary>
    public int WithdrawalPlace;

    /// <summary>Whether any decision moves the reach's flow.</summary>
    public bool IsControlled;

    /// <summary>Whether it is controlled and has a maximum outflow.</summary>
    public bool HasUpperBound;
}

/// <summary>Divides a river into reaches.</summary>
internal static class ReachFinder
{
    /// <summary>Returns the reaches, upstream first, and the reach of each plant.</summary>
    /// <param name="horizon">The program.</param>
    /// <param name="lakes">The plants with useful volume.</param>
    /// <param name="plantOfPlace">The plant of each place in a front.</param>
    public static (Reach[] Reaches, int[] ReachOf) Find(Horizon horizon, int[] lakes, int[] plantOfPlace)
    {
        // There is at most one reach a plant.
        var reaches = new Reach[horizon.Plants.Length];
        int[] reachOf = new int[horizon.Plants.Length];
        int count = 0;
        foreach ((int index, Plant plant) in horizon.Plants.Index())
        {
            int[] controlledAbove =
            [
                .. Enumerable
                    .Range(0, index)
                    .Where(above => horizon.Plants[above].Downstream == index)
                    .Select(above => reachOf[above])
                    .Where(reach => reaches[reach].IsControlled),
            ];
            bool decides = plant.IsReservoir || horizon.Yields[index];
            bool takesReturn = horizon
                .Plants.Index()
                .Any(source => horizon.Yields[source.Index] && source.Item.HasReturn && source.Item.ReturnsTo == index);
            if (!decides && !takesReturn && controlledAbove.Length == 1)
            {
                reachOf[index] = controlledAbove[0];
            }
            else
            {
                reaches[count] = new Reach
                {
                    LakePlace = Array.IndexOf(lakes, index),
                    WithdrawalPlace = horizon.Yields[index] ? Array.IndexOf(plantOfPlace, index, lakes.Length) : -1,
                    IsControlled = decides || controlledAbove.Length > 0,
                };
                reachOf[index] = count;
                count++;
            }

            ref Reach own = ref reaches[reachOf[index]];
            own.HasUpperBound |= plant.HasMaxOutflow && own.IsControlled;
        }

        Reach[] found = reaches[..count];
        Link(found, reachOf, horizon.Plants);
        return (found, reachOf);
    }

    private static void Link(Reach[] reaches, int[] reachOf, Plant[] plants)
    {
        int sea = reaches.Length;
        for (int index = 0; index < reaches.Length; index++)
        {
            // A reach that nothing controls feeds only constants, which the base flows below it already hold.
            ref Reach reach = ref reaches[index];
            int plantBelow = plants[Array.LastIndexOf(reachOf, index)].Downstream;
            reach.Below = reach.IsControlled && plantBelow >= 0 ? reachOf[plantBelow] : sea;
        }
    }
}
