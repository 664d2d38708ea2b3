using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Problem;

/// <summary>One plant's machines, which turbine all of its outflow that they can.</summary>
/// <param name="tape">The tape.</param>
/// <param name="horizon">The program.</param>
/// <param name="plant">The plant.</param>
/// <param name="idleShare">If it has a power pool, this tells by its mean level how far it stands still.</param>
internal sealed class Powerhouse(Tape tape, Horizon horizon, Plant plant, Func<Real, Real> idleShare)
{
    /// <summary>
    /// Dividing by this in place of zero gives a huge flow, which limits nothing and is finite in single precision.
    /// </summary>
    private const double Tiny = 1e-30;

    private readonly LaneCurve levelM = new(tape, plant.LevelM);
    private readonly LaneCurve tailwaterM = new(tape, plant.TailwaterM);
    private readonly LaneCurve turbinesM3s = new(tape, plant.MaxTurbineM3s);
    private readonly Variable openingLevelM = tape.Shared();

    // These describe the month that was last run.
    public Real ClosingLevelM { get; private set; } = 0;

    public Real TurbinedM3s { get; private set; } = 0;

    public Real EnergyMw { get; private set; } = 0;

    public Real SpillM3s { get; private set; } = 0;

    /// <summary>What the spill would have given, had the running turbines been large enough for it.</summary>
    public Real SpilledEnergyMw { get; private set; } = 0;

    private double InitialLevelM => plant.LevelM.At(plant.InitialVolumeHm3);

    public void Open(Real volumeHm3) => openingLevelM.Value = plant.IsReservoir ? levelM.At(volumeHm3) : InitialLevelM;

    public void Run(Real closingHm3, Real outflowM3s)
    {
        ClosingLevelM = plant.IsReservoir ? levelM.At(closingHm3) : InitialLevelM;
        Real meanLevelM = plant.IsReservoir
            ? (openingLevelM.Exchange(ClosingLevelM) + ClosingLevelM) * 0.5
            : InitialLevelM;
        Real pastBypassM3s = plant.HasBypass ? Real.Max(outflowM3s - horizon.Seasonal(plant.BypassM3s), 0) : outflowM3s;
        if (plant.Generates)
        {
            Real headM = meanLevelM - tailwaterM.At(outflowM3s);
            Real mwPerM3s = plant.ProductivityMwPerM3sM * headM;
            Real usableM3s = Running(meanLevelM, headM) * pastBypassM3s;
            Real byTurbines = Real.Max(plant.Availability * turbinesM3s.At(headM), 0);
            Real byGenerators = (plant.Availability * plant.InstalledMw + Tiny) / Real.Max(mwPerM3s, Tiny);
            TurbinedM3s = Real.Min(Real.Min(usableM3s, byTurbines), byGenerators);
            EnergyMw = mwPerM3s * TurbinedM3s;
            SpilledEnergyMw = mwPerM3s * (usableM3s - TurbinedM3s);
        }

        SpillM3s = pastBypassM3s - TurbinedM3s;
    }

    /// <summary>This is 0 where the turbines stand still, and otherwise 1.</summary>
    private Real Running(Real meanLevelM, Real headM)
    {
        Real hasHead = plant.StopsWithoutHead ? Real.IfLess(headM, 0, 0, 1) : 1;
        return plant.HasPowerPool ? hasHead * (1 - idleShare(meanLevelM)) : hasHead;
    }
}
