using System.Runtime.InteropServices;
using Parquet;
using SfPlus.Files;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>A run's folder, read once from its Parquet parts.</summary>
internal sealed class RunData
{
    private static readonly string[] Averaged =
    [
        "objective",
        "irrigation_m3s",
        "spill_m3s",
        "marginal_mw_per_m3s",
        "energy_revenue_per_year",
        "irrigation_revenue_per_year",
        "transfer_cost_mw",
        "transfer_cost_pct",
    ];

    public RunData(string folder, string name)
    {
        (Folder, Name, Manifest) = (folder, name, RunManifest.Read(folder));
        Horizon = new Horizon(
            Basin.Load(Checked(Manifest.Inputs.System, "Restore it from the original.")).System,
            Study.Formulation
        );
        Points = [.. Study.Grid().Select(point => new PointData(this, point))];
        foreach ((ParquetInput file, ParquetRowGroupReader group) in RowGroups(part => part.Cases))
        {
            Read(file, group);
        }

        Array.ForEach(Points, point => point.Close());
        Reference = Points.MinBy(point =>
            (Math.Abs(point.Point.IrrigationFactor - 1), Math.Abs((point.Point.Alpha ?? 0) - 0.5))
        )!;
    }

    public string Folder { get; }

    public string Name { get; }

    public RunManifest Manifest { get; }

    public Study Study => Manifest.Study;

    public Horizon Horizon { get; }

    /// <summary>In the grid's order.</summary>
    public PointData[] Points { get; }

    /// <summary>The grid point that stands for the run: the nearest to irrigation factor 1, and to alpha 0.5.</summary>
    public PointData Reference { get; }

    public double LargestViolation { get; private set; }

    /// <summary>The grid as curves, along alpha if it varies and along the irrigation factor otherwise.</summary>
    public IEnumerable<PointData[]> Curves =>
        Points
            .GroupBy(point => VariesAlpha ? point.Point.IrrigationFactor : 0)
            .Select(curve => curve.OrderBy(Position).ToArray());

    public bool VariesAlpha => Study.Alpha?.Length > 1;

    public double Position(PointData point) => VariesAlpha ? point.Point.Alpha!.Value : point.Point.IrrigationFactor;

    /// <summary>The row groups of one table, each part checked against its hash first.</summary>
    public IEnumerable<(ParquetInput File, ParquetRowGroupReader Group)> RowGroups(Func<Part, StoredFile?> table)
    {
        foreach (StoredFile stored in Manifest.Parts.Select(table).OfType<StoredFile>())
        {
            using FileStream stream = File.OpenRead(
                Checked(stored, $"Run `sfplus run --out {Folder} --resume` to solve its cases again.")
            );
            using var file = new ParquetInput(stream);
            foreach (ParquetRowGroupReader group in file.RowGroups())
            {
                yield return (file, group);
            }
        }
    }

    private string Checked(StoredFile file, string remedy) =>
        file.IsIntact(Folder)
            ? file.In(Folder)
            : throw new InputException(
                $"{file.In(Folder)}: this file is missing, or has changed since the run wrote it. {remedy}"
            );

    private void Read(ParquetInput file, ParquetRowGroupReader group)
    {
        double?[] Numbers(string column) => ParquetInput.Values<double>(group, file[column]);
        long[] ids = ParquetInput.Required<long>(group, file["case_id"]);
        int?[] rungs = ParquetInput.Values<int>(group, file["rung"]);
        double?[] energy = Numbers("energy_mw");
        double?[]? irrigation = Horizon.Yields.Contains(true) ? Numbers("irrigation_m3s") : null;
        string?[]? statuses = rungs.Contains(null) ? ParquetInput.Texts(group, file["status"]) : null;
        for (int row = 0; row < ids.Length; row++)
        {
            (long series, long place) = Math.DivRem(ids[row], Points.Length);
            PointData point = Points[place];
            point.Counts += CaseCounts.Of(
                rungs[row] is not null ? CaseStatus.Optimal
                : statuses![row] == "infeasible" ? CaseStatus.Infeasible
                : CaseStatus.Failed
            );
            if (rungs[row] is int rung)
            {
                // Neighbouring windows share most of their years, so a record is cut in the middle. Other series alternate,
                // which gives a partial run two halves as well.
                point.ByRung[rung]++;
                point.Add(
                    Study.Source == SeriesSource.Historical ? (2 * series < Study.Series ? 0 : 1) : (int)(series % 2),
                    energy[row]!.Value,
                    irrigation?[row]
                );
            }
        }

        LargestViolation = Math.Max(LargestViolation, Numbers("max_violation").Max() ?? 0);
        foreach (string column in Averaged.Intersect(file.Fields.Select(field => field.Name)))
        {
            Sum(column, ids, Numbers(column));
        }

        for (int rung = 0; rung < Horizon.RungCount && rungs.Any(used => used is null || used > rung); rung++)
        {
            Blame(
                rung,
                ids,
                ParquetInput.Texts(group, file[$"rung{rung}_short_plant"]),
                ParquetInput.Values<int>(group, file[$"rung{rung}_short_step"]),
                Numbers($"rung{rung}_missing_hm3"),
                Horizon.Plants.Any(plant => plant.HasMaxOutflow) ? Numbers($"rung{rung}_short_hm3") : null
            );
        }
    }

    private void Sum(string column, long[] ids, double?[] values)
    {
        (double Sum, long Count)[] totals = [.. Points.Select(point => point.Sums.GetValueOrDefault(column))];
        for (int row = 0; row < ids.Length; row++)
        {
            ref (double Sum, long Count) total = ref totals[ids[row] % totals.Length];
            total = values[row] is double value ? (total.Sum + value, total.Count + 1) : total;
        }

        foreach ((PointData point, (double, long) total) in Points.Zip(totals))
        {
            point.Sums[column] = total;
        }
    }

    private void Blame(int rung, long[] ids, string?[] plants, int?[] steps, double?[] missing, double?[]? first)
    {
        for (int row = 0; row < ids.Length; row++)
        {
            if (plants[row] is string plant)
            {
                ref (long Cases, long AtEnd, double MissingHm3) cause = ref CollectionsMarshal.GetValueRefOrAddDefault(
                    Points[ids[row] % Points.Length].Causes,
                    new Cause(rung, plant, Horizon.Calendar[steps[row]!.Value - 1], first?[row] < 0),
                    out _
                );
                cause = (
                    cause.Cases + 1,
                    cause.AtEnd + (steps[row] == Horizon.Steps ? 1 : 0),
                    cause.MissingHm3 + missing[row]!.Value
                );
            }
        }
    }
}
