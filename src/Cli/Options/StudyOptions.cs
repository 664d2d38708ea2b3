using System.CommandLine;
using SfPlus.Studies;

namespace SfPlus.Cli;

/// <summary>
/// Each option of a study, declared once. The commands that take it, its help, and the command that a report gives
/// to repeat a run all follow from its entry in <see cref="All"/>. The axes of the grid bring their own.
/// </summary>
internal static class StudyOptions
{
    // The options that other code refers to by name.
    public static readonly Option<bool> Historical = OptionOf.Switch(
        "--historical",
        "Use every window of the record that begins in the start month."
    );

    public static readonly Option<long> Series = OptionOf.Whole(
        "--series",
        "N",
        $"The number of synthetic series. Default: {Study.DefaultSeries}.",
        lowest: 1,
        Limits.Cases
    );

    public static readonly Option<long> Seed = OptionOf.Whole(
        "--seed",
        "S",
        $"The seed of the synthetic series. Default: {Study.DefaultSeed}.",
        lowest: -long.MaxValue,
        long.MaxValue
    );

    public static readonly Option<GeneratorKind> Generator = OptionOf.Choice<GeneratorKind>(
        "--generator",
        "The inflow model. Default: the system's, or else disaggregation."
    );

    public static readonly Option<long> Refits = OptionOf.Whole(
        "--refits",
        "N",
        "Spread the series over N models, each fitted to a resampled record, so that intervals include the record's "
            + $"own error. {Study.RecommendedRefits} is a good number. Default: 0.",
        lowest: 0,
        Limits.Refits
    );

    public static readonly Option<long> Months = OptionOf.Whole(
        "--months",
        "N",
        $"The horizon. Default: {new Formulation().Months}, or {RuleOptions.TrainingMonths} for train, or the "
            + "length of the series in --series-file.",
        lowest: 1,
        Limits.HorizonMonths
    );

    public static readonly Option<bool> Condition = OptionOf.Switch(
        "--condition",
        "Continue each series from the record's last months."
    );

    public static readonly Option<bool> Transfer = OptionOf.Switch(
        "--transfer",
        "Withdraw each plant's transfer_m3s too, and report what that costs."
    );

    public static readonly Option<FinalStorage> FinalStorage = OptionOf.Choice<FinalStorage>(
        "--final-storage",
        "What the reservoirs hold at the end. Default: initial."
    );

    public static readonly Option<double> EnergyPrice = PriceOption(
        "--energy-price",
        "PRICE",
        "The price of a MWh. With the next two, the annual revenue is maximised."
    );

    public static readonly Option<double> RevenuePerHa = PriceOption(
        "--revenue-per-ha",
        "REVENUE",
        "What an irrigated hectare earns in a year."
    );

    public static readonly Option<double> FlowPerHa = PriceOption(
        "--flow-per-ha",
        "M3S",
        "The flow that a hectare takes, in m³/s."
    );

    public static readonly Option[] Prices = [EnergyPrice, RevenuePerHa, FlowPerHa];

    public static readonly IReadOnlyDictionary<Axis, Option<double[]>> OfAxis = Axes.All.ToDictionary(
        axis => axis,
        AxisOption
    );

    public static readonly IReadOnlyList<StudyOption> All =
    [
        StudyOption.Of(
            StudyTopic.OtherSeries,
            Historical,
            apply: (study, _) => study with { Source = SeriesSource.Historical },
            show: study => Switch(study.Source == SeriesSource.Historical)
        ),
        Synthetic(Series, apply: (study, count) => study with { Series = count }, show: study => $"{study.Series}"),
        Synthetic(Seed, apply: (study, seed) => study with { Seed = seed }, show: study => $"{study.Seed}"),
        Synthetic(
            Generator,
            apply: (study, kind) => study with { Generator = kind },
            show: study => Names.Option(study.Generator)
        ),
        Synthetic(
            OptionOf.Whole(
                "--generator-version",
                "V",
                $"An earlier version of the generators, to repeat an old run. Default: {GeneratorVersions.Latest}.",
                GeneratorVersions.First,
                GeneratorVersions.Latest
            ),
            apply: (study, version) => study with { GeneratorVersion = (int)version },
            show: study => $"{study.GeneratorVersion}"
        ),
        Synthetic(
            Refits,
            apply: (study, count) => study with { Refits = (int)count },
            show: study => study.Refits > 0 ? $"{study.Refits}" : null
        ),
        Synthetic(
            Condition,
            apply: (study, isSet) => study with { Condition = isSet },
            show: study => Switch(study.Condition)
        ),
        StudyOption.OfFormulation(
            StudyTopic.Horizon,
            Months,
            apply: (formulation, months) => formulation with { Months = (int)months },
            show: formulation => $"{formulation.Months}"
        ),
        StudyOption.OfFormulation(
            StudyTopic.Horizon,
            OptionOf.Whole("--start-month", "M", "The first month, 1 to 12. Default: the system's.", 1, 12),
            apply: (formulation, month) => formulation with { StartMonth = (int)month },
            show: formulation => $"{formulation.StartMonth}"
        ),
        .. Axes.All.Select(AlongAxis),
        Price(EnergyPrice, (prices, value) => prices with { EnergyPerMwh = value }, prices => prices.EnergyPerMwh),
        Price(
            RevenuePerHa,
            (prices, value) => prices with { RevenuePerHaYear = value },
            prices => prices.RevenuePerHaYear
        ),
        Price(FlowPerHa, (prices, value) => prices with { FlowM3sPerHa = value }, prices => prices.FlowM3sPerHa),
        StudyOption.OfFormulation(
            StudyTopic.Program,
            Transfer,
            apply: (formulation, isSet) => formulation with { Transfer = isSet },
            show: formulation => Switch(formulation.Transfer)
        ),
        StudyOption.OfFormulation(
            StudyTopic.Program,
            InitialStorage.Option,
            apply: (formulation, byPlant) => formulation with { InitialStoragePct = byPlant },
            show: formulation => InitialStorage.Show(formulation.InitialStoragePct)
        ),
        StudyOption.OfFormulation(
            StudyTopic.Program,
            FinalStorage,
            apply: (formulation, condition) => formulation with { FinalStorage = condition },
            show: formulation => Names.Option(formulation.FinalStorage)
        ),
        StudyOption.OfFormulation(
            StudyTopic.Program,
            OptionOf.Choice<SolverKind>("--solver", "The solver. Default: simd."),
            apply: (formulation, solver) => formulation with { Solver = solver },
            show: formulation => Names.Option(formulation.Solver)
        ),
        StudyOption.Of(
            StudyTopic.Rule,
            RuleOptions.Rule,
            apply: (study, text) => study with { Rule = RuleOptions.KindOf(text) },
            show: study => RuleOptions.Show(study.Rule)
        ),
        StudyOption.Of(
            StudyTopic.Rule,
            RuleOptions.Foresight,
            apply: (study, isSet) => study with { Foresight = isSet },
            show: study => Switch(study.Foresight)
        ),
        StudyOption.Of(
            StudyTopic.Storage,
            OptionOf.Switch("--trajectories", "Also store every plant and month of every case."),
            apply: (study, isSet) => study with { Trajectories = isSet },
            show: study => Switch(study.Trajectories)
        ),
        StudyOption.Of(
            StudyTopic.Storage,
            OptionOf.Whole(
                "--trajectory-series",
                "N",
                "Store trajectories of the first N series only. It implies --trajectories.",
                lowest: 1,
                Limits.Cases
            ),
            apply: (study, count) => study with { Trajectories = true, TrajectorySeries = count },
            show: study => study.TrajectorySeries is long count ? $"{count}" : null
        ),
        StudyOption.Of(
            StudyTopic.Storage,
            OptionOf.Switch("--by-plant", "Also store each plant's energy, losses and shortfalls in every case."),
            apply: (study, isSet) => study with { ByPlant = isSet },
            show: study => Switch(study.ByPlant)
        ),
        StudyOption.Of(
            StudyTopic.Record,
            DecimalMark.Option,
            apply: (study, mark) => study with { DecimalMark = mark },
            show: study => DecimalMark.Show(study.DecimalMark)
        ),
    ];

    public static Option[] About(StudyTopic topic) =>
        [.. All.Where(option => option.Topic == topic).Select(option => option.Option)];

    /// <summary>The study as the options that were given change it.</summary>
    public static Study Apply(Study study, Invocation invocation)
    {
        foreach (StudyOption option in All.Where(option => invocation.Has(option.Option)))
        {
            study = option.Apply(study, invocation);
        }

        return study;
    }

    /// <summary>The options that give this study.</summary>
    public static IEnumerable<TypedOption> Show(Study study) =>
        from option in All
        let value = option.Show(study)
        where value is not null
        select new TypedOption(option.Option.Name, value);

    private static string? Switch(bool isSet) => isSet ? "" : null;

    /// <summary>An option that only synthetic series have, so that to give it is to ask for those.</summary>
    private static StudyOption Synthetic<T>(Option<T> option, Func<Study, T, Study> apply, Func<Study, string?> show) =>
        StudyOption.Of(
            StudyTopic.SyntheticSeries,
            option,
            apply: (study, value) => apply(study, value) with { Source = SeriesSource.Synthetic },
            show: study => study.Source == SeriesSource.Synthetic ? show(study) : null
        );

    private static Option<double[]> AxisOption(Axis axis) =>
        OptionOf.List($"--{axis.Key.Replace('_', '-')}", axis.Help, axis.Range);

    private static StudyOption AlongAxis(Axis axis)
    {
        string? ShowValues(Study study)
        {
            bool followsFromPrices = axis == Axes.Alpha && study.Formulation.Prices is not null;
            double[]? values = study.Grid.ValuesOf(axis);
            return values is null || followsFromPrices ? null : string.Join(',', values);
        }

        return StudyOption.Of(
            StudyTopic.Grid,
            OfAxis[axis],
            apply: (study, values) => study with { Grid = study.Grid.With(axis, values) },
            ShowValues
        );
    }

    private static Option<double> PriceOption(string name, string placeholder, string help) =>
        OptionOf.Number(name, placeholder, help, Allowed.NotNegative);

    /// <summary>
    /// One of the three prices. <see cref="StudyReader"/> sees to it that a new study is given all three.
    /// </summary>
    private static StudyOption Price(
        Option<double> option,
        Func<Prices, double, Prices> apply,
        Func<Prices, double> read
    ) =>
        StudyOption.OfFormulation(
            StudyTopic.Program,
            option,
            apply: (formulation, value) =>
                formulation with
                {
                    Prices = apply(formulation.Prices ?? new Prices(0, 0, 0), value),
                },
            show: formulation => formulation.Prices is null ? null : $"{read(formulation.Prices)}"
        );
}
