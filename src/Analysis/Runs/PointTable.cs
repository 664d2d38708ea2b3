using SfPlus.Studies;
using SfPlus.Tables;

namespace SfPlus.Analysis.Runs;

/// <summary>A row of a table that is about one grid point of one run.</summary>
internal interface IAtPoint
{
    PointData Point { get; }
}

/// <summary>
/// The tables whose rows say which run and grid point they are of, and how all the cases there ended.
/// </summary>
internal static class PointTable
{
    /// <summary>Begins a table with the run, and a column for each axis.</summary>
    public static TableBuilder<TRow> Of<TRow>(string name, string title, IEnumerable<TRow> rows)
        where TRow : IAtPoint
    {
        TableBuilder<TRow> table = Table.Of(name, title, rows).Text(Table.RunColumn, "Run", row => row.Point.Run.Name);
        foreach (Axis axis in Axes.All)
        {
            table.Number(axis.Column, axis.Heading, "0.####", row => row.Point.ValueOn(axis));
        }

        return table;
    }

    /// <summary>Ends a table with the counts, so that no figure is read without the cases that it leaves out.</summary>
    public static Table BuildWithCounts<TRow>(this TableBuilder<TRow> table)
        where TRow : IAtPoint =>
        table
            .Count("optimal", "Optimal", row => row.Point.Counts.Optimal)
            .Count("infeasible", "Infeasible", row => row.Point.Counts.Infeasible)
            .Count("failed", "Failed", row => row.Point.Counts.Failed)
            .Build();

    /// <summary>Adds an energy with its 95% interval.</summary>
    public static TableBuilder<TRow> Energy<TRow>(this TableBuilder<TRow> table, Func<TRow, Estimate> energyMw) =>
        table
            .Number("energy_mw", "Energy (MW)", "0.0", row => energyMw(row).Value)
            .Number("energy_low_mw", "95% from", "0.0", row => energyMw(row).Low)
            .Number("energy_high_mw", "to", "0.0", row => energyMw(row).High);

    /// <summary>Adds a probability with its 95% interval.</summary>
    public static TableBuilder<TRow> Probability<TRow>(this TableBuilder<TRow> table, Func<TRow, Estimate> share) =>
        table
            .Number("probability", "Probability", "0.0%", row => share(row).Value)
            .Number("probability_low", "95% from", "0.0%", row => share(row).Low)
            .Number("probability_high", "to", "0.0%", row => share(row).High);

    public static Table OfRun(this Table table, RunData run) => table.Where(Table.RunColumn, run.Name);

    public static Table AtPoint(this Table table, PointData point) =>
        Axes.All.Aggregate(table.OfRun(point.Run), (rows, axis) => rows.Where(axis.Column, point.ValueOn(axis)));
}
