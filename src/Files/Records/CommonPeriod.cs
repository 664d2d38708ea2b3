namespace SfPlus.Files;

/// <summary>The months in which every plant's gauge was at work.</summary>
internal sealed record CommonPeriod(YearMonth First, YearMonth Last)
{
    public int Length => Last.Ordinal - First.Ordinal + 1;

    /// <summary>Finds it, and gives notice of what it leaves out. It is an error if there is none.</summary>
    public static CommonPeriod Of(PlantFlows[] plants, Problems problems)
    {
        foreach (PlantFlows empty in plants.Where(plant => plant.Present.Length == 0))
        {
            MonthFlow? first = empty.Listed.Cast<MonthFlow?>().FirstOrDefault();
            string example = first is MonthFlow flow ? $" In {flow.Month}, {flow.Lack}" : "";
            empty.Problems.Add(
                first?.Place ?? Place.Whole,
                $"plant '{empty.Plant.Id}' has no flows.{example} Give it daily or monthly flows, "
                    + $"or set {PlaceKeys.InflowColumn} to a column that has them."
            );
        }

        problems.ThrowIfAny();
        PlantFlows lastToBegin = plants.MaxBy(plant => plant.First.Ordinal)!;
        PlantFlows firstToEnd = plants.MinBy(plant => plant.Last.Ordinal)!;
        var period = new CommonPeriod(lastToBegin.First, firstToEnd.Last);
        if (period.Length < 1)
        {
            throw problems.Fatal(
                Place.Whole,
                $"the plants have no month in common: '{firstToEnd.Plant.Id}' ends in {period.Last}, and "
                    + $"'{lastToBegin.Plant.Id}' begins in {period.First}. Give flows of the same months."
            );
        }

        if (period.Length > Limits.RecordMonths)
        {
            throw problems.Fatal(
                Place.Whole,
                $"the record runs from {period.First} to {period.Last}, over the limit of {Limits.RecordMonths} "
                    + "months. Check its dates."
            );
        }

        period.GiveNotice(plants, lastToBegin, firstToEnd, problems);
        return period;
    }

    public bool Holds(YearMonth month) => month.Ordinal >= First.Ordinal && month.Ordinal <= Last.Ordinal;

    private void GiveNotice(PlantFlows[] plants, PlantFlows lastToBegin, PlantFlows firstToEnd, Problems problems)
    {
        YearMonth earliest = plants.MinBy(plant => plant.First.Ordinal)!.First;
        YearMonth latest = plants.MaxBy(plant => plant.Last.Ordinal)!.Last;
        string?[] reasons =
        [
            earliest == First ? null : $"'{lastToBegin.Plant.Id}' begins in {First} and another in {earliest}",
            latest == Last ? null : $"'{firstToEnd.Plant.Id}' ends in {Last} and another in {latest}",
        ];
        if (reasons.Any(reason => reason is not null))
        {
            problems.Warn(
                Place.Whole,
                $"the record is the plants' common period, {First} to {Last}, because "
                    + $"{string.Join(", and ", reasons.OfType<string>())}."
            );
            return;
        }

        // Blank months at the ends are an unfinished year, and need no word.
        IEnumerable<MonthFlow> outside = plants.SelectMany(plant => plant.Listed).Where(flow => !Holds(flow.Month));
        if (outside.Any(flow => !flow.Reading.Cell.IsEmpty))
        {
            problems.Warn(
                Place.Whole,
                $"the record runs from {First} to {Last}. The months outside it lack flows, and are left out."
            );
        }
    }
}
