namespace SfPlus;

/// <summary>
/// The operation of every plant in every month. Each list is indexed by step × plants + plant, with steps from 0.
/// </summary>
public sealed class Schedule
{
    internal Schedule(int cells)
    {
        Storage = new double[cells];
        Outflow = new double[cells];
        Irrigation = new double[cells];
        Energy = new double[cells];
        Turbined = new double[cells];
        WaterValue = new double[cells];
        FlowShort = new double[cells];
        IrrigationShort = new double[cells];
        UnmetEvaporation = new double[cells];
    }

    /// <summary>The volume at the end of the month.</summary>
    public IReadOnlyList<double> StorageHm3 => Storage;

    /// <summary>All that passes the dam: turbined flow, any bypass, and spill.</summary>
    public IReadOnlyList<double> OutflowM3s => Outflow;

    /// <summary>The part of the outflow that makes energy.</summary>
    public IReadOnlyList<double> TurbinedM3s => Turbined;

    /// <summary>The withdrawal for irrigation.</summary>
    public IReadOnlyList<double> IrrigationM3s => Irrigation;

    /// <summary>The month's mean power.</summary>
    public IReadOnlyList<double> EnergyMw => Energy;

    /// <summary>
    /// The MW gained, summed over plants and months, by one more m³/s flowing into this plant in this month.
    /// </summary>
    public IReadOnlyList<double> WaterValueMwPerM3s => WaterValue;

    /// <summary>What the outflow lacks of the first rung's minimum.</summary>
    public IReadOnlyList<double> FlowShortM3s => FlowShort;

    /// <summary>What the withdrawal lacks of the demand.</summary>
    public IReadOnlyList<double> IrrigationShortM3s => IrrigationShort;

    /// <summary>The evaporation that does not take place, because the lake has no water left for it.</summary>
    public IReadOnlyList<double> UnmetEvaporationHm3 => UnmetEvaporation;

    internal double[] Storage { get; }

    internal double[] Outflow { get; }

    internal double[] Irrigation { get; }

    internal double[] Energy { get; }

    internal double[] Turbined { get; }

    internal double[] WaterValue { get; }

    internal double[] FlowShort { get; }

    internal double[] IrrigationShort { get; }

    internal double[] UnmetEvaporation { get; }

    private double[][] Lists =>
        [Storage, Outflow, Irrigation, Energy, Turbined, WaterValue, FlowShort, IrrigationShort, UnmetEvaporation];

    internal Schedule Copy()
    {
        var copy = new Schedule(Storage.Length);
        CopyTo(copy);
        return copy;
    }

    internal void CopyTo(Schedule other)
    {
        foreach ((double[] from, double[] to) in Lists.Zip(other.Lists))
        {
            from.CopyTo(to, 0);
        }
    }
}
