namespace SfPlus.Files;

/// <summary>
/// Gathers what is wrong with an input, so that the user hears all of it at once, and what repeats only once.
/// </summary>
internal sealed class Problems
{
    /// <summary>More than a screenful is of no use to anyone, so reading stops there.</summary>
    private const int MostLines = 50;

    /// <summary>A file with this many faults is not worth reading to its end just to count them.</summary>
    private const int MostErrors = 10_000;

    private readonly string? source;
    private readonly Findings found;

    /// <param name="source">What begins each message: the file's name, or null for a system built in code.</param>
    /// <param name="warnings">Is kept up to date with the warnings.</param>
    public Problems(string? source, List<string> warnings)
        : this(source, new Findings(warnings)) { }

    private Problems(string? source, Findings found)
    {
        this.source = source;
        this.found = found;
    }

    public bool Any => found.ErrorCount > 0;

    /// <summary>Whether the input was read in a way in which the first release would have misread it.</summary>
    public bool HasCorrections
    {
        get => found.HasCorrections;
        set => found.HasCorrections = value;
    }

    /// <summary>Whether the input is a run's own copy, which the release that began the run accepted.</summary>
    public bool IsStoredByRun { get; init; }

    private bool IsOverflowing => found.Errors.Count > MostLines || found.ErrorCount > MostErrors;

    /// <summary>Reports to the same lists, about another file of the same input.</summary>
    public Problems About(string file) => new(file, found);

    /// <summary>Reports an error, and throws if there are too many to go on.</summary>
    /// <param name="place">Where the fault is.</param>
    /// <param name="message">The fault and its remedy.</param>
    /// <param name="setting">The caller's setting that the remedy speaks of, if any.</param>
    public void Add(Place place, string message, Setting? setting = null)
    {
        RepeatedMessage.Among(found.Errors, message).Add(new Message(source, place, message));
        found.ErrorCount++;
        if (setting is Setting named && !found.Settings.Contains(named))
        {
            found.Settings.Add(named);
        }

        if (IsOverflowing)
        {
            throw ToException();
        }
    }

    /// <summary>Reports an error after which reading cannot go on, and returns all the errors, to be thrown.</summary>
    public InputException Fatal(Place place, string message, Setting? setting = null)
    {
        Add(place, message, setting);
        return ToException();
    }

    public void Warn(Place place, string message)
    {
        var repeated = RepeatedMessage.Among(found.Warnings, message);
        string[] before = [.. repeated.Shown.Select(shown => shown.Line)];
        repeated.Add(new Message(source, place, message));

        // The new lines take the place of the first of the old ones.
        int position = before.Length == 0 ? -1 : found.WarningLines.IndexOf(before[0]);
        found.WarningLines.RemoveAll(before.Contains);
        found.WarningLines.InsertRange(
            position < 0 ? found.WarningLines.Count : position,
            repeated.Shown.Select(shown => shown.Line)
        );
    }

    /// <summary>Gives notice of a reading that <see cref="HasCorrections"/> speaks of.</summary>
    public void Correct(Place place, string message)
    {
        HasCorrections = true;
        Warn(place, message);
    }

    public void ThrowIfAny()
    {
        if (Any)
        {
            throw ToException();
        }
    }

    /// <summary>The source and the place as a message begins with them, such as "system.toml, line 4".</summary>
    public string Describe(Place place) => new Message(source, place, Text: "").Where;

    /// <summary>The errors so far as one exception, with a line for each.</summary>
    public InputException ToException()
    {
        IEnumerable<Message> shown = found.Errors.Values.SelectMany(repeated => repeated.Shown);
        List<string> lines = [.. shown.OrderBy(error => error.Place.Line).Select(error => error.Line)];
        if (IsOverflowing)
        {
            lines.Add(new Message(source, Place.Whole, "there are more problems. Mend these first.").Line);
        }

        return new InputException(string.Join('\n', lines)) { Settings = [.. found.Settings] };
    }

    private sealed class Findings(List<string> warningLines)
    {
        public OrderedDictionary<string, RepeatedMessage> Errors { get; } = [];

        public OrderedDictionary<string, RepeatedMessage> Warnings { get; } = [];

        public List<string> WarningLines => warningLines;

        public List<Setting> Settings { get; } = [];

        public int ErrorCount { get; set; }

        public bool HasCorrections { get; set; }
    }
}
