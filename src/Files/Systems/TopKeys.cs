namespace SfPlus.Files;

/// <summary>The keys at the top of a system file. Each is declared here and nowhere else.</summary>
internal static class TopKeys
{
    // These stand first, because each declaration below adds itself to one of them.

    /// <summary>The keys that describe the system.</summary>
    public static readonly KeySet<ReservoirSystem> OfSystem = new();

    /// <summary>The keys that describe the record's file.</summary>
    public static readonly KeySet<RecordFormat> OfRecord = new();

    public static readonly Key<double> Format = OfSystem.Add(
        new Key<double>(SystemVersions.FormatKey, new NumberKind(KnownFormats))
        {
            Description = "The version of the system file's format.",
            Default = SystemVersions.Unstated,
        }
    );

    public static readonly Key Name = OfSystem.Add(
        new Key<string>("name", new TextKind())
        {
            Description = "The system's name, which reports show.",
            Default = "Unnamed system",
        },
        (system, name) => system with { Name = name }
    );

    public static readonly Key StartMonth = OfSystem.Add(
        new Key<double>("start_month", new NumberKind(MonthNumbers))
        {
            Description = "The first month of a horizon and of a hydrological year, from 1 for January.",
            Default = 1,
        },
        (system, month) => system with { StartMonth = (int)month }
    );

    public static readonly Key<double[]> IrrigationSeasonality = OfSystem.Add(
        new Key<double[]>("irrigation_seasonality", new MonthlyKind(Allowed.NotNegative))
        {
            Description = "The factor on each plant's irrigation_m3s: one number, or twelve from January.",
            Default = 1,
        }
    );

    public static readonly Key IrrigationBelowSystem = OfSystem.Add(
        new Key<double>("irrigation_below_system_m3s", new NumberKind(Allowed.NotNegative))
        {
            Description = "Irrigation taken below the last plant, in m³/s. It costs no energy.",
            Default = 0,
        },
        (system, flow) => system with { IrrigationBelowSystemM3s = flow }
    );

    public static readonly Key EnergyWeight = OfSystem.Add(
        new Key<double>("energy_weight", new NumberKind(Allowed.NotNegative))
        {
            Description = "The weight of energy in the objective. With 0, only the terms count.",
            Default = 1,
        },
        (system, weight) => system with { EnergyWeight = weight }
    );

    public static readonly Key FirmEnergy = OfSystem.Add(
        new Key<double[]>("firm_energy_mw", new MonthlyKind(Allowed.NotNegative))
        {
            Description =
                "The power in MW that the system should give in every month: one number, or twelve from January.",
            Default = 0,
        },
        (system, powers) => system with { FirmEnergyMw = powers }
    );

    public static readonly Key FirmEnergyPriority = OfSystem.Add(
        new Key<double>("firm_energy_priority", new NumberKind(Allowed.Priority))
        {
            Description = "What multiplies the shortage cost, or else 100, for each MW short of the firm energy.",
            Default = 1,
        },
        (system, priority) => system with { FirmEnergyPriority = priority }
    );

    public static readonly Key Generator = OfSystem.Add(
        new Key<string>("generator", new ChoiceKind([.. Enum.GetValues<GeneratorKind>().Select(Names.Option)]))
        {
            Description = "The model that makes synthetic series, unless a study chooses another.",
            Default = Names.Option(GeneratorKind.Disaggregation),
        },
        (system, name) =>
            system with
            {
                Generator = Enum.GetValues<GeneratorKind>().Single(kind => Names.Option(kind) == name),
            }
    );

    public static readonly Key MonthWeighting = OfSystem.Add(
        new Key<string>("month_weight", new ChoiceKind("days", "equal"))
        {
            Description =
                "Whether each month counts by its days in the objective and the means, or all count equally. "
                + "Equal weights overstate the energy.",
            Default = "equal",
        },
        (system, word) => system with { MonthWeight = word == "days" ? MonthWeight.Days : MonthWeight.Equal }
    );

    public static readonly Key Inflows = OfRecord.Add(
        new Key<string>("inflows", new TextKind())
        {
            Description = "The path of the inflow record, from this file's folder.",
        },
        (record, path) => record with { Path = path.Replace('\\', '/') }
    );

    public static readonly Key InflowsKind = OfRecord.Add(
        new Key<string>("inflows_kind", new ChoiceKind("natural", "local"))
        {
            Description =
                "Whether the record gives all the flow at each plant (natural), "
                + "or only what joins below the plants above it (local).",
            Default = "natural",
        },
        (record, kind) => record with { IsLocal = kind == "local" }
    );

    public static readonly Key InflowsUnit = OfRecord.Add(
        new Key<string>("inflows_unit", UnitNames)
        {
            Description =
                "The unit of the record's flows. Without it, the unit that the record states is used, or else m3/s.",
        },
        (record, name) => record with { Unit = FlowUnit.Named(name) }
    );

    public static readonly Key InflowsWaterYear = OfRecord.Add(
        new Key<string>("inflows_water_year", new ChoiceKind("ending", "starting", "none"))
        {
            Description =
                "Whether the record numbers a water year by the calendar year in which it ends or starts, "
                + "or has none. Without it, that is the year with most of its months.",
        },
        (record, word) => record with { YearNaming = Enum.Parse<YearNaming>(word, ignoreCase: true) }
    );

    public static readonly Key InflowsFillMonths = OfRecord.Add(
        new Key<double>("inflows_fill_months", new NumberKind(GapLengths))
        {
            Description =
                "The longest gap in a plant's flows that is filled with estimates, in months. Reports disclose them.",
            Default = 0,
        },
        (record, months) => record with { FillMonths = (int)months }
    );

    public static readonly Key InflowsSheet = OfRecord.Add(
        new Key<string>("inflows_sheet", new TextKind())
        {
            Description = "The one sheet of a workbook to read. Without it, all are read.",
        },
        (record, sheet) => record with { Sheet = sheet }
    );

    public static readonly Key DecimalMark = OfRecord.Add(
        new Key<string>("decimal_mark", new ChoiceKind("point", "comma"))
        {
            Description = "The decimal mark of a record or series file. Without it, the file's numbers decide.",
        },
        (record, mark) => record with { DecimalMark = mark == "point" ? '.' : ',' }
    );

    public static IReadOnlyList<Key> All => [.. OfSystem.Keys, .. OfRecord.Keys];

    public static ChoiceKind UnitNames => new([.. FlowUnit.All.Select(unit => unit.Name)]);

    private static Allowed GapLengths =>
        new(Low: 0, Limits.RecordMonths, $"a whole number of months from 0 to {Limits.RecordMonths}", IsWhole: true);

    private static Allowed KnownFormats
    {
        get
        {
            int current = SystemVersions.All.Current;
            return new Allowed(Low: 1, current, $"a whole number, {current} at most", IsWhole: true);
        }
    }

    private static Allowed MonthNumbers => new(Low: 1, Months.PerYear, "a whole month from 1 to 12", IsWhole: true);
}
