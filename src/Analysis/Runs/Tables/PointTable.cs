using SfPlus.Analysis.Pages;
using SfPlus.Studies;
using SfPlus.Tables;

namespace SfPlus.Analysis.Runs;

/// <summary>
/// The tables whose rows say which run and grid point they are of, and how all the cases there ended.
/// </summary>
internal static class PointTable
{
    public const string CaveatColumn = "caveat";
    private const string SimulatedColumn = "simulated";

    /// <summary>The columns with which each table begins.</summary>
    public static readonly string[] PointColumns = [Table.RunColumn, .. Axes.All.Select(axis => axis.Column)];

    public static readonly string[] CountColumns = ["optimal", SimulatedColumn, "infeasible", "failed"];

    /// <summary>Begins a table with the run, and a column for each axis.</summary>
    public static TableBuilder<TRow> Of<TRow>(string name, string title, IEnumerable<TRow> rows)
        where TRow : IAtPoint =>
        Of(name, title, rows, row => row.Point.Run.Name, (row, axis) => row.Point.ValueOn(axis));

    /// <summary>The same for rows that need no stored run.</summary>
    public static TableBuilder<TRow> Of<TRow>(
        string name,
        string title,
        IEnumerable<TRow> rows,
        Func<TRow, string> runOf,
        Func<TRow, Axis, double?> valueOn
    )
    {
        TableBuilder<TRow> table = Table.Of(name, title, rows).Text(Table.RunColumn, "Run", runOf);
        foreach (Axis axis in Axes.All)
        {
            table.Number(axis.Column, axis.Heading, "0.####", row => valueOn(row, axis));
        }

        return table;
    }

    /// <summary>Adds the counts, so that no figure is read without the cases that it leaves out.</summary>
    public static TableBuilder<TRow> Counts<TRow>(this TableBuilder<TRow> table)
        where TRow : IAtPoint =>
        table
            .Count("optimal", "Optimal", row => row.Point.Run.IsByRule ? null : row.Counts.Optimal)
            .Count(SimulatedColumn, "Simulated", row => row.Point.Run.IsByRule ? row.Counts.Optimal : null)
            .Count("infeasible", "Infeasible", row => row.Point.Run.IsByRule ? null : row.Counts.Infeasible)
            .Count("failed", "Failed", row => row.Counts.Failed);

    /// <summary>Ends a table that has figures of schedules, with a warning in each row that lacks some.</summary>
    public static Table BuildWithCaveat<TRow>(this TableBuilder<TRow> table)
        where TRow : IAtPoint => table.Text(CaveatColumn, "Caveat", row => row.Caveat).Build();

    /// <summary>Adds an energy with its 95% interval, in columns whose names begin with the given word.</summary>
    public static TableBuilder<TRow> Energy<TRow>(
        this TableBuilder<TRow> table,
        Func<TRow, Estimate> energyMw,
        string name = "energy"
    ) =>
        table
            .Number($"{name}_mw", "Energy (MW)", "0.0", row => energyMw(row).Value)
            .Number($"{name}_low_mw", "95% from", "0.0", row => energyMw(row).Low)
            .Number($"{name}_high_mw", "to", "0.0", row => energyMw(row).High);

    /// <summary>Adds a probability with its 95% interval.</summary>
    public static TableBuilder<TRow> Probability<TRow>(
        this TableBuilder<TRow> table,
        Func<TRow, Estimate> share,
        string name = "probability",
        string title = "Probability"
    ) =>
        table
            .Number(name, title, "0.0%", row => share(row).Value)
            .Number($"{name}_low", "95% from", "0.0%", row => share(row).Low)
            .Number($"{name}_high", "to", "0.0%", row => share(row).High);

    /// <summary>Adds the range of a flow that differs from month to month, to stand beside its mean.</summary>
    public static TableBuilder<TRow> MonthlyRange<TRow>(this TableBuilder<TRow> table, Func<TRow, double[]> byMonthM3s)
    {
        double? IfVaries(TRow row, Func<double[], double> pick) =>
            byMonthM3s(row).Distinct().Count() > 1 ? pick(byMonthM3s(row)) : null;

        return table
            .Number("least_month_m3s", "Varies by month, from", "0.##", row => IfVaries(row, Enumerable.Min))
            .Number("greatest_month_m3s", "to", "0.##", row => IfVaries(row, Enumerable.Max));
    }

    public static Table OfRun(this Table table, RunData run) => table.Where(Table.RunColumn, run.Name);

    public static Table AtPoint(this Table table, PointData point) =>
        Axes.All.Aggregate(table.OfRun(point.Run), (rows, axis) => rows.Where(axis.Column, point.ValueOn(axis)));

    /// <summary>The table with these columns alone, in this order.</summary>
    public static Table Only(this Table table, IEnumerable<string> columns)
    {
        int[] kept = [.. columns.Select(table.IndexOf)];
        return table with
        {
            Headings = Array.ConvertAll(kept, column => table.Headings[column]),
            Rows = Array.ConvertAll(table.Rows, row => Array.ConvertAll(kept, column => row[column])),
        };
    }

    /// <summary>
    /// Moves the columns of later axes, and the count of simulated cases, to the end of a table's files, so that
    /// released ones stay put.
    /// </summary>
    public static Exhibit WithLaterColumnsLast(Exhibit exhibit)
    {
        string[] names = [.. exhibit.Table.Headings.Select(heading => heading.Name)];
        IEnumerable<string> later = Axes.All.Where(axis => axis.Edition > 1).Select(axis => axis.Column);
        IEnumerable<string> released = names.Except([.. later, SimulatedColumn]).Union(names.Except([SimulatedColumn]));
        return exhibit with { Table = exhibit.Table.Only(released.Union(names)), Excerpt = exhibit.Shown };
    }

    /// <summary>
    /// The table in the page's order. A file gains its new columns at the end, where they disturb no reader, but a
    /// caveat must come before its figures, and the counts after them.
    /// </summary>
    public static Table ForPage(this Table table, params string[] hidden)
    {
        string[] names = [.. table.Headings.Select(heading => heading.Name).Except(hidden)];
        IEnumerable<string> first = PointColumns.Append(CaveatColumn).Intersect(names);
        return table.Only(first.Union(names.Except(CountColumns)).Union(names));
    }
}
