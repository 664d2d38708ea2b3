using System.Text;
using SfPlus.Files;
using SfPlus.Tables;

namespace SfPlus.Newave;

/// <summary>The basin above one plant of a deck, as the text of a system file and a record. Both are read back before they are offered.</summary>
internal sealed class BasinImport
{
    public BasinImport(Deck deck, string outletCodeOrName)
    {
        ConfiguredPlant[] basin = deck.Above(deck.Find(outletCodeOrName));
        var amendments = new Amendments(deck);
        (YearMonth first, double[][] flows) = ReadFlows(deck, basin, amendments.FirstRecordYear);
        Dictionary<ConfiguredPlant, RegisteredPlant> data = basin.ToDictionary(
            plant => plant,
            plant => amendments.Amend(plant.Code, deck.Register[plant.Code])
        );
        if (Array.Find(basin, plant => data[plant].LevelM == Curve.Of(0)) is ConfiguredPlant blank)
        {
            throw new InputException(
                $"{deck.Required("hidr.dat").Name}, record {blank.Code}: {blank.Name} has no level curve. Use the hidr.dat of this deck's confhd.dat."
            );
        }

        ConfiguredPlant? Below(ConfiguredPlant plant) => plant == basin[^1] ? null : deck.Below(plant);
        PlantImport[] plants =
        [
            .. basin.Select(
                (plant, i) =>
                    new PlantImport(
                        plant,
                        data[plant],
                        amendments,
                        flows[i],
                        deck.Below(plant) is ConfiguredPlant next ? deck.Register[next.Code].MeanLevelM : null
                    )
            ),
        ];
        foreach ((int i, PlantImport plant) in plants.Index())
        {
            double local =
                flows[i].Average()
                - basin
                    .Index()
                    .Where(above => Below(above.Item) == plant.Plant)
                    .Sum(above => flows[above.Index].Average());
            plant.Notes.AddRange(
                local < -0.01 * flows[i].Average()
                    ?
                    [
                        $"the local flow is {local:F0} m³/s on average, as if water were diverted above the plant; cases may be infeasible",
                    ]
                    : []
            );
        }

        Notes.InsertRange(0, GeneralNotes(deck, basin, amendments));
        System = string.Join(
            '\n',
            [
                "# Imported from a NEWAVE deck. Monthly lists run January to December; polynomials start with the constant term.",
                .. Notes.Select(note => $"# {note}"),
                $"format = {SystemReader.Format}",
                $"name = {PlantImport.Text($"Basin of {basin[^1].Name}")}",
                "inflows = \"inflows.csv\"",
                $"start_month = {amendments.StartMonth ?? 1}",
                .. plants.SelectMany(plant =>
                    plant.Table(Id(plant.Plant), Below(plant.Plant) is ConfiguredPlant next ? Id(next) : null)
                ),
                "",
            ]
        );
        Record = Encoding.UTF8.GetBytes(
            string.Concat(
                Enumerable
                    .Range(0, flows[0].Length)
                    .Select(month => $"{first.Plus(month)},{string.Join(',', flows.Select(gauge => gauge[month]))}\n")
                    .Prepend($"date,{string.Join(',', basin.Select(Id))}\n")
            )
        );
        Notes.AddRange([
            .. plants.SelectMany(plant => plant.Notes.Select(note => $"{plant.Plant.Name}: {note}.")),
            .. ReadBack(basin[^1]),
        ]);
        Plants = Table
            .Of("plants", "The plants", plants)
            .Count("code", "Code", plant => plant.Plant.Code)
            .Text("id", "Id", plant => Id(plant.Plant))
            .Text("downstream", "Downstream", plant => Below(plant.Plant) is ConfiguredPlant next ? Id(next) : null)
            .Number("installed_mw", "Installed (MW)", "0.#", plant => plant.InstalledMw)
            .Number("useful_volume_hm3", "Useful (hm³)", "0.#", plant =>
                plant.Data.MaxVolumeHm3 - plant.Data.MinVolumeHm3
            )
            .Number("productivity_mw_per_m3s", "Productivity (MW per m³/s)", "0.0000", plant => plant.Data.Productivity)
            .Number("area_error_km2", "Area error (km²)", "0.0", plant => plant.AreaErrorKm2)
            .Number("tailwater_error_m", "Tailwater error (m)", "0.00", plant => plant.TailwaterErrorM)
            .Build();
    }

    public string System { get; }

    public byte[] Record { get; }

    public Table Plants { get; }

    public List<string> Notes { get; } = [];

    private static string Id(ConfiguredPlant plant) =>
        string.Join(
            '_',
            plant.Name.Split(' ', '.', '-').Select(Names.Fold).Where(word => word.Length > 0).Append($"{plant.Code}")
        );

    private static IEnumerable<string> GeneralNotes(Deck deck, ConfiguredPlant[] basin, Amendments amendments) =>
        new[]
        {
            "Each lake's area is a line in its volume, and each tailwater one rising polynomial. Their largest errors are given by plant.",
            "Turbines take their rated flow at every head. Diversions, pumping, expansions and the deck's electrical and thermal data are left out.",
            amendments.Year > 1
                ? $"Dated minimum flows, storage bounds and withdrawals are those of {amendments.Year}, repeated every year."
                : null,
            "The deck has one minimum flow. The two lower rungs, half and none, are added so that a drought has an answer.",
            amendments.StartMonth is null
                ? "The horizon starts in January, but the initial storage is that of the deck's own first month: set start_month to it."
                : null,
            amendments.Absent.Count > 0 ? $"The deck has no {string.Join(", ", amendments.Absent)}." : null,
            deck.Skipped(basin).ToArray() is [_, ..] skipped
                ? $"Left out as fictitious or not built: {string.Join(", ", skipped.Select(plant => $"{plant.Name} ({plant.Code})"))}."
                : null,
        }.OfType<string>();

    /// <summary>The years that confhd.dat declares for every plant, less the unfinished months that the file pads with zeros.</summary>
    private (YearMonth First, double[][] Flows) ReadFlows(Deck deck, ConfiguredPlant[] basin, int firstYear)
    {
        var gauges = GaugeFlows.Read(
            deck.Optional("vazoes.dat") ?? deck.Optional("vazoes.txt") ?? deck.Required("vazoes.dat"),
            firstYear
        );
        var origin = new YearMonth(gauges.FirstYear, 1);
        int from = 12 * Math.Max(0, basin.Max(plant => plant.FirstYear) - gauges.FirstYear);
        int to = Math.Min(gauges.Months, 12 * (basin.Min(plant => plant.LastYear) + 1 - gauges.FirstYear));
        while (to > from && basin.All(plant => gauges.Flow(plant.Gauge, to - 1) is null or 0))
        {
            to--;
        }

        double[][] flows =
        [
            .. basin.Select(plant =>
                Enumerable
                    .Range(from, Math.Max(0, to - from))
                    .Select(month =>
                        (double?)gauges.Flow(plant.Gauge, month)
                        ?? throw new InputException(
                            $"{gauges.Source}: gauge {plant.Gauge}, of {plant.Name}, has no flow in {origin.Plus(month)}. Use the flows of this deck's confhd.dat."
                        )
                    )
                    .ToArray()
            ),
        ];
        if (to <= from)
        {
            throw new InputException(
                $"{gauges.Source}: the gauges above {basin[^1].Name} have no flow in the years that confhd.dat declares, so there is nothing to study. Choose another outlet."
            );
        }

        Notes.Add(
            $"The record runs from {origin.Plus(from)} to {origin.Plus(to - 1)}."
                + (
                    to - from < gauges.Months
                        ? $" {gauges.Months - to + from} months of the file are outside the declared years, or are padding, and are left out."
                        : ""
                )
        );
        Notes.AddRange(
            basin
                .Where((_, i) => flows[i].All(flow => flow == 0))
                .Select(plant => $"Gauge {plant.Gauge}, of {plant.Name}, is zero in every month.")
        );
        return (origin.Plus(from), flows);
    }

    private IReadOnlyList<string> ReadBack(ConfiguredPlant outlet)
    {
        try
        {
            var basin = new Basin(new InputFile("system.toml", Encoding.UTF8.GetBytes(System)), _ => new InputFile(
                "inflows.csv",
                Record
            ));
            _ = basin.Record;
            return basin.Warnings;
        }
        catch (InputException error)
        {
            throw new InputException(
                $"The deck's data for the basin of {outlet.Name} do not make a valid system, and nothing was written. Mend the deck, or choose an outlet above the plant at fault.\n{error.Message}"
            );
        }
    }
}
