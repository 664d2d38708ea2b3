namespace SfPlus.Files;

/// <summary>The keys of one kind of table, each with the way in which its value goes into the model.</summary>
internal sealed class KeySet<TModel>
{
    private readonly List<Key> keys = [];
    private readonly List<Func<TableReader, TModel, TModel>> setters = [];

    /// <summary>The keys in the order of their declaration.</summary>
    public IReadOnlyList<Key> Keys => keys;

    /// <summary>Declares a key whose value goes straight into the model.</summary>
    public Key<T> Add<T>(Key<T> key, Func<TModel, T, TModel> set)
    {
        setters.Add((table, model) => table.TryRead(key, out T? value) ? set(model, value) : model);
        return Add(key);
    }

    /// <summary>Declares a key that its table's reader must ask for, because it combines it with others.</summary>
    public Key<T> Add<T>(Key<T> key)
    {
        keys.Add(key);
        return key;
    }

    /// <summary>The model with the table's values, and the defaults of the keys that the table leaves out.</summary>
    public TModel ReadInto(TModel model, TableReader table)
    {
        foreach (Func<TableReader, TModel, TModel> set in setters)
        {
            model = set(table, model);
        }

        return model;
    }
}
