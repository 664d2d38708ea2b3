using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Operating;

/// <summary>
/// Shares out a month's water among the uses, one after another. Each gets what it wants, or else the most that
/// emptying all the lakes would give it without taking from a use that came before. All amounts are in m³/s.
/// </summary>
internal sealed class Allotment
{
    private readonly Plant[] plants;

    /// <summary>By plant, the water that could reach it and that it has not withdrawn.</summary>
    private readonly Real[] water;

    /// <summary>By plant, the most that it may pass on.</summary>
    private readonly Real[] most;

    /// <param name="plants">The plants.</param>
    /// <param name="lakes">Their lakes, which have been opened.</param>
    /// <param name="own">
    /// The water that each has of its own: its local inflow, and its lake's down to the floor.
    /// </param>
    public Allotment(Plant[] plants, OperatedLake[] lakes, Real[] own)
    {
        this.plants = plants;
        water = [.. own];
        most = Real.Zeros(plants.Length);
        Flows = Real.Zeros(plants.Length);
        Withdrawals = Real.Zeros(plants.Length);
        foreach ((int index, Plant plant) in plants.Index())
        {
            water[index] = Real.Max(water[index], 0);
            most[index] = lakes[index].MostOutflowM3s(water[index]);
            if (plant.Downstream >= 0)
            {
                water[plant.Downstream] += Passable(index);
            }
        }
    }

    /// <summary>By plant, the minimum outflow that it was allotted.</summary>
    public Real[] Flows { get; }

    public Real[] Withdrawals { get; }

    /// <summary>The most that a plant may pass, if it gets all the water that could reach it.</summary>
    public Real MostOutflow(int plant) => most[plant];

    public void AllotFlow(int plant, Real wanted) => Flows[plant] = Real.Min(wanted, Real.Max(Passable(plant), 0));

    public void AllotWithdrawal(int plant, Real wanted)
    {
        Real withdrawal = Real.Min(wanted, Real.Max(Withdrawable(plant, plant, returned: 0), 0));
        Withdrawals[plant] = withdrawal;

        Real taken = withdrawal;
        for (int place = plant; place >= 0; place = plants[place].Downstream)
        {
            taken -=
                plants[plant].HasReturn && plants[plant].ReturnsTo == place
                    ? plants[plant].ReturnShare * withdrawal
                    : 0;
            Real passableBefore = Passable(place);
            water[place] -= taken;
            taken = most[place].Is(double.PositiveInfinity) ? taken : passableBefore - Passable(place);
        }
    }

    private Real Passable(int plant) => Real.Min(water[plant], most[plant]);

    /// <summary>
    /// Finds how much a source may withdraw, for the sake of a place at or below it and all further down.
    /// </summary>
    private Real Withdrawable(int source, int place, double returned)
    {
        returned += plants[source].HasReturn && plants[source].ReturnsTo == place ? plants[source].ReturnShare : 0;
        if (place < 0 || returned >= 1)
        {
            return double.PositiveInfinity;
        }

        // Water that a plant could not pass anyway is not missed below it.
        double perTaken = 1 / (1 - returned);
        Real here = (water[place] - Flows[place]) * perTaken;
        Real below = Withdrawable(source, plants[place].Downstream, returned);
        return below.Is(double.PositiveInfinity)
            ? here
            : Real.Min(here, below + (water[place] - Passable(place)) * perTaken);
    }
}
