using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Vectors;
using static SfPlus.Optimizer.Problem.FeasibilitySettings;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>The variables of one cell, in hm³.</summary>
internal enum ArcKind
{
    Storage,
    Outflow,
    Withdrawal,

    /// <summary>Water that a repair adds.</summary>
    Added,

    /// <summary>Water that a repair takes away.</summary>
    Removed,
}

/// <summary>A variable of the water balance. It appears in its own cell's balance, and in one other at most.</summary>
internal struct Arc
{
    /// <summary>The other cell of an arc that leaves the network.</summary>
    public const int Outside = -1;

    public int Cell;
    public int OtherCell;

    /// <summary>The water that one unit of it takes from its cell.</summary>
    public double Takes;

    /// <summary>The same for the other cell, where it is negative.</summary>
    public double TakesFromOther;

    public double Cost;
    public double Low;
    public double High;
    public double Value;

    public readonly int Beyond(int end) => end == Cell ? OtherCell : Cell;

    public readonly double TakesFrom(int end) => end == Cell ? Takes : TakesFromOther;

    public readonly double TakesFromBeyond(int end) => end == Cell ? TakesFromOther : Takes;
}

/// <summary>An arc, and the cell at its far end.</summary>
internal readonly record struct Link(int Arc, int Cell);

/// <summary>
/// The water balance as a network. Its nodes are the cells, storage leads to the next month, and outflow to the plant
/// below. Evaporation and returns make it a network with gains. Any cell can be repaired at a cost, by adding or
/// removing water.
/// </summary>
internal sealed class WaterNetwork
{
    private const int Kinds = (int)ArcKind.Removed + 1;

    private readonly WaterBalance balance;

    public WaterNetwork(WaterBalance balance, Func<int, double> repairCostOfCell)
    {
        this.balance = balance;
        int cells = balance.Horizon.Cells;
        Arcs = [.. Enumerable.Range(0, cells).SelectMany(cell => ArcsOf(cell, repairCostOfCell(cell)))];

        ILookup<int, int> arriving = Enumerable.Range(0, Arcs.Length).ToLookup(arc => Arcs[arc].OtherCell);
        int[] Touching(int cell) => [.. arriving[cell], .. Enumerable.Range(Index(cell, ArcKind.Storage), Kinds)];
        ArcsAt = [.. Enumerable.Range(0, cells).Select(Touching)];
        MovableAt = [.. ArcsAt.Select(arcs => Array.FindAll(arcs, CanMove))];
        Link[] LinksOf(int cell) =>
            [
                .. MovableAt[cell]
                    .Select(arc => new Link(arc, Arcs[arc].Beyond(cell)))
                    .Where(link => link.Cell != Arc.Outside),
            ];
        LinksAt = [.. Enumerable.Range(0, cells).Select(LinksOf)];
    }

    public Arc[] Arcs { get; }

    /// <summary>The arcs that appear in each cell's balance.</summary>
    public int[][] ArcsAt { get; }

    /// <summary>Those of them whose bounds can differ.</summary>
    public int[][] MovableAt { get; }

    /// <summary>Those in turn that lead to another cell.</summary>
    public Link[][] LinksAt { get; }

    public static int Index(int cell, ArcKind kind) => cell * Kinds + (int)kind;

    /// <summary>The usual cost of repairing one hm³, which is a little higher early and upstream.</summary>
    public static double RepairCost(WaterBalance balance, int cell)
    {
        (int step, int plant) = Math.DivRem(cell, balance.Plants);
        int earliness = balance.Horizon.Steps - step + balance.Plants - plant;
        return 1 + EarlyRepairSurcharge * earliness;
    }

    /// <summary>A cost that falls so fast with time that no repair is made before it must be.</summary>
    public static double LateRepairCost(WaterBalance balance, int cell)
    {
        // Math.Pow differs between platforms, so the discount is compounded by hand.
        double discount = Math.Min(LateRepairDiscount, LateRepairDiscountInAll / balance.Horizon.Steps);
        double cost = RepairCost(balance, cell);
        for (int step = 0; step < cell / balance.Plants; step++)
        {
            cost *= 1 - discount;
        }

        return cost;
    }

    /// <summary>
    /// Fits a cell's arcs to a case and to the balance as it now is, and puts each at its lower bound.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public void Reset(Case work, int cell, int step, int plant)
    {
        double hm3PerM3s = balance.Hm3PerM3s[step];
        double yieldingFactor = balance.Horizon.Yields[plant] ? work.Point.IrrigationFactor : 0;
        Span<Arc> own = Arcs.AsSpan(Index(cell, ArcKind.Storage), Kinds);
        own[(int)ArcKind.Outflow].Low = balance.MinOutflowM3s[work.Rung][cell] * hm3PerM3s;
        own[(int)ArcKind.Outflow].High = balance.MaxOutflowM3s[cell] * hm3PerM3s;
        own[(int)ArcKind.Withdrawal].High = yieldingFactor * balance.DemandM3s[cell] * hm3PerM3s;

        ref Arc storage = ref own[(int)ArcKind.Storage];
        storage.Low = balance.FloorHm3[cell];
        storage.High = balance.CeilingHm3[cell];
        storage.Takes = balance.Closing[cell];
        storage.TakesFromOther = storage.OtherCell == Arc.Outside ? 0 : -balance.Opening[storage.OtherCell];
        foreach (ref Arc arc in own)
        {
            arc.Value = arc.Low;
        }
    }

    private bool CanMove(int arc)
    {
        (int cell, int kind) = Math.DivRem(arc, Kinds);
        return (ArcKind)kind switch
        {
            ArcKind.Storage => balance.Horizon.PlantOf(cell).IsReservoir,
            ArcKind.Withdrawal => balance.Horizon.Yields[cell % balance.Plants],
            _ => true,
        };
    }

    /// <summary>Lists a cell's arcs in the order of their kinds.</summary>
    private Arc[] ArcsOf(int cell, double repairCost)
    {
        int plant = cell % balance.Plants;
        int next = cell + balance.Plants;
        bool hasNext = next < balance.Horizon.Cells;
        int below = balance.Downstream[plant];
        var leaving = new Arc
        {
            Cell = cell,
            OtherCell = Arc.Outside,
            Takes = 1,
        };
        Arc storage = leaving with { OtherCell = hasNext ? next : Arc.Outside };
        Arc outflow = leaving with
        {
            OtherCell = below >= 0 ? cell - plant + below : Arc.Outside,
            TakesFromOther = below >= 0 ? -1 : 0,
        };
        int returnCell = balance.ReturnCellOf(cell);
        Arc withdrawal = leaving with
        {
            OtherCell = returnCell >= 0 ? returnCell : Arc.Outside,
            TakesFromOther = returnCell >= 0 ? -balance.Horizon.Plants[plant].ReturnShare : 0,
        };
        Arc removed = leaving with { Cost = repairCost, High = double.PositiveInfinity };
        Arc added = removed with { Takes = -1 };
        return [storage, outflow, withdrawal, added, removed];
    }
}
