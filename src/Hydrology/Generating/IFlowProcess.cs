using System.Runtime.Intrinsics;

namespace SfPlus.Hydrology.Generating;

/// <summary>Fills whole years of local flow, by step and site, for the four series of the noise.</summary>
internal delegate void Simulation(Noise noise, Vector256<double>[] local);

/// <summary>What every generator is.</summary>
internal interface IFlowProcess
{
    /// <summary>
    /// A simulation of at least so many months, with its own scratch space. It continues from the record's end if
    /// conditioned, and otherwise from a state that is itself drawn from the model.
    /// </summary>
    Simulation Prepare(int months, bool conditioned);
}

/// <summary>The periodic autoregression of monthly flows, with or without its annual term.</summary>
internal sealed class MonthlyProcess(Autoregression model, LocalFlows flows) : IFlowProcess
{
    public Simulation Prepare(int months, bool conditioned)
    {
        double[][]? past = conditioned
            ? [.. Enumerable.Range(0, flows.Sites).Select(site => flows.Of(site)[^12..])]
            : null;
        return new AutoregressionRun(model, (months + 11) / 12 * 12, past).Simulate;
    }
}
