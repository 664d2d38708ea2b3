using SfPlus.Analysis.Runs;
using SfPlus.Coordinator;
using SfPlus.Files;
using SfPlus.Hydrology;
using SfPlus.Studies;

namespace SfPlus.Cli;

/// <summary>Turns the options into a basin, an inflow model or a study, and refuses those that contradict each other.</summary>
internal sealed class StudyReader(string? systemPath, Given given, Terminal terminal)
{
    private Basin? basin;

    public StudyReader(Invocation invocation)
        : this(invocation.SystemPath, invocation.Given, invocation.Terminal) { }

    public Basin Basin
    {
        get
        {
            basin ??= Basin.Load(systemPath, given.Text(Opt.Inflows), DecimalMark);
            terminal.Warn(basin.Warnings);
            return basin;
        }
    }

    /// <summary>The basin with its record read, and that record's warnings shown.</summary>
    public Basin WithRecord
    {
        get
        {
            _ = Basin.Record;
            return Basin;
        }
    }

    public int Months => (int)(given.Whole(Opt.Months, 1, Limits.HorizonMonths) ?? new Formulation().Months);

    public int StartMonth => GivenStartMonth ?? Basin.System.StartMonth;

    public long Series => given.Whole(Opt.Series, 1, Limits.Cases) ?? Study.DefaultSeries;

    public long Seed => given.Whole(Opt.Seed, long.MinValue + 1, long.MaxValue) ?? Study.DefaultSeed;

    public GeneratorKind Generator => given.Choice<GeneratorKind>(Opt.Generator) ?? GeneratorKind.Par;

    public int Threads =>
        (int)(
            given.Whole(Opt.Threads, 1, Limits.Threads)
            ?? (
                int.TryParse(Environment.GetEnvironmentVariable("SLURM_CPUS_PER_TASK"), out int allotted)
                && allotted > 0
                    ? Math.Min(allotted, Environment.ProcessorCount)
                    : Environment.ProcessorCount
            )
        );

    public AnalysisOptions Analysis =>
        new(
            given.List(Opt.Quantiles, 1e-6, 1 - 1e-6, "quantiles between 0 and 1, such as 0.05,0.5")
                is double[] quantiles
                ? quantiles.Length <= 9
                    ? quantiles
                    : throw given.Wrong(Opt.Quantiles, "A chart can show nine curves at most.")
                : AnalysisOptions.Default.ParetoQuantiles,
            given.Number(Opt.Precision, 1e-3, 100, "a percentage from 0.001 to 100")
                ?? AnalysisOptions.Default.PrecisionPct
        );

    private int? GivenStartMonth => (int?)given.Whole(Opt.StartMonth, 1, 12);

    public char? DecimalMark =>
        given.Text(Opt.DecimalMark) switch
        {
            null => null,
            "point" or "." => '.',
            "comma" or "," => ',',
            _ => throw given.Wrong(Opt.DecimalMark, "Give point or comma."),
        };

    /// <summary>A reader that takes whatever was left out from the run in the folder.</summary>
    public static StudyReader Resuming(Invocation invocation, string folder)
    {
        RunManifest stored = RunManifest.Read(folder);
        Given given = invocation.Given;
        Dictionary<string, string> values = stored
            .Study.Options()
            .Concat([
                (Opt.Inflows.Name, invocation.SystemPath is null ? Copy(stored.Inputs.Inflows) : null),
                (Opt.SeriesFile.Name, stored.Inputs.Series?.In(folder)),
            ])
            .Where(option => option.Item2 is not null)
            .ToDictionary(option => option.Item1, option => option.Item2!);

        // Choosing another kind of series or weights sets the stored choice aside, so that the two are reported as different studies.
        OptionSpec[][][] rivals =
        [
            [Opt.Synthetic, [Opt.Historical], [Opt.SeriesFile]],
            [
                [Opt.Alpha],
                Opt.Prices,
            ],
            [
                [Opt.Inflows],
                [Opt.SeriesFile],
            ],
        ];
        foreach (OptionSpec[][] choices in rivals.Where(choices => choices.Any(choice => choice.Any(given.Has))))
        {
            Array.ForEach([.. choices.Where(choice => !choice.Any(given.Has)).SelectMany(choice => choice)], option =>
                values.Remove(option.Name)
            );
        }

        foreach ((string name, string value) in given.Values)
        {
            values[name] = value;
        }

        return new StudyReader(
            invocation.SystemPath ?? Copy(stored.Inputs.System),
            new Given(values),
            invocation.Terminal
        );

        // A run killed in its first moment has no copies yet.
        string? Copy(StoredFile? file) => file is not null && File.Exists(file.In(folder)) ? file.In(folder) : null;
    }

    public InflowModel Model()
    {
        var model = InflowModel.Fit(WithRecord, Generator, GivenStartMonth, given.Has(Opt.Condition));
        terminal.Warn(model.Notices);
        return model;
    }

    public RunPlan Plan()
    {
        given.Exclude(Opt.Historical, "a run has one source of series", [Opt.SeriesFile, .. Opt.Synthetic]);
        given.Exclude(Opt.SeriesFile, "a run has one source of series", [Opt.Inflows, .. Opt.Synthetic]);
        Study study = Describe(StartMonth, Study.DefaultIrrigation);
        ISeriesStore? store = null;
        if (given.Text(Opt.SeriesFile) is string path)
        {
            SeriesFile file = Basin.OpenSeries(path, given.Has(Opt.Months) ? Months : null);
            terminal.Warn(Basin.Warnings);
            store = file;
            study = study with
            {
                Source = SeriesSource.File,
                Series = file.Count,
                Formulation = study.Formulation with { Months = file.Months },
            };
        }
        else if (given.Has(Opt.Historical))
        {
            store = new HistoricalWindows(WithRecord.Record, StartMonth, Months);
            study = study with { Source = SeriesSource.Historical, Series = store.Count };
        }
        else
        {
            study = study with { Formulation = study.Formulation with { StartMonth = Model().StartMonth } };
        }

        RunPlan plan =
            study.Cases <= Limits.Cases
                ? new RunPlan(Basin, study, store)
                : throw new InputException(
                    $"The study has {study.Cases:N0} cases, over the limit of {Limits.Cases:N0}. Give fewer --series, or a smaller grid."
                );
        Check(plan.Layout.Horizon);
        return plan;
    }

    /// <summary>The study that the options describe, as if its series were synthetic.</summary>
    public Study Describe(int startMonth, double[] constraintFactors)
    {
        given.Exclude(Opt.Alpha, "prices set the weights themselves", Opt.Prices);
        Prices? prices = Prices();
        double[]? alpha = prices is null
            ? given.List(Opt.Alpha, 0, 1, "weights from 0 to 1")
            : [prices.PerMwYear / (prices.PerMwYear + prices.PerM3sYear)];
        double[] irrigation = given.List(Opt.Irrigation, 0, 1e6, "factors of zero or more, such as 0,0.5,1")
            ?? (alpha is null ? constraintFactors : [1]);
        if ((long)irrigation.Length * (alpha?.Length ?? 1) > Limits.GridPoints)
        {
            throw new InputException(
                $"--irrigation and --alpha make a grid of {irrigation.Length * alpha!.Length} points, over the limit of {Limits.GridPoints}. Take larger steps."
            );
        }

        var formulation = new Formulation
        {
            Months = Months,
            StartMonth = startMonth,
            Transfer = given.Has(Opt.Transfer),
            Weighting = alpha is not null,
            Prices = prices,
            InitialStoragePct = InitialStorage(),
            FinalStorage = given.Choice<FinalStorage>(Opt.FinalStorage) ?? FinalStorage.Initial,
            Solver = given.Choice<SolverKind>(Opt.Solver) ?? SolverKind.Simd,
        };
        return new Study(
            SeriesSource.Synthetic,
            Series,
            Seed,
            Generator,
            given.Has(Opt.Condition),
            irrigation,
            alpha,
            formulation,
            given.Has(Opt.Trajectories),
            DecimalMark
        );
    }

    /// <summary>Refuses a program too large to solve before anything is written, and says where the end condition outranks a bound.</summary>
    public void Check(Horizon horizon)
    {
        Optimizer.Simd.Layout.RequireFits(horizon);
        int month = horizon.Calendar[^1];
        terminal.Warn(
            horizon
                .Plants.Index()
                .Where(at =>
                    horizon.LowHm3[^(horizon.Plants.Length - at.Index)] is double end
                    && (
                        end > at.Item.VolumeAt(at.Item.MaxStoragePct[month])
                        || end < at.Item.VolumeAt(at.Item.MinStoragePct[month])
                    )
                )
                .Select(at =>
                    $"plant '{at.Item.Id}' must end outside its storage bounds for {SfPlus.Months.Name(month)}, which give way in that last month. See --final-storage."
                )
        );
    }

    private Prices? Prices()
    {
        double? Read(OptionSpec option) =>
            given.Number(option, 0, Limits.Magnitude, "a number of zero or more, not a negative one");
        return (Read(Opt.EnergyPrice), Read(Opt.RevenuePerHa), Read(Opt.FlowPerHa)) switch
        {
            (null, null, null) => null,
            (double energy, double revenue, double flow) => new Prices(energy, revenue, flow),
            _ => throw new InputException(
                $"Economic weights need --energy-price, --revenue-per-ha and --flow-per-ha together. Add {Array.Find(Opt.Prices, option => !given.Has(option))!.Name}."
            ),
        };
    }

    private SortedDictionary<string, double> InitialStorage()
    {
        var storage = new SortedDictionary<string, double>(StringComparer.Ordinal);
        foreach (string item in given.Text(Opt.InitialStorage)?.Split(',') ?? [])
        {
            int equals = item.LastIndexOf('=');
            double pct = given.Parse(
                Opt.InitialStorage,
                item[(equals + 1)..],
                0,
                100,
                "a percentage from 0 to 100 for all reservoirs, or ID=PCT,ID=PCT"
            );
            terminal.Warn(
                pct is > 0 and < 1
                    ?
                    [
                        $"--initial-storage {pct} is under 1% of the useful volume. Give a percentage (80), not a fraction (0.8).",
                    ]
                    : []
            );
            foreach (
                string id in equals < 0
                    ? Basin.System.Plants.Where(plant => plant.IsReservoir).Select(plant => plant.Id)
                    : [item[..equals].Trim()]
            )
            {
                _ = storage.TryAdd(id, pct)
                    ? true
                    : throw given.Wrong(
                        Opt.InitialStorage,
                        $"It gives '{id}' twice. Give each reservoir once, with a decimal point."
                    );
            }
        }

        return storage;
    }
}
