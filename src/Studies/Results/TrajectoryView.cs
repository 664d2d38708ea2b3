using SfPlus.Output;

namespace SfPlus.Studies;

/// <summary>A cursor over the plant-months of a case, with the figures that follow from its tracks.</summary>
internal sealed class TrajectoryView : RowCursor
{
    /// <summary>An audited water balance closes far better than this.</summary>
    private const double RoundingHm3 = 1e-4;

    private readonly Horizon horizon;
    private readonly int[] monthOfCell;
    private readonly Plant[] plantOfCell;

    /// <summary>By track. A copy is far quicker to read a cell at a time than the row's bytes are.</summary>
    private readonly CellList[] tracks;

    private readonly CellList inflowsM3s;
    private readonly CellList levelsM;
    private readonly CellList headsM;
    private readonly CellList evaporationsHm3;
    private readonly CellList[] allLists;
    private CaseRow row;
    private double irrigationFactor;

    public TrajectoryView(RowLayout layout)
        : base(layout.Horizon.Cells)
    {
        Case = new CaseView(layout);
        horizon = layout.Horizon;
        monthOfCell = horizon.ByCell((step, _) => horizon.Calendar[step]);
        plantOfCell = horizon.ByCell((_, plant) => plant);
        tracks = [.. Enum.GetValues<Track>().Select(track => new CellList(Rows, copy => row[track].CopyTo(copy)))];
        inflowsM3s = new CellList(Rows, FindInflows);
        levelsM = new CellList(Rows, FindLevels);
        headsM = new CellList(Rows, FindHeads);
        evaporationsHm3 = new CellList(Rows, FindEvaporations);
        allLists = [.. tracks, inflowsM3s, levelsM, headsM, evaporationsHm3];
    }

    public CaseView Case { get; }

    /// <summary>The month of the horizon, from 0.</summary>
    public int Step => Row / horizon.Plants.Length;

    public Plant Plant => plantOfCell[Row];

    /// <summary>From 0 for January.</summary>
    public int CalendarMonth => monthOfCell[Row];

    /// <summary>By cell: what reaches the plant, as the plants above it are operated, with any returns.</summary>
    public ReadOnlySpan<double> InflowsM3s => inflowsM3s.Values;

    /// <summary>By cell: the lake's level at the end of the month.</summary>
    public ReadOnlySpan<double> LevelsM => levelsM.Values;

    /// <summary>By cell: the lake's mean level over the month, less the tailwater.</summary>
    public ReadOnlySpan<double> HeadsM => headsM.Values;

    /// <summary>By cell.</summary>
    public ReadOnlySpan<double> EvaporationsHm3 => evaporationsHm3.Values;

    public double SpillM3s => Plant.SpillM3s(CalendarMonth, this[Track.Outflow], this[Track.Turbined]);

    public double FlowShortM3s => Shortfall.Of(Plant.MinOutflowM3s(rung: 0, CalendarMonth), this[Track.Outflow]);

    public double IrrigationShortM3s => Shortfall.Of(irrigationFactor * horizon.DemandM3s[Row], this[Track.Irrigation]);

    public double this[Track track] => tracks[(int)track].Values[Row];

    public ReadOnlySpan<double> ByCell(Track track) => row[track];

    /// <summary>Turns to another case. This is done for every column, so it works nothing out in advance.</summary>
    public TrajectoryView Show(CaseRow shown)
    {
        row = shown;
        Case.Show(shown);
        irrigationFactor = shown.Point.IrrigationFactor;
        foreach (CellList list in allLists)
        {
            list.Forget();
        }

        return this;
    }

    /// <summary>Moves this cursor through the cells of a case's schedule, if it has one.</summary>
    public IEnumerable<TrajectoryView> Cells(CaseRow shown)
    {
        Show(shown);
        for (Row = 0; Case.HasSchedule && Row < Rows; Row++)
        {
            yield return this;
        }
    }

    private void FindInflows(double[] inflowM3s)
    {
        ReadOnlySpan<double> naturalM3s = row[Track.Natural];
        ReadOnlySpan<double> outflowM3s = row[Track.Outflow];
        naturalM3s.CopyTo(inflowM3s);
        Plant[] plants = horizon.Plants;
        for (int index = 0; index < plants.Length; index++)
        {
            int below = plants[index].Downstream;
            if (below == Plant.NoDownstream)
            {
                continue;
            }

            // The plant below receives this outflow in place of this natural flow.
            for (int cell = index; cell < inflowM3s.Length; cell += plants.Length)
            {
                inflowM3s[cell - index + below] += outflowM3s[cell] - naturalM3s[cell];
            }

            if (plants[index].HasReturn)
            {
                ReadOnlySpan<double> withdrawalM3s = row[Track.Irrigation];
                for (int cell = index; cell < inflowM3s.Length; cell += plants.Length)
                {
                    inflowM3s[cell - index + plants[index].ReturnsTo] +=
                        plants[index].ReturnShare * withdrawalM3s[cell];
                }
            }
        }
    }

    private void FindLevels(double[] levelM)
    {
        ReadOnlySpan<double> storageHm3 = row[Track.Storage];
        Plant[] plants = horizon.Plants;
        for (int index = 0; index < plants.Length; index++)
        {
            Curve level = plants[index].LevelM;
            for (int cell = index; cell < levelM.Length; cell += plants.Length)
            {
                levelM[cell] = level.At(storageHm3[cell]);
            }
        }
    }

    private void FindHeads(double[] headM)
    {
        ReadOnlySpan<double> outflowM3s = row[Track.Outflow];
        ReadOnlySpan<double> closingM = LevelsM;
        Plant[] plants = horizon.Plants;
        for (int index = 0; index < plants.Length; index++)
        {
            Plant plant = plants[index];
            Curve tailwater = plant.TailwaterM;
            double openingM = plant.LevelM.At(plant.InitialVolumeHm3);
            for (int cell = index; cell < headM.Length; cell += plants.Length)
            {
                headM[cell] = (openingM + closingM[cell]) / 2 - tailwater.At(outflowM3s[cell]);
                openingM = closingM[cell];
            }
        }
    }

    private void FindEvaporations(double[] evaporationHm3)
    {
        ReadOnlySpan<double> inflowM3s = InflowsM3s;
        ReadOnlySpan<double> outflowM3s = row[Track.Outflow];
        ReadOnlySpan<double> irrigationM3s = row[Track.Irrigation];
        ReadOnlySpan<double> closingHm3 = row[Track.Storage];
        Plant[] plants = horizon.Plants;
        for (int index = 0; index < plants.Length; index++)
        {
            Plant plant = plants[index];
            double transferM3s = horizon.TransferM3s(plant);
            double openingHm3 = plant.InitialVolumeHm3;
            for (int cell = index; cell < evaporationHm3.Length; cell += plants.Length)
            {
                int month = monthOfCell[cell];
                double potentialHm3 = plant.EvaporationHm3(month, (openingHm3 + closingHm3[cell]) / 2);

                // A lake that has run dry loses only the water that it had.
                double keptM3s = inflowM3s[cell] - outflowM3s[cell] - irrigationM3s[cell] - transferM3s;
                double lostHm3 = openingHm3 + keptM3s * Months.Hm3PerM3s(month) - closingHm3[cell];
                evaporationHm3[cell] = lostHm3 < potentialHm3 - RoundingHm3 ? lostHm3 : potentialHm3;
                openingHm3 = closingHm3[cell];
            }
        }
    }

    /// <summary>A figure of every cell, which is worked out for a case only if it is asked for.</summary>
    private sealed class CellList(int cells, Action<double[]> find)
    {
        private double[]? buffer;
        private double[]? known;

        public double[] Values => known ?? Find();

        public void Forget() => known = null;

        private double[] Find()
        {
            buffer ??= new double[cells];
            find(buffer);
            known = buffer;
            return known;
        }
    }
}
