using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer.Problem;

/// <summary>
/// The program's linear part, tabulated by cell. With a and b the volumes at the start and end of a month, in hm³:
/// Closing × b = Opening × a + supply + outflows from above + returns of yielding withdrawals − outflow − yielding
/// withdrawal. It leaves out the evaporation of the <see cref="CurvedLakes"/>, which each solver adds in its own way.
/// </summary>
internal sealed class WaterBalance
{
    private const double MmPerM = 1000;

    /// <summary>The transfer and the evaporation of an empty lake, by cell.</summary>
    private readonly double[] lossHm3;

    /// <summary>The withdrawals that do not yield, less their returns, at irrigation factor 1, by cell.</summary>
    private readonly double[] fixedDemandHm3;

    private readonly double[] hm3PerM3sByCell;

    public WaterBalance(Horizon horizon)
    {
        Horizon = horizon;
        Downstream = [.. horizon.Plants.Select(plant => plant.Downstream)];
        InitialHm3 = [.. horizon.Plants.Select(plant => plant.InitialVolumeHm3)];
        Hm3PerM3s = [.. horizon.Calendar.Select(Months.Hm3PerM3s)];
        hm3PerM3sByCell = horizon.ByCell((step, _) => Hm3PerM3s[step]);
        DemandM3s = horizon.DemandM3s;
        DepthM = horizon.ByCell((step, plant) => plant.EvaporationMm[horizon.Calendar[step]] / MmPerM);
        CurvedLakes = horizon.PlantsWhere(plant => PlantCurves.CurvedAreaKm2(plant) is not null);
        LakesWithOutlets = horizon.PlantsWhere(plant => plant.OutletCapacityM3s is not null);
        MinOutflowM3s = [.. Enumerable.Range(0, horizon.RungCount).Select(MinOutflowsOfRung)];
        WantedOutflowM3s = horizon.ByCell((step, plant) => plant.MinOutflowM3s(rung: 0, horizon.Calendar[step]));
        MaxOutflowM3s = horizon.ByCell((step, plant) => plant.MaxOutflowM3s[horizon.Calendar[step]]);

        FloorHm3 = [.. horizon.LowHm3];
        CeilingHm3 = [.. horizon.HighHm3];
        Opening = new double[horizon.Cells];
        Closing = new double[horizon.Cells];
        lossHm3 = new double[horizon.Cells];
        fixedDemandHm3 = new double[horizon.Cells];
        for (int plant = 0; plant < Plants; plant++)
        {
            TabulateLosses(plant);
        }
    }

    public Horizon Horizon { get; }

    /// <summary>The number of plants.</summary>
    public int Plants => Downstream.Length;

    /// <summary>The next plant down the river, or -1 at an outlet, by plant.</summary>
    public int[] Downstream { get; }

    /// <summary>The volume at the start of the horizon, by plant.</summary>
    public double[] InitialHm3 { get; }

    /// <summary>The volume that 1 m³/s carries in a month, by step.</summary>
    public double[] Hm3PerM3s { get; }

    /// <summary>The coefficient of the opening volume. Only evaporation makes it differ from 1.</summary>
    public double[] Opening { get; }

    /// <summary>The coefficient of the closing volume.</summary>
    public double[] Closing { get; }

    /// <summary>The depth that evaporates, which is the hm³ lost by each km².</summary>
    public double[] DepthM { get; }

    /// <summary>The plants whose evaporation is not linear in their volume.</summary>
    public int[] CurvedLakes { get; }

    /// <summary>The plants whose outflow is limited by their level.</summary>
    public int[] LakesWithOutlets { get; }

    /// <summary>Whether this, with its bounds, is all that a schedule must keep to.</summary>
    public bool IsLinear => CurvedLakes.Length == 0 && LakesWithOutlets.Length == 0;

    /// <summary>The irrigation demand at factor 1.</summary>
    public double[] DemandM3s { get; }

    /// <summary>The minimum outflows that may not yield, by rung and then by cell.</summary>
    public double[][] MinOutflowM3s { get; }

    /// <summary>The first rung's minimum outflows, from which shortfalls are measured.</summary>
    public double[] WantedOutflowM3s { get; }

    public double[] MaxOutflowM3s { get; }

    /// <summary>The least closing volumes that the network simplex may use. They begin as the horizon's.</summary>
    public double[] FloorHm3 { get; }

    /// <summary>The same for the greatest.</summary>
    public double[] CeilingHm3 { get; }

    /// <summary>Fills in the case's supply from its natural flows. Returns false if they are not all finite.</summary>
    [MethodImpl(Jit.Loop)]
    public bool TryFillSupply(Case work)
    {
        double[] natural = work.NaturalM3s;
        double[] supply = work.SupplyHm3;
        double factor = work.Point.IrrigationFactor;
        double[] hm3PerM3s = hm3PerM3sByCell;
        double sum = 0;
        for (int cell = 0; cell < supply.Length; cell++)
        {
            double volume = natural[cell] * hm3PerM3s[cell];
            supply[cell] = volume - (lossHm3[cell] + factor * fixedDemandHm3[cell]);
            sum += volume;
        }

        // A plant's natural flow is also part of that of the plant below.
        int plants = Plants;
        for (int plant = plants - 1; plant >= 0; plant--)
        {
            int toBelow = Downstream[plant] - plant;
            for (int cell = plant; toBelow > 0 && cell < supply.Length; cell += plants)
            {
                supply[cell + toBelow] -= natural[cell] * hm3PerM3s[cell];
            }
        }

        if (work.HasUnmetEvaporation)
        {
            for (int cell = 0; cell < supply.Length; cell++)
            {
                supply[cell] += work.UnmetEvaporationHm3[cell];
            }
        }

        return double.IsFinite(sum);
    }

    /// <summary>The minimum outflows that a case must hold, by cell.</summary>
    public double[] MinOutflowM3sOf(Case work) => work.Held?.MinOutflowM3s ?? MinOutflowM3s[work.Rung];

    /// <summary>The cell into which a share of a cell's withdrawal returns, or -1 if none does.</summary>
    public int ReturnCellOf(int cell)
    {
        Plant plant = Horizon.PlantOf(cell);
        return plant.HasReturn ? cell - cell % Plants + plant.ReturnsTo : -1;
    }

    /// <summary>What a withdrawal costs, given the prices of water by cell: its own, less that of its return.</summary>
    public double CostOfWithdrawal(double[] prices, int cell)
    {
        int returnCell = ReturnCellOf(cell);
        return returnCell < 0 ? prices[cell] : prices[cell] - Horizon.PlantOf(cell).ReturnShare * prices[returnCell];
    }

    /// <summary>Tells whether a cell's outlets, if it has any, can pass an outflow at a schedule's level.</summary>
    public bool CanOutletsPass(double[] closingHm3, int cell, double outflowHm3) =>
        Horizon.PlantOf(cell).OutletCapacityM3s is not CurveTable outlets
        || outflowHm3
            <= outlets.At(Horizon.MeanLevelM(closingHm3, cell)) * Hm3PerM3s[cell / Plants]
                + FeasibilitySettings.NegligibleHm3;

    /// <summary>Lets a cell's lake evaporate from this area. A case's supply must then be filled in again.</summary>
    [MethodImpl(Jit.Inline)]
    public void SetArea(int step, int plant, Line areaKm2)
    {
        // Evaporation is depth × area((a + b)/2). On a straight area that is a share of a and b, plus a constant.
        int cell = step * Plants + plant;
        double depthM = DepthM[cell];
        Opening[cell] = 1 - depthM * areaKm2.Slope / 2;
        Closing[cell] = 1 + depthM * areaKm2.Slope / 2;
        lossHm3[cell] = depthM * areaKm2.Intercept + Horizon.TransferM3s(Horizon.Plants[plant]) * Hm3PerM3s[step];
    }

    private double[] MinOutflowsOfRung(int rung) =>
        Horizon.ByCell((step, plant) => Horizon.HardMinOutflowM3s(plant, rung, Horizon.Calendar[step]));

    private void TabulateLosses(int index)
    {
        Plant plant = Horizon.Plants[index];
        Line area = PlantCurves.LinearAreaKm2(plant);
        for (int step = 0; step < Horizon.Steps; step++)
        {
            SetArea(step, index, area);

            int cell = step * Plants + index;
            double withdrawnHm3 = Horizon.Yields[index] ? 0 : DemandM3s[cell] * Hm3PerM3s[step];
            fixedDemandHm3[cell] += withdrawnHm3;
            if (plant.HasReturn)
            {
                fixedDemandHm3[ReturnCellOf(cell)] -= plant.ReturnShare * withdrawnHm3;
            }
        }
    }
}
