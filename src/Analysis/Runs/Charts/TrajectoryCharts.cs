using SfPlus.Analysis.Pages;
using SfPlus.Tables;

namespace SfPlus.Analysis.Runs;

/// <summary>The charts of how one run's largest plants are operated, at its reference point.</summary>
internal sealed class TrajectoryCharts(TrajectoryData data, ChartLabels labels, TrajectoryTables tables)
{
    private const string ExceedanceTitle = "Share of months above (%)";

    private readonly RunData run = data.Run;
    private readonly Plant[] largestFirst = [.. data.Run.Horizon.LargestFirst().Select(entry => entry.Plant)];

    public IEnumerable<Chart> All()
    {
        string source = data.OnlySeries is null ? "" : $", from {data.OnlySeries}";
        string series = $"{data.EnergyMw.Cases:N0} series{source}";
        Chart Finish(Plot plot, string name, string title) =>
            labels.FinishOfSchedules(plot, name, title, series, run.Reference.TrajectoryCounts);

        yield return Finish(OutflowDuration(), "outflow_duration", "Duration of the outflows");
        yield return Finish(EnergyDuration(), "energy_duration", "Duration of the system's energy");
        if (!run.IsByRule)
        {
            yield return Finish(WaterValues(), "water_values", "The median value of water");
        }
    }

    private static double[] ExceedancePercents(Table duration) =>
        [.. duration.Numbers("exceedance").Select(share => 100 * share)];

    private Table OfPlant(Table table, Plant plant) => table.OfRun(run).Where("plant", plant.Id);

    private Plot OutflowDuration()
    {
        Plot plot = new Plot(ExceedanceTitle, "Outflow (m³/s)").YRange(0, double.NaN);
        foreach (Plant plant in largestFirst.Take(ChartLabels.MostLines))
        {
            // The first row is the single largest flood, which would flatten all the rest.
            Table duration = OfPlant(tables.OutflowDuration, plant);
            plot.Line(plant.Name, ExceedancePercents(duration)[1..], duration.Numbers("outflow_m3s")[1..]);
        }

        return plot;
    }

    private Plot EnergyDuration()
    {
        Table duration = tables.EnergyDuration.OfRun(run);
        return new Plot(ExceedanceTitle, "Energy (MW)").Line(
            label: null,
            ExceedancePercents(duration),
            duration.Numbers("energy_mw")
        );
    }

    private Plot WaterValues()
    {
        Plot plot = new Plot("Month", "Water value (MW per m³/s)").CalendarAxis();
        foreach (Plant plant in largestFirst.Take(ChartLabels.MostLines))
        {
            Table values = OfPlant(tables.WaterValues, plant);
            plot.Line(plant.Name, values.Numbers("month"), values.Numbers("q50_mw_per_m3s"), marked: true);
        }

        return plot;
    }
}
