using SfPlus.Hydrology.Fitting;
using SfPlus.Hydrology.Numerics;

namespace SfPlus.Hydrology.Generating;

/// <summary>The periodic autoregression of monthly flows, with or without its annual term.</summary>
internal sealed class MonthlyProcess(Autoregression model, LocalFlows flows) : IFlowProcess
{
    public ISimulation Prepare(int years, bool conditioned)
    {
        double[][]? lastYearM3s = conditioned ? Arrays.Tabulate(flows.Sites, flows.LastYear) : null;
        return new AutoregressionRun(model, years, lastYearM3s);
    }
}
