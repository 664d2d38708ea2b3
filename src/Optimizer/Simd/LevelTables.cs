using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>Gives the closing volumes of the lakes whose level is a table their levels and slopes.</summary>
internal sealed unsafe class LevelTables<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Workspace<T> space;

    /// <summary>The place of each such closing volume in a front, with its table.</summary>
    private readonly (int Place, LaneTable<T> Table)[] lakes;

    /// <summary>The levels of the month at hand, in the same order.</summary>
    private readonly CurveLanes<T>* levels;

    public LevelTables(Workspace<T> space, Horizon horizon)
    {
        this.space = space;
        lakes =
        [
            .. from lake in space.Layout.Lakes.Index()
            let table = horizon.Plants[lake.Item].LevelM.Table
            where table is not null
            select (space.Stride + lake.Index, new LaneTable<T>(table, space.Arena)),
        ];
        levels = space.Arena.Allocate<CurveLanes<T>>(lakes.Length);
    }

    public static bool IsNeeded(Horizon horizon) =>
        horizon.Plants.Any(plant => plant.IsReservoir && plant.LevelM.Table is not null);

    [MethodImpl(Jit.Loop)]
    public void Linearize(int step)
    {
        space.AssertFront(step);
        Decision<T>* decisions = space.Decisions + step * space.Stride;
        for (int lake = 0; lake < lakes.Length; lake++)
        {
            lakes[lake].Table.LookUp(&decisions[lakes[lake].Place].Value, levels + lake);
        }

        for (int lake = 0; lake < lakes.Length; lake++)
        {
            // The mean level is half this volume's level, so its derivatives are half the curve's.
            int place = lakes[lake].Place;
            T levelSlope = levels[lake].Slope * 0.5;
            decisions[place].Slope = levelSlope;
            space.FrontScratch[place].LevelSlope = levelSlope;
            space.FrontScratch[place].LevelCurvature = levels[lake].HalfCurvature;
            space.FrontScratch[place].Level = levels[lake].Value;
        }
    }
}
