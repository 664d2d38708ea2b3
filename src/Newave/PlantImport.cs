namespace SfPlus.Newave;

/// <summary>One plant of a deck as a [[plant]] table of a system file, with a note on each approximation.</summary>
internal sealed class PlantImport
{
    /// <summary>The area's table follows the register's curve within this share of the full lake's area.</summary>
    private const double AreaToleranceShare = 5e-4;

    /// <summary>Keeps the note short when modif.dat is damaged, and every line seems to be a new keyword.</summary>
    private const int MostKeywordsNamed = 10;

    private const int SeasonalityDecimals = 6;

    /// <summary>Gauges disagree a little. A local flow is noted if it loses more than this share of the flow.</summary>
    private const double NotedLossShare = 0.01;

    private readonly ModifiedPlant modified;
    private readonly OptionalFiles files;
    private readonly List<string> lines = ["", "[[plant]]"];
    private readonly List<string> notes = [];

    /// <summary>Converts a plant of the basin whose last plant is <paramref name="outlet"/>.</summary>
    public PlantImport(ConfiguredPlant plant, ConfiguredPlant outlet, Deck deck, OptionalFiles files, BasinFlows flows)
    {
        this.files = files;
        modified = new ModifiedPlant(deck.Register.Read(plant.Code), files.Modifications[plant.Code]);
        if (Data.LevelFromVolumeM == Polynomial.Of(0))
        {
            throw new InputException(
                $"{deck.Register.FileName}, record {plant.Code}: {plant.Name} has no level curve. "
                    + "Use the hidr.dat of this deck's confhd.dat."
            );
        }

        // The plant below the outlet is no part of the system, but its lake still sets the outlet's tailwater.
        ConfiguredPlant? below = deck.Rivers.Below(plant);
        double? lakeBelowM = below is null
            ? null
            : new ModifiedPlant(deck.Register.Read(below.Code), files.Modifications[below.Code]).Data.MeanLevelM;
        Plant = plant;
        DownstreamId = plant == outlet ? null : below?.Id;

        AddNames();
        AddMachines();
        AddLake();
        if (IsReservoir)
        {
            AddStorageBounds();
        }

        AddTailwater(flows.At(plant), lakeBelowM);
        AddMinOutflows();
        AddIrrigation();
        AddBypass();
        NoteIgnoredKeywords();
        NoteNegativeLocalFlow(deck.Rivers, flows);
    }

    public ConfiguredPlant Plant { get; }

    public string? DownstreamId { get; }

    /// <summary>The register's data, with the undated changes of modif.dat.</summary>
    public RegisteredPlant Data => modified.Data;

    public double AreaErrorKm2 { get; private set; }

    public double TailwaterErrorM { get; private set; }

    /// <summary>The mean flow that the deck sends round the plant's turbines.</summary>
    public double BypassM3s { get; private set; }

    /// <summary>What was approximated or left out. Each is a clause, with no capital or full stop.</summary>
    public IReadOnlyList<string> Notes => notes;

    /// <summary>The table's lines, which end with the notes as comments.</summary>
    public IEnumerable<string> Lines => lines.Concat(notes.Select(note => $"# Note: {note}."));

    private bool IsReservoir => Data.MaxVolumeHm3 > Data.MinVolumeHm3;

    private void Add(string key, string value, string? comment = null) => lines.Add(Toml.Line(key, value, comment));

    private void AddNames()
    {
        string name = Plant.Name.Length > 0 ? Plant.Name : Plant.Id;
        Add("id", Toml.Text(Plant.Id));
        Add("name", Toml.Text(name), $"plant {Plant.Code}, gauge {Plant.Gauge}");
        if (DownstreamId is not null)
        {
            Add("downstream", Toml.Text(DownstreamId));
        }
    }

    private void AddMachines()
    {
        // A system has no key for the hydraulic loss. One in percent scales the power, as the productivity does.
        double productivity = Data.SpecificProductivity * Data.LossFactor;
        string comment = $"NEWAVE's equivalent productivity is {Data.EquivalentProductivityMwPerM3s:F4} MW per m³/s";
        if (Data.LossIsPercent)
        {
            comment += $"; includes a loss of {Data.Loss}%";
        }

        Add("installed_mw", Toml.Number(Data.InstalledMw));
        Add("availability", Toml.Number(Data.Availability), "after forced and planned outages");
        Add("productivity_mw_per_m3s_m", Toml.Number(productivity), comment);
        Add("max_turbine_m3s", Toml.Polynomial(Polynomial.Of(Data.RatedFlowM3s)), "the rated flow, at every head");
    }

    private void AddLake()
    {
        // The register gives the area from the level, and its polynomial may pass below zero near the bottom.
        double AreaKm2(double volumeHm3) => Math.Max(Data.AreaFromLevelKm2.At(Data.LevelFromVolumeM.At(volumeHm3)), 0);

        Add("min_volume_hm3", Toml.Number(Data.MinVolumeHm3));
        Add("max_volume_hm3", Toml.Number(Data.MaxVolumeHm3));
        if (IsReservoir)
        {
            double toleranceKm2 = AreaToleranceShare * AreaKm2(Data.MaxVolumeHm3);
            var area = SampledCurve.Of(AreaKm2, Data.MinVolumeHm3, Data.MaxVolumeHm3, toleranceKm2);
            AreaErrorKm2 = area.LargestError;
            string comment = $"points of the register's curve, off by {AreaErrorKm2:G2} km² at most between them";
            Add("level_m", Toml.Polynomial(Data.LevelFromVolumeM));
            Add("area_km2", Toml.Table(area.Xs, area.Ys), comment);
        }
        else
        {
            Add("level_m", Toml.Polynomial(Polynomial.Of(Data.MeanLevelM)));
            Add("area_km2", Toml.Polynomial(Polynomial.Of(AreaKm2(Data.MinVolumeHm3))));
        }

        Add("evaporation_mm", Toml.Monthly(Data.EvaporationMm));
    }

    private void AddStorageBounds()
    {
        double[] maxPct = modified.MaxStoragePct(files.LimitsYear);
        double[] minPct = modified.MinStoragePct(files.LimitsYear);
        for (int month = 0; month < 12; month++)
        {
            // Where the two conflict, flood control wins.
            maxPct[month] = Math.Clamp(maxPct[month], 0, 100);
            minPct[month] = Math.Clamp(minPct[month], 0, maxPct[month]);
        }

        // Bounds hold at a month's end, so those on the initial storage are of the month before the first, which in
        // the calendar is the same as the twelfth.
        int monthBefore = Months.OfStep(files.StartMonth, step: 11);
        double initialPct = Math.Clamp(Plant.InitialStoragePct, minPct[monthBefore], maxPct[monthBefore]);
        if (initialPct != Plant.InitialStoragePct)
        {
            notes.Add(
                $"the initial storage of {Plant.InitialStoragePct}% is moved to {initialPct:G4}%, within its bounds"
            );
        }

        Add("initial_storage_pct", Toml.Number(initialPct));
        Add("min_storage_pct", Toml.Monthly(minPct));
        Add("max_storage_pct", Toml.Monthly(maxPct), "flood control");
    }

    private void AddTailwater(double[] flowsM3s, double? lakeBelowM)
    {
        var tailwater = TailwaterImport.Of(Data, files.Tailwaters.Of(Plant.Code), flowsM3s, lakeBelowM);
        TailwaterErrorM = tailwater.LevelM.LargestError;
        if (tailwater.Note is not null)
        {
            notes.Add(tailwater.Note);
        }

        // A hydraulic loss in metres takes from the head, as a higher tailwater does.
        IEnumerable<double> withLossM = tailwater.LevelM.Ys.Select(levelM => levelM + Data.LossM);
        string comment = tailwater.Origin;
        if (!Data.LossIsPercent)
        {
            comment += $"; includes a loss of {Data.Loss} m";
        }

        Add("tailwater_m", Toml.Table(tailwater.LevelM.Xs, withLossM), comment);
    }

    private void AddMinOutflows()
    {
        double[] fullM3s = [.. modified.MinOutflowM3s(files.LimitsYear).Select(flow => Math.Max(flow, 0))];
        string ladder = Toml.List(Toml.Monthly(fullM3s), Toml.Monthly(fullM3s.Select(flow => flow / 2)), "0");
        Add("min_outflow_m3s", ladder, "the deck's, then half of it, then none");
    }

    private void AddIrrigation()
    {
        double[] netM3s = files.Withdrawals.ConsumedM3s(Plant.Code, files.LimitsYear);
        double[] withdrawnM3s = [.. netM3s.Select(flow => Math.Max(flow, 0))];
        double meanM3s = withdrawnM3s.Average();
        if (meanM3s > 0)
        {
            IEnumerable<double> seasonality = withdrawnM3s.Select(flow =>
                Math.Round(flow / meanM3s, SeasonalityDecimals)
            );
            Add("irrigation_m3s", Toml.Number(meanM3s), "the withdrawals of dsvagua.dat, without any bypass flow");
            Add("irrigation_seasonality", Toml.Monthly(seasonality));
        }

        if (netM3s.Min() < 0)
        {
            double returnedM3s = -netM3s.Average(flow => Math.Min(flow, 0));
            notes.Add($"a return flow of {returnedM3s:G4} m³/s on average is left out");
        }
    }

    private void AddBypass()
    {
        double[] bypassM3s = files.Withdrawals.BypassM3s(Plant.Code, files.LimitsYear);
        BypassM3s = bypassM3s.Average();
        if (BypassM3s > 0)
        {
            Add("bypass_m3s", Toml.Monthly(bypassM3s), "passes round the turbines, by dsvagua.dat");
        }
    }

    private void NoteIgnoredKeywords()
    {
        if (modified.IgnoredKeywords.Any())
        {
            string keywords = string.Join(", ", modified.IgnoredKeywords.Take(MostKeywordsNamed).Select(Names.Quote));
            notes.Add($"modif.dat's {keywords} left out");
        }
    }

    private void NoteNegativeLocalFlow(Rivers rivers, BasinFlows flows)
    {
        double naturalM3s = flows.At(Plant).Average();
        double localM3s = naturalM3s - rivers.JustAbove(Plant).Sum(above => flows.At(above).Average());
        if (localM3s < -NotedLossShare * naturalM3s)
        {
            notes.Add(
                $"the local flow is {localM3s:F0} m³/s on average, as if water were diverted above the plant; "
                    + "cases may be infeasible"
            );
        }
    }
}
