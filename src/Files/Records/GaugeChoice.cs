namespace SfPlus.Files;

/// <summary>Gives each plant its gauges in a file. None takes flows that are labelled as another's.</summary>
internal sealed class GaugeChoice(FileScan scan, PlantLabels plants, Problems problems)
{
    private const int MostNamed = 4;

    private readonly Dictionary<Gauge, GaugeName> names = GaugeNames.Of(scan.Gauges, plants);

    /// <summary>
    /// A plant's gauges: several where its flows come in blocks or levels, and none if that is reported.
    /// </summary>
    /// <param name="plant">The plant.</param>
    /// <param name="isAlone">Whether the file is read for no other plant.</param>
    public Gauge[] For(int plant, bool isAlone)
    {
        Gauge[] open = [.. scan.Gauges.Where(gauge => IsOpenTo(plant, gauge, isAlone))];
        Gauge[] best = Best(plant, [.. open.Where(gauge => HasFlowsFor(plant, gauge))]);
        bool isUnlabelled = best.Length > 0 && ClaimOf(plant, best[0]) == Claim.Unlabelled;
        if (best.Length == 0 || (isUnlabelled && !(IsOneGauge(best) && MayTakeUnlabelled(plant, best[0]))))
        {
            problems.Add(Place.Whole, DescribeMissing(plant, best.Length == 0 ? open : []));
            return [];
        }

        if (!IsOneGauge(best))
        {
            problems.Add(
                Place.Whole,
                $"plant '{plants[plant].Id}' could take any of: {List(best)}. "
                    + $"Set {PlaceKeys.InflowColumn} or {PlaceKeys.InflowGauge} in its table to the right one."
            );
            return [];
        }

        GiveNotice(plant, best[0]);
        return best;
    }

    /// <summary>Whether the file labels any flows as a plant's.</summary>
    public bool HasAnyFor(int plant) =>
        scan.Gauges.Any(gauge => IsOpenTo(plant, gauge, isAlone: false) && HasFlowsFor(plant, gauge));

    /// <summary>Where a gauge is, with any title that it is known by.</summary>
    public string Describe(Gauge gauge)
    {
        string? label = gauge.PlantOfColumn is null ? names[gauge].Label : null;
        bool isNew =
            label is not null
            && !gauge.Labels.Site.Contains(label)
            && !gauge.Labels.Variables.Contains(label)
            && label != gauge.Table.Sheet.Name;
        return isNew ? $"{Names.QuoteLabel(label!)}, {gauge.Description}" : gauge.Description;
    }

    private bool IsChosen(int plant, Gauge gauge) =>
        gauge.Labels.Variables.Append(gauge.Column ?? "").Any(label => plants.IsChosenBy(plant, label));

    /// <summary>Several plants may ask for one gauge's column by its name.</summary>
    private Claim ClaimOf(int plant, Gauge gauge)
    {
        bool isOwnColumn =
            gauge is { Labels.Site: [], Column: string column, Table.Sheet.Name: null }
            && plants.IsChosenBy(plant, column)
            && !ValueHeaders.Matches(column);
        return names[gauge].Owner is null && isOwnColumn ? Claim.ByHeader : names[gauge].Claim;
    }

    private bool IsOpenTo(int plant, Gauge gauge, bool isAlone)
    {
        if (names[gauge].Owner is not Naming owner)
        {
            return isAlone || ClaimOf(plant, gauge) > Claim.Unlabelled;
        }

        // A plant that names its gauge, or its column, takes no other, whatever their title.
        bool isOtherGauge =
            plants[plant].InflowGauge is string wantedGauge
            && gauge.Labels.Site.Length > 0
            && !gauge.Labels.Site.Contains(owner.Label)
            && !PlantLabels.Mentions(owner.Label, wantedGauge);
        bool isOtherColumn =
            plants[plant].InflowColumn is string wantedColumn
            && gauge is { PlantOfColumn: null, Column: not null }
            && !IsChosen(plant, gauge)
            && !PlantLabels.Mentions(owner.Label, wantedColumn);
        return owner.Plant == plant && !isOtherGauge && !isOtherColumn;
    }

    /// <summary>A user who asks for a quantity by its name gets it.</summary>
    private bool HasFlowsFor(int plant, Gauge gauge)
    {
        if (gauge.OtherQuantity is not null)
        {
            return plants.IsChosenBy(plant, gauge.OtherQuantity);
        }

        bool isOnlyCalledValues = gauge is { PlantOfColumn: null, Column: not null };
        return IsChosen(plant, gauge)
            || (gauge.IsLikelyFlow && !(isOnlyCalledValues && names[gauge].OtherQuantityAround is not null));
    }

    /// <summary>
    /// Those with the surest claim; of them, those that the plant asks for, or that plainly have flows.
    /// </summary>
    private Gauge[] Best(int plant, Gauge[] gauges) =>
        gauges
            .GroupBy(gauge => (ClaimOf(plant, gauge), IsChosen(plant, gauge), names[gauge].OtherQuantityAround is null))
            .MaxBy(rank => rank.Key)
            ?.ToArray()
        ?? [];

    private bool IsOneGauge(Gauge[] gauges)
    {
        bool hasOneColumnEach = gauges
            .GroupBy(gauge => gauge.Table)
            .All(ofTable => ofTable.DistinctBy(gauge => gauge.Column).Count() == 1);
        return gauges.DistinctBy(gauge => names[gauge].Identity).Count() == 1
            && (hasOneColumnEach || names[gauges[0]].Claim == Claim.ByHeader);
    }

    private bool MayTakeUnlabelled(int index, Gauge gauge)
    {
        Plant plant = plants[index];
        bool isChosen = IsChosen(index, gauge);
        bool asksForAnother =
            plant.InflowGauge is not null || (plant.InflowColumn is not null && !isChosen && gauge.Column is not null);
        return !asksForAnother && (plant.InflowsPath is not null || isChosen || names[gauge].ForeignName is null);
    }

    private void GiveNotice(int plant, Gauge gauge)
    {
        // The first release gave a system's only plant the first table of years.
        problems.HasCorrections |=
            plants.Count == 1
            && gauge is { Column: null, Labels.Site: [], Table.Sheet.Name: null }
            && gauge != scan.Gauges[0]
            && names[scan.Gauges[0]].Owner is null;

        GaugeName name = names[gauge];
        bool isNamedGauge =
            plants[plant].InflowGauge is string wanted && PlantLabels.Mentions(name.Label ?? "", wanted);
        bool isInDoubt = ClaimOf(plant, gauge) switch
        {
            Claim.AmongOtherWords => gauge.PlantOfColumn is null && !isNamedGauge,
            Claim.Unlabelled => plants[plant].InflowsPath is null,
            _ => false,
        };
        if (isInDoubt && name.Label is string label)
        {
            problems.Warn(
                gauge.Place,
                $"plant '{plants[plant].Id}' takes the flows that are labelled {Names.QuoteLabel(label)}. "
                    + $"If that is its gauge, {PlaceKeys.InflowGauge} can say so."
            );
        }

        if (name.OtherQuantityAround is string other)
        {
            problems.Warn(
                Place.Whole,
                $"the figures under {Names.QuoteLabel(other)} are read as flows. Check that they are."
            );
        }
    }

    /// <param name="plant">The plant.</param>
    /// <param name="passedOver">The gauges that would be its own, if they had flows.</param>
    private string DescribeMissing(int plant, Gauge[] passedOver)
    {
        IEnumerable<string?> quantities = passedOver.Select(gauge =>
            gauge.OtherQuantity ?? names[gauge].OtherQuantityAround
        );
        if (quantities.FirstOrDefault(found => found is not null) is string other)
        {
            return $"the values for plant '{plants[plant].Id}' are of {Names.QuoteLabel(other)}, which is no flow "
                + $"into it. Give a file of inflows, or set {PlaceKeys.InflowColumn} to ask for these values by name.";
        }

        string missing = plants.DescribeMissing(plant, scan.Labels);
        Gauge[] unclaimed = [.. scan.Gauges.Where(gauge => names[gauge].Owner is null)];
        if (unclaimed.Length > 0)
        {
            return $"{missing} The file has: {List(unclaimed)}.";
        }

        FlowTable? unread = scan.Tables.FirstOrDefault(table => table.Gauges.Count == 0);
        return unread is null
            ? missing
            : $"{missing} None of these headers is known for flows: "
                + $"{List(unread.Header.Texts.Select(Names.Quote), most: 3 * MostNamed)}.";
    }

    private string List(Gauge[] gauges) => List(gauges.Select(Describe), MostNamed);

    private static string List(IEnumerable<string> items, int most)
    {
        string[] first = [.. items.Distinct().Take(most + 1)];
        return string.Join("; ", first.Take(most)) + (first.Length > most ? "; …" : "");
    }
}
