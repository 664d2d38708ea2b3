namespace SfPlus.Files;

/// <summary>Gathers what is wrong with a file, so that the user hears all of it at once.</summary>
internal sealed class Problems(string file, List<string> warnings)
{
    private const int MostShown = 50;
    private readonly List<(int Line, string Text)> errors = [];

    public bool Any => errors.Count > 0;

    public void Add(int line, string message, string? place = null)
    {
        errors.Add((line, Locate(line, place, message)));
        if (errors.Count > MostShown)
        {
            ThrowIfAny();
        }
    }

    public void Warn(int line, string message, string? place = null) => warnings.Add(Locate(line, place, message));

    public void ThrowIfAny()
    {
        if (Any)
        {
            IEnumerable<string> shown = errors
                .Take(MostShown)
                .OrderBy(error => error.Line)
                .Select(error => error.Text)
                .Distinct();
            throw new InputException(
                string.Join(
                    '\n',
                    errors.Count > MostShown
                        ? shown.Append($"{file}: there are more problems. Mend these first.")
                        : shown
                )
            );
        }
    }

    private string Locate(int line, string? place, string message) =>
        place is not null ? $"{file}, {place}: {message}"
        : line > 0 ? $"{file}, line {line}: {message}"
        : $"{file}: {message}";
}
