using System.Text.Json.Nodes;

namespace SfPlus.Files;

/// <summary>A form of value, such as a number or a ladder: how it is read, and the schema that says the same.</summary>
internal abstract class ValueKind<T>
{
    /// <summary>
    /// What stands for a value that is missing or wrong, so that reading can go on. It is null or made of NaN, which
    /// fails every comparison, so no later check reports the same fault again.
    /// </summary>
    public abstract T? Unknown { get; }

    /// <summary>What a file must hold to stand for such a value, or null if none can.</summary>
    public virtual FileShape? FileShape => null;

    /// <summary>Reads a value.</summary>
    /// <param name="value">The value as it was given.</param>
    /// <param name="key">The key's name, for messages.</param>
    /// <param name="fail">Receives the message for each fault.</param>
    public abstract T? Read(Value value, string key, Action<string> fail);

    public abstract JsonObject Schema();
}
