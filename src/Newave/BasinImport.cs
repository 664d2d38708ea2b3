using System.Text;
using SfPlus.Files;
using SfPlus.Tables;

namespace SfPlus.Newave;

/// <summary>
/// The basin above one plant of a deck, as a system file and an inflow record. Both are read back before they are
/// offered, so an import never writes a system that cannot be loaded.
/// </summary>
internal sealed class BasinImport
{
    public const string SystemFileName = "system.toml";
    public const string RecordFileName = "inflows.csv";

    public BasinImport(Deck deck, string outletCodeOrName)
    {
        ConfiguredPlant outlet = deck.Find(outletCodeOrName);
        ConfiguredPlant[] basin = deck.Rivers.BasinOf(outlet);
        var files = new OptionalFiles(deck);
        var flows = new BasinFlows(basin, GaugeFlows.Read(deck.Folder, files.General.FirstRecordYear));
        PlantImport[] plants = [.. basin.Select(plant => new PlantImport(plant, outlet, deck, files, flows))];
        string[] basinNotes =
        [
            .. GeneralNotes(files, deck.Rivers.SkippedIn(basin)),
            .. deck.FileNames.Notes,
            .. flows.Notes(),
        ];

        System = SystemText(outlet, files.StartMonth, basinNotes, plants);
        Record = flows.ToCsv();
        Plants = PlantTable(plants);
        Notes = [.. basinNotes, .. plants.SelectMany(PlantNotes), .. ReadBack(outlet)];
    }

    /// <summary>The text of system.toml.</summary>
    public string System { get; }

    /// <summary>The bytes of inflows.csv.</summary>
    public byte[] Record { get; }

    public Table Plants { get; }

    /// <summary>What was approximated or left out, and then any warnings from reading the system back.</summary>
    public List<string> Notes { get; }

    private static IEnumerable<string> GeneralNotes(OptionalFiles files, ConfiguredPlant[] skipped)
    {
        yield return "Each lake's area and tailwater are tables of points on the deck's curves. "
            + "Their largest errors between the points are given by plant.";
        yield return "Turbines take their rated flow at every head. "
            + "Diversions, pumping, expansions and the deck's electrical and thermal data are left out.";
        if (files.NamesAYear)
        {
            yield return $"Dated minimum flows, storage bounds and withdrawals are those of {files.LimitsYear}, "
                + "repeated every year.";
        }

        yield return "The deck has one minimum flow. "
            + "The two lower rungs, half and none, are added so that a drought has an answer.";
        if (files.General.StartMonth is null)
        {
            yield return "The horizon starts in January, but the initial storage is that of the deck's own first "
                + "month: set start_month to it.";
        }

        if (files.Absent.Count > 0)
        {
            string names = string.Join(", ", files.Absent);
            yield return $"The deck has no {names}.";
        }

        if (skipped.Length > 0)
        {
            string names = string.Join(", ", skipped.Select(plant => $"{plant.Name} ({plant.Code})"));
            yield return $"Left out as fictitious or not built: {names}.";
        }
    }

    private static IEnumerable<string> PlantNotes(PlantImport import) =>
        import.Notes.Select(note => $"{import.Plant.Name}: {note}.");

    private static string SystemText(ConfiguredPlant outlet, int startMonth, string[] notes, PlantImport[] plants)
    {
        string[] lines =
        [
            "# Imported from a NEWAVE deck. Monthly lists run January to December; "
                + "polynomials start with the constant term; tables are lists of pairs.",
            .. notes.Select(note => $"# {note}"),
            Toml.Line("format", Toml.Number(SystemReader.Format)),
            Toml.Line("name", Toml.Text($"Basin of {outlet.Name}")),
            Toml.Line("inflows", Toml.Text(RecordFileName)),
            Toml.Line("start_month", Toml.Number(startMonth)),
            Toml.Line("month_weight", Toml.Text("days")),
            .. plants.SelectMany(plant => plant.Lines),
        ];
        return string.Join('\n', lines) + '\n';
    }

    private static Table PlantTable(PlantImport[] plants) =>
        Table
            .Of("plants", "The plants", plants)
            .Count("code", "Code", row => row.Plant.Code)
            .Text("id", "Id", row => row.Plant.Id)
            .Text("downstream", "Downstream", row => row.DownstreamId)
            .Number("installed_mw", "Installed (MW)", "0.#", row => row.Data.InstalledMw)
            .Number("useful_volume_hm3", "Useful (hm³)", "0.#", row => row.Data.UsefulVolumeHm3)
            .Number("productivity_mw_per_m3s", "Productivity (MW per m³/s)", "0.0000", row =>
                row.Data.EquivalentProductivityMwPerM3s
            )
            .Number("area_error_km2", "Area error (km²)", "0.00", row => row.AreaErrorKm2)
            .Number("tailwater_error_m", "Tailwater error (m)", "0.000", row => row.TailwaterErrorM)
            .Number("bypass_m3s", "Bypass (m³/s)", "0.##", row => row.BypassM3s)
            .Build();

    /// <summary>Loads the two files as any command would, and returns the warnings.</summary>
    private IReadOnlyList<string> ReadBack(ConfiguredPlant outlet)
    {
        try
        {
            var systemFile = new InputFile(SystemFileName, Encoding.UTF8.GetBytes(System));
            var basin = new Basin(systemFile, definition =>
                RecordFiles.Of(definition, new InputFile(RecordFileName, Record))
            );

            // A basin reads its record, and warns of it, only once the record is asked for.
            _ = basin.Record;
            return basin.Warnings;
        }
        catch (InputException error)
        {
            throw new InputException(
                $"The deck's data for the basin of {outlet.Name} do not make a valid system, and nothing was written. "
                    + $"Mend the deck, or choose an outlet above the plant at fault.\n{error.Message}"
            );
        }
    }
}
