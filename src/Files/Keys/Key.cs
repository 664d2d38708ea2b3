using System.Text.Json.Nodes;

namespace SfPlus.Files;

/// <summary>The one declaration of a key, from which the reader, the builder and the schema all work.</summary>
internal abstract class Key(string name)
{
    public string Name => name;

    /// <summary>What the key means, in whole sentences. Editors show it.</summary>
    public required string Description { get; init; }

    /// <summary>The value of an absent key, as a file would give it. With none, the key sets nothing.</summary>
    public Value? Default { get; init; }

    public bool IsRequired { get; init; }

    /// <summary>Another key of the same table, which makes this one required when it is above zero.</summary>
    public Key<double>? RequiredWith { get; init; }

    /// <summary>
    /// Another key of the same table that says the same in other terms. A table may have only one of them.
    /// </summary>
    public Key? Alternative { get; init; }

    /// <summary>What a file that the key names must hold, or null if it cannot name one.</summary>
    public abstract FileShape? FileShape { get; }

    /// <summary>The JSON schema of the values that the key accepts.</summary>
    public abstract JsonObject ValueSchema();

    /// <summary>The name, so that a message can mention the key.</summary>
    public sealed override string ToString() => name;
}

/// <summary>A key whose value is read as a <typeparamref name="T"/>.</summary>
internal sealed class Key<T>(string name, ValueKind<T> kind) : Key(name)
{
    public ValueKind<T> Kind => kind;

    public override FileShape? FileShape => kind.FileShape;

    public override JsonObject ValueSchema() =>
        kind.FileShape is null ? kind.Schema() : FileReference.Widen(kind.Schema());
}
