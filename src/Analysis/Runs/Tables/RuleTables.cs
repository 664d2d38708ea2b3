using SfPlus.Tables;

namespace SfPlus.Analysis.Runs;

/// <summary>A study's sample under its rule, with what tables and charts call the study.</summary>
internal sealed record NamedSample(string Name, RuleSample Sample)
{
    /// <summary>What the stored cases lose to foresight, by grid point. Without those, the sample tells.</summary>
    public RuleTrial[]? StoredForesight { get; init; }

    public RuleTrial[] WithForesight => StoredForesight ?? Sample.WithForesight;

    public Outcomes ForesightAt(int point) => WithForesight.Single(trial => trial.Point == point).Outcomes;
}

/// <summary>The tables on operating rules. docs/rules.md describes each.</summary>
internal sealed class RuleTables(NamedSample[] studies)
{
    public Table Rules(string name, string title) =>
        AtPoints(name, title, study => study.Sample.Trials.OrderBy(trial => trial.Point), trial => trial.Point)
            .Text("rule", "Rule", row => Names.Option(row.Item.Rule))
            .Number("score", "Score", "#,0.0#", row => row.Item.Outcomes.Objective.Value)
            .Number("energy_mw", "Energy (MW)", "0.0", row => row.Item.Outcomes.EnergyMw.Value)
            .Probability(row => row.Item.Outcomes.ShareOf(row.Item.Outcomes.Short), "short_probability", "Series short")
            .Number("flow_short_m3s", "Flows short (m³/s)", "0.0##", row => row.Item.Outcomes.FlowShortM3s.Value)
            .Number("irrigation_short_m3s", "Unmet (m³/s)", "0.0##", row => row.Item.Outcomes.IrrigationShortM3s.Value)
            .Number("final_storage_pct", "Ends (% full)", "0.0", row => row.Item.Outcomes.FinalStoragePct.Value)
            .Number("breach_probability", "Breach", "0.0%", row =>
                row.Item.Outcomes.ShareOf(row.Item.Outcomes.Breached).Value
            )
            .Number("breach_hm3", "By (hm³)", "#,0.#", row => row.Item.Outcomes.BreachHm3.Value)
            .Count("series", "Series", row => row.Item.Outcomes.Counts.Optimal)
            .Build();

    public Table Foresight() =>
        AtPoints("foresight", "The price of foresight", study => study.WithForesight, trial => trial.Point)
            .Number("energy_mw", "Under the rule (MW)", "0.0", row => row.Item.Outcomes.Foresight.EnergyMw.Value)
            .Number("foresight_energy_mw", "With foresight (MW)", "0.0", row =>
                row.Item.Outcomes.Foresight.ForesightEnergyMw.Value
            )
            .Number("loss_mw", "Lost (MW)", "0.0", row => row.Item.Outcomes.Foresight.LossMw)
            .Number("loss_share", "Share lost", "0.00%", row => row.Item.Outcomes.Foresight.LossShare)
            .Number("objective_loss", "Objective lost", "#,0.0#", row =>
                row.Item.Outcomes.Foresight.ObjectiveGain.Value
            )
            .Count("paired_series", "Series paired", row => row.Item.Outcomes.Foresight.PairedSeries)
            .Count("series", "Series", row => row.Item.Outcomes.Counts.Done)
            .Build();

    public Table Rungs() =>
        AtReference("rule_rungs", "The share of series that hold each rung throughout", sample => sample.Rungs)
            .Count("rung", "Rung", row => row.Item.Rung)
            .Probability(row => row.Item.WithForesight, "foresight_probability", "With foresight")
            .Probability(row => row.Item.UnderRule, "rule_probability", "Under the rule")
            .Count("series", "Series", row => row.Item.Series)
            .Build();

    public Table Releases()
    {
        static IEnumerable<(ReleaseCurve Curve, double StoragePct, double OutflowM3s)> RowsOf(RuleSample sample) =>
            sample.Releases.SelectMany(curve =>
                RuleReleases.StoragesPct.Zip(curve.OutflowsM3s, (pct, flowM3s) => (curve, pct, flowM3s))
            );

        return AtReference("releases", "Each lake's release against its storage", RowsOf)
            .Text("plant", "Plant", row => row.Item.Curve.Lake.Id)
            .Count("month", "Month", row => row.Item.Curve.CalendarMonth + 1)
            .Text("wetness", "Wetness", row => row.Item.Curve.Wetness.Name)
            .Number("natural_m3s", "Natural flow (m³/s)", "0.#", row => row.Item.Curve.NaturalM3s)
            .Number("storage_pct", "Storage (%)", "0", row => row.Item.StoragePct)
            .Number("outflow_m3s", "Release (m³/s)", "0.#", row => row.Item.OutflowM3s)
            .Build();
    }

    /// <summary>Some of the same curves, with a row for each and a column for every other storage.</summary>
    public Table ReleasesByStorage(Func<RuleSample, IEnumerable<ReleaseCurve>> curves)
    {
        TableBuilder<Row<ReleaseCurve>> table = Table
            .Of(
                "releases",
                "The release in m³/s, by the storage at the month's start",
                RowsOf(study => curves(study.Sample))
            )
            .Text(Table.RunColumn, "Run", row => row.Study.Name)
            .Text("name", "Lake", row => row.Item.Lake.Name)
            .Text("month", "Month", row => Months.ShortName(row.Item.CalendarMonth))
            .Text("wetness", "Wetness", row => row.Item.Wetness.Name)
            .Number("natural_m3s", "Natural flow", "0.#", row => row.Item.NaturalM3s);
        foreach ((int place, double pct) in RuleReleases.StoragesPct.Index().Where(storage => storage.Index % 2 == 0))
        {
            table.Number($"at_{pct}_pct", $"{pct}%", "0.#", row => row.Item.OutflowsM3s[place]);
        }

        return table.Build();
    }

    public Table Places()
    {
        static IEnumerable<(Plant Plant, string Use, Estimate OfSeries)> RowsOf(RuleSample sample)
        {
            RuleSchedules schedules = sample.Schedules;
            Estimate Never(ShortfallTally tally) => schedules.Sampling.Share(tally.NeverShort, schedules.All);
            foreach ((Plant plant, PlantTally tally) in sample.Horizon.Plants.Zip(schedules.ByPlant))
            {
                if (plant.HasMinOutflow)
                {
                    yield return (plant, "minimum flow", Never(tally.Flow));
                }

                if (plant.HasDemand)
                {
                    yield return (plant, "demand", Never(tally.Demand));
                }
            }
        }

        return AtReference("rule_reliability", "The share of series in which each use is met throughout", RowsOf)
            .Text("plant", "Plant", row => row.Item.Plant.Id)
            .Text("name", "Name", row => row.Item.Plant.Name)
            .Text("use", "Use", row => row.Item.Use)
            .Probability(row => row.Item.OfSeries, "series_reliability", "Never short")
            .Build();
    }

    /// <summary>The first month of the studies that continue their record.</summary>
    public Table Advice()
    {
        static IEnumerable<(Plant Plant, int Index, AdvisedMonth Month)> RowsOf(RuleSample sample) =>
            from plant in sample.Horizon.Plants.Index()
            where plant.Item.IsReservoir || plant.Item.HasDemand
            from month in sample.Advice
            select (plant.Item, plant.Index, month);

        static double PercentOf(Plant lake, double volumeHm3) =>
            lake.IsReservoir ? 100 * (volumeHm3 - lake.MinVolumeHm3) / lake.UsefulVolumeHm3 : double.NaN;

        return AtReference("advice", "What the rule does in the coming month", RowsOf)
            .Text("date", "Month", row => $"{row.Study.Sample.Start}")
            .Text("plant", "Plant", row => row.Item.Plant.Id)
            .Text("wetness", "If it is", row => row.Item.Month.Wetness.Name)
            .Number("natural_m3s", "Natural flow (m³/s)", "0.#", row => row.Item.Month.NaturalM3s[row.Item.Index])
            .Number("outflow_m3s", "Release (m³/s)", "0.#", row => row.Item.Month.Schedule.OutflowM3s[row.Item.Index])
            .Number("irrigation_m3s", "Withdraw (m³/s)", "0.#", row =>
                row.Item.Plant.HasDemand ? row.Item.Month.Schedule.IrrigationM3s[row.Item.Index] : null
            )
            .Number("opening_storage_pct", "From (% full)", "0.0", row =>
                PercentOf(row.Item.Plant, row.Item.Plant.InitialVolumeHm3)
            )
            .Number("closing_storage_pct", "To", "0.0", row =>
                PercentOf(row.Item.Plant, row.Item.Month.Schedule.StorageHm3[row.Item.Index])
            )
            .Build();
    }

    public Table ShortageByMonth()
    {
        static Estimate ShareOf(Row<int> row, Func<RuleSchedules, SeriesCount[]> byStep)
        {
            RuleSchedules schedules = row.Study.Sample.Schedules;
            return schedules.Sampling.Share(byStep(schedules)[row.Item], schedules.All);
        }

        return AtReference("shortage_by_month", "The chance of a shortage in each month", sample =>
                Enumerable.Range(0, sample.Horizon.Steps)
            )
            .Count("step", "Step", row => row.Item + 1)
            .Text("date", "Month", row => row.Study.Sample.Start?.Plus(row.Item).ToString())
            .Probability(row => ShareOf(row, schedules => schedules.ShortIn), "short_probability", "In that month")
            .Probability(row => ShareOf(row, schedules => schedules.ShortBy), "short_by_then_probability", "By then")
            .Build();
    }

    private IEnumerable<Row<T>> RowsOf<T>(Func<NamedSample, IEnumerable<T>> items) =>
        studies.SelectMany(items, (study, item) => new Row<T>(study, item));

    private TableBuilder<Row<T>> AtReference<T>(string name, string title, Func<RuleSample, IEnumerable<T>> items) =>
        Begin(name, title, RowsOf(study => items(study.Sample)), row => row.Study.Sample.Reference);

    private TableBuilder<Row<T>> AtPoints<T>(
        string name,
        string title,
        Func<NamedSample, IEnumerable<T>> items,
        Func<T, int> pointOf
    ) => Begin(name, title, RowsOf(items), row => pointOf(row.Item));

    private static TableBuilder<Row<T>> Begin<T>(
        string name,
        string title,
        IEnumerable<Row<T>> rows,
        Func<Row<T>, int> pointOf
    ) =>
        PointTable.Of(
            name,
            title,
            rows,
            runOf: row => row.Study.Name,
            valueOn: (row, axis) => row.Study.Sample.Layout.Study.Grid.ValueAt(pointOf(row), axis)
        );

    private sealed record Row<T>(NamedSample Study, T Item);
}
