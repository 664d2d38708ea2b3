using System.Runtime.Intrinsics;

namespace SfPlus.Optimizer.Simd;

internal enum LaneState
{
    Running,
    Converged,
    Stalled,
}

/// <summary>The interior-point solver, with its vector width hidden.</summary>
internal interface IKernel
{
    int Lanes { get; }

    /// <summary>The widest vectors that the processor runs at full speed.</summary>
    static int WidestBits =>
        Vector512.IsHardwareAccelerated ? 512
        : Vector256.IsHardwareAccelerated ? 256
        : 128;

    static IKernel Create(int bits, WaterBalance balance, Gains[] gains) =>
        bits switch
        {
            512 => new InteriorPoint<Lanes512>(balance, gains),
            256 => new InteriorPoint<Lanes256>(balance, gains),
            _ => new InteriorPoint<Lanes128>(balance, gains),
        };

    /// <summary>Starts a case in a lane. Each retry takes shorter steps and stays nearer the central path.</summary>
    void Load(int lane, Case work, Scale scale);

    /// <summary>One iteration in every lane.</summary>
    void Iterate();

    LaneState State(int lane);

    int Iterations(int lane);

    /// <inheritdoc cref="LaneTransfer{T}.ReadSchedule"/>
    bool ReadSchedule(int lane, Case work, Schedule schedule);

    /// <inheritdoc cref="LaneTransfer{T}.ReadFlowWorth"/>
    void ReadFlowWorth(int lane, double[] worth, bool withEnergy);
}
