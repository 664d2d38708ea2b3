using System.CommandLine;

namespace SfPlus.Cli;

/// <summary>
/// The option that sets how full the reservoirs start: one percentage for all, or one for each by its id.
/// </summary>
internal static class InitialStorage
{
    /// <summary>Stands for every reservoir until the system is known. No plant has an empty id.</summary>
    private const string EveryReservoir = "";

    private static readonly Allowed Percentages = new(
        0,
        100,
        "a percentage from 0 to 100 for all reservoirs, or ID=PCT,ID=PCT"
    );

    public static Option<IReadOnlyDictionary<string, double>> Option { get; } =
        OptionOf.Parsed<IReadOnlyDictionary<string, double>>(
            "--initial-storage",
            "PCT|ID=PCT,…",
            "Initial storage in percent of useful volume, for all reservoirs or by plant.",
            Parse
        );

    public static string? Show(IReadOnlyDictionary<string, double> byPlant)
    {
        IEnumerable<string> items = byPlant
            .OrderBy(plant => plant.Key, StringComparer.Ordinal)
            .Select(plant => $"{plant.Key}={plant.Value}");
        return byPlant.Count == 0 ? null : string.Join(',', items);
    }

    /// <summary>
    /// The percentages that were given, with one for all reservoirs spelt out for each of the system's.
    /// </summary>
    public static IReadOnlyDictionary<string, double> ByPlant(Invocation invocation, ReservoirSystem system)
    {
        var byPlant = new SortedDictionary<string, double>(StringComparer.Ordinal);
        string[] reservoirs = [.. system.Plants.Where(plant => plant.IsReservoir).Select(plant => plant.Id)];
        foreach ((string key, double pct) in invocation.Get(Option))
        {
            if (pct is > 0 and < 1)
            {
                invocation.Terminal.Warn(
                    $"{Option.Name} {pct} is under 1% of the useful volume. "
                        + "Give a percentage (80), not a fraction (0.8)."
                );
            }

            foreach (string id in key == EveryReservoir ? reservoirs : [key])
            {
                if (!byPlant.TryAdd(id, pct))
                {
                    throw invocation.Refuse(Option, GivenTwice(id));
                }
            }
        }

        return byPlant;
    }

    private static Dictionary<string, double> Parse(string text)
    {
        Dictionary<string, double> given = [];
        foreach (string item in text.Split(','))
        {
            int equals = item.LastIndexOf('=');
            string id = equals < 0 ? EveryReservoir : item[..equals].Trim();
            if (equals >= 0 && id.Length == 0)
            {
                throw new BadValueException("Give a plant's id before each =.");
            }

            if (!given.TryAdd(id, Values.Number(item[(equals + 1)..], Percentages)))
            {
                throw new BadValueException(GivenTwice(id));
            }
        }

        return given;
    }

    private static string GivenTwice(string id)
    {
        string which = id == EveryReservoir ? "every reservoir" : $"'{id}'";
        return $"It gives {which} twice. Give each reservoir once, with a decimal point.";
    }
}
