using Parquet;
using SfPlus.Files;

namespace SfPlus.Analysis.Runs;

/// <summary>How a plant's outflow meets its first-rung minimum, in the measures of Hashimoto, Stedinger and Loucks (1982).</summary>
internal sealed class Performance
{
    /// <summary>A solver leaves an outflow this near to a bound that it means to meet.</summary>
    private const double SlackM3s = 1e-3;

    private long months;
    private long failures;
    private long spells;
    private long chances;
    private long recoveries;
    private double worstDeficits;
    private double worstOfSpell;

    /// <summary>The share of months in which the flow is met.</summary>
    public double Reliability => 1 - (double)failures / months;

    /// <summary>The chance that a failed month is followed by one that is met.</summary>
    public double Resilience => (double)recoveries / chances;

    /// <summary>The mean, over spells of failure, of each one's largest deficit.</summary>
    public double VulnerabilityM3s => worstDeficits / spells;

    public void Add(double deficitM3s, bool startsCase)
    {
        (bool failedBefore, bool fails) = (!startsCase && worstOfSpell > 0, deficitM3s > SlackM3s);
        double before = failedBefore ? worstOfSpell : 0;
        worstOfSpell = fails ? Math.Max(before, deficitM3s) : 0;
        months++;
        chances += failedBefore ? 1 : 0;
        recoveries += failedBefore && !fails ? 1 : 0;
        failures += fails ? 1 : 0;
        spells += fails && !failedBefore ? 1 : 0;
        worstDeficits += fails ? worstOfSpell - before : 0;
    }
}

/// <summary>
/// A run's trajectories, read once. Performance counts every case. Quantiles need their values in memory, so they use
/// the first series at the reference grid point, as many as fit a fixed budget.
/// </summary>
internal sealed class TrajectoryData
{
    private const int MostValues = 4_000_000;

    public TrajectoryData(RunData run)
    {
        Run = run;
        Horizon horizon = run.Horizon;
        (int plants, int reference, long sampled) = (
            horizon.Plants.Length,
            Array.IndexOf(run.Points, run.Reference),
            Math.Max(1, MostValues / horizon.Cells)
        );
        Performance = [.. run.Points.Select(_ => horizon.Plants.Select(_ => new Performance()).ToArray())];
        string[] columns = ["outflow_m3s", "storage_hm3", "energy_mw", "water_value_mw_per_m3s"];
        List<double>[][] samples =
        [
            .. columns.Select(_ => Enumerable.Range(0, horizon.Cells).Select(_ => new List<double>()).ToArray()),
        ];
        (Outflow, Storage, Energy, WaterValue) = (samples[0], samples[1], samples[2], samples[3]);

        // A case's rows are its cells in order, and may run on into the next row group.
        int cell = 0;
        foreach ((ParquetInput file, ParquetRowGroupReader group) in run.RowGroups(part => part.Trajectories))
        {
            long[] ids = ParquetInput.Required<long>(group, file["case_id"]);
            double[][] values =
            [
                .. columns
                    .Take(ids.Min() / run.Points.Length < sampled ? columns.Length : 1)
                    .Select(column => ParquetInput.Required<double>(group, file[column])),
            ];
            for (int row = 0; row < ids.Length; row++, cell = (cell + 1) % horizon.Cells)
            {
                (long series, long point) = Math.DivRem(ids[row], run.Points.Length);
                (int step, int u) = Math.DivRem(cell, plants);
                Performance[point]
                    [u]
                    .Add(
                        horizon.Plants[u].MinOutflowM3s(0, horizon.Calendar[step]) - values[0][row],
                        startsCase: step == 0
                    );
                for (int column = 0; point == reference && series < sampled && column < columns.Length; column++)
                {
                    samples[column][cell].Add(values[column][row]);
                }
            }
        }
    }

    public RunData Run { get; }

    /// <summary>By grid point and plant.</summary>
    public Performance[][] Performance { get; }

    /// <summary>By cell: the value in each sampled case, like the next three.</summary>
    public List<double>[] Outflow { get; }

    public List<double>[] Storage { get; }

    public List<double>[] Energy { get; }

    public List<double>[] WaterValue { get; }

    public int SampledCases => Storage[0].Count;
}
