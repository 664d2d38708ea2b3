namespace SfPlus.Files;

/// <summary>Finds the column of a published sheet that has a measure, and its unit.</summary>
/// <param name="sheet">The sheet.</param>
/// <param name="request">What is asked of it.</param>
/// <param name="headerKey">The key of the request's reference that may name the column.</param>
/// <param name="unitKey">The key that may state its unit.</param>
internal sealed class ColumnChoice(PublishedSheet sheet, TableRequest request, string headerKey, string unitKey)
{
    private const string DailyWords = "daily diaria diario";

    private readonly PlaceNames names = request.Names;
    private readonly FileReference reference = request.Reference;

    /// <summary>Returns the column, or null if the sheet has none that could be it.</summary>
    /// <param name="measure">What it is of.</param>
    /// <param name="open">The columns that nothing else has taken.</param>
    /// <param name="suits">Whether a unit could be that of such a column.</param>
    public PublishedColumn? Find(Measure measure, PublishedColumn[] open, Func<Unit, bool> suits)
    {
        if (reference[headerKey] is string wanted)
        {
            return Array.Find(open, column => column.Header == wanted)
                ?? Array.Find(open, column => PlaceNames.IsAny(column.Header, wanted))
                ?? throw sheet.Lacks(
                    $"there is no column {Names.Quote(wanted)} with numbers. "
                        + Names.Suggest(wanted, [.. open.Select(column => column.Header)])
                );
        }

        PublishedColumn[] possible =
        [
            .. open.Where(column =>
                !names.IsAnothers(column.Header)
                && !Says(column.Header, measure.NotHeaders)
                && (UnitOf(column) is not Unit unit || suits(unit))
            ),
        ];

        // A header's words count for more than its unit, so that a unit which is not known is reported as such.
        bool IsVague(PublishedColumn column) => Says(column.Header, measure.VagueHeaders) || IsOnlyAName(column);
        PublishedColumn[] sure = Array.FindAll(possible, column => Says(column.Header, measure.Headers));
        PublishedColumn[] vague = Array.FindAll(possible, column =>
            IsVague(column) || names.IsOwn(column.Header) || UnitOf(column) is not null
        );
        PublishedColumn[] found = sure.Length > 0 ? sure : vague;
        PublishedColumn[] own = Array.FindAll(found, column =>
            sure.Length > 0 ? names.IsOwn(column.Header) : IsOnlyAName(column)
        );
        PublishedColumn? chosen = OnlyOf(own.Length > 0 ? own : found, measure);
        if (chosen is not null && sure.Length == 0 && !IsVague(chosen))
        {
            request.Warnings.Add(
                $"{sheet.At(sheet.Header, chosen)}: its header does not say that this is the {measure.Name}. "
                    + $"If it is, say so, as {FileReference.Example(headerKey, "HEADER")}."
            );
        }

        return chosen;
    }

    public TableAbsentException NoColumn(Measure measure) =>
        sheet.Lacks(
            $"there is no column for the {measure.Name} of {Names.Quote(names.Id)}. "
                + $"Head one \"{measure.Name} ({measure.Own.Name})\", "
                + $"or name it, as {FileReference.Example(headerKey, "HEADER")}."
        );

    /// <summary>The unit that the system file gives a column, or else the one that its table states.</summary>
    /// <param name="column">The column.</param>
    /// <param name="stated">What the table states.</param>
    /// <param name="measure">What the column is of.</param>
    /// <param name="suits">Whether a unit could be that of such a column.</param>
    public Unit RequireUnit(PublishedColumn? column, Unit? stated, Measure measure, Func<Unit, bool> suits)
    {
        string? doubt = stated is null ? null : Array.Find(sheet.Titles, title => MayChange(title, stated, measure));
        Unit? unit = stated;
        if (reference[unitKey] is string words)
        {
            unit =
                Unit.Spelt(words) is Unit given && suits(given)
                    ? given
                    : throw new InputException(
                        $"{Names.Quote(words)} is no known unit of {measure.Name}. Use {measure.Examples}."
                    );

            if (stated is not null && doubt is null && !Agree(stated, unit))
            {
                throw sheet.Fault(
                    sheet.Header,
                    $"the table says {Names.Quote(stated.Name)}, but {unitKey} says {Names.Quote(words)}. Correct one.",
                    column
                );
            }
        }
        else if (doubt is not null)
        {
            throw sheet.Fault(
                sheet.Header,
                $"the title {Names.Quote(doubt)} leaves the unit of the {measure.Name} in doubt. "
                    + $"State it in full, as {FileReference.Example(unitKey, "UNIT")}.",
                column
            );
        }

        return unit is not null && suits(unit)
            ? unit
            : throw sheet.Fault(
                sheet.Header,
                $"the {measure.Name} is in an unknown unit. End its header in a unit such as {measure.Examples}, "
                    + $"or state it, as {FileReference.Example(unitKey, measure.Own.Name)}.",
                column
            );
    }

    /// <summary>The unit that a column's header states. A plant's name may happen to spell one.</summary>
    public Unit? UnitOf(PublishedColumn column) =>
        Names.Fold(column.Header) == Names.Fold(names.Id) ? null : UnitIn(column.Header);

    /// <summary>
    /// The unit that a text ends in. An amount takes the period that the text speaks of, if that is clear.
    /// </summary>
    public Unit? UnitIn(string text)
    {
        Unit? unit = Unit.Ending(text);
        if (unit is not { Period: UnitPeriod.Unstated } || request.IsCurve || !request.Shape.Values.IsRate)
        {
            return unit;
        }

        bool isDaily = Says(text, DailyWords);
        if (Says(text, "annual yearly weekly") || (isDaily && Says(text, "monthly total")))
        {
            return null;
        }

        return isDaily ? unit with { Name = $"{unit.Name}/day", Period = UnitPeriod.Day } : unit;
    }

    private static bool Says(string text, string words) => new Phrase(text).HasAny(TableWords.Words(words));

    /// <summary>A table may leave out the period of an amount.</summary>
    private static bool Agree(Unit stated, Unit given) =>
        stated.IsSameAs(stated.Period == UnitPeriod.Unstated ? given with { Period = UnitPeriod.Unstated } : given);

    private static bool MayChange(string title, Unit unit, Measure measure) =>
        unit.MayBeScaledBy(title) || (measure.IsRate && unit.Period == UnitPeriod.Unstated && Says(title, DailyWords));

    /// <summary>Whether a header is the plant's name, with perhaps a unit.</summary>
    private bool IsOnlyAName(PublishedColumn column) =>
        names.IsOwnName(column.Header)
        || (
            column.Unit is Unit unit && names.IsOwnName(column.Header.Replace(unit.Name, "", StringComparison.Ordinal))
        );

    private PublishedColumn? OnlyOf(PublishedColumn[] columns, Measure measure) =>
        columns.Length <= 1
            ? columns.FirstOrDefault()
            : throw sheet.Fault(
                sheet.Header,
                $"the {measure.Name} could be any of {PublishedSheet.List(columns.Select(column => column.Header))}. "
                    + $"Say which, as {FileReference.Example(headerKey, "HEADER")}."
            );
}
