using System.CommandLine;
using SfPlus.Optimizer;
using SfPlus.RunFolders;
using SfPlus.Studies;

namespace SfPlus.Cli;

/// <summary>The options that operate a study by a rule, and what follows from them for the rest of the study.</summary>
internal static class RuleOptions
{
    /// <summary>
    /// A rule needs a price for its shortfalls. This is a few times what a m³/s gives on a large cascade.
    /// </summary>
    public const double DefaultShortageCost = 10;

    /// <summary>Twenty years leave little weight to the storages that a series happens to begin and end with.</summary>
    public const int TrainingMonths = 240;

    public static readonly Option<string> Rule = OptionOf.Text(
        "--rule",
        "FILE|keep-full|guide",
        "Operate month by month under a rule, in place of optimizing: a rule.json from `sfplus train`, or one of two "
            + "simple rules."
    );

    public static readonly Option<bool> Foresight = OptionOf.Switch(
        "--foresight",
        "With a rule, also solve each case with foresight, under the rule's own final storages and shortfalls."
    );

    public static RuleKind KindOf(string text) =>
        Array.Find<RuleKind?>([RuleKind.KeepFull, RuleKind.Guide], kind => Names.Option(kind!.Value) == text)
        ?? RuleKind.Learned;

    /// <summary>A learned rule is shown as a run's own copy of it.</summary>
    public static string? Show(RuleKind? kind) =>
        kind switch
        {
            null => null,
            RuleKind.Learned => RunPaths.Rule,
            RuleKind simple => Names.Option(simple),
        };

    /// <summary>The path of the rule's file, if one was given.</summary>
    public static string? PathIn(Invocation invocation)
    {
        string? text = invocation.Find(Rule);
        if (text is null || KindOf(text) != RuleKind.Learned)
        {
            return null;
        }

        bool isBareWord = !Path.Exists(text) && text.All(letter => char.IsAsciiLetter(letter) || letter is '-' or '_');
        return isBareWord
            ? throw invocation.Refuse(Rule, "Give keep-full, guide, or the path of a rule.json from `sfplus train`.")
            : text;
    }

    public static void RefuseContradictions(Invocation invocation, Study study)
    {
        if (study.Rule is null && study.Foresight)
        {
            throw new InputException(
                $"{Foresight.Name} sets the optimizer beside a rule. Add {Rule.Name}, or leave it out: "
                    + "without a rule every case has foresight."
            );
        }

        invocation.Exclude(
            Rule,
            "under a rule it is --shortage-cost that puts a price on irrigation",
            [StudyOptions.OfAxis[Axes.Alpha], .. StudyOptions.Prices]
        );
        if (
            study.Rule is not null
            && invocation.Has(StudyOptions.FinalStorage)
            && study.Formulation.FinalStorage != FinalStorage.Free
        )
        {
            throw invocation.Refuse(
                StudyOptions.FinalStorage,
                "A rule does not know when the horizon ends, so its final storage is free. Leave the option out."
            );
        }
    }

    /// <summary>
    /// Fills in the axes that were not given. A learned rule brings the grid that it was trained on, of which a command
    /// that takes one point gets the reference point.
    /// </summary>
    public static Grid WithDefaults(
        Grid grid,
        Invocation invocation,
        IReadOnlyList<GridPoint> learnedAt,
        bool isOneCase
    )
    {
        var trained = new Grid(Axes.All)
            .With(Axes.Irrigation, grid.ValuesOf(Axes.Irrigation))
            .With(Axes.ShortageCost, [DefaultShortageCost]);
        if (learnedAt.Count > 0)
        {
            trained = trained
                .With(Axes.Irrigation, [.. learnedAt.Select(point => point.IrrigationFactor).Distinct()])
                .With(Axes.ShortageCost, [.. learnedAt.Select(point => point.ShortageCost!.Value).Distinct()]);
        }

        foreach (
            Axis axis in new[] { Axes.Irrigation, Axes.ShortageCost }.Where(axis =>
                !invocation.Has(StudyOptions.OfAxis[axis])
            )
        )
        {
            grid = grid.With(
                axis,
                isOneCase ? [trained.ValueAt(trained.ReferencePoint, axis)!.Value] : trained.ValuesOf(axis)
            );
        }

        return grid;
    }

    /// <summary>The default cost is in MW, which say nothing where the energy is no part of the objective.</summary>
    public static void RequireCostInOwnUnits(ReservoirSystem system, Invocation invocation)
    {
        if (system.EnergyWeight == 0 && !invocation.Has(StudyOptions.OfAxis[Axes.ShortageCost]))
        {
            throw new InputException(
                $"{system.Name} has energy_weight = 0, so a rule's shortages have no default price. "
                    + "Give --shortage-cost, as what the objective loses for each m³/s that a month is short."
            );
        }
    }

    /// <summary>Refuses a grid point that a learned rule lacks, and warns of what the user may not expect.</summary>
    public static void Check(OperatingRule rule, RowLayout layout, Terminal terminal)
    {
        rule.Learned?.RequireAll(layout.Points);
        if (rule.Learned is { } learned && learned.System.HasTransfer != layout.Study.Formulation.Transfer)
        {
            terminal.Warn(
                $"{learned.Source} was trained {(learned.System.HasTransfer ? "with" : "without")} --transfer, unlike "
                    + "this study. A rule that is trained the same way would do better."
            );
        }

        string[] unguided =
        [
            .. layout
                .Horizon.Plants.Where(plant => plant is { IsReservoir: true, GuideStoragePct: null })
                .Select(plant => plant.Id),
        ];
        if (rule == OperatingRule.Guide && unguided.Length > 0)
        {
            terminal.Warn(
                "The rule guide keeps a lake with no guide_storage_pct or guide_level_m at the initial storage of its "
                    + $"system file. That holds for: {string.Join(", ", unguided)}."
            );
        }
    }
}
