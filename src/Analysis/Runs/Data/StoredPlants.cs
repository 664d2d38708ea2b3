using Parquet;
using SfPlus.Files;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>Reads a run's plants/ into results by grid point.</summary>
internal static class StoredPlants
{
    /// <summary>Results with no case in them yet.</summary>
    public static PlantResults[] Empty(RunData run) =>
        [.. run.Points.Select(point => new PlantResults(point.Number, run.Horizon, point.Outcomes))];

    public static PlantResults[] Read(RunData run)
    {
        PlantResults[] byPoint = Empty(run);

        // A case's rows are its plants in order, and may run on into the next row group.
        int plant = 0;
        foreach ((ParquetInput file, ParquetRowGroupReader group) in run.RowGroups(part => part.Plants))
        {
            long[] ids = ParquetInput.Required<long>(group, file[CaseColumns.CaseId]);
            PlantFigures[] figures = FiguresIn(file, group);
            if (run.Horizon.Plants.Any(each => each.HasPowerPool))
            {
                AddMonthsBelowPool(figures, file, group);
            }

            for (int row = 0; row < ids.Length; row++)
            {
                PlantResults results = byPoint[run.Layout.PointOf(ids[row])];
                int refit = results.Outcomes.Sampling.RefitOf(run.Layout.SeriesOf(ids[row]));
                results.ByPlant[plant].Add(figures[row], refit);
                plant = (plant + 1) % results.ByPlant.Length;
            }
        }

        return byPoint;
    }

    private static void AddMonthsBelowPool(PlantFigures[] figures, ParquetInput file, ParquetRowGroupReader group)
    {
        using var columns = new ColumnReader(file, group);
        Span<int> months = columns.Counts(PlantColumns.BelowPoolMonths);
        for (int row = 0; row < figures.Length; row++)
        {
            figures[row].BelowPoolMonths = Math.Max(months[row], 0);
        }
    }

    /// <summary>Only the figures that a <see cref="PlantTally"/> takes.</summary>
    private static PlantFigures[] FiguresIn(ParquetInput file, ParquetRowGroupReader group)
    {
        double[] Numbers(string column) => ParquetInput.Required<double>(group, file[column]);

        double[] energyMw = Numbers(Figures.EnergyMw.Column);
        double[] energyGwh = Numbers(Figures.EnergyGwhPerYear.Column);
        double[] irrigationM3s = Numbers(Figures.IrrigationM3s.Column);
        double[] spillM3s = Numbers(Figures.SpillM3s.Column);
        double[] flowShortM3s = Numbers(Figures.FlowShortM3s.Column);
        double[] irrigationShortM3s = Numbers(Figures.IrrigationShortM3s.Column);
        double[] lowestLevelM = Numbers(PlantColumns.LowestLevelM);
        int[] flowShortMonths = ParquetInput.Required<int>(group, file[PlantColumns.FlowShortMonths]);
        int[] irrigationShortMonths = ParquetInput.Required<int>(group, file[PlantColumns.IrrigationShortMonths]);

        var figures = new PlantFigures[energyMw.Length];
        for (int row = 0; row < figures.Length; row++)
        {
            figures[row] = new PlantFigures
            {
                EnergyMw = energyMw[row],
                EnergyGwhPerYear = energyGwh[row],
                IrrigationM3s = irrigationM3s[row],
                SpillM3s = spillM3s[row],
                FlowShortM3s = flowShortM3s[row],
                IrrigationShortM3s = irrigationShortM3s[row],
                LowestLevelM = lowestLevelM[row],
                FlowShortMonths = flowShortMonths[row],
                IrrigationShortMonths = irrigationShortMonths[row],
            };
        }

        return figures;
    }
}
