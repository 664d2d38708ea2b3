using MathNet.Numerics;

namespace SfPlus.Newave;

/// <summary>One plant of a deck as a [[plant]] table, with a note on each approximation.</summary>
internal sealed class PlantImport
{
    private readonly List<string> lines = ["", "[[plant]]"];

    /// <summary>Converts a plant, given its natural flows and the mean level of the lake below it, if any.</summary>
    public PlantImport(
        ConfiguredPlant plant,
        RegisteredPlant data,
        Amendments amendments,
        double[] flows,
        double? levelBelowM
    )
    {
        (Plant, Data) = (plant, data);
        (int Machines, double Mw, double FlowM3s)[] sets = [.. data.MachineSets.Take(data.SetsInUse)];
        InstalledMw = sets.Sum(set => set.Machines * set.Mw);
        Add("installed_mw", InstalledMw);
        Add("availability", data.Availability, "after forced and planned outages");
        Add(
            "productivity_mw_per_m3s_m",
            data.SpecificProductivity * (data.LossIsPercent ? 1 - data.Loss / 100 : 1),
            $"NEWAVE's equivalent productivity is {data.Productivity:F4} MW per m³/s{(data.LossIsPercent ? $"; includes a loss of {data.Loss}%" : "")}"
        );
        Add("max_turbine_m3s", [sets.Sum(set => set.Machines * set.FlowM3s)], "the rated flow, at every head");
        AddLake(amendments);
        AddTailwater(amendments, flows, levelBelowM);
        AddUses(amendments);
        if (amendments.Ignored(plant.Code).ToArray() is [_, ..] ignored)
        {
            Notes.Add($"modif.dat's {string.Join(", ", ignored.Take(10).Select(Names.Quote))} left out");
        }
    }

    public ConfiguredPlant Plant { get; }

    public RegisteredPlant Data { get; }

    public double InstalledMw { get; }

    public double AreaErrorKm2 { get; private set; }

    public double TailwaterErrorM { get; private set; }

    public List<string> Notes { get; } = [];

    public static string Text(string text) =>
        $"\"{text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"";

    public IEnumerable<string> Table(string id, string? downstreamId) =>
        [
            .. lines[..2],
            $"id = {Text(id)}",
            $"name = {Text(Plant.Name.Length > 0 ? Plant.Name : id)}  # plant {Plant.Code}, gauge {Plant.Gauge}",
            .. downstreamId is null ? Array.Empty<string>() : [$"downstream = {Text(downstreamId)}"],
            .. lines[2..],
            .. Notes.Select(note => $"# Note: {note}."),
        ];

    private static string Number(double value) => value.ToString("G10", null).ToLowerInvariant();

    private static string List(IEnumerable<double> values) => $"[{string.Join(", ", values.Select(Number))}]";

    private static string Monthly(double[] values) => values.Distinct().Count() == 1 ? Number(values[0]) : List(values);

    private static double[] Coefficients(Curve curve) =>
        [.. new[] { curve.C4, curve.C3, curve.C2, curve.C1 }.SkipWhile(term => term == 0).Append(curve.C0).Reverse()];

    /// <summary>Least squares, on a scaled axis so that the powers of a large flow stay well conditioned.</summary>
    private static Curve FitCurve(double[] xs, Func<double, double> y, int degree)
    {
        double scale = xs.Max();
        return xs.Distinct().Count() <= degree || degree == 0
            ? Curve.Of(xs.Average(y))
            : Curve.Of([
                .. Fit.Polynomial([.. xs.Select(x => x / scale)], [.. xs.Select(y)], degree)
                    .Select((term, power) => term / Math.Pow(scale, power)),
            ]);
    }

    private void Add(string key, double value, string? comment = null) => Add(key, Number(value), comment);

    private void Add(string key, double[] values, string? comment = null) => Add(key, List(values), comment);

    private void Add(string key, string value, string? comment = null) =>
        lines.Add($"{key} = {value}{(comment is null ? "" : $"  # {comment}")}");

    private void AddLake(Amendments amendments)
    {
        bool stores = Data.MaxVolumeHm3 > Data.MinVolumeHm3;
        double[] volumes = Generate.LinearSpaced(41, Data.MinVolumeHm3, Data.MaxVolumeHm3);
        double Area(double volume) => Data.AreaFromLevelKm2.At(Data.LevelM.At(volume));
        Curve area = FitCurve(volumes, Area, stores ? 1 : 0);
        AreaErrorKm2 = volumes.Max(volume => Math.Abs(area.At(volume) - Area(volume)));
        Add("min_volume_hm3", Data.MinVolumeHm3);
        Add("max_volume_hm3", Data.MaxVolumeHm3);
        Add("level_m", stores ? Coefficients(Data.LevelM) : [Data.MeanLevelM]);
        Add(
            "area_km2",
            Coefficients(area),
            stores ? $"a line through the register's curve, off by {AreaErrorKm2:G3} km² at most" : null
        );
        Add("evaporation_mm", Monthly(Data.EvaporationMm));
        if (!stores)
        {
            return;
        }

        double[] caps = [.. amendments.ByMonth(Plant.Code, "VMAXT", 100, Data).Select(pct => Math.Clamp(pct, 0, 100))];
        double[] floors =
        [
            .. amendments.ByMonth(Plant.Code, "VMINT", 0, Data).Zip(caps, (pct, cap) => Math.Clamp(pct, 0, cap)),
        ];
        int monthBefore = ((amendments.StartMonth ?? 1) + 10) % 12;
        double initial = Math.Clamp(Plant.InitialStoragePct, floors[monthBefore], caps[monthBefore]);
        Add("initial_storage_pct", initial);
        Add("min_storage_pct", Monthly(floors));
        Add("max_storage_pct", Monthly(caps), "flood control");
        if (initial != Plant.InitialStoragePct)
        {
            Notes.Add(
                $"the initial storage of {Plant.InitialStoragePct}% is moved to {initial:G4}%, within its bounds"
            );
        }
    }

    /// <summary>The deck's curve is refitted over the record's flows, at the highest degree that keeps rising.</summary>
    private void AddTailwater(Amendments amendments, double[] flows, double? levelBelowM)
    {
        (double DownstreamLevelM, Func<double, double> LevelM)[] piecewise = amendments.Tailwaters(Plant.Code);
        (double DownstreamLevelM, Func<double, double> LevelM)[] families =
            piecewise.Length > 0 ? piecewise : Data.Tailwaters;
        Func<double, double>? source = families
            .OrderBy(family => Math.Abs(family.DownstreamLevelM - (levelBelowM ?? Data.MeanTailwaterM)))
            .FirstOrDefault()
            .LevelM;
        double highest = Math.Max(1, flows.Max());
        double[] sample =
        [
            .. flows.Select(flow => Math.Max(flow, 0)),
            .. Generate.LinearSpaced(1 + flows.Length / 10, 0, highest),
        ];
        double head = Data.MeanLevelM - Data.MeanTailwaterM;
        if (
            source is not null
            && !(
                Math.Abs(source(flows.Average()) - Data.MeanTailwaterM) <= Math.Abs(head) / 4
                && sample.All(flow => Math.Abs(source(flow)) < 1e4)
            )
        )
        {
            Notes.Add(
                $"the tailwater curve gives {source(flows.Average()):G5} m at the mean flow, against a mean level of {Data.MeanTailwaterM} m, and is left out"
            );
            source = null;
        }

        Curve fitted = source is null
            ? Curve.Of(Data.MeanTailwaterM)
            : Enumerable
                .Range(0, 5)
                .Reverse()
                .Select(degree => FitCurve(sample, source, degree))
                .First(curve =>
                    curve.IsConstant
                    || (
                        curve.C1 > 0
                        && curve.AsTailwater(double.PositiveInfinity).HeldFrom >= highest
                        && curve.At(highest) - curve.C0 > 0.01
                    )
                );
        TailwaterErrorM = source is null ? double.NaN : sample.Max(flow => Math.Abs(fitted.At(flow) - source(flow)));
        string origin = source is null
            ? "the register's mean level"
            : $"fitted to {(piecewise.Length > 0 ? "polinjus.csv" : "the register's curve, held at its peak,")} up to {highest} m³/s, and off by {TailwaterErrorM:F2} m at most";
        Add(
            "tailwater_m",
            Coefficients(fitted with { C0 = fitted.C0 + (Data.LossIsPercent ? 0 : Data.Loss) }),
            origin + (Data.LossIsPercent ? "" : $"; includes a loss of {Data.Loss} m")
        );
        if (source is not null && families.Length > 1)
        {
            Notes.Add(
                $"of {families.Length} tailwater curves, the one for the mean level below is used; at the mean flow the others differ by "
                    + $"{families.Max(family => Math.Abs(family.LevelM(flows.Average()) - source(flows.Average()))):F2} m at most"
            );
        }
    }

    private void AddUses(Amendments amendments)
    {
        double[] minimum =
        [
            .. amendments
                .ByMonth(Plant.Code, "VAZMINT", Data.HistoricalMinimumM3s, Data)
                .Select(flow => Math.Max(flow, 0)),
        ];
        Add(
            "min_outflow_m3s",
            $"[{Monthly(minimum)}, {Monthly([.. minimum.Select(flow => flow / 2)])}, 0]",
            "the deck's, then half of it, then none"
        );
        double[] net = amendments.Withdrawals(Plant.Code);
        double mean = net.Average(flow => Math.Max(flow, 0));
        if (mean > 0)
        {
            Add("irrigation_m3s", mean, "all the withdrawals of dsvagua.dat");
            Add("irrigation_seasonality", Monthly([.. net.Select(flow => Math.Round(Math.Max(flow, 0) / mean, 6))]));
        }

        if (net.Min() < 0)
        {
            Notes.Add($"a return flow of {-net.Average(flow => Math.Min(flow, 0)):G4} m³/s on average is left out");
        }
    }
}
