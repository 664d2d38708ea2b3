using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer.Problem;

/// <summary>The available part of a plant's machines. Its limits are zero for a plant that does not generate.</summary>
internal readonly struct Powerhouse
{
    /// <summary>Dividing by this in place of zero gives a huge flow, which then limits nothing.</summary>
    private const double Tiny = 1e-300;

    private readonly Plant plant;
    private readonly Line maxFlowM3s;
    private readonly CurveTable? maxFlowTable;
    private readonly double maxPowerMw;

    private Powerhouse(Plant plant)
    {
        this.plant = plant;
        HasBypass = plant.HasBypass;
        if (plant.Generates)
        {
            Productivity = plant.ProductivityMwPerM3sM;
            CanStop = plant.HasPowerPool || plant.StopsWithoutHead;
            maxFlowM3s = PlantCurves.AvailableTurbineM3s(plant, headM: 0);
            maxFlowTable = PlantCurves.TurbineTable(plant);
            maxPowerMw = plant.Availability * plant.InstalledMw;
        }
    }

    public double Productivity { get; }

    public bool HasBypass { get; }

    /// <summary>Whether its turbines stand still at some level.</summary>
    public bool CanStop { get; }

    public static Powerhouse Of(Plant plant) => new(plant);

    /// <summary>The outflow less the bypass, or null if it does not fill the bypass.</summary>
    public double? UsableM3s(int calendarMonth, double outflowM3s)
    {
        double usableM3s = outflowM3s - plant.BypassM3s[calendarMonth];
        return usableM3s < -InteriorPointSettings.BypassMarginM3s ? null : usableM3s;
    }

    /// <summary>A plant turbines all of its usable flow that the turbines and the generators can take.</summary>
    [MethodImpl(Jit.Inline)]
    public double TurbinedM3s(double usableM3s, double headM)
    {
        double maxFlow = maxFlowTable is null ? maxFlowM3s.At(headM) : plant.Availability * maxFlowTable.At(headM);
        double byTurbines = double.MaxNative(maxFlow, 0);
        double byGenerators = (maxPowerMw + Tiny) / double.MaxNative(Productivity * headM, Tiny);
        return double.MinNative(double.MinNative(usableM3s, byTurbines), byGenerators);
    }
}
