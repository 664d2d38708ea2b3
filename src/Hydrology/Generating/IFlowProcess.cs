using System.Runtime.Intrinsics;

namespace SfPlus.Hydrology.Generating;

/// <summary>A calibrated model of the sites' monthly local flows. Threads can share it.</summary>
internal interface IFlowProcess
{
    /// <summary>
    /// A simulation of so many years. It continues from the record's end if it is conditioned, and otherwise from a
    /// state that is itself drawn from the model.
    /// </summary>
    ISimulation Prepare(int years, bool conditioned);
}

/// <summary>A process with the scratch space that it needs to run. It serves one thread.</summary>
internal interface ISimulation
{
    /// <summary>Fills in the local flows, by step and site, of the four series whose noise is given.</summary>
    void Simulate(Noise noise, Vector256<double>[] flowsM3s);
}
