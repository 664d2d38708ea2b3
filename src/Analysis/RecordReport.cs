using SfPlus.Analysis.Pages;
using SfPlus.Files;
using SfPlus.Output;
using SfPlus.Tables;

namespace SfPlus.Analysis;

/// <summary>Shows what was understood of a record's files, and of its system's curves.</summary>
internal static class RecordReport
{
    public const string RecordFileName = "inflows.csv";

    private const string CurvesText =
        "Each plant's curves as the model has them, in metric units and over its lake's range.";

    public static Table Sources(RecordAccount account)
    {
        bool hasSeveralFiles = account.Plants.DistinctBy(plant => plant.Source.File).Count() > 1;
        string Source(FlowSource source) =>
            hasSeveralFiles ? $"{Path.GetFileName(source.File)}, {source.Place}" : source.Place;

        return Table
            .Of("flows", $"The {KindOf(account)} flows, as they were read", account.Plants)
            .Text("plant", "Plant", plant => plant.Plant.Id)
            .Text("source", "Source", plant => Source(plant.Source))
            .Text("unit", "Unit", plant => plant.Source.Unit.Unit.Name)
            .Text("unit_from", "Unit from", plant => OriginOf(plant.Source.Unit))
            .Text("step", "Step", plant => plant.Source.IsDaily ? "day" : "month")
            .Text("first", "First", plant => $"{plant.First}")
            .Text("last", "Last", plant => $"{plant.Last}")
            .Count("filled_months", "Filled", plant => plant.Filled.Length)
            .Number("mean_m3s", "Mean (m³/s)", "#,0.00", plant => plant.M3s.Average())
            .Build();
    }

    /// <summary>It is null for a system that names no published table.</summary>
    public static Table? TableSources(Basin basin) =>
        basin.TableSources.Length == 0
            ? null
            : Table
                .Of("tables", "The tables, as they were read, with their range in the key's unit", basin.TableSources)
                .Text("plant", "Plant", source => source.Place)
                .Text("key", "Key", source => source.Key)
                .Text("file", "File", source => source.File)
                .Text("column", "Values", source => source.Column)
                .Text("by", "By", source => source.By ?? "month")
                .Count("rows", "Rows", source => source.Values.Length)
                .Number("least", "Least", "#,0.##", source => source.Values.Min())
                .Number("greatest", "Greatest", "#,0.##", source => source.Values.Max())
                .Build();

    public static Report Build(Basin basin, IEnumerable<string> warnings)
    {
        RecordAccount account = basin.Account;
        string text =
            "First and Last are those of each plant's own flows. The means and the charts are of the months that all "
            + $"plants have, which {RecordFileName} holds in m³/s.";
        Chart[] charts = [.. account.Plants.Select((plant, index) => Hydrograph(account, plant, number: index + 1))];
        Table?[] sources = [Sources(account), TableSources(basin)];
        return new Report(
            $"Flows and curves of {basin.System.Name}",
            $"{basin.Record.Length:N0} months, from {basin.Record.First} to {basin.Record.Last}",
            Findings: [text],
            [
                new Section(
                    "Sources",
                    Text: null,
                    Charts: [],
                    [.. sources.OfType<Table>().Select(table => new Exhibit(table))]
                ),
                new Section("Flows", Text: null, charts, Exhibits: []),
                new Section("Curves", CurvesText, [.. CurveCharts.Of(basin)], Exhibits: []),
            ]
        )
        {
            Warnings = [.. warnings],
        };
    }

    /// <summary>
    /// Writes the record in its plainest form. The flows keep their kind and state their unit, so that the same system
    /// file either reads them rightly or refuses them.
    /// </summary>
    public static void WriteRecord(Stream stream, RecordAccount account)
    {
        var columns = new Columns<int>();
        columns.Text("date", step => $"{account.Record.First.Plus(step)}");
        foreach (PlantAccount plant in account.Plants)
        {
            columns.Number(plant.Plant.Id, step => plant.M3s[step]);
        }

        bool isUnitTaken = account.Plants.Any(plant => Names.Fold(plant.Plant.Id) == "unit");
        columns.Text(isUnitTaken ? "units" : "unit", _ => FlowUnit.M3s.Name);
        CsvOutput.Write(stream, columns, Enumerable.Range(0, account.Record.Length));
    }

    private static string KindOf(RecordAccount account) => account.IsLocal ? "local" : "natural";

    private static string OriginOf(ChosenUnit unit)
    {
        if (unit.IsAssumed)
        {
            return "default";
        }

        return unit.Source is null ? "system file" : "record";
    }

    private static Chart Hydrograph(RecordAccount account, PlantAccount plant, int number)
    {
        double YearOf(int step) => (account.Record.First.Ordinal + step + 0.5) / Months.PerYear;

        double[] years = [.. Enumerable.Range(0, plant.M3s.Length).Select(YearOf)];
        Plot plot = new Plot("Year", "Flow (m³/s)")
            .YearAxis()
            .YRange(Math.Min(0, plant.M3s.Min()), double.NaN)
            .Line(label: null, years, plant.M3s);
        if (plant.Filled.Length > 0)
        {
            plot.Dots("estimated", [.. plant.Filled.Select(YearOf)], [.. plant.Filled.Select(step => plant.M3s[step])]);
        }

        return plot.ToChart(
            $"flows_{number}",
            plant.Plant.Name,
            $"The {KindOf(account)} flow in each month, from {plant.Source.Place}."
        );
    }
}
