namespace SfPlus.Newave;

/// <summary>
/// The rivers that a deck's built plants form. The links of confhd.dat also run through plants that are fictitious or
/// not built, and these are passed through.
/// </summary>
internal sealed class Rivers
{
    private const string CheckTheSource = "Check the file against the deck's source.";

    private readonly string fileName;
    private readonly Dictionary<int, ConfiguredPlant> byCode;
    private readonly Dictionary<int, ConfiguredPlant?> builtBelow;

    public Rivers(IReadOnlyList<ConfiguredPlant> plants, string fileName)
    {
        this.fileName = fileName;
        Plants = plants;
        byCode = plants.ToDictionary(plant => plant.Code);
        builtBelow = Built.ToDictionary(plant => plant.Code, NextBuilt);
        if (builtBelow.Count == 0)
        {
            throw new InputException($"{fileName}: there is no existing plant. {CheckTheSource}");
        }

        if (!Built.All(ReachesAnEnd))
        {
            throw new InputException($"{fileName}: the downstream plants form a cycle. {CheckTheSource}");
        }
    }

    /// <summary>Every plant of confhd.dat, in the file's order.</summary>
    public IReadOnlyList<ConfiguredPlant> Plants { get; }

    public IEnumerable<ConfiguredPlant> Built => Plants.Where(plant => plant.IsBuilt);

    /// <summary>The last built plant of each river.</summary>
    public IEnumerable<ConfiguredPlant> Outlets => Built.Where(plant => Below(plant) is null);

    /// <summary>The built plant next below a built plant, or null at the river's end.</summary>
    public ConfiguredPlant? Below(ConfiguredPlant plant) => builtBelow[plant.Code];

    public IEnumerable<ConfiguredPlant> JustAbove(ConfiguredPlant plant) => Built.Where(other => Below(other) == plant);

    /// <summary>The built plants that drain through the outlet, upstream first, and lastly the outlet itself.</summary>
    public ConfiguredPlant[] BasinOf(ConfiguredPlant outlet) => [.. JustAbove(outlet).SelectMany(BasinOf), outlet];

    /// <summary>The plants that are fictitious or not built, and whose water reaches a plant of the basin.</summary>
    public ConfiguredPlant[] SkippedIn(ConfiguredPlant[] basin) =>
        [.. Plants.Where(plant => !plant.IsBuilt && basin.Contains(NextBuilt(plant)))];

    /// <summary>A walk that takes more steps than there are plants is going round a cycle.</summary>
    private bool ReachesAnEnd(ConfiguredPlant start)
    {
        ConfiguredPlant? plant = start;
        for (int steps = 0; steps < builtBelow.Count; steps++)
        {
            plant = Below(plant);
            if (plant is null)
            {
                return true;
            }
        }

        return false;
    }

    private ConfiguredPlant? NextBuilt(ConfiguredPlant start)
    {
        ConfiguredPlant? plant = start;
        for (int steps = 0; steps <= Plants.Count; steps++)
        {
            plant = NextListed(plant);
            if (plant is null || plant.IsBuilt)
            {
                return plant;
            }

            // Water that reaches a duplicate reaches the real plant, unless that is where it came from.
            ConfiguredPlant? real = plant.IsFictitious ? Twin(plant) : null;
            if (real is { IsBuilt: true } && real != start)
            {
                return real;
            }
        }

        throw new InputException($"{fileName}: the plants below plant {start.Code} form a cycle. {CheckTheSource}");
    }

    /// <summary>The next plant down the river, of any kind.</summary>
    private ConfiguredPlant? NextListed(ConfiguredPlant plant)
    {
        int code = plant.Downstream;
        if (code == ConfiguredPlant.NoPlant && !plant.IsFictitious)
        {
            // A plant at a region's border has no link of its own. Its fictitious duplicate has it.
            code = Twin(plant)?.Downstream ?? ConfiguredPlant.NoPlant;
        }

        if (code == ConfiguredPlant.NoPlant)
        {
            return null;
        }

        if (!byCode.TryGetValue(code, out ConfiguredPlant? next))
        {
            throw new InputException(
                $"{fileName}: plant {plant.Code} flows into plant {code}, which is not listed. "
                    + "Add it, or set the downstream plant to 0."
            );
        }

        return next;
    }

    /// <summary>A real plant's duplicate, or a duplicate's real plant. The two share a gauge.</summary>
    private ConfiguredPlant? Twin(ConfiguredPlant plant) =>
        Plants.FirstOrDefault(other => other.Gauge == plant.Gauge && other.IsFictitious != plant.IsFictitious);
}
