using SfPlus.Output;

namespace SfPlus.Studies;

/// <summary>A cursor over the plant-months of a case, with the figures that follow from its tracks.</summary>
internal sealed class TrajectoryView(Horizon horizon)
{
    private readonly double[][] tracks = [.. Enum.GetValues<Track>().Select(_ => new double[horizon.Cells])];
    private readonly double[] inflow = new double[horizon.Cells];
    private int cell;

    public CaseView Case { get; } = new();

    /// <summary>From 0.</summary>
    public int Step { get; private set; }

    public Plant Plant { get; private set; } = horizon.Plants[0];

    public double InflowM3s => inflow[cell];

    public double OpeningHm3 =>
        Step == 0 ? Plant.InitialVolumeHm3 : tracks[(int)Track.Storage][cell - horizon.Plants.Length];

    public double this[Track track] => tracks[(int)track][cell];

    /// <summary>Moves this cursor through the cells of an optimal case. Any other case has none.</summary>
    public IEnumerable<TrajectoryView> Cells(CaseRow row)
    {
        if (!Case.Show(row).IsOptimal)
        {
            yield break;
        }

        for (int track = 0; track < tracks.Length; track++)
        {
            row[(Track)track].CopyTo(tracks[track]);
        }

        tracks[(int)Track.Natural].CopyTo(inflow, 0);
        for (cell = 0; cell < inflow.Length; cell++)
        {
            (Step, int u) = Math.DivRem(cell, horizon.Plants.Length);
            Plant = horizon.Plants[u];
            if (Plant.Downstream >= 0)
            {
                inflow[cell - u + Plant.Downstream] += this[Track.Outflow] - this[Track.Natural];
            }

            yield return this;
        }
    }
}

/// <summary>The columns of trajectories/*.parquet and of a solved case's schedule. docs/results.md describes them.</summary>
internal static class TrajectoryColumns
{
    public static Columns<TrajectoryView> For(Horizon horizon) =>
        new Columns<TrajectoryView>()
            .Required("case_id", at => at.Case.Id)
            .Required("series", at => at.Case.Head.Series)
            .Required("irrigation_factor", at => at.Case.Point.IrrigationFactor)
            .Optional("alpha", at => at.Case.Point.Alpha)
            .Required("step", at => at.Step + 1)
            .Required("month", at => horizon.Calendar[at.Step] + 1)
            .Text("plant", at => at.Plant.Id)
            .Required("storage_hm3", at => at[Track.Storage])
            .Required("level_m", at => at.Plant.LevelM.At(at[Track.Storage]))
            .Required("head_m", at =>
                (at.Plant.LevelM.At(at.OpeningHm3) + at.Plant.LevelM.At(at[Track.Storage])) / 2
                - at.Plant.TailwaterM.At(at[Track.Outflow])
            )
            .Required("inflow_m3s", at => at.InflowM3s)
            .Required("outflow_m3s", at => at[Track.Outflow])
            .Required("turbined_m3s", at => at[Track.Turbined])
            .Required("spill_m3s", at => at[Track.Outflow] - at[Track.Turbined])
            .Required("irrigation_m3s", at => at[Track.Irrigation])
            .Required("transfer_m3s", at => horizon.TransferM3s(at.Plant))
            .Required("evaporation_hm3", at =>
                at.Plant.EvaporationMm[horizon.Calendar[at.Step]]
                * at.Plant.AreaKm2.At((at.OpeningHm3 + at[Track.Storage]) / 2)
                / 1000
            )
            .Required("energy_mw", at => at[Track.Energy])
            .Required("water_value_mw_per_m3s", at => at[Track.WaterValue]);
}
