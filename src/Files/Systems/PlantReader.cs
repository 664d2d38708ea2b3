namespace SfPlus.Files;

/// <summary>A plant as its table gives it, before the river's order is known.</summary>
internal sealed record PlantEntry(Plant Plant, string? DownstreamId, int[]? Orders, TomlSection Section);

/// <summary>Reads one [[plant]] table. A bad value is NaN, which no later comparison reports a second time.</summary>
internal static class PlantReader
{
    /// <summary>ρg, in MW per m³/s and metre of head: a turbine of 100% efficiency.</summary>
    private const double PerfectProductivity = 0.00981;

    public static PlantEntry Read(TomlSection section, double[] systemSeasonality)
    {
        string id = section.Text("id", required: true) ?? "";
        section.Title = id.Length > 0 ? $"plant {Names.Quote(id)}" : "plant";
        double installed = section.Number("installed_mw", Allowed.NotNegative);
        bool generates = installed > 0;
        double irrigation = section.Number("irrigation_m3s", Allowed.NotNegative, 0);
        double[] ownSeasonality = section.Monthly("irrigation_seasonality", Allowed.NotNegative, 1);
        double[] seasonality = section.Has("irrigation_seasonality") ? ownSeasonality : systemSeasonality;
        double minFinal = section.Number("min_final_storage_pct", Allowed.Percent, double.NaN);
        var plant = new Plant
        {
            Id = id,
            Name = section.Text("name") ?? id,
            InflowColumn = section.Text("inflow_column"),
            InstalledMw = installed,
            Availability = section.Number("availability", Allowed.Fraction, 1),
            ProductivityMwPerM3sM = section.Number(
                "productivity_mw_per_m3s_m",
                Allowed.NotNegative,
                generates ? null : 0
            ),
            MinVolumeHm3 = section.Number("min_volume_hm3", Allowed.NotNegative),
            MaxVolumeHm3 = section.Number("max_volume_hm3", Allowed.NotNegative),
            InitialStoragePct = section.Number("initial_storage_pct", Allowed.Percent, 100),
            MinFinalStoragePct = double.IsNaN(minFinal) ? null : minFinal,
            LevelM = section.Polynomial("level_m", 5, required: generates),
            AreaKm2 = section.Polynomial("area_km2", 2, required: false),
            TailwaterM = section.Polynomial("tailwater_m", 5, required: generates),
            MaxTurbineM3s = section.Polynomial("max_turbine_m3s", 2, required: generates),
            LadderM3s = section.Ladder("min_outflow_m3s"),
            MaxOutflowM3s = section.Monthly("max_outflow_m3s", Allowed.NotNegativeOrInfinite, double.PositiveInfinity),
            IrrigationM3s = [.. seasonality.Select(share => share * irrigation)],
            TransferM3s = section.Number("transfer_m3s", Allowed.NotNegative, 0),
            EvaporationMm = section.Monthly(
                "evaporation_mm",
                new Allowed(-2000, 2000, "a net depth in mm a month, from -2000 to 2000"),
                0
            ),
            MinStoragePct = section.Monthly("min_storage_pct", Allowed.Percent, 0),
            MaxStoragePct = section.Monthly("max_storage_pct", Allowed.Percent, 100),
        };
        var entry = new PlantEntry(HoldTailwater(plant, section), section.Text("downstream"), Orders(section), section);
        section.Finish();
        CheckBounds(plant, section);
        WarnOfUnits(plant, section);
        return entry;
    }

    /// <summary>Nearly every quartic misbehaves somewhere. A hold is worth a word within a few times the turbines' flow, or the record's floods.</summary>
    public static bool IsHeldEarly(Plant plant) =>
        plant.Generates && plant.TailwaterM.HeldFrom < 5 * plant.FullHeadTurbineM3s;

    public static string DescribeHold(Plant plant)
    {
        (double flow, double level) = (plant.TailwaterM.HeldFrom, plant.TailwaterM.At(plant.TailwaterM.HeldFrom));
        string fault =
            level > plant.LevelM.At(plant.MinVolumeHm3) - 1e-6 ? "reaches the lake's lowest level" : "turns over";
        return $"tailwater_m {fault} at {flow:F0} m³/s. It is held at its peak of {level:F2} m for larger flows.";
    }

    private static int[]? Orders(TomlSection section)
    {
        double[] orders = section.Monthly("par_orders", new Allowed(0, 12, "an order from 0 to 12"), 0);
        if (orders.Any(order => order % 1 > 0))
        {
            section.Fail("par_orders", "par_orders has a fraction. Give whole orders from 0 to 12.");
        }

        return section.Has("par_orders") ? [.. orders.Select(order => (int)order)] : null;
    }

    private static Plant HoldTailwater(Plant plant, TomlSection section)
    {
        plant = plant with { TailwaterM = plant.TailwaterM.AsTailwater(plant.LevelM.At(plant.MinVolumeHm3)) };
        if (IsHeldEarly(plant))
        {
            section.Warn("tailwater_m", DescribeHold(plant));
        }

        return plant;
    }

    private static void CheckBounds(Plant plant, TomlSection section)
    {
        void FailInFirstMonth(string key, Func<int, bool> isWrong, Func<string, int, string> message)
        {
            foreach (int month in Enumerable.Range(0, 12).Where(isWrong).Take(1))
            {
                section.Fail(key, message(Months.Name(month), month));
            }
        }

        if (plant.MinVolumeHm3 > plant.MaxVolumeHm3)
        {
            section.Fail(
                "min_volume_hm3",
                $"min_volume_hm3 ({plant.MinVolumeHm3}) is above max_volume_hm3 ({plant.MaxVolumeHm3}). Swap or correct them."
            );
        }

        FailInFirstMonth(
            "min_storage_pct",
            m => plant.MinStoragePct[m] > plant.MaxStoragePct[m],
            (name, m) =>
                $"in {name}, min_storage_pct ({plant.MinStoragePct[m]}) is above max_storage_pct ({plant.MaxStoragePct[m]}). Correct one."
        );
        FailInFirstMonth(
            "max_outflow_m3s",
            m => plant.LadderM3s[0][m] > plant.MaxOutflowM3s[m],
            (name, m) =>
                $"in {name}, min_outflow_m3s ({plant.LadderM3s[0][m]}) is above max_outflow_m3s ({plant.MaxOutflowM3s[m]}). Correct one."
        );
        FailInFirstMonth(
            "min_outflow_m3s",
            m => plant.LadderM3s.Zip(plant.LadderM3s.Skip(1)).Any(pair => pair.Second[m] > pair.First[m]),
            (_, _) =>
                "min_outflow_m3s rises from one rung to the next. List the rungs from the strictest down; for flows by month, write a rung as its own list: [[Jan, …, Dec], 0]."
        );
        FailInFirstMonth(
            "area_km2",
            m => Math.Abs(plant.AreaKm2.C1 * plant.EvaporationMm[m]) >= 1000,
            (name, _) =>
                $"in {name}, each hm³ stored would gain or lose over 1 hm³ by evaporation. Give area_km2 in km² from the volume in hm³, and evaporation_mm in mm."
        );
    }

    private static void WarnOfUnits(Plant plant, TomlSection section)
    {
        void WarnIf(bool doubtful, string key, string message)
        {
            if (doubtful)
            {
                section.Warn(key, message);
            }
        }

        double lowHead = plant.LevelM.At(plant.MinVolumeHm3) - plant.TailwaterM.C0;
        double highHead = plant.LevelM.At(plant.MaxVolumeHm3) - plant.TailwaterM.C0;
        double turbineMw = plant.ProductivityMwPerM3sM * highHead * plant.FullHeadTurbineM3s;
        WarnIf(
            plant.Generates && lowHead < 0,
            "tailwater_m",
            $"the head is negative ({lowHead:F1} m) at the minimum volume, and so is the energy there. Give level_m and tailwater_m in metres above one datum."
        );
        WarnIf(
            plant.Generates && highHead > 2000,
            "level_m",
            $"the head is {highHead:F0} m, more than any dam has. Check that level_m takes the volume in hm³."
        );
        WarnIf(
            highHead < lowHead,
            "level_m",
            "the level falls as the lake fills. Check that the coefficients start with the constant term."
        );
        WarnIf(
            plant.ProductivityMwPerM3sM > PerfectProductivity,
            "productivity_mw_per_m3s_m",
            $"the productivity {plant.ProductivityMwPerM3sM} is above the physical limit of {PerfectProductivity}. Give MW per m³/s and per metre of head: 0.00981 × efficiency."
        );
        WarnIf(
            plant.Generates
                && lowHead > 0
                && (turbineMw > 10 * plant.InstalledMw || turbineMw < plant.InstalledMw / 10),
            "installed_mw",
            $"installed_mw is {plant.InstalledMw}, but the turbines' flow at full head gives {turbineMw:G3} MW. Check the units of both."
        );
        WarnIf(
            plant.MaxVolumeHm3 > 250_000,
            "max_volume_hm3",
            $"max_volume_hm3 is {plant.MaxVolumeHm3}, more than any reservoir holds. Give hm³ (millions of m³)."
        );
        WarnIf(
            plant.IsReservoir && plant.MaxStoragePct.Max() is > 0 and <= 1,
            "max_storage_pct",
            "max_storage_pct never exceeds 1. Give percentages (80), not fractions (0.8)."
        );
        WarnIf(
            plant.IsReservoir && plant.InitialStoragePct is > 0 and < 1,
            "initial_storage_pct",
            "initial_storage_pct is below 1. Give a percentage (80), not a fraction (0.8)."
        );
        WarnIf(
            !section.Has("area_km2") && plant.EvaporationMm.Any(depth => Math.Abs(depth) > 0),
            "evaporation_mm",
            "evaporation_mm has no effect without area_km2. Add the lake's area."
        );
        WarnIf(
            plant.LadderM3s.Length == 12,
            "min_outflow_m3s",
            "min_outflow_m3s is read as twelve rungs. For one rung by month, write [[Jan, …, Dec]]."
        );
    }
}
