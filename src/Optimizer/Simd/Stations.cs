using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// Fills in the stations of the generators that have a table, a bypass or a power pool. That keeps all such cases out
/// of the loop of <see cref="Energies{T}"/>, in which the plain generators spend most of their time.
/// </summary>
internal sealed unsafe class Stations<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Workspace<T> space;
    private readonly Horizon horizon;
    private readonly Energies<T> energies;
    private readonly Entry[] entries;

    private readonly int poolCount;

    /// <summary>
    /// By month and then by power pool: 0 in the lanes whose plan has the plant idle, and otherwise 1.
    /// </summary>
    private readonly T* planned;

    public Stations(Workspace<T> space, Horizon horizon, Energies<T> energies)
    {
        this.space = space;
        this.horizon = horizon;
        this.energies = energies;
        entries =
        [
            .. from generator in space.Layout.Generators.Index()
            where generator.Item.HasStation
            select new Entry(generator.Index, horizon.Plants[generator.Item.Plant], space.Arena),
        ];
        poolCount = entries.Count(entry => entry.HasPowerPool);
        planned = space.Arena.Allocate<T>(space.Steps * poolCount);
    }

    public void Load(int lane, PoolPlan plan)
    {
        T* running = planned;
        for (int step = 0; step < space.Steps; step++)
        {
            foreach (Entry entry in entries)
            {
                if (entry.HasPowerPool)
                {
                    int cell = step * horizon.Plants.Length + space.Generators[entry.Generator].Plant;
                    Lane.Of(ref *running, lane) = plan.IsIdle[cell] ? 0 : 1;
                    running++;
                }
            }
        }
    }

    [MethodImpl(Jit.Loop)]
    public void Linearize(int step)
    {
        // Each pass waits for the look-ups of the one before, so they are all started before any is used.
        foreach (Entry entry in entries)
        {
            FindTailwater(step, entry);
        }

        foreach (Entry entry in entries)
        {
            FindTurbines(entry);
        }

        T* running = planned + step * poolCount;
        foreach (Entry entry in entries)
        {
            Debug.Assert(!entry.HasPowerPool || space.Arena.Holds(planned, running));
            Complete(step, entry, entry.HasPowerPool ? *running : 1.0);
            running += entry.HasPowerPool ? 1 : 0;
        }
    }

    /// <summary>Adds the curvature of each turbine table's cap, where that makes the matrix more positive.</summary>
    [MethodImpl(Jit.Loop)]
    public void AddCurvature(int step)
    {
        foreach (Entry entry in entries)
        {
            if (entry.Turbines is null)
            {
                continue;
            }

            // The cap is k·h·Q(h), so half its second derivative is k·Q′ + k·h·Q″/2.
            Generator* plant = space.Generators + entry.Generator;
            Station<T>* station = space.Stations + entry.Generator;
            ReachScratch<T>* reach = space.ReachScratch + plant->Reach;
            T halfCurvature = T.MulAdd(
                station->HeadM * station->TurbinesM3s.HalfCurvature,
                entry.AvailableProductivity,
                station->TurbineCap2
            );
            T byHead = T.Max(-2.0 * energies.Cell(step, entry.Generator)->TurbineCap.Dual * halfCurvature, 0.0);
            T tailSlope = station->Tailwater.Slope;
            reach->FlowFlow += byHead * tailSlope * tailSlope;
            if (plant->IsOnLake)
            {
                reach->LevelFlow -= byHead * tailSlope;
                reach->LevelLevel += byHead;
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private void FindTailwater(int step, Entry entry)
    {
        Generator* plant = space.Generators + entry.Generator;
        Station<T>* station = space.Stations + entry.Generator;
        CurveLanes<T>* tailwater = &station->Tailwater;
        station->UsableM3s = energies.Cell(step, entry.Generator)->BaseFlow + space.ReachScratch[plant->Reach].Flow;
        if (plant->HasFlatTailwater)
        {
            tailwater->Value = plant->FlatTailwaterM;
        }
        else if (entry.Tailwater is LaneTable<T> table)
        {
            table.LookUp(&station->UsableM3s, tailwater);
        }
        else
        {
            Quartic<T>.EvaluateTailwater(
                &plant->Tailwater,
                station->UsableM3s,
                out tailwater->Value,
                out tailwater->Slope,
                out tailwater->HalfCurvature
            );
        }
    }

    [MethodImpl(Jit.Inline)]
    private void FindTurbines(Entry entry)
    {
        Generator* plant = space.Generators + entry.Generator;
        Station<T>* station = space.Stations + entry.Generator;
        T levelM = plant->IsOnLake ? space.ReachScratch[plant->Reach].Level : plant->FixedLevelM;
        station->HeadM = levelM - station->Tailwater.Value;
        if (entry.Turbines is LaneTable<T> table)
        {
            table.LookUp(&station->HeadM, &station->TurbinesM3s);
        }
    }

    [MethodImpl(Jit.Inline)]
    private void Complete(int step, Entry entry, T running)
    {
        Generator* plant = space.Generators + entry.Generator;
        Station<T>* station = space.Stations + entry.Generator;
        T head = station->HeadM;
        T cap1 = plant->TurbineCap1;
        T cap2 = plant->TurbineCap2;
        if (entry.Turbines is not null)
        {
            // The table's tangent takes the place of a line.
            cap1 =
                T.MulAdd(-station->TurbinesM3s.Slope, head, station->TurbinesM3s.Value) * entry.AvailableProductivity;
            cap2 = station->TurbinesM3s.Slope * entry.AvailableProductivity;
        }

        if (entry.StopsWithoutHead)
        {
            running = T.IfLess(head, 0.0, 0.0, running);
            cap1 = T.IfLess(head, 0.0, 0.0, cap1);
            cap2 = T.IfLess(head, 0.0, 0.0, cap2);
        }

        double bypassM3s = entry.BypassM3s[horizon.Calendar[step]];
        if (bypassM3s > 0)
        {
            station->UsableM3s -= bypassM3s;
            running = T.IfLess(station->UsableM3s, -BypassMarginM3s, 0.0, running);
        }

        station->Running = running;
        station->TurbineCap1 = cap1;
        station->TurbineCap2 = cap2;
    }

    /// <summary>A generator that has a station, by its index, with what the hot loops ask of its plant.</summary>
    private sealed class Entry(int generator, Plant plant, Arena arena)
    {
        public int Generator { get; } = generator;

        public LaneTable<T>? Tailwater { get; } = plant.TailwaterM.Table is CurveTable table ? new(table, arena) : null;

        public LaneTable<T>? Turbines { get; } =
            PlantCurves.TurbineTable(plant) is CurveTable table ? new(table, arena) : null;

        public double AvailableProductivity { get; } = plant.Availability * plant.ProductivityMwPerM3sM;

        public double[] BypassM3s { get; } = plant.BypassM3s;

        public bool HasPowerPool { get; } = plant.HasPowerPool;

        public bool StopsWithoutHead { get; } = plant.StopsWithoutHead;
    }
}
