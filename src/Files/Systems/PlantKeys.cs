namespace SfPlus.Files;

/// <summary>
/// The keys of a [[plant]] table, besides its <see cref="PlaceKeys"/>. Those without a setter are combined by
/// <see cref="LakeReader"/>.
/// </summary>
internal static class PlantKeys
{
    private const string TableOr = "a table of pairs, a file, or";

    /// <summary>This stands first, because each declaration below adds itself to it.</summary>
    public static readonly KeySet<Plant> All = new();

    public static readonly Key<double> Installed = All.Add(
        new Key<double>("installed_mw", new NumberKind(Allowed.NotNegative))
        {
            Description = "The installed power in MW. It is 0 for a dam with no turbines.",
            IsRequired = true,
        },
        (plant, power) => plant with { InstalledMw = power }
    );

    public static readonly Key Availability = All.Add(
        new Key<double>("availability", new NumberKind(Allowed.Fraction))
        {
            Description = "The share of the machines in service. It scales the power and the turbines' flow.",
            Default = 1,
        },
        (plant, share) => plant with { Availability = share }
    );

    public static readonly Key Productivity = All.Add(
        new Key<double>("productivity_mw_per_m3s_m", new NumberKind(Allowed.NotNegative))
        {
            Description = "The MW that one m³/s gives for each metre of head: 0.00981 × efficiency.",
            RequiredWith = Installed,
            Default = 0,
        },
        (plant, productivity) => plant with { ProductivityMwPerM3sM = productivity }
    );

    public static readonly Key<double> MinLevel = All.Add(
        new Key<double>("min_level_m", new NumberKind(Allowed.Any, Measure.Level))
        {
            Description = "The lake's lowest level in m, in place of min_volume_hm3.",
        }
    );

    public static readonly Key MinVolume = All.Add(
        new Key<double>("min_volume_hm3", new NumberKind(Allowed.NotNegative, Measure.Volume))
        {
            Description = "The lake's least volume in hm³. A run-of-river plant has the same least and greatest.",
            IsRequired = true,
            Alternative = MinLevel,
        },
        (plant, volume) => plant with { MinVolumeHm3 = volume }
    );

    public static readonly Key<double> MaxLevel = All.Add(
        new Key<double>("max_level_m", new NumberKind(Allowed.Any, Measure.Level))
        {
            Description = "The lake's highest level in m, in place of max_volume_hm3.",
        }
    );

    public static readonly Key MaxVolume = All.Add(
        new Key<double>("max_volume_hm3", new NumberKind(Allowed.NotNegative, Measure.Volume))
        {
            Description = "The lake's greatest volume in hm³. What lies above the least is the useful volume.",
            IsRequired = true,
            Alternative = MaxLevel,
        },
        (plant, volume) => plant with { MaxVolumeHm3 = volume }
    );

    public static readonly Key<double> InitialLevel = All.Add(
        new Key<double>("initial_level_m", new NumberKind(Allowed.Any, Measure.Level))
        {
            Description = "The level in m at the start of a horizon, in place of initial_storage_pct.",
        }
    );

    public static readonly Key InitialStorage = All.Add(
        new Key<double>("initial_storage_pct", new NumberKind(Allowed.Percent))
        {
            Description = "The storage at the start of a horizon, in percent of the useful volume.",
            Default = 100,
            Alternative = InitialLevel,
        },
        (plant, storage) => plant with { InitialStoragePct = storage }
    );

    public static readonly Key<double> MinFinalLevel = All.Add(
        new Key<double>("min_final_level_m", new NumberKind(Allowed.Any, Measure.Level))
        {
            Description = "The least final level in m, in place of min_final_storage_pct.",
        }
    );

    public static readonly Key MinFinalStorage = All.Add(
        new Key<double>("min_final_storage_pct", new NumberKind(Allowed.Percent))
        {
            Description =
                "The least storage at the end of a horizon whose end condition is a minimum, "
                + "in percent of the useful volume. Without it, the initial storage is the least.",
            Alternative = MinFinalLevel,
        },
        (plant, storage) => plant with { MinFinalStoragePct = storage }
    );

    public static readonly Key<double[]> MinStorageLevel = All.Add(
        new Key<double[]>("min_storage_level_m", new MonthlyKind(Allowed.Any, Measure.Level))
        {
            Description = "The least level in m at a month's end, in place of min_storage_pct.",
        }
    );

    public static readonly Key MinStorage = All.Add(
        new Key<double[]>("min_storage_pct", new MonthlyKind(Allowed.Percent))
        {
            Description =
                "The least storage at a month's end, in percent of the useful volume: "
                + "one number, or twelve from January.",
            Default = 0,
            Alternative = MinStorageLevel,
        },
        (plant, storages) => plant with { MinStoragePct = storages }
    );

    public static readonly Key<double[]> MaxStorageLevel = All.Add(
        new Key<double[]>("max_storage_level_m", new MonthlyKind(Allowed.Any, Measure.Level))
        {
            Description = "The greatest level in m at a month's end, in place of max_storage_pct.",
        }
    );

    public static readonly Key MaxStorage = All.Add(
        new Key<double[]>("max_storage_pct", new MonthlyKind(Allowed.Percent))
        {
            Description =
                "The greatest storage at a month's end, in percent of the useful volume: "
                + "one number, or twelve from January.",
            Default = 100,
            Alternative = MaxStorageLevel,
        },
        (plant, storages) => plant with { MaxStoragePct = storages }
    );

    public static readonly Key<double> MinPowerLevel = All.Add(
        new Key<double>("min_power_level_m", new NumberKind(Allowed.Any, Measure.Level))
        {
            Description = "The minimum power pool in m: there is no energy in a month whose mean level is below it.",
        }
    );

    public static readonly Key<GivenCurve> Level = All.Add(
        new Key<GivenCurve>(
            "level_m",
            new CurveKind(new FileShape(Measure.Level, [Measure.Volume]), Allowed.Any, degree: 4)
        )
        {
            Description =
                $"The lake's level in m, from its volume in hm³: {TableOr} up to five coefficients, constant first.",
            RequiredWith = Installed,
            Default = 0,
        }
    );

    public static readonly Key<GivenCurve> Tailwater = All.Add(
        new Key<GivenCurve>(
            "tailwater_m",
            new CurveKind(new FileShape(Measure.Tailwater, [Measure.Flow]), Allowed.Any, degree: 4)
        )
        {
            Description =
                $"The river's level below the dam in m, from the outflow in m³/s: {TableOr} "
                + "up to five coefficients, constant first.",
            RequiredWith = Installed,
            Default = 0,
        }
    );

    public static readonly Key<GivenCurve> MaxTurbine = All.Add(
        new Key<GivenCurve>(
            "max_turbine_m3s",
            new CurveKind(new FileShape(Measure.TurbineFlow, [Measure.Head]), Allowed.NotNegative, degree: 1)
        )
        {
            Description =
                $"The turbines' greatest flow in m³/s, from the head in m: {TableOr} a constant and perhaps a slope.",
            RequiredWith = Installed,
            Default = 0,
        }
    );

    public static readonly Key<GivenCurve> Area = All.Add(
        new Key<GivenCurve>(
            "area_km2",
            new CurveKind(new FileShape(Measure.Area, [Measure.Volume, Measure.Level]), Allowed.NotNegative, degree: 1)
        )
        {
            Description = $"The lake's area in km², from its volume in hm³: {TableOr} a constant and perhaps a slope.",
            Default = 0,
        }
    );

    public static readonly Key<GivenCurve> OutletCapacity = All.Add(
        new Key<GivenCurve>(
            "outlet_capacity_m3s",
            new CurveKind(
                new FileShape(Measure.Capacity, [Measure.Level, Measure.Volume]),
                Allowed.NotNegative,
                degree: null
            )
        )
        {
            Description =
                "The most that the dam can pass in m³/s, from the month's mean level in m: "
                + "a table of pairs, or a file.",
        }
    );

    public static readonly Key Evaporation = All.Add(
        new Key<double[]>("evaporation_mm", new MonthlyKind(NetDepths, Measure.Depth))
        {
            Description = "A month's evaporation less its rain, in mm: one number, or twelve from January.",
            Default = 0,
        },
        (plant, depths) => plant with { EvaporationMm = depths }
    );

    public static readonly Key Bypass = All.Add(
        new Key<double[]>("bypass_m3s", new MonthlyKind(Allowed.NotNegative, Measure.Flow))
        {
            Description = "The flow in m³/s that must pass without generating: one number, or twelve from January.",
            Default = 0,
        },
        (plant, flows) => plant with { BypassM3s = flows }
    );

    /// <summary>The keys that a dam has and a site lacks.</summary>
    public static IReadOnlyList<Key> OfDam => [.. All.Keys, .. GuideKeys.All];

    /// <summary>All the keys that a [[plant]] table may have.</summary>
    public static IReadOnlyList<Key> WithPlaceKeys => [.. PlaceKeys.All.Keys, .. OfDam];

    /// <summary>No lake gains or loses two metres a month through its surface.</summary>
    private static Allowed NetDepths => new(Low: -2000, High: 2000, "a net depth in mm a month, from -2000 to 2000");
}
