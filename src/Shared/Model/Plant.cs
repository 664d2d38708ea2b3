namespace SfPlus;

/// <summary>A dam with its lake, its turbines and the uses of its water; or a site, which has only the uses.</summary>
public sealed record Plant
{
    /// <summary>The value of <see cref="Downstream"/> at the last plant of a river.</summary>
    internal const int NoDownstream = -1;

    /// <summary>Evaporation of 1000 mm over one km² is one hm³.</summary>
    internal const double MmKm2PerHm3 = 1000;

    /// <summary>A mean level this close below the power pool is at the pool, and misses it only by rounding.</summary>
    internal const double LevelRoundingM = 1e-7;

    internal Plant() { }

    /// <summary>The short name used in files and columns.</summary>
    public string Id { get; internal init; } = "";

    /// <summary>The name shown to people.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>Whether it is a place with no dam, such as a demand, a minimum flow or a junction.</summary>
    public bool IsSite { get; internal init; }

    /// <summary>The index of the next plant down the river, or <see cref="NoDownstream"/>.</summary>
    internal int Downstream { get; init; }

    /// <summary>The header of this plant's flows, where that is neither its id nor its name.</summary>
    internal string? InflowColumn { get; init; }

    /// <summary>The label of its rows, block or sheet in the record.</summary>
    internal string? InflowGauge { get; init; }

    /// <summary>Its own file of flows, from the system file's folder.</summary>
    internal string? InflowsPath { get; init; }

    /// <summary>The name of the unit of its flows.</summary>
    internal string? InflowsUnit { get; init; }

    internal double InstalledMw { get; init; }

    /// <summary>The share of the machines in service, which scales the power and the turbines' flow.</summary>
    internal double Availability { get; init; }

    /// <summary>The power that one m³/s gives for each metre of head.</summary>
    internal double ProductivityMwPerM3sM { get; init; }

    internal double MinVolumeHm3 { get; init; }

    internal double MaxVolumeHm3 { get; init; }

    /// <summary>Like every storage percentage, this is of the useful volume: the maximum less the minimum.</summary>
    internal double InitialStoragePct { get; init; }

    /// <summary>The least final storage under <see cref="FinalStorage.Minimum"/>, or null for the initial.</summary>
    internal double? MinFinalStoragePct { get; init; }

    /// <summary>The lake's level, from its volume in hm³.</summary>
    internal Curve LevelM { get; init; }

    /// <summary>The lake's area, from its volume in hm³.</summary>
    internal Curve AreaKm2 { get; init; }

    /// <summary>The river's level below the dam, from the outflow in m³/s.</summary>
    internal Curve TailwaterM { get; init; }

    /// <summary>The most that all the turbines can take, from the head in m.</summary>
    internal Curve MaxTurbineM3s { get; init; }

    /// <summary>
    /// There is no energy in a month whose mean level is below this. It is −∞ where there is no limit.
    /// </summary>
    internal double MinPowerLevelM { get; init; } = double.NegativeInfinity;

    /// <summary>The most that a reservoir's outlets can pass, from the month's mean level in m.</summary>
    internal CurveTable? OutletCapacityM3s { get; init; }

    /// <summary>
    /// The first part of the outflow, which passes round the turbines and is no spill, by calendar month. At a site
    /// it is infinite.
    /// </summary>
    internal double[] BypassM3s { get; init; } = [];

    /// <summary>The minimum outflows, by rung from the strictest and then by calendar month.</summary>
    internal double[][] LadderM3s { get; init; } = [];

    /// <summary>The greatest outflow by calendar month, which is infinite where there is no limit.</summary>
    internal double[] MaxOutflowM3s { get; init; } = [];

    /// <summary>The demand at irrigation factor 1 in a horizon's first year, by calendar month.</summary>
    internal double[] IrrigationM3s { get; init; } = [];

    /// <summary>By how much the demand grows from each year of a horizon to the next.</summary>
    internal double IrrigationGrowthPct { get; init; }

    /// <summary>The share of the withdrawal that comes back to the river, in the same month.</summary>
    internal double ReturnShare { get; init; }

    /// <summary>The index of the plant, further down the river, that this share flows into.</summary>
    internal int ReturnsTo { get; init; } = NoDownstream;

    /// <summary>What multiplies the shortage cost for a shortfall from the first rung's flow.</summary>
    internal double FlowPriority { get; init; }

    /// <summary>What multiplies the shortage cost for a shortfall from the demand.</summary>
    internal double IrrigationPriority { get; init; }

    /// <summary>The flow taken to another basin under <see cref="Formulation.Transfer"/>.</summary>
    internal double TransferM3s { get; init; }

    /// <summary>The depth that evaporates, net of rain, by calendar month.</summary>
    internal double[] EvaporationMm { get; init; } = [];

    /// <summary>The least storage at the end of each calendar month.</summary>
    internal double[] MinStoragePct { get; init; } = [];

    /// <summary>The greatest storage at the end of each calendar month.</summary>
    internal double[] MaxStoragePct { get; init; } = [];

    /// <summary>The storage that the guide rule aims at, at the end of each calendar month, if it is given.</summary>
    internal double[]? GuideStoragePct { get; init; }

    /// <summary>The zones in which the guide rule rations, from the highest down.</summary>
    internal RationingZone[] RationingZones { get; init; } = [];

    internal double UsefulVolumeHm3 => MaxVolumeHm3 - MinVolumeHm3;

    /// <summary>By how much its level rises from the least volume to the greatest.</summary>
    internal double LevelRangeM => LevelM.At(MaxVolumeHm3) - LevelM.At(MinVolumeHm3);

    internal bool IsReservoir => MaxVolumeHm3 > MinVolumeHm3;

    internal bool Generates => InstalledMw > 0 && Availability > 0 && ProductivityMwPerM3sM > 0;

    internal bool HasMinOutflow => LadderM3s[0].Any(flowM3s => flowM3s > 0);

    internal bool HasDemand => IrrigationM3s.Any(demandM3s => demandM3s > 0);

    internal bool HasMaxOutflow => MaxOutflowM3s.Any(double.IsFinite);

    internal bool HasTable =>
        (LevelM.Table ?? AreaKm2.Table ?? TailwaterM.Table ?? MaxTurbineM3s.Table ?? OutletCapacityM3s) is not null;

    internal bool HasReturn => ReturnShare > 0 && ReturnsTo != NoDownstream;

    internal bool HasBypass => BypassM3s.Any(flowM3s => flowM3s > 0);

    internal bool HasPowerPool => Generates && double.IsFinite(MinPowerLevelM);

    /// <summary>
    /// Whether its turbines stop where there is no head. Tables are taken at their word, so a lake can lie below its
    /// tailwater. Between polynomials that is a fault of the fit, which gives negative energy and a warning.
    /// </summary>
    internal bool StopsWithoutHead => LevelM.Table is not null || TailwaterM.Table is not null;

    /// <summary>The turbines' limit with the lake full and the tailwater at its level for no outflow.</summary>
    internal double FullHeadTurbineM3s => MaxTurbineM3s.At(LevelM.At(MaxVolumeHm3) - TailwaterM.At(0));

    internal double InitialVolumeHm3 => VolumeAt(InitialStoragePct);

    /// <summary>The volume in hm³ at a percentage of the useful volume.</summary>
    internal double VolumeAt(double usefulPct) => MinVolumeHm3 + usefulPct / 100 * UsefulVolumeHm3;

    /// <summary>What evaporates in a month from the lake at this mean volume.</summary>
    internal double EvaporationHm3(int calendarMonth, double meanVolumeHm3) =>
        EvaporationMm[calendarMonth] * AreaKm2.At(meanVolumeHm3) / MmKm2PerHm3;

    /// <summary>The part of an outflow that passes round the turbines.</summary>
    internal double BypassedM3s(int calendarMonth, double outflowM3s) => Math.Min(outflowM3s, BypassM3s[calendarMonth]);

    /// <summary>The part of an outflow that is neither turbined nor bypassed.</summary>
    internal double SpillM3s(int calendarMonth, double outflowM3s, double turbinedM3s) =>
        outflowM3s - BypassedM3s(calendarMonth, outflowM3s) - turbinedM3s;

    /// <summary>The mean of the levels at a month's opening and closing volumes.</summary>
    internal double MeanLevelM(double openingHm3, double closingHm3) =>
        (LevelM.At(openingHm3) + LevelM.At(closingHm3)) / 2;

    internal bool IsBelowPowerPool(double meanLevelM) => meanLevelM < MinPowerLevelM - LevelRoundingM;

    /// <summary>The minimum outflow on a rung. A ladder shorter than the system's repeats its last rung.</summary>
    internal double MinOutflowM3s(int rung, int calendarMonth) =>
        LadderM3s[Math.Min(rung, LadderM3s.Length - 1)][calendarMonth];
}

/// <summary>The part of a lake in which the guide rule supplies only a share of the uses, by calendar month.</summary>
/// <param name="BelowPct">The storage at the month's start below which the zone begins.</param>
/// <param name="IrrigationPct">The share of the demands that is supplied there.</param>
/// <param name="FlowPct">The share of the minimum outflows for which the lakes are drawn down there.</param>
internal sealed record RationingZone(double[] BelowPct, double[] IrrigationPct, double[] FlowPct);
