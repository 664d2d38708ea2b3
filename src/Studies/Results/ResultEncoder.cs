using Microsoft.IO;
using SfPlus.Output;

namespace SfPlus.Studies;

/// <summary>Turns solved cases into Parquet, a row group at a time. One thread may use it at a time.</summary>
internal sealed class ResultEncoder(RowLayout layout)
{
    /// <summary>Even the smallest file takes a whole block.</summary>
    private const int PoolBlockBytes = 1 << 15;

    /// <summary>A file of a row group takes megabytes, which would keep the collector busy if each were new.</summary>
    private static readonly RecyclableMemoryStreamManager Pool = new(
        new RecyclableMemoryStreamManager.Options { BlockSize = PoolBlockBytes }
    );

    private ParquetOutput<CaseView>? cases;
    private ParquetOutput<TrajectoryView>? trajectories;
    private ParquetOutput<PlantView>? plants;
    private TrajectoryView? trajectoryView;

    /// <summary>How many cases make a good row group of the table.</summary>
    public static int CasesPerGroup(RowLayout layout, ResultTable table)
    {
        int rowsPerCase = table switch
        {
            ResultTable.Cases => 1,
            ResultTable.Trajectories => layout.Horizon.Cells,
            _ => layout.Horizon.Plants.Length,
        };
        return Math.Max(1, ParquetOutput<CaseView>.UsualGroupRows / rowsPerCase);
    }

    /// <summary>A whole Parquet file of one table, with one row group, or none if the cases give no rows.</summary>
    /// <returns>A seekable stream at its start, which the caller disposes, on any thread.</returns>
    public Stream Encode(ResultTable table, IReadOnlyList<CaseRow> rows)
    {
        Stream file = Pool.GetStream();
        switch (table)
        {
            case ResultTable.Cases:
                WriteCases(file, rows);
                break;
            case ResultTable.Trajectories:
                trajectories ??= new(TrajectoryColumns.For(layout)) { CompressesQuickly = true };
                trajectoryView ??= new TrajectoryView(layout);
                WriteBlocks(file, rows, trajectories, trajectoryView, trajectoryView.Show);
                break;
            default:
                plants ??= new(PlantColumns.For(layout));
                var plantView = new PlantView(layout);
                WriteBlocks(file, rows, plants, plantView, plantView.Show);
                break;
        }

        file.Position = 0;
        return file;
    }

    /// <summary>Writes a table that has a block of rows for each scheduled case.</summary>
    private static void WriteBlocks<TView>(
        Stream file,
        IReadOnlyList<CaseRow> rows,
        ParquetOutput<TView> output,
        TView view,
        Func<CaseRow, TView> show
    )
        where TView : RowCursor
    {
        int scheduled = rows.Count(HasSchedule);
        output.WriteByColumn(file, scheduled * view.Rows, Gather);

        void Gather(IColumnBuffer<TView> column)
        {
            foreach (CaseRow row in rows)
            {
                if (HasSchedule(row))
                {
                    column.AddBlock(show(row), view);
                }
            }
        }
    }

    private static bool HasSchedule(CaseRow row) => row.Head.Status.HasSchedule();

    private void WriteCases(Stream file, IReadOnlyList<CaseRow> rows)
    {
        cases ??= new(CaseColumns.For(layout));
        var view = new CaseView(layout);
        cases.WriteByColumn(file, rows.Count, Gather);

        void Gather(IColumnBuffer<CaseView> column)
        {
            for (int index = 0; index < rows.Count; index++)
            {
                column.Add(view.Show(rows[index]));
            }
        }
    }
}
