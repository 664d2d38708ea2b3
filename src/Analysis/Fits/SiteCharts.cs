using SfPlus.Analysis.Pages;
using SfPlus.Tables;

namespace SfPlus.Analysis.Fits;

/// <summary>The charts of one site of an inflow model. Its rank among the charted sites names their files.</summary>
internal sealed class SiteCharts(Plant plant, int rank, FitFindings found)
{
    public Chart Autocorrelation()
    {
        Table own = found.Autocorrelation.Where("plant", plant.Id);
        double[] lags = own.Numbers("lag");
        double[] upperLimits = own.Numbers("limit");
        double[] lowerLimits = [.. upperLimits.Select(limit => -limit)];
        return new Plot("Lag (months)", "Correlation")
            .Band("95% limits of zero", lags, lowerLimits, upperLimits)
            .Line("autocorrelation", lags, own.Numbers("acf"), marked: true)
            .Line("partial", lags, own.Numbers("pacf"), marked: true)
            .ToChart(
                $"autocorrelation_{rank}",
                $"Autocorrelation at {plant.Name}",
                "Of the local flow, standardized by calendar month."
            );
    }

    public Chart PeriodicAutocorrelation()
    {
        Table own = found.Periodic.Where("plant", plant.Id);
        double[] ByMonth(string column, int lag) => own.Where("lag", lag).Numbers(column);

        return new Plot("Month", "Correlation")
            .CalendarAxis()
            .Line("lag 1", Plot.CalendarMonths, ByMonth("acf", lag: 1), marked: true)
            .Line("lag 2", Plot.CalendarMonths, ByMonth("acf", lag: 2), marked: true)
            .Line("lag 2, partial", Plot.CalendarMonths, ByMonth("pacf", lag: 2), marked: true)
            .Line("lag 3, partial", Plot.CalendarMonths, ByMonth("pacf", lag: 3), marked: true)
            .ToChart(
                $"periodic_autocorrelation_{rank}",
                $"Periodic autocorrelation at {plant.Name}",
                "Of each month with the months before it."
            );
    }

    public Chart Moments()
    {
        Table own = found.Moments.Where("flow", "natural").Where("plant", plant.Id);
        return new Plot("Month", "Natural flow (m³/s)")
            .CalendarAxis()
            .Line("mean", Plot.CalendarMonths, own.Numbers("synthetic_mean_m3s"))
            .Dots("record's mean", Plot.CalendarMonths, own.Numbers("record_mean_m3s"), ofLastLine: true)
            .Line("standard deviation", Plot.CalendarMonths, own.Numbers("synthetic_sd_m3s"))
            .Dots("record's deviation", Plot.CalendarMonths, own.Numbers("record_sd_m3s"), ofLastLine: true)
            .ToChart(
                $"moments_{rank}",
                $"Monthly moments at {plant.Name}",
                "Lines are the synthetic series, and circles the record."
            );
    }
}
