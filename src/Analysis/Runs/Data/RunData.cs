using Parquet;
using SfPlus.Files;
using SfPlus.RunFolders;
using SfPlus.Storage;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>A run's folder, read once from its Parquet parts.</summary>
internal sealed class RunData
{
    private readonly Task<Supplement> supplement;

    /// <summary>By grid point; null if the run stored neither its plants' figures nor all its trajectories.</summary>
    private readonly PlantResults[]? storedPlants;

    private RunData(IStore store, string name, AnalysisOptions options, FittedModels? fitted)
    {
        Store = store;
        Name = name;
        Manifest = ManifestFile.Read(store);
        Layout = new RowLayout(new InputCopies(store, Manifest).LoadSystem(), Study);
        Points = [.. Enumerable.Range(0, (int)Study.Grid.Size).Select(number => new PointData(this, number))];
        Reference = Points[Study.Grid.ReferencePoint];

        // The supplement needs nothing from the parts, so it is solved while they are read and the charts are drawn.
        supplement = OwnThread.Run(() => new Supplement(store, Manifest, fitted));
        ReadCases(options);
        Trajectories = Study.Trajectories ? new TrajectoryData(this) : null;
        storedPlants = Study.ByPlant ? StoredPlants.Read(this) : Trajectories?.Plants;
    }

    public IStore Store { get; }

    /// <summary>What tables and charts call the run.</summary>
    public string Name { get; }

    public RunManifest Manifest { get; }

    public Study Study => Manifest.Study;

    public RowLayout Layout { get; }

    public Horizon Horizon => Layout.Horizon;

    /// <summary>In the grid's order.</summary>
    public PointData[] Points { get; }

    /// <summary>The grid point that stands for the run.</summary>
    public PointData Reference { get; }

    /// <summary>Whether its cases were simulated under a rule, and not optimized.</summary>
    public bool IsByRule => Study.Rule is not null;

    public double LargestViolation { get; private set; }

    /// <summary>Whether any withdrawal is a decision, so that a schedule may leave a demand unmet.</summary>
    public bool CanDemandYield => Horizon.Yields.Contains(true);

    /// <summary>On the ladder, a demand that may yield forces no shortage, so the causes pass it over.</summary>
    public bool CausesOmitDemand => CanDemandYield && !Study.Formulation.PricedShortages;

    /// <summary>Null unless the run stored them.</summary>
    public TrajectoryData? Trajectories { get; }

    public Supplement Supplement => supplement.GetAwaiter().GetResult();

    /// <summary>The reference point's outcomes: the stored ones, or the sample's if those lack the causes.</summary>
    public Outcomes FullOutcomes =>
        Reference.Outcomes.HasAllFigures ? Reference.Outcomes : Supplement.Sample?.Outcomes ?? Reference.Outcomes;

    /// <summary>The plants at every grid point if they were stored, and otherwise in the sample.</summary>
    public PlantResults[] Plants => storedPlants ?? (Supplement.Sample is Sample sample ? [sample.Plants] : []);

    /// <summary>The storage in some optimal cases at the reference point; null if it cannot be had.</summary>
    public CellValues? StorageHm3 =>
        Study.HasAllTrajectories ? Trajectories?.StorageHm3 : Supplement.Sample?.StorageHm3;

    /// <summary>How the cases ended from which <see cref="StorageHm3"/> is taken.</summary>
    public CaseCounts StorageCounts =>
        Study.HasAllTrajectories ? Reference.Counts : Supplement.Sample?.Outcomes.Counts ?? default;

    /// <summary>The grid as curves along <see cref="Grid.CurveAxis"/>.</summary>
    public IEnumerable<PointData[]> Curves => CurvesAlong(Study.Grid.CurveAxis);

    /// <summary>The grid as curves along the shortage cost. There are none unless that varies.</summary>
    public IEnumerable<PointData[]> CostCurves =>
        Study.Grid.Varying.Contains(Axes.ShortageCost) ? CurvesAlong(Axes.ShortageCost) : [];

    /// <summary>The curve through the reference point, which is the one that is drawn.</summary>
    public PointData[] ReferenceCurve => Curves.First(curve => curve.Contains(Reference));

    /// <summary>The same along the shortage cost; null unless that varies.</summary>
    public PointData[]? ReferenceCostCurve => CostCurves.FirstOrDefault(curve => curve.Contains(Reference));

    /// <summary>
    /// Reads runs, and names each by its folder: by the last part of the path, if that tells them apart.
    /// </summary>
    public static RunData[] Load(IStore[] stores, AnalysisOptions options, FittedModels? fitted = null)
    {
        string[] folders = [.. stores.Select(store => store.Location)];
        if (stores.DistinctBy(store => store.Address).Count() < stores.Length)
        {
            throw new InputException($"{string.Join(", ", folders)}: a run is named twice. Name each once.");
        }

        string[] lastParts = [.. stores.Select(store => Path.GetFileName(store.Address))];
        string[] names = lastParts.Distinct().Count() == stores.Length ? lastParts : folders;
        return [.. stores.Zip(names, (store, name) => new RunData(store, name, options, fitted))];
    }

    /// <summary>The row groups of one table, each part checked against its hash first.</summary>
    public IEnumerable<(ParquetInput File, ParquetRowGroupReader Group)> RowGroups(Func<Part, StoredFile?> table)
    {
        foreach (StoredFile stored in Manifest.Parts.Select(table).OfType<StoredFile>())
        {
            using Stream stream = stored.OpenIfIntact(Store) ?? throw Changed(stored);
            using var file = new ParquetInput(stream);
            foreach (ParquetRowGroupReader group in file.RowGroups())
            {
                yield return (file, group);
            }
        }
    }

    private IEnumerable<PointData[]> CurvesAlong(Axis axis) =>
        Study.Grid.Curves(axis).Select(curve => Array.ConvertAll(curve, number => Points[number]));

    private void ReadCases(AnalysisOptions options)
    {
        PointSeries[] seriesByPoint = [.. Points.Select(_ => new PointSeries(Layout))];
        foreach ((ParquetInput file, ParquetRowGroupReader group) in RowGroups(part => part.Cases))
        {
            var reader = new CaseGroupReader(this, file, group);
            reader.AddToPoints(seriesByPoint);
            LargestViolation = Math.Max(LargestViolation, reader.LargestViolation());
        }

        foreach (PointData[] curve in Curves)
        {
            new IrrigationCosts(curve, seriesByPoint).AddToPoints(options.CostQuantiles);
        }

        foreach (PointData[] curve in CostCurves)
        {
            ShortageTrade[] trades = ShortageTrade.Along([.. curve.Select(point => seriesByPoint[point.Number])]);
            foreach ((PointData point, ShortageTrade trade) in curve.Zip(trades))
            {
                point.Trade = trade;
            }
        }

        foreach (PointData point in Points)
        {
            point.Close(seriesByPoint[point.Number], options.AllQuantiles);

            // The ranked values take the place of these in memory.
            seriesByPoint[point.Number] = new PointSeries(Layout);
        }
    }

    private InputException Changed(StoredFile part) =>
        new(
            $"{Store.PathOf(part.Path)}: this file is missing, or has changed since the run wrote it. "
                + $"Run `sfplus run --out {Store.Location} --resume` to solve its cases again."
        );
}
