namespace SfPlus.Studies;

/// <summary>A cursor over the plant-months of a case, with the figures that follow from its tracks.</summary>
internal sealed class TrajectoryView(RowLayout layout)
{
    /// <summary>An audited water balance closes far better than this.</summary>
    private const double RoundingHm3 = 1e-4;

    private readonly Horizon horizon = layout.Horizon;
    private readonly double[][] tracks = [.. Enum.GetValues<Track>().Select(_ => new double[layout.Horizon.Cells])];
    private readonly double[] inflowM3s = new double[layout.Horizon.Cells];
    private int cell;

    public CaseView Case { get; } = new(layout);

    /// <summary>The month of the horizon, from 0.</summary>
    public int Step { get; private set; }

    public Plant Plant { get; private set; } = layout.Horizon.Plants[0];

    /// <summary>From 0 for January.</summary>
    public int CalendarMonth => horizon.Calendar[Step];

    /// <summary>What reaches the plant, as the plants above it are operated.</summary>
    public double InflowM3s => inflowM3s[cell];

    /// <summary>The lake's mean level over the month, less the tailwater.</summary>
    public double HeadM
    {
        get
        {
            double meanLevelM = (Plant.LevelM.At(OpeningHm3) + Plant.LevelM.At(this[Track.Storage])) / 2;
            return meanLevelM - Plant.TailwaterM.At(this[Track.Outflow]);
        }
    }

    public double EvaporationHm3
    {
        get
        {
            double closingHm3 = this[Track.Storage];
            double potentialHm3 = Plant.EvaporationHm3(CalendarMonth, (OpeningHm3 + closingHm3) / 2);

            // A lake that has run dry loses only the water that it had.
            double keptM3s = InflowM3s - this[Track.Outflow] - this[Track.Irrigation] - horizon.TransferM3s(Plant);
            double lostHm3 = OpeningHm3 + keptM3s * Months.Hm3PerM3s(CalendarMonth) - closingHm3;
            return lostHm3 < potentialHm3 - RoundingHm3 ? lostHm3 : potentialHm3;
        }
    }

    public double FlowShortM3s => Shortfall.Of(Plant.MinOutflowM3s(rung: 0, CalendarMonth), this[Track.Outflow]);

    public double IrrigationShortM3s
    {
        get
        {
            double demandM3s = layout.Points[Case.Point].IrrigationFactor * Plant.IrrigationM3s[CalendarMonth];
            return Shortfall.Of(demandM3s, this[Track.Irrigation]);
        }
    }

    private double OpeningHm3 =>
        Step == 0 ? Plant.InitialVolumeHm3 : tracks[(int)Track.Storage][cell - horizon.Plants.Length];

    public double this[Track track] => tracks[(int)track][cell];

    /// <summary>Moves this cursor through the cells of an optimal case. Any other case has none.</summary>
    public IEnumerable<TrajectoryView> Cells(CaseRow row)
    {
        Case.Show(row);
        if (!Case.IsOptimal)
        {
            yield break;
        }

        for (int track = 0; track < tracks.Length; track++)
        {
            row[(Track)track].CopyTo(tracks[track]);
        }

        tracks[(int)Track.Natural].CopyTo(inflowM3s, 0);
        for (cell = 0; cell < inflowM3s.Length; cell++)
        {
            (Step, int plant) = Math.DivRem(cell, horizon.Plants.Length);
            Plant = horizon.Plants[plant];
            if (Plant.Downstream >= 0)
            {
                // The plant below, whose cell comes later, receives this outflow in place of this natural flow.
                inflowM3s[cell - plant + Plant.Downstream] += this[Track.Outflow] - this[Track.Natural];
            }

            yield return this;
        }
    }
}
