using SfPlus.Analysis.Pages;
using SfPlus.Tables;

namespace SfPlus.Reproduction;

/// <summary>Computed values beside the published ones. A value with a tolerance must match; one without depends on the random series.</summary>
internal sealed class Scorecard
{
    private readonly List<Entry> entries = [];

    public int MustMatch => entries.Count(entry => entry.Tolerance is not null);

    public int Sampled => entries.Count - MustMatch;

    public string[] Misses =>
        [
            .. entries
                .Where(entry => entry.IsOff)
                .Select(entry => $"Table {entry.Table}, {entry.Item}: {entry.Computed:G6} against {entry.Published}"),
        ];

    public void Match(string table, string item, double published, double computed, double tolerance) =>
        entries.Add(new Entry(table, item, published, computed, tolerance));

    public void Sample(string table, string item, double published, double computed) =>
        entries.Add(new Entry(table, item, published, computed, null));

    public Exhibit Show(string table, string title) =>
        new(
            Table
                .Of(
                    $"table_{table.Replace('.', '_')}",
                    $"{(title.StartsWith("Figure", StringComparison.Ordinal) ? "" : $"Table {table}: ")}{title}",
                    entries.Where(entry => entry.Table == table)
                )
                .Text("item", "Item", entry => entry.Item)
                .Number("published", "Published", "0.#####", entry => entry.Published)
                .Number("computed", "Computed", "0.####", entry => entry.Computed)
                .Number("difference", "Difference", "0.####", entry => entry.Computed - entry.Published)
                .Number("tolerance", "Must match within", "0.#####", entry => entry.Tolerance)
                .Text("verdict", "Verdict", entry => entry.Tolerance is null ? "sampling noise"
                    : entry.IsOff ? "OFF"
                    : "matches")
                .Build()
        );

    public Table Summary() =>
        Table
            .Of(
                "summary",
                "The tables in brief",
                entries.GroupBy(entry => entry.Table).OrderBy(table => table.Key, StringComparer.Ordinal)
            )
            .Text("table", "Table", table => table.Key)
            .Count("must_match", "Values that must match", table => table.Count(entry => entry.Tolerance is not null))
            .Count("off", "Off", table => table.Count(entry => entry.IsOff))
            .Count("sampled", "Values with sampling noise", table => table.Count(entry => entry.Tolerance is null))
            .Build();

    private sealed record Entry(string Table, string Item, double Published, double Computed, double? Tolerance)
    {
        public bool IsOff => Tolerance is double allowed && !(Math.Abs(Computed - Published) <= allowed);
    }
}
