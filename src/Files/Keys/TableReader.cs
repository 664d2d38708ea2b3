using System.Diagnostics.CodeAnalysis;

namespace SfPlus.Files;

/// <summary>
/// Reads one table by its keys' declarations. A wrong value is reported and replaced by its kind's
/// <see cref="ValueKind{T}.Unknown"/>, so that reading goes on and the user hears of every fault at once.
/// </summary>
internal sealed class TableReader(KeyTable table, Problems problems)
{
    /// <summary>What each key has been read as, so that asking twice does not report its faults twice.</summary>
    private readonly Dictionary<Key, object?> results = [];

    /// <summary>What messages call this table, such as "plant 'upper'". It is null for the top-level keys.</summary>
    public string? Title { get; set; }

    public bool Has(Key key) => table.Entries.ContainsKey(key.Name);

    /// <summary>A key's value as it was given, or null.</summary>
    public Value? ValueOf(Key key) => table.Entries.GetValueOrDefault(key.Name)?.Value;

    public void Fail(Key key, string message) => Fail(key.Name, message);

    /// <summary>Reports a fault that the first release let pass. A run that it stored must still open.</summary>
    public void FailUnlessStored(Key key, string message)
    {
        if (problems.IsStoredByRun)
        {
            Warn(key, message);
        }
        else
        {
            Fail(key, message);
        }
    }

    public void Warn(Key key, string message) => problems.Warn(table.PlaceOf(key.Name), Titled(message));

    /// <summary>The value of a key, or null if it is text that is absent or wrong.</summary>
    public string? Text(Key<string> key) => TryRead(key, out string? text) ? text : null;

    /// <summary>The numbers of a key that is required or has a default.</summary>
    public T Read<T>(Key<T> key)
    {
        if (!TryRead(key, out T? value))
        {
            throw new InvalidOperationException($"{key} may have no value. Read it with {nameof(TryRead)}.");
        }

        return value;
    }

    /// <summary>
    /// Reads a key. It is false for an optional key that is absent with no default, and for wrong text.
    /// </summary>
    public bool TryRead<T>(Key<T> key, [NotNullWhen(true)] out T? value)
    {
        if (!results.TryGetValue(key, out object? result))
        {
            result = Evaluate(key);
            results.Add(key, result);
        }

        value = result is null ? default : (T)result;
        return result is not null;
    }

    /// <summary>Reports the keys that are not among those declared, and the required ones that are absent.</summary>
    /// <param name="declared">The keys that this table may have.</param>
    /// <param name="topLevel">The keys that belong to the whole system.</param>
    /// <param name="remedies">The remedies that suit the table's origin.</param>
    public void CheckKeys(IReadOnlyList<Key> declared, IReadOnlyList<Key> topLevel, Remedies remedies)
    {
        string[] known = [.. declared.Select(key => key.Name)];
        List<Key> missing = [.. declared.Where(key => !Has(key) && IsRequired(key))];
        foreach (string name in table.Entries.Keys.Except(known))
        {
            if (topLevel.Any(key => key.Name == name))
            {
                Fail(name, $"{name} belongs to the whole system. {remedies.MoveToTop}");
            }
            else
            {
                Fail(name, $"unknown key {Names.Quote(name)}. {Names.Suggest(name, known)}");
            }

            // A misspelt key is one fault, and not also a missing key.
            string? meant = Names.Nearest(name, known);
            missing.RemoveAll(key => key.Name == meant);
        }

        foreach (Key key in missing)
        {
            string otherwise = key.Alternative is null ? "" : $" Or give {key.Alternative}.";
            Fail(key, $"{key} is missing. {remedies.AddKey(key)}{otherwise}");
        }

        foreach (Key key in declared.Where(key => Has(key) && HasAlternative(key)))
        {
            Fail(key, $"{key} and {key.Alternative} say the same thing. Keep one of them.");
        }
    }

    private object? Evaluate<T>(Key<T> key)
    {
        Value? value = ValueOf(key);
        if (value is FaultyValue)
        {
            Fail(key, $"{key}: {value}");
            return key.Kind.Unknown;
        }

        if (value is null && IsRequired(key))
        {
            return key.Kind.Unknown;
        }

        value ??= key.Default;
        if (value is null)
        {
            return null;
        }

        return key.Kind.Read(value, key.Name, message => Fail(key, message));
    }

    private bool HasAlternative(Key key) => key.Alternative is not null && Has(key.Alternative);

    private bool IsRequired(Key key) =>
        (key.IsRequired && !HasAlternative(key)) || (key.RequiredWith is not null && Read(key.RequiredWith) > 0);

    private void Fail(string key, string message) => problems.Add(table.PlaceOf(key), Titled(message));

    private string Titled(string message) => Title is null ? message : $"{Title}: {message}";
}
