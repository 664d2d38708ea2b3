using System.Runtime.InteropServices;

namespace SfPlus.Studies;

/// <summary>
/// What one plant does over the horizon of one case. Its means weigh the months as the case's do.
/// </summary>
[StructLayout(LayoutKind.Sequential, Size = Bytes)]
internal struct PlantFigures
{
    public const int Bytes = 96;

    public double EnergyMw;
    public double EnergyGwhPerYear;
    public double IrrigationM3s;
    public double SpillM3s;
    public double EvaporationM3s;
    public double FlowShortM3s;
    public double IrrigationShortM3s;

    /// <summary>The least of the volumes at the ends of the months.</summary>
    public double LowestStorageHm3;

    public double LowestLevelM;

    /// <summary>The least outflow of any month.</summary>
    public double LeastOutflowM3s;

    /// <summary>The months with a shortfall of either kind.</summary>
    public int ShortMonths;

    public int FlowShortMonths;
    public int IrrigationShortMonths;

    /// <summary>The months whose mean level is below the power pool.</summary>
    public int BelowPoolMonths;

    public static PlantFigures Of(Horizon horizon, Schedule schedule, int index)
    {
        Plant plant = horizon.Plants[index];
        var figures = new PlantFigures
        {
            LowestStorageHm3 = double.PositiveInfinity,
            LowestLevelM = double.PositiveInfinity,
            LeastOutflowM3s = double.PositiveInfinity,
        };
        double openingHm3 = plant.InitialVolumeHm3;
        for (int step = 0; step < horizon.Steps; step++)
        {
            int cell = step * horizon.Plants.Length + index;
            int month = horizon.Calendar[step];
            double share = horizon.StepWeights[step] / horizon.Steps;
            double shareOfDays = horizon.StepLengths[step] / horizon.Steps;
            double closingHm3 = schedule.Storage[cell];
            double evaporatedHm3 =
                plant.EvaporationHm3(month, (openingHm3 + closingHm3) / 2) - schedule.UnmetEvaporation[cell];

            figures.EnergyMw += share * schedule.Energy[cell];
            figures.EnergyGwhPerYear += shareOfDays * schedule.Energy[cell] * Months.GwhPerMwYear;
            figures.IrrigationM3s += share * schedule.Irrigation[cell];
            figures.SpillM3s += share * plant.SpillM3s(month, schedule.Outflow[cell], schedule.Turbined[cell]);
            figures.EvaporationM3s += share * evaporatedHm3 / Months.Hm3PerM3s(month);
            figures.FlowShortM3s += share * schedule.FlowShort[cell];
            figures.IrrigationShortM3s += share * schedule.IrrigationShort[cell];
            figures.LowestStorageHm3 = Math.Min(figures.LowestStorageHm3, closingHm3);
            figures.LowestLevelM = Math.Min(figures.LowestLevelM, plant.LevelM.At(closingHm3));
            figures.LeastOutflowM3s = Math.Min(figures.LeastOutflowM3s, schedule.Outflow[cell]);

            bool isFlowShort = schedule.FlowShort[cell] > 0;
            bool isIrrigationShort = schedule.IrrigationShort[cell] > 0;
            figures.ShortMonths += isFlowShort || isIrrigationShort ? 1 : 0;
            figures.FlowShortMonths += isFlowShort ? 1 : 0;
            figures.IrrigationShortMonths += isIrrigationShort ? 1 : 0;
            bool isBelowPool = plant.HasPowerPool && plant.IsBelowPowerPool(plant.MeanLevelM(openingHm3, closingHm3));
            figures.BelowPoolMonths += isBelowPool ? 1 : 0;
            openingHm3 = closingHm3;
        }

        return figures;
    }
}
