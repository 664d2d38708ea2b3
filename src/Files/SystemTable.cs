using SfPlus.Files;

namespace SfPlus;

/// <summary>
/// The keys of one plant, of one term or of the whole system, in a <see cref="SystemBuilder"/>. A key is spelt as in
/// the system file. Setting it again replaces its value, and lists are copied.
/// </summary>
public sealed class SystemTable
{
    private readonly KeyTable table;

    internal SystemTable(KeyTable table) => this.table = table;

    /// <summary>Sets a key to a text. That may also be a number with its unit, or the path of a table.</summary>
    /// <returns>This table.</returns>
    public SystemTable Set(string key, string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return Put(key, new TextValue(text));
    }

    /// <summary>Sets a key to a number. That may also stand for all twelve months, a constant or a lone rung.</summary>
    /// <returns>This table.</returns>
    public SystemTable Set(string key, double number) => Put(key, new NumberValue(number));

    /// <summary>Sets a key to a list: twelve months, a polynomial's coefficients, or a ladder's rungs.</summary>
    /// <returns>This table.</returns>
    public SystemTable Set(string key, IEnumerable<double> numbers)
    {
        ArgumentNullException.ThrowIfNull(numbers);
        return Put(key, ToList(numbers));
    }

    /// <summary>
    /// Sets a key to a table's pairs, or to a ladder whose rungs each have twelve numbers, or one for the year.
    /// </summary>
    /// <returns>This table.</returns>
    public SystemTable Set(string key, IEnumerable<IEnumerable<double>> rungs)
    {
        ArgumentNullException.ThrowIfNull(rungs);
        return Put(key, new ListValue(rungs.Select(ToRung)));
    }

    private static ListValue ToList(IEnumerable<double> numbers) =>
        new(numbers.Select(number => new NumberValue(number)));

    /// <summary>
    /// A file mixes numbers and lists in a ladder. C# cannot, so a list of one stands for its number.
    /// </summary>
    private static Value ToRung(IEnumerable<double> numbers)
    {
        ListValue list = ToList(numbers);
        return list.Items.Count == 1 ? list.Items[0] : list;
    }

    private SystemTable Put(string key, Value value)
    {
        ArgumentNullException.ThrowIfNull(key);
        table.Entries[key] = new Entry(value);
        return this;
    }
}
