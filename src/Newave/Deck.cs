using SfPlus.Files;
using SfPlus.Tables;

namespace SfPlus.Newave;

/// <summary>A plant of confhd.dat.</summary>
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
    /// <summary>A duplicate that only carries a plant's water into another region's accounts.</summary>
    public bool IsFictitious => Name.StartsWith("FICT", StringComparison.OrdinalIgnoreCase);

    public bool IsBuilt => Status is "EX" or "EE" && !IsFictitious;
}

/// <summary>A deck's folder, and the rivers that its plants form.</summary>
internal sealed class Deck
{
    private readonly string folder;
    private readonly Dictionary<int, ConfiguredPlant> byCode = [];
    private readonly Dictionary<int, ConfiguredPlant?> below;

    public Deck(string folder)
    {
        this.folder = Directory.Exists(folder)
            ? folder
            : throw new InputException(
                $"{folder}: this is not a folder. Give the folder that holds confhd.dat, hidr.dat and vazoes.dat; unpack a zip first."
            );
        InputFile configuration = Required("confhd.dat");
        foreach (DeckLine line in DeckLine.ReadAll(configuration).Where(line => line.Number > 2))
        {
            var plant = new ConfiguredPlant(
                line.Whole(line.Field(1, 4), "the plant's code", 1),
                string.Concat(line.Field(6, 12).Where(letter => !char.IsControl(letter))),
                line.Whole(line.Field(19, 4), "the gauge"),
                line.Whole(line.Field(25, 4), "the downstream plant"),
                line.Real(line.Field(35, 6), "the initial storage"),
                line.Field(44, 2).ToUpperInvariant(),
                line.Field(58, 4) == "" ? 1931 : line.Whole(line.Field(58, 4), "the first year"),
                line.Field(67, 4) == "" ? 9999 : line.Whole(line.Field(67, 4), "the last year")
            );
            _ = byCode.TryAdd(plant.Code, plant) ? true : throw line.Wrong($"plant {plant.Code} is repeated");
        }

        Register = new Register(Required("hidr.dat"));
        below = Built.ToDictionary(plant => plant.Code, plant => Follow(plant, configuration.Name));
        if (below.Count == 0 || Built.FirstOrDefault(plant => Path(plant).Count() > below.Count) is not null)
        {
            throw new InputException(
                $"{configuration.Name}: {(below.Count == 0 ? "there is no existing plant" : "the downstream plants form a cycle")}. Check the file against the deck's source."
            );
        }
    }

    public Register Register { get; }

    public IEnumerable<ConfiguredPlant> Built => byCode.Values.Where(plant => plant.IsBuilt);

    public ConfiguredPlant? Below(ConfiguredPlant plant) => below[plant.Code];

    /// <summary>The built plants that drain through this one, upstream first.</summary>
    public ConfiguredPlant[] Above(ConfiguredPlant outlet) =>
        [.. Built.Where(plant => Below(plant) == outlet).SelectMany(Above), outlet];

    /// <summary>The plants that are not built, or not real, but whose water reaches one of these.</summary>
    public IEnumerable<ConfiguredPlant> Skipped(ConfiguredPlant[] basin) =>
        byCode.Values.Where(plant => !plant.IsBuilt && basin.Contains(Follow(plant, folder)));

    /// <summary>A file of the deck, whatever the case of its name.</summary>
    public InputFile? Optional(string name) =>
        Directory
            .EnumerateFiles(folder, name, new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive })
            .Order(StringComparer.Ordinal)
            .LastOrDefault()
            is string path
            ? InputFile.Read(path, Limits.RecordFileBytes, "deck's file")
            : null;

    public InputFile Required(string name) =>
        Optional(name)
        ?? throw new InputException($"{folder}: there is no {name}. Give the folder of a whole NEWAVE deck.");

    public ConfiguredPlant Find(string codeOrName)
    {
        ConfiguredPlant[] matches =
        [
            .. byCode.Values.Where(plant =>
                $"{plant.Code}" == codeOrName.TrimStart('0') || Names.Fold(plant.Name) == Names.Fold(codeOrName)
            ),
        ];
        string hint = Names.Nearest(codeOrName, Built.Select(plant => plant.Name)) is string nearest
            ? $"Did you mean '{nearest}'?"
            : "Leave --outlet out to list the basins.";
        return matches switch
        {
            [{ IsBuilt: true } only] => only,
            [ConfiguredPlant other] => throw new InputException(
                $"{folder}: plant {other.Code}, {other.Name}, is {(other.IsFictitious ? "a fictitious duplicate" : "not built")}. Choose an existing plant."
            ),
            [] => throw new InputException($"{folder}: confhd.dat has no plant {Names.Quote(codeOrName)}. {hint}"),
            _ => throw new InputException(
                $"{folder}: several plants are named {Names.Quote(codeOrName)}. Give one of the codes {string.Join(", ", matches.Select(plant => plant.Code))}."
            ),
        };
    }

    public Table Basins() =>
        Table
            .Of(
                "basins",
                "The deck's basins, by their last plant",
                Built.Where(plant => Below(plant) is null).Select(Above).OrderByDescending(basin => basin.Length)
            )
            .Count("outlet", "Outlet", basin => basin[^1].Code)
            .Text("name", "Name", basin => basin[^1].Name)
            .Count("plants", "Plants", basin => basin.Length)
            .Number("installed_mw", "Installed (MW)", "0", basin =>
                basin
                    .Select(plant => Register[plant.Code])
                    .Sum(plant => plant.MachineSets.Take(plant.SetsInUse).Sum(set => set.Machines * set.Mw))
            )
            .Build();

    private IEnumerable<ConfiguredPlant> Path(ConfiguredPlant from)
    {
        int steps = 0;
        for (ConfiguredPlant? plant = from; plant is not null && steps++ <= below.Count; plant = Below(plant))
        {
            yield return plant;
        }
    }

    /// <summary>
    /// The next built plant down the river. A plant at a region's border has none in confhd.dat: its link runs through a
    /// fictitious duplicate, which has the same gauge.
    /// </summary>
    private ConfiguredPlant? Follow(ConfiguredPlant start, string source)
    {
        ConfiguredPlant? Twin(ConfiguredPlant plant) =>
            byCode.Values.FirstOrDefault(other =>
                other.Gauge == plant.Gauge && other.IsFictitious != plant.IsFictitious
            );
        ConfiguredPlant? plant = start;
        for (int steps = 0; steps <= byCode.Count; steps++)
        {
            int code = plant.Downstream != 0 || plant.IsFictitious ? plant.Downstream : Twin(plant)?.Downstream ?? 0;
            if (code != 0 && !byCode.ContainsKey(code))
            {
                throw new InputException(
                    $"{source}: plant {plant.Code} flows into plant {code}, which is not listed. Add it, or set the downstream plant to 0."
                );
            }

            plant = byCode.GetValueOrDefault(code);
            plant =
                plant is { IsFictitious: true } && Twin(plant) is { IsBuilt: true } real && real != start
                    ? real
                    : plant;
            if (plant is null or { IsBuilt: true })
            {
                return plant;
            }
        }

        throw new InputException(
            $"{source}: the plants below plant {start.Code} form a cycle. Check the file against the deck's source."
        );
    }
}
