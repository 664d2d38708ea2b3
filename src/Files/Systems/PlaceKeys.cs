namespace SfPlus.Files;

/// <summary>
/// The keys that a [[plant]] and a [[site]] share. Each is declared here and nowhere else, so a new key is a property
/// of <see cref="Plant"/> and one more declaration. Those without a setter are combined by <see cref="PlantReader"/>.
/// </summary>
internal static class PlaceKeys
{
    /// <summary>This stands first, because each declaration below adds itself to it.</summary>
    public static readonly KeySet<Plant> All = new();

    public static readonly Key<string> Id = All.Add(
        new Key<string>("id", new TextKind())
        {
            Description = "The short name in files and columns. It cannot be series, step or date.",
            IsRequired = true,
        }
    );

    public static readonly Key Name = All.Add(
        new Key<string>("name", new TextKind())
        {
            Description = "The name shown to people. Without it, the id is shown.",
        },
        (plant, name) => plant with { Name = name }
    );

    public static readonly Key<string> Downstream = All.Add(
        new Key<string>("downstream", new TextKind())
        {
            Description = "The id of the next plant or site down the river. The last of a river has none.",
        }
    );

    public static readonly Key InflowColumn = All.Add(
        new Key<string>("inflow_column", new TextKind())
        {
            Description = "The record's header for this plant, if that is neither its id nor its name.",
        },
        (plant, header) => plant with { InflowColumn = header }
    );

    public static readonly Key InflowGauge = All.Add(
        new Key<string>("inflow_gauge", new TextKind())
        {
            Description =
                "The label of this plant's rows, block or sheet in the record, if that is neither its id nor its name.",
        },
        (plant, label) => plant with { InflowGauge = label }
    );

    public static readonly Key Inflows = All.Add(
        new Key<string>("inflows", new TextKind())
        {
            Description =
                "The path of a file with this plant's flows, from this file's folder, in place of the system's record.",
        },
        (plant, path) => plant with { InflowsPath = path.Replace('\\', '/') }
    );

    public static readonly Key InflowsUnit = All.Add(
        new Key<string>("inflows_unit", TopKeys.UnitNames)
        {
            Description = "The unit of this plant's flows, in place of the system's.",
        },
        (plant, name) => plant with { InflowsUnit = name }
    );

    public static readonly Key MinOutflow = All.Add(
        new Key<double[][]>("min_outflow_m3s", new LadderKind(Allowed.NotNegative, Measure.Flow))
        {
            Description =
                "The ladder of minimum outflows in m³/s: a list of rungs, strictest first, of which a case uses "
                + "the first that it can hold. Each rung is one number, or a list of twelve from January.",
            Default = 0,
        },
        (plant, ladder) => plant with { LadderM3s = ladder }
    );

    public static readonly Key MaxOutflow = All.Add(
        new Key<double[]>("max_outflow_m3s", new MonthlyKind(Allowed.NotNegativeOrInfinite, Measure.Flow))
        {
            Description = "The greatest outflow in m³/s, or inf for no limit: one number, or twelve from January.",
            Default = double.PositiveInfinity,
        },
        (plant, flows) => plant with { MaxOutflowM3s = flows }
    );

    public static readonly Key<double[]> Irrigation = All.Add(
        new Key<double[]>("irrigation_m3s", new MonthlyKind(Allowed.NotNegative, Measure.Demand))
        {
            Description =
                "The demand in m³/s at irrigation factor 1: one number, which its seasonality multiplies, "
                + "or twelve from January.",
            Default = 0,
        }
    );

    public static readonly Key<double[]> IrrigationSeasonality = All.Add(
        new Key<double[]>("irrigation_seasonality", new MonthlyKind(Allowed.NotNegative))
        {
            Description = "The factor on irrigation_m3s, in place of the system's: one number, or twelve from January.",
        }
    );

    public static readonly Key IrrigationGrowth = All.Add(
        new Key<double>("irrigation_growth_pct", new NumberKind(Growths))
        {
            Description = "By how many percent the demand grows from each year of a horizon to the next.",
            Default = 0,
        },
        (plant, growth) => plant with { IrrigationGrowthPct = growth }
    );

    public static readonly Key<double> Return = All.Add(
        new Key<double>("return_pct", new NumberKind(Allowed.Percent))
        {
            Description = "The percentage of the withdrawal that comes back to the river, in the same month.",
            Default = 0,
        },
        (plant, percent) => plant with { ReturnShare = percent / 100 }
    );

    public static readonly Key<string> ReturnTo = All.Add(
        new Key<string>("return_to", new TextKind())
        {
            Description =
                "The id of the plant or site, down the river, at which it does. Without it, that is the next.",
        }
    );

    public static readonly Key FlowPriority = All.Add(
        new Key<double>("flow_priority", new NumberKind(Allowed.Priority))
        {
            Description = "What multiplies the shortage cost for each m³/s below the first rung's minimum outflow.",
            Default = 1,
        },
        (plant, priority) => plant with { FlowPriority = priority }
    );

    public static readonly Key IrrigationPriority = All.Add(
        new Key<double>("irrigation_priority", new NumberKind(Allowed.Priority))
        {
            Description = "What multiplies the shortage cost for each m³/s of the demand that is not met.",
            Default = 10,
        },
        (plant, priority) => plant with { IrrigationPriority = priority }
    );

    public static readonly Key Transfer = All.Add(
        new Key<double>("transfer_m3s", new NumberKind(Allowed.NotNegative, Measure.Flow))
        {
            Description = "The flow in m³/s that is taken to another basin, in a study with the transfer.",
            Default = 0,
        },
        (plant, flow) => plant with { TransferM3s = flow }
    );

    public static readonly Key<double[]> ParOrders = All.Add(
        new Key<double[]>("par_orders", new MonthlyKind(Orders))
        {
            Description =
                "How many earlier months the inflow model uses for this plant: one number, or twelve from January. "
                + "Without it, the fit chooses.",
        }
    );

    /// <summary>At the highest, a century's growth stays within the largest numbers that the solvers take.</summary>
    private static Allowed Growths => new(Low: -100, High: 25, "a percentage a year, from -100 to 25");

    private static Allowed Orders => new(Low: 0, Months.PerYear, "a whole order from 0 to 12", IsWhole: true);
}
