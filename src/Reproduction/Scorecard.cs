using SfPlus.Analysis.Pages;
using SfPlus.Tables;

namespace SfPlus.Reproduction;

/// <summary>
/// Computed values beside the published ones, filed under the number of the thesis's table. A value with a tolerance
/// must match. One without is sampled: it depends on the random series.
/// </summary>
internal sealed class Scorecard
{
    private readonly List<Entry> entries = [];

    /// <summary>The number of values that must match.</summary>
    public int MustMatch => entries.Count(entry => !entry.IsSampled);

    /// <summary>The number of values that depend on the random series.</summary>
    public int Sampled => entries.Count(entry => entry.IsSampled);

    /// <summary>A line for each value that must match, and does not.</summary>
    public string[] Misses => [.. entries.Where(entry => entry.IsOff).Select(Describe)];

    /// <summary>Files a value that must lie within a tolerance of the published one.</summary>
    public void Match(string table, string item, double published, double computed, double tolerance) =>
        entries.Add(new Entry(table, item, published, computed, tolerance));

    /// <summary>Files a value that depends on the random series, and so decides nothing.</summary>
    public void Sample(string table, string item, double published, double computed) =>
        entries.Add(new Entry(table, item, published, computed, Tolerance: null));

    /// <summary>The mean, over a table's sampled values, of the computed less the published.</summary>
    public double MeanSampledDifference(string table) =>
        entries.Where(entry => entry.Table == table && entry.IsSampled).Average(entry => entry.Difference);

    /// <summary>The values filed so far under one of the thesis's tables.</summary>
    public Exhibit ShowTable(string table, string subject) => Show(table, $"Table {table}: {subject}");

    /// <summary>The values filed so far under one of the thesis's figures.</summary>
    public Exhibit ShowFigure(string figure, string subject) => Show(figure, $"Figure {figure}'s {subject}");

    /// <summary>How many values each table has of each kind.</summary>
    public Table Summary()
    {
        var tables = entries.GroupBy(entry => entry.Table).OrderBy(table => table.Key, StringComparer.Ordinal);
        return Table
            .Of("summary", "The tables in brief", tables)
            .Text("table", "Table", table => table.Key)
            .Count("must_match", "Values that must match", table => table.Count(entry => !entry.IsSampled))
            .Count("off", "Off", table => table.Count(entry => entry.IsOff))
            .Count("sampled", "Values with sampling noise", table => table.Count(entry => entry.IsSampled))
            .Build();
    }

    private static string Describe(Entry entry) =>
        $"Table {entry.Table}, {entry.Item}: {entry.Computed:G6} against {entry.Published}";

    private static string Verdict(Entry entry)
    {
        if (entry.IsSampled)
        {
            return "sampling noise";
        }

        return entry.IsOff ? "OFF" : "matches";
    }

    private Exhibit Show(string number, string title)
    {
        string name = "table_" + number.Replace('.', '_');
        Table table = Table
            .Of(name, title, entries.Where(entry => entry.Table == number))
            .Text("item", "Item", entry => entry.Item)
            .Number("published", "Published", "0.#####", entry => entry.Published)
            .Number("computed", "Computed", "0.####", entry => entry.Computed)
            .Number("difference", "Difference", "0.####", entry => entry.Difference)
            .Number("tolerance", "Must match within", "0.#####", entry => entry.Tolerance)
            .Text("verdict", "Verdict", Verdict)
            .Build();
        return new Exhibit(table);
    }

    private sealed record Entry(string Table, string Item, double Published, double Computed, double? Tolerance)
    {
        public double Difference => Computed - Published;

        public bool IsSampled => Tolerance is null;

        /// <summary>A case that was not solved gives NaN, which is within no tolerance and so is off.</summary>
        public bool IsOff => !IsSampled && !IsWithinTolerance;

        private bool IsWithinTolerance => Math.Abs(Difference) <= Tolerance;
    }
}
