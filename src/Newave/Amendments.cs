using SfPlus.Files;

namespace SfPlus.Newave;

/// <summary>
/// The deck's optional files: modif.dat, dsvagua.dat, polinjus.csv and dger.dat. Their limits are dated, and a system
/// has one year that repeats, so they are read for <see cref="Year"/>, the study's first whole year.
/// </summary>
internal sealed class Amendments
{
    private static readonly string[] Dated = ["VAZMINT", "VMAXT", "VMINT"];
    private static readonly string[] Applied =
    [
        .. Dated,
        "VAZMIN",
        "VOLMIN",
        "VOLMAX",
        "NUMCNJ",
        "NUMMAQ",
        "POTEFE",
        "COTAREA",
        "VOLCOTA",
    ];

    private readonly ILookup<int, DeckLine> changes;
    private readonly DeckLine[] diversions;
    private readonly (DeckLine Line, string[] Fields)[] curves;

    public Amendments(Deck deck)
    {
        DeckLine[] Lines(string name)
        {
            InputFile? file = deck.Optional(name);
            Absent.AddRange(file is null ? [name] : []);
            return file is null ? [] : DeckLine.ReadAll(file);
        }

        int plant = 0;
        changes = Lines("modif.dat")
            .Where(line => line.Number > 2 && line.Words.Length > 0)
            .ToLookup(line =>
                plant =
                    Keyword(line) == "USINA" ? line.Whole(line.Words.ElementAtOrDefault(1), "the plant's code") : plant
            );
        diversions =
        [
            .. Lines("dsvagua.dat").Where(line => line.Number > 2).TakeWhile(line => line.Field(0, 4) != "9999"),
        ];
        curves =
        [
            .. Lines("polinjus.csv")
                .Select(line => (line, line.Text.Split(';', StringSplitOptions.TrimEntries)))
                .Where(row => row.Item2[0].StartsWith("HIDRELETRICA-CURVAJUSANTE", StringComparison.Ordinal)),
        ];

        DeckLine[] general = Lines("dger.dat");
        int? Setting(string label, int low, int high) =>
            general
                .Where(line => line.Text.StartsWith(label, StringComparison.OrdinalIgnoreCase))
                .Select(line => (int?)line.Whole(line.Field(21, 4), label, low, high))
                .FirstOrDefault();
        StartMonth = Setting("MES INICIO DO ESTUDO", 1, 12);
        FirstRecordYear = Setting("ANO INICIAL HIST", 1000, 2999) ?? 1931;
        IEnumerable<int> datedYears = changes
            .SelectMany(lines => lines)
            .Where(line => Dated.Contains(Keyword(line)))
            .Select(line => When(line).Year)
            .Where(year => year is > 1 and < 9999)
            .Concat(diversions.Select(line => line.Whole(line.Field(0, 4), "the year")));
        Year =
            (Setting("ANO INICIO DO ESTUDO", 1000, 2999) ?? datedYears.DefaultIfEmpty().Min())
            + (StartMonth == 1 ? 0 : 1);
    }

    public List<string> Absent { get; } = [];

    public int? StartMonth { get; }

    public int FirstRecordYear { get; }

    public int Year { get; }

    /// <summary>The kinds of record in modif.dat that a system cannot express.</summary>
    public IEnumerable<string> Ignored(int code) =>
        changes[code].Select(Keyword).Distinct().Except([.. Applied, "USINA"]);

    /// <summary>The register's plant with modif.dat's undated changes.</summary>
    public RegisteredPlant Amend(int code, RegisteredPlant registered) =>
        changes[code]
            .Aggregate(registered, (plant, line) =>
            {
                string? Word(int index) => line.Words.ElementAtOrDefault(index);
                double Value() => line.Real(Word(1), "the value");
                double Volume() =>
                    IsPercent(Word(2))
                        ? registered.MinVolumeHm3 + Value() / 100 * (registered.MaxVolumeHm3 - registered.MinVolumeHm3)
                        : Value();
                Curve Polynomial() =>
                    Curve.Of([
                        .. Enumerable.Range(1, 5).Select(i => line.Real(Word(i)?.Replace('D', 'E'), "a coefficient")),
                    ]);
                bool IsSet(int set) => set + 1 == line.Whole(Word(2), "the set of machines", 1, 5);
                return Keyword(line) switch
                {
                    "VOLMIN" => plant with { MinVolumeHm3 = Volume() },
                    "VOLMAX" => plant with { MaxVolumeHm3 = Volume() },
                    "VAZMIN" => plant with { HistoricalMinimumM3s = Value() },
                    "NUMCNJ" => plant with { SetsInUse = line.Whole(Word(1), "the number of sets", 0, 5) },
                    "NUMMAQ" => plant with
                    {
                        MachineSets =
                        [
                            .. plant.MachineSets.Select(
                                (set, i) =>
                                    IsSet(i)
                                        ? set with
                                        {
                                            Machines = line.Whole(Word(1), "the number of machines"),
                                        }
                                        : set
                            ),
                        ],
                    },
                    "POTEFE" => plant with
                    {
                        MachineSets =
                        [
                            .. plant.MachineSets.Select((set, i) => IsSet(i) ? set with { Mw = Value() } : set),
                        ],
                    },
                    "COTAREA" => plant with { AreaFromLevelKm2 = Polynomial() },
                    "VOLCOTA" => plant with { LevelM = Polynomial() },
                    _ => plant,
                };
            });

    /// <summary>A dated limit in each month of the year. A record holds until the next. Volumes come out in percent of the plant's useful volume.</summary>
    public double[] ByMonth(int code, string keyword, double fallback, RegisteredPlant plant)
    {
        DeckLine[] records =
        [
            .. changes[code].Where(line => Keyword(line) == keyword).OrderBy(line => When(line).Ordinal),
        ];
        double Value(DeckLine line) =>
            line.Real(line.Words.ElementAtOrDefault(3), "the value") is double value
            && keyword != "VAZMINT"
            && !IsPercent(line.Words.ElementAtOrDefault(4))
                ? 100 * (value - plant.MinVolumeHm3) / Math.Max(1e-9, plant.MaxVolumeHm3 - plant.MinVolumeHm3)
                : line.Real(line.Words[3], "the value");
        return
        [
            .. Enumerable
                .Range(1, 12)
                .Select(month =>
                    records
                        .Where(line => When(line).Ordinal <= new YearMonth(Year, month).Ordinal)
                        .Select(Value)
                        .LastOrDefault(fallback)
                ),
        ];
    }

    /// <summary>By month, in m³/s: the sum of the plant's lines, with a withdrawal positive and a return negative.</summary>
    public double[] Withdrawals(int code)
    {
        DeckLine[] own = [.. diversions.Where(line => line.Whole(line.Field(5, 4), "the plant's code") == code)];
        int nearest = own.Select(line => line.Whole(line.Field(0, 4), "the year"))
            .DefaultIfEmpty()
            .MinBy(year => Math.Abs(year - Year));
        return
        [
            .. Enumerable
                .Range(0, 12)
                .Select(month =>
                    0
                    - own.Where(line => line.Field(0, 4) == $"{nearest}")
                        .Sum(line => line.Real(line.Field(9 + 7 * month, 7), $"the flow of {Months.Name(month)}"))
                ),
        ];
    }

    /// <summary>The plant's families of piecewise tailwater curves, each for one level of the lake below. A curve is held past its last piece.</summary>
    public (double DownstreamLevelM, Func<double, double> LevelM)[] Tailwaters(int code) =>
        [
            .. from row in curves
            where row.Line.Whole(row.Fields.ElementAtOrDefault(1), "the plant's code") == code
            group row by row.Line.Whole(row.Fields.ElementAtOrDefault(2), "the family") into family
            let pieces = family
                .Where(row => row.Fields[0].EndsWith("SEGMENTO", StringComparison.Ordinal))
                .Select(row =>
                    Enumerable
                        .Range(4, 7)
                        .Select(i => row.Line.Real(row.Fields.ElementAtOrDefault(i), "a limit or coefficient"))
                        .ToArray()
                )
                .OrderBy(piece => piece[0])
                .ToArray()
            where pieces.Length > 0
            select (
                family
                    .Where(row => row.Fields[0] == "HIDRELETRICA-CURVAJUSANTE")
                    .Select(row => row.Line.Real(row.Fields.ElementAtOrDefault(3), "the reference level"))
                    .FirstOrDefault(),
                (Func<double, double>)(
                    flow =>
                        Curve
                            .Of((Array.Find(pieces, piece => flow <= piece[1]) ?? pieces[^1])[2..])
                            .At(Math.Min(flow, pieces[^1][1]))
                )
            ),
        ];

    private static string Keyword(DeckLine line) => line.Words[0].ToUpperInvariant();

    private static bool IsPercent(string? unit) => unit?.Contains('%', StringComparison.Ordinal) == true;

    /// <summary>The year may also be PRE or POS, before or after the study.</summary>
    private static YearMonth When(DeckLine line) =>
        new(
            line.Words.ElementAtOrDefault(2)?.ToUpperInvariant() switch
            {
                "PRE" => 1,
                "POS" => 9999,
                var year => line.Whole(year, "the year"),
            },
            line.Whole(line.Words.ElementAtOrDefault(1), "the month", 1, 12)
        );
}
