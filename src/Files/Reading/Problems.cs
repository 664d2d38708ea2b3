namespace SfPlus.Files;

/// <summary>Gathers what is wrong with an input, so that the user hears all of it at once.</summary>
/// <param name="source">What begins each message: the file's name, or null for a system built in code.</param>
/// <param name="warnings">Receives each warning as it is found.</param>
internal sealed class Problems(string? source, ICollection<string> warnings)
{
    /// <summary>More than a screenful is mostly one fault repeated, so reading stops there.</summary>
    private const int MostShown = 50;

    private readonly List<Error> errors = [];

    public bool Any => errors.Count > 0;

    /// <summary>Reports an error, and throws if there are too many to go on.</summary>
    /// <param name="place">Where the fault is.</param>
    /// <param name="message">The fault and its remedy.</param>
    /// <param name="setting">The caller's setting that the remedy speaks of, if any.</param>
    public void Add(Place place, string message, Setting? setting = null)
    {
        errors.Add(new Error(place.Line, Locate(place, message), setting));
        if (errors.Count > MostShown)
        {
            ThrowIfAny();
        }
    }

    /// <summary>Reports an error after which reading cannot go on, and returns all the errors, to be thrown.</summary>
    public InputException Fatal(Place place, string message, Setting? setting = null)
    {
        Add(place, message, setting);
        return ToException();
    }

    public void Warn(Place place, string message) => warnings.Add(Locate(place, message));

    public void ThrowIfAny()
    {
        if (Any)
        {
            throw ToException();
        }
    }

    /// <summary>The source and the place as a message begins with them, such as "system.toml, line 4".</summary>
    public string Describe(Place place) => string.Join(", ", new[] { source, place.Words }.OfType<string>());

    /// <summary>The errors so far as one exception, with a line for each.</summary>
    public InputException ToException()
    {
        Error[] shown = [.. errors.Take(MostShown).OrderBy(error => error.Line)];
        List<string> lines = [.. shown.Select(error => error.Text).Distinct()];
        if (errors.Count > MostShown)
        {
            lines.Add(Locate(Place.Whole, "there are more problems. Mend these first."));
        }

        return new InputException(string.Join('\n', lines))
        {
            Settings = [.. shown.Select(error => error.Setting).OfType<Setting>().Distinct()],
        };
    }

    private string Locate(Place place, string message)
    {
        string where = Describe(place);
        return where.Length == 0 ? message : $"{where}: {message}";
    }

    private sealed record Error(int Line, string Text, Setting? Setting);
}
