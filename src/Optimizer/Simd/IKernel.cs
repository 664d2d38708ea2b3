using System.Runtime.Intrinsics;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

internal enum LaneState
{
    Running,

    /// <summary>The stopping rule is met, so the schedule is worth reading.</summary>
    Converged,

    /// <summary>The attempt has used up its iterations, or its numbers have overflowed.</summary>
    Stalled,
}

/// <summary>The interior-point solver, with its vector width hidden.</summary>
internal interface IKernel
{
    /// <summary>The number of cases that it solves at once.</summary>
    int Lanes { get; }

    /// <summary>The widest vectors that the processor runs at full speed.</summary>
    static int WidestBits
    {
        get
        {
            if (Vector512.IsHardwareAccelerated)
            {
                return 512;
            }

            return Vector256.IsHardwareAccelerated ? 256 : 128;
        }
    }

    static IKernel Create(int bits, WaterBalance balance, Gains[] gains) =>
        bits switch
        {
            512 => new InteriorPoint<Lanes512>(balance, gains),
            256 => new InteriorPoint<Lanes256>(balance, gains),
            128 => new InteriorPoint<Lanes128>(balance, gains),
            _ => throw new ArgumentOutOfRangeException(nameof(bits), bits, "Give 128, 256 or 512."),
        };

    /// <summary>Starts a case in a lane. Each retry takes shorter steps and stays nearer the central path.</summary>
    void Load(int lane, Case work, Scale scale);

    /// <summary>Does one iteration in every lane.</summary>
    void Iterate();

    LaneState State(int lane);

    /// <summary>Counts the iterations since the lane was loaded.</summary>
    int Iterations(int lane);

    /// <summary>
    /// Reads the volumes, withdrawals and outflows, with the iteration's step taken. Returns false if an outflow still
    /// passes a bound.
    /// </summary>
    bool ReadSchedule(int lane, Case work, Schedule schedule);

    /// <summary>Reads, by cell, what the objective gains per m³/s through the plant from its hard bounds.</summary>
    void ReadBoundDuals(int lane, double[] prices);

    /// <summary>
    /// Adds what it gains directly: from the plant's caps, its priced minimum outflow and its outlets.
    /// </summary>
    void AddDirectGains(int lane, double[] prices);
}
