using SfPlus.Analysis.Pages;
using SfPlus.Tables;

namespace SfPlus.Analysis.Runs;

/// <summary>The charts of how one run's largest plants are operated, at its reference point.</summary>
internal sealed class TrajectoryCharts(RunData run, ChartLabels labels, TrajectoryTables tables)
{
    private const int MostStorageFans = 6;
    private const string ExceedanceTitle = "Share of months above (%)";

    private readonly Plant[] largestFirst = [.. run.Horizon.LargestFirst().Select(entry => entry.Plant)];

    public IEnumerable<Chart> All()
    {
        foreach (
            (int rank, Plant plant) in largestFirst.Where(plant => plant.IsReservoir).Take(MostStorageFans).Index()
        )
        {
            yield return labels.FinishAtReference(
                StorageFan(plant),
                $"storage_fan_{rank + 1}",
                $"Storage of {plant.Name}"
            );
        }

        yield return labels.FinishAtReference(OutflowDuration(), "outflow_duration", "Duration of the outflows");
        yield return labels.FinishAtReference(EnergyDuration(), "energy_duration", "Duration of the system's energy");
        yield return labels.FinishAtReference(WaterValues(), "water_values", "The median value of water");
    }

    private static double[] ExceedancePercents(Table duration) =>
        [.. duration.Numbers("exceedance").Select(share => 100 * share)];

    private Table OfPlant(Table table, Plant plant) => table.OfRun(run).Where("plant", plant.Id);

    private Plot StorageFan(Plant plant)
    {
        Table fan = OfPlant(tables.StorageFan, plant);
        double[] steps = fan.Numbers("step");
        return new Plot("Month of the horizon", "Storage (hm³)")
            .Band("5% to 95%", steps, fan.Numbers("q05_hm3"), fan.Numbers("q95_hm3"))
            .Band("25% to 75%", steps, fan.Numbers("q25_hm3"), fan.Numbers("q75_hm3"), strong: true)
            .Line("median", steps, fan.Numbers("q50_hm3"));
    }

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
