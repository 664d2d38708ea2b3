using SfPlus.Analysis.Pages;
using SfPlus.Analysis.Runs;
using SfPlus.Studies;
using SfPlus.Tables;

namespace SfPlus.Analysis;

/// <summary>The page of one solved case, with the tables and charts of its schedule.</summary>
internal static class ScheduleReport
{
    /// <summary>Monthly flows cross each other so often that fewer of their lines can be told apart.</summary>
    private const int MostFlowLines = 3;

    /// <summary>A little above full, so that a full lake's line is not lost in the frame.</summary>
    private const double TopOfStorageAxisPct = 102;

    /// <summary>
    /// The page without its <see cref="Sections"/>, whose charts take longer to draw than the case to solve.
    /// </summary>
    public static Report Summary(SolvedCase solved, string caseName)
    {
        string subtitle = $"{caseName}: {solved.Horizon.Steps} months from {solved.Start}, at {GridPlace(solved)}";
        return new Report(solved.Horizon.System.Name, subtitle, [.. CaseFindings.Of(solved)], Sections: []);
    }

    public static Section[] Sections(SolvedCase solved, string repeatCommand)
    {
        Horizon horizon = solved.Horizon;
        Exhibit[] means = solved.HasSchedule ? [new Exhibit(ByPlant(solved))] : [];
        List<Section> sections = [new("The system", Text: null, [CascadeDiagram.Of(horizon.System, "cascade")], means)];
        if (solved.HasSchedule)
        {
            const string Text =
                "The charts by plant are of the largest ones. "
                + "schedule.csv and schedule.parquet have every plant and month.";
            sections.Add(new Section("The schedule", Text, [.. Charts(solved)], Exhibits: []));
        }

        sections.Add(
            new Section("What the figures assume", Text: null, Charts: [], Exhibits: [])
            {
                Paragraphs = [.. solved.Assumptions.InFull().Select(topic => topic.Text)],
            }
        );
        sections.Add(
            new Section("To repeat this", $"With sfplus {Product.Version}:", Charts: [], Exhibits: [])
            {
                Commands = [repeatCommand],
            }
        );
        return [.. sections];
    }

    public static Table ByPlant(SolvedCase solved)
    {
        double Mean(Track track, int plant) => solved.Horizon.MeanOfSteps(ByStep(solved, track, plant));

        double GwhPerYear(int plant) =>
            Months.GwhPerMwYear
            * ByStep(solved, Track.Energy, plant)
                .Zip(solved.Horizon.StepLengths, (mw, length) => mw * length)
                .Average();

        Plant[] plants = solved.Horizon.Plants;
        double[][] spillM3s = solved.ByPlant(cell => cell.SpillM3s);
        double[][] flowShortM3s = solved.ByPlant(cell => cell.FlowShortM3s);
        double[][] unmetM3s = solved.ByPlant(cell => cell.IrrigationShortM3s);
        double[][] shortM3s = solved.ByPlant(ShortM3s);
        return Table
            .Of("plants", "Means by plant", Enumerable.Range(0, plants.Length))
            .Text("plant", "Plant", plant => plants[plant].Id)
            .Text("name", "Name", plant => plants[plant].Name)
            .Number("energy_mw", "Energy (MW)", "0.0", plant => Mean(Track.Energy, plant))
            .Number("outflow_m3s", "Outflow (m³/s)", "0.0", plant => Mean(Track.Outflow, plant))
            .Number("spill_m3s", "Spill (m³/s)", "0.0", plant => solved.Horizon.MeanOfSteps(spillM3s[plant]))
            .Number("irrigation_m3s", "Irrigation (m³/s)", "0.0", plant => Mean(Track.Irrigation, plant))
            .Number("water_value_mw_per_m3s", "Water value (MW per m³/s)", "0.000", plant =>
                Mean(Track.WaterValue, plant)
            )
            .Number("energy_gwh_per_year", "GWh a year", "0.0", plant => GwhPerYear(plant))
            .Number("flow_short_m3s", "Flow short (m³/s)", "0.0#", plant =>
                solved.Horizon.MeanOfSteps(flowShortM3s[plant])
            )
            .Number("irrigation_short_m3s", "Unmet (m³/s)", "0.0#", plant =>
                solved.Horizon.MeanOfSteps(unmetM3s[plant])
            )
            .Count("short_months", "Months short", plant => shortM3s[plant].Count(lackM3s => lackM3s > 0))
            .Build();
    }

    /// <summary>The useful storage of the largest reservoirs, from the start of the horizon.</summary>
    public static Plot Storage(Horizon horizon, double[] storageHm3, string start)
    {
        Plot plot = new Plot(TimeAxis(start), "Useful storage (%)").YRange(0, TopOfStorageAxisPct);
        foreach (
            (int index, Plant plant) in horizon
                .LargestFirst()
                .Where(entry => entry.Plant.IsReservoir)
                .Take(ChartLabels.MostLines)
        )
        {
            IEnumerable<double> percents = horizon
                .OfPlant(storageHm3, index)
                .Select(volumeHm3 => 100 * (volumeHm3 - plant.MinVolumeHm3) / plant.UsefulVolumeHm3);
            plot.Line(plant.Name, [0, .. Steps(horizon)], [plant.InitialStoragePct, .. percents]);
        }

        return plot;
    }

    /// <summary>The place on every axis that the case has, as in "irrigation factor 1 and α = 0.4".</summary>
    private static string GridPlace(SolvedCase solved)
    {
        Grid grid = solved.Row.Layout.Study.Grid;
        IEnumerable<string> further =
            from axis in grid.Axes.Except([Axes.Irrigation])
            let value = grid.ValueAt(solved.Row.Layout.PointOf(solved.Row.Id), axis)
            where value is not null
            select axis.Label(value.Value);
        return string.Join(" and ", further.Prepend($"irrigation factor {solved.Row.Point.IrrigationFactor}"));
    }

    private static IEnumerable<Chart> Charts(SolvedCase solved)
    {
        const string Monthly = "Monthly values.";
        Horizon horizon = solved.Horizon;
        if (horizon.Plants.Any(plant => plant.IsReservoir))
        {
            yield return Storage(horizon, solved.Row[Track.Storage].ToArray(), solved.Start)
                .ToChart("storage", "Storage", "At the end of each month.");
        }

        yield return SystemEnergy(solved).ToChart("energy", "The system's energy", "Monthly means.");

        int[] largest = [.. horizon.LargestFirst().Take(MostFlowLines).Select(entry => entry.Index)];
        yield return ByPlants(solved, Track.Outflow, "Outflow (m³/s)", largest).ToChart("outflow", "Outflow", Monthly);
        string prices = horizon.Formulation.PricedShortages
            ? " They include the cost of the shortfalls that it saves."
            : "";
        if (solved.Row.Head.Status == CaseStatus.Optimal)
        {
            yield return ByPlants(solved, Track.WaterValue, "Water value (MW per m³/s)", largest)
                .ToChart("water_values", "The value of water", Monthly + prices);
        }

        if (solved.IsShort)
        {
            yield return Shortfalls(solved)
                .ToChart("shortfalls", "Shortfalls", "What each plant lacks of its full minimum flow and its demand.");
        }

        int[] deciding =
        [
            .. Enumerable
                .Range(0, horizon.Plants.Length)
                .Where(plant => horizon.Yields[plant])
                .OrderByDescending(plant => horizon.Plants[plant].IrrigationM3s.Sum())
                .Take(ChartLabels.MostLines),
        ];
        if (deciding.Length > 0)
        {
            yield return ByPlants(solved, Track.Irrigation, "Withdrawal (m³/s)", deciding)
                .ToChart("irrigation", "Irrigation", Monthly);
        }
    }

    private static double ShortM3s(TrajectoryView cell) => cell.FlowShortM3s + cell.IrrigationShortM3s;

    private static Plot Shortfalls(SolvedCase solved)
    {
        IEnumerable<(int Index, double[] ByStepM3s)> largestFirst = solved
            .ByPlant(ShortM3s)
            .Index()
            .Where(plant => plant.Item.Sum() > 0)
            .OrderByDescending(plant => plant.Item.Sum());
        Plot plot = new Plot(TimeAxis(solved.Start), "Shortfall (m³/s)").YRange(0, double.NaN);
        foreach ((int plant, double[] byStepM3s) in largestFirst.Take(MostFlowLines))
        {
            plot.Line(solved.Horizon.Plants[plant].Name, Steps(solved.Horizon), byStepM3s);
        }

        return plot;
    }

    private static Plot SystemEnergy(SolvedCase solved)
    {
        double[] byCellMw = solved.Row[Track.Energy].ToArray();
        double[] byStepMw = [.. byCellMw.Chunk(solved.Horizon.Plants.Length).Select(byPlant => byPlant.Sum())];
        return new Plot(TimeAxis(solved.Start), "Energy (MW)")
            .YRange(0, double.NaN)
            .Line(label: null, Steps(solved.Horizon), byStepMw);
    }

    private static Plot ByPlants(SolvedCase solved, Track track, string axisTitle, int[] plants)
    {
        var plot = new Plot(TimeAxis(solved.Start), axisTitle);
        foreach (int plant in plants)
        {
            plot.Line(solved.Horizon.Plants[plant].Name, Steps(solved.Horizon), ByStep(solved, track, plant));
        }

        return plot;
    }

    private static string TimeAxis(string start) => $"Months from the start of {start}";

    private static double[] Steps(Horizon horizon) =>
        [.. Enumerable.Range(1, horizon.Steps).Select(step => (double)step)];

    private static double[] ByStep(SolvedCase solved, Track track, int plant) =>
        [.. solved.Horizon.OfPlant(solved.Row[track].ToArray(), plant)];
}
