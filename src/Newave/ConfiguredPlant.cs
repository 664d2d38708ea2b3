using SfPlus.Files;

namespace SfPlus.Newave;

/// <summary>A line of confhd.dat, the configuration, which lists the plants that are in the study.</summary>
/// <param name="Code">The plant's number in every file of the deck.</param>
/// <param name="Name">Its name, of twelve letters at most.</param>
/// <param name="Gauge">The number of its series of natural flows, which need not be its code.</param>
/// <param name="Downstream">The code of the next plant down the river, or <see cref="NoPlant"/>.</param>
/// <param name="InitialStoragePct">Its storage as the study begins, in percent of the useful volume.</param>
/// <param name="Status">EX if it exists, EE if it exists and is being expanded, and anything else if not.</param>
/// <param name="FirstYear">The first year of its record of flows.</param>
/// <param name="LastYear">The last year of that record.</param>
internal sealed record ConfiguredPlant(
    int Code,
    string Name,
    int Gauge,
    int Downstream,
    double InitialStoragePct,
    string Status,
    int FirstYear,
    int LastYear
)
{
    public const int NoPlant = 0;

    /// <summary>A record with no last year runs to the end of the file of flows.</summary>
    private const int OpenEndYear = 9999;

    private static readonly TextField CodeField = new(Start: 1, Width: 4, "the plant's code");
    private static readonly TextField NameField = new(Start: 6, Width: 12, "the name");
    private static readonly TextField GaugeField = new(Start: 19, Width: 4, "the gauge");
    private static readonly TextField DownstreamField = new(Start: 25, Width: 4, "the downstream plant");
    private static readonly TextField InitialStorageField = new(Start: 35, Width: 6, "the initial storage");
    private static readonly TextField StatusField = new(Start: 44, Width: 2, "the status");
    private static readonly TextField FirstYearField = new(Start: 58, Width: 4, "the first year");
    private static readonly TextField LastYearField = new(Start: 67, Width: 4, "the last year");

    /// <summary>A fictitious plant is a duplicate that carries a real one's water into another region.</summary>
    public bool IsFictitious => Name.StartsWith("FICT", StringComparison.OrdinalIgnoreCase);

    /// <summary>Only plants that are real and already exist are imported.</summary>
    public bool IsBuilt => !IsFictitious && (Status is "EX" or "EE");

    /// <summary>The plant's id in the imported system, such as tres_marias_156. The code makes it unique.</summary>
    public string Id
    {
        get
        {
            IEnumerable<string> words = Name.Split(' ', '.', '-').Select(Names.Fold).Where(word => word.Length > 0);
            return string.Join('_', words.Append($"{Code}"));
        }
    }

    public static List<ConfiguredPlant> ReadAll(InputFile file)
    {
        List<ConfiguredPlant> plants = [];
        HashSet<int> codes = [];
        foreach (DeckLine line in DeckLine.ReadAll(file).Where(line => !line.IsHeader))
        {
            ConfiguredPlant plant = Read(line);
            if (!codes.Add(plant.Code))
            {
                throw line.Error($"plant {plant.Code} is repeated");
            }

            plants.Add(plant);
        }

        return plants;
    }

    private static ConfiguredPlant Read(DeckLine line)
    {
        int YearOr(TextField field, int ifBlank) => line.Field(field) == "" ? ifBlank : line.Whole(field);

        return new ConfiguredPlant(
            Code: line.Whole(CodeField, low: 1),
            Name: string.Concat(line.Field(NameField).Where(letter => !char.IsControl(letter))),
            Gauge: line.Whole(GaugeField),
            Downstream: line.Whole(DownstreamField),
            InitialStoragePct: line.Real(InitialStorageField),
            Status: line.Field(StatusField).ToUpperInvariant(),
            FirstYear: YearOr(FirstYearField, GeneralData.UsualFirstRecordYear),
            LastYear: YearOr(LastYearField, OpenEndYear)
        );
    }
}
