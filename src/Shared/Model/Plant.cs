namespace SfPlus;

/// <summary>A dam with its lake, its turbines and the uses of its water.</summary>
public sealed record Plant
{
    internal Plant() { }

    /// <summary>The short name used in files and columns.</summary>
    public string Id { get; internal init; } = "";

    /// <summary>The name shown to people.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>The index of the next plant down the river, or -1 at an outlet.</summary>
    internal int Downstream { get; init; }

    internal string? InflowColumn { get; init; }

    internal double InstalledMw { get; init; }

    internal double Availability { get; init; }

    internal double ProductivityMwPerM3sM { get; init; }

    internal double MinVolumeHm3 { get; init; }

    internal double MaxVolumeHm3 { get; init; }

    internal double InitialStoragePct { get; init; }

    /// <summary>The least storage at the end under <see cref="FinalStorage.Minimum"/>; the initial storage if null.</summary>
    internal double? MinFinalStoragePct { get; init; }

    internal Curve LevelM { get; init; }

    internal Curve AreaKm2 { get; init; }

    internal Curve TailwaterM { get; init; }

    internal Curve MaxTurbineM3s { get; init; }

    /// <summary>By rung, then by calendar month. The other arrays are by calendar month.</summary>
    internal double[][] LadderM3s { get; init; } = [];

    internal double[] MaxOutflowM3s { get; init; } = [];

    /// <summary>The demand at irrigation factor 1, with its seasonality.</summary>
    internal double[] IrrigationM3s { get; init; } = [];

    internal double TransferM3s { get; init; }

    internal double[] EvaporationMm { get; init; } = [];

    internal double[] MinStoragePct { get; init; } = [];

    internal double[] MaxStoragePct { get; init; } = [];

    internal bool IsReservoir => MaxVolumeHm3 > MinVolumeHm3;

    internal bool Generates => InstalledMw > 0 && Availability > 0 && ProductivityMwPerM3sM > 0;

    internal bool HasMaxOutflow => MaxOutflowM3s.Any(double.IsFinite);

    internal double FullHeadTurbineM3s => MaxTurbineM3s.At(LevelM.At(MaxVolumeHm3) - TailwaterM.C0);

    internal double InitialVolumeHm3 => VolumeAt(InitialStoragePct);

    internal double VolumeAt(double usefulPct) => MinVolumeHm3 + usefulPct / 100 * (MaxVolumeHm3 - MinVolumeHm3);

    /// <summary>A ladder shorter than the system's repeats its last rung.</summary>
    internal double MinOutflowM3s(int rung, int calendarMonth) =>
        LadderM3s[Math.Min(rung, LadderM3s.Length - 1)][calendarMonth];
}
