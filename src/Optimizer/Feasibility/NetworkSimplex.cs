using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Vectors;
using static SfPlus.Optimizer.Problem.FeasibilitySettings;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// Finds the least repair of a rung, by the simplex method for networks with gains. It solves the same LP as
/// <see cref="FeasibilityLp.LeastRepair"/>, many times faster, which a run needs for every rung that it gives up.
/// </summary>
/// <remarks>
/// Each cell has one basic arc, which absorbs any change in its balance and hands it on to the arc's other cell.
/// Following those arcs from any cell ends outside the network, or in a loop that loses or gains water. All other arcs
/// are at a bound.
/// </remarks>
internal sealed class NetworkSimplex
{
    private const int None = -1;

    private readonly WaterBalance balance;
    private readonly WaterNetwork network;
    private readonly Arc[] arcs;
    private readonly Basic[] basis;

    /// <summary>How much each cell's basic arc changes for one unit of the entering arc.</summary>
    private readonly double[] rates;

    /// <summary>The ways along the basic arcs from the two cells of the entering arc.</summary>
    private readonly Way fromCell;
    private readonly Way fromOtherCell;

    /// <summary>By cell: whether its arcs need a look, because its price has changed since the last.</summary>
    private readonly bool[] needsReview;

    /// <summary>A stack of cells, with room for one more.</summary>
    private readonly int[] toReprice;

    public NetworkSimplex(WaterBalance balance, Func<int, double> repairCostOfCell)
    {
        this.balance = balance;
        int cells = balance.Horizon.Cells;
        network = new WaterNetwork(balance, repairCostOfCell);
        arcs = network.Arcs;
        basis = new Basic[cells];
        toReprice = new int[cells + 1];
        rates = new double[cells];
        fromCell = new Way(cells);
        fromOtherCell = new Way(cells);
        needsReview = new bool[cells];
        Prices = new double[cells];
    }

    /// <summary>What one more hm³ in each cell would save in repairs.</summary>
    public double[] Prices { get; }

    /// <summary>
    /// Fills in the water to add, or if negative to remove, by cell. Returns false if the method went round in circles.
    /// </summary>
    [MethodImpl(Jit.Loop)]
    public bool TryRepair(Case work, double[] repairHm3)
    {
        StartWithFullLakes(work);
        int pivotsLeft = MaxPivotsPerCell * basis.Length;

        // Sweeping back in time, over and over, takes a third fewer pivots than taking the cells as they change.
        for (int cell = NextToReview(before: 0); cell != None; cell = NextToReview(before: cell))
        {
            int entering = BestArcAt(cell);
            needsReview[cell] = entering != None;
            if (entering == None)
            {
                continue;
            }

            if (pivotsLeft == 0 || !TryPivot(entering))
            {
                return false;
            }

            pivotsLeft--;
        }

        for (int cell = 0; cell < repairHm3.Length; cell++)
        {
            repairHm3[cell] = ArcOf(cell, ArcKind.Added).Value - ArcOf(cell, ArcKind.Removed).Value;
        }

        return true;
    }

    /// <summary>Reads the closing volumes and the outflows that go with the last repair, by cell.</summary>
    public void ReadSchedule(double[] closingHm3, double[] outflowsHm3)
    {
        for (int cell = 0; cell < closingHm3.Length; cell++)
        {
            ref Arc storage = ref ArcOf(cell, ArcKind.Storage);
            closingHm3[cell] = Math.Clamp(storage.Value, storage.Low, storage.High);
            outflowsHm3[cell] = ArcOf(cell, ArcKind.Outflow).Value;
        }
    }

    private ref Arc ArcOf(int cell, ArcKind kind) => ref arcs[WaterNetwork.Index(cell, kind)];

    /// <summary>In the first schedule each lake keeps all that it can, and each cell is repaired by itself.</summary>
    [MethodImpl(Jit.Loop)]
    private void StartWithFullLakes(Case work)
    {
        for (int step = 0; step < balance.Horizon.Steps; step++)
        {
            for (int plant = 0; plant < balance.Plants; plant++)
            {
                int cell = step * balance.Plants + plant;
                network.Reset(work, cell, step, plant);
                double spareHm3 = work.SupplyHm3[cell];
                spareHm3 += step == 0 ? balance.Opening[cell] * balance.InitialHm3[plant] : 0;
                foreach (int arc in network.ArcsAt[cell])
                {
                    spareHm3 -= arcs[arc].TakesFrom(cell) * arcs[arc].Value;
                }

                MakeBasic(cell, WaterNetwork.Index(cell, Place(cell, spareHm3)));
            }
        }

        Array.Clear(Prices);

        // Those arcs all lead to later cells, so the prices follow going back.
        for (int cell = basis.Length - 1; cell >= 0; cell--)
        {
            Prices[cell] = PriceByBasicArc(cell);
            needsReview[cell] = Prices[cell] != 0;
        }
    }

    /// <summary>
    /// Stores a cell's spare water, or else releases or removes it. Returns the arc that took the last.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private ArcKind Place(int cell, double spareHm3)
    {
        ArcKind kind = spareHm3 < 0 ? ArcKind.Added : ArcKind.Storage;
        while (true)
        {
            ref Arc arc = ref ArcOf(cell, kind);
            double wanted = arc.Low + spareHm3 / arc.Takes;
            if (wanted < arc.High)
            {
                arc.Value = wanted;
                return kind;
            }

            arc.Value = arc.High;
            spareHm3 = double.MaxNative(spareHm3 - arc.Takes * (arc.High - arc.Low), 0);
            kind = kind == ArcKind.Storage ? ArcKind.Outflow : ArcKind.Removed;
        }
    }

    [MethodImpl(Jit.Inline)]
    private int NextToReview(int before)
    {
        int cell = needsReview.AsSpan(0, before).LastIndexOf(true);
        return cell != None ? cell : needsReview.AsSpan().LastIndexOf(true);
    }

    /// <summary>
    /// Only a factor of zero ever multiplies the price of the outside, so any price can stand in for it.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private double PriceAt(int cell) => Prices[Math.Max(cell, 0)];

    /// <summary>The price at which a cell's basic arc neither saves nor costs anything.</summary>
    [MethodImpl(Jit.Inline)]
    private double PriceByBasicArc(int cell)
    {
        ref Basic basic = ref basis[cell];
        return basic.OwnPrice + basic.Gain * PriceAt(basic.Beyond);
    }

    [MethodImpl(Jit.Inline)]
    private void MakeBasic(int cell, int index)
    {
        ref Arc arc = ref arcs[index];
        double ratePerHm3 = -1 / arc.TakesFrom(cell);
        basis[cell] = new Basic(
            index,
            arc.Beyond(cell),
            ratePerHm3,
            ratePerHm3 * arc.TakesFromBeyond(cell),
            ratePerHm3 * arc.Cost
        );
    }

    /// <summary>What one more unit of an arc costs, with the water that it takes and gives.</summary>
    [MethodImpl(Jit.Inline)]
    private double ReducedCost(in Arc arc) =>
        arc.Cost + arc.Takes * Prices[arc.Cell] + arc.TakesFromOther * PriceAt(arc.OtherCell);

    /// <summary>Finds the arc at a cell that saves most by leaving its bound, if any does.</summary>
    [MethodImpl(Jit.Inline)]
    private int BestArcAt(int cell)
    {
        int best = None;
        double bestSaving = NegligibleRate;
        foreach (int index in network.MovableAt[cell])
        {
            ref Arc arc = ref arcs[index];
            double cost = ReducedCost(arc);
            if (Math.Abs(cost) > bestSaving && (cost < 0 ? arc.Value < arc.High : arc.Value > arc.Low))
            {
                best = index;
                bestSaving = Math.Abs(cost);
            }
        }

        return best;
    }

    /// <summary>Moves an arc off its bound until some arc reaches one. Returns false if none ever would.</summary>
    [MethodImpl(Jit.Loop)]
    private bool TryPivot(int entering)
    {
        ref Arc arc = ref arcs[entering];
        double direction = ReducedCost(arc) < 0 ? 1 : -1;
        Follow(fromCell, arc.Cell, direction * arc.Takes);
        Follow(fromOtherCell, arc.OtherCell, direction * arc.TakesFromOther);

        double length = arc.High - arc.Low;
        int blocked = None;
        FindFirstBound(fromCell, ref length, ref blocked);
        FindFirstBound(fromOtherCell, ref length, ref blocked);
        bool leavingRises = blocked != None && rates[blocked] > 0;
        Move(fromCell, length);
        Move(fromOtherCell, length);
        if (blocked == None)
        {
            arc.Value = direction > 0 ? arc.High : arc.Low;
            return double.IsFinite(length);
        }

        arc.Value += direction * length;
        ref Arc leaving = ref arcs[basis[blocked].Arc];
        leaving.Value = leavingRises ? leaving.High : leaving.Low;

        // If the arc that leaves was on both ways, the entering arc closes a loop, in which water has no price.
        bool isOnFirstWay = fromCell.Contains(blocked);
        bool closesLoop = isOnFirstWay && fromOtherCell.Contains(blocked);
        Way reversed = isOnFirstWay ? fromCell : fromOtherCell;
        Reverse(reversed, entering, blocked);
        Reprice(reversed.Cells[0], closesLoop);
        return true;
    }

    /// <summary>Follows the basic arcs from a cell out of which some water is taken, and adds up their rates.</summary>
    [MethodImpl(Jit.Loop)]
    private void Follow(Way way, int cell, double taken)
    {
        way.Clear();
        while (cell != Arc.Outside && !way.Contains(cell))
        {
            ref Basic basic = ref basis[cell];
            way.Add(cell, taken * basic.RatePerHm3);
            taken *= basic.Gain;
            cell = basic.Beyond;
        }

        if (cell != Arc.Outside)
        {
            way.CloseLoop(cell, rateAfterLap: taken * basis[cell].RatePerHm3);
        }

        for (int place = 0; place < way.Count; place++)
        {
            rates[way.Cells[place]] += way.Rates[place];
        }
    }

    [MethodImpl(Jit.Inline)]
    private void FindFirstBound(Way way, ref double length, ref int blocked)
    {
        foreach (int cell in way.Cells.AsSpan(0, way.Count))
        {
            ref Arc arc = ref arcs[basis[cell].Arc];
            double speed = Math.Abs(rates[cell]);
            double room = double.MaxNative(rates[cell] > 0 ? arc.High - arc.Value : arc.Value - arc.Low, 0);
            if (speed > NegligibleRate && room < length * speed)
            {
                length = room / speed;
                blocked = cell;
            }
        }
    }

    /// <summary>Moves the arcs of a way, and clears their rates, so that an arc on both ways moves once.</summary>
    [MethodImpl(Jit.Inline)]
    private void Move(Way way, double length)
    {
        foreach (int cell in way.Cells.AsSpan(0, way.Count))
        {
            arcs[basis[cell].Arc].Value += rates[cell] * length;
            rates[cell] = 0;
        }
    }

    /// <summary>Turns a way round as far as the blocked cell, so that it leads out by the entering arc.</summary>
    private void Reverse(Way way, int entering, int blocked)
    {
        int arc = entering;
        foreach (int cell in way.Cells.AsSpan(0, way.Count))
        {
            int former = basis[cell].Arc;
            MakeBasic(cell, arc);
            arc = former;
            if (cell == blocked)
            {
                return;
            }
        }
    }

    /// <summary>Sets the price of a cell whose basic arc has changed, and of every cell that leads to it.</summary>
    [MethodImpl(Jit.Loop)]
    private void Reprice(int first, bool isInLoop)
    {
        int[] stack = toReprice;
        stack[0] = first;
        for (int count = 1; count > 0; )
        {
            count--;
            int cell = stack[count];
            Prices[cell] = isInLoop && cell == first ? 0 : PriceByBasicArc(cell);
            needsReview[cell] = true;
            foreach ((int arc, int neighbour) in network.LinksAt[cell])
            {
                // Whether a neighbour leads here cannot be foreseen, so it is counted and not branched on.
                stack[count] = neighbour;
                count += (basis[neighbour].Arc == arc) & (neighbour != first) ? 1 : 0;
            }
        }
    }

    /// <summary>A cell's basic arc, with what follows from it.</summary>
    /// <param name="Arc">Its index.</param>
    /// <param name="Beyond">The cell that it leads to.</param>
    /// <param name="RatePerHm3">How it changes when a hm³ is taken from the cell.</param>
    /// <param name="Gain">What that then takes from the cell beyond.</param>
    /// <param name="OwnPrice">What that change of the arc costs by itself.</param>
    private readonly record struct Basic(int Arc, int Beyond, double RatePerHm3, double Gain, double OwnPrice);

    /// <summary>The cells met by following basic arcs, each with the change in its arc.</summary>
    private sealed class Way(int cells)
    {
        /// <summary>By cell. An entry is out of date unless <see cref="Cells"/> has the cell in that place.</summary>
        private readonly int[] placeOf = new int[cells];

        public int[] Cells { get; } = new int[cells];

        public double[] Rates { get; } = new double[cells];

        public int Count { get; private set; }

        public void Clear() => Count = 0;

        [MethodImpl(Jit.Inline)]
        public bool Contains(int cell) => placeOf[cell] < Count && Cells[placeOf[cell]] == cell;

        [MethodImpl(Jit.Inline)]
        public void Add(int cell, double rate)
        {
            placeOf[cell] = Count;
            Cells[Count] = cell;
            Rates[Count] = rate;
            Count++;
        }

        /// <summary>A change goes round a loop again and again, so its rates are sums of a geometric series.</summary>
        public void CloseLoop(int cell, double rateAfterLap)
        {
            int first = placeOf[cell];
            double gainPerLap = rateAfterLap / Rates[first];
            for (int place = first; place < Count; place++)
            {
                Rates[place] /= 1 - gainPerLap;
            }
        }
    }
}
