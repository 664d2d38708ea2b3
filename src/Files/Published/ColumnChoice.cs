namespace SfPlus.Files;

/// <summary>Finds the column of a published sheet that has a measure, and its unit. Nothing is ever assumed.</summary>
/// <param name="sheet">The sheet.</param>
/// <param name="names">Whose table is being read.</param>
/// <param name="reference">What the system file says of it.</param>
/// <param name="headerKey">The reference's key that may name the column.</param>
/// <param name="unitKey">The key that may state its unit.</param>
internal sealed class ColumnChoice(
    PublishedSheet sheet,
    PlaceNames names,
    FileReference reference,
    string headerKey,
    string unitKey
)
{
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
                ?? throw sheet.Fault(
                    sheet.Header,
                    $"there is no column {Names.Quote(wanted)} with numbers. "
                        + Names.Suggest(wanted, [.. open.Select(column => column.Header)])
                );
        }

        PublishedColumn[] possible =
        [
            .. open.Where(column =>
                !names.IsAnothers(column.Header)
                && !Says(column, measure.NotHeaders)
                && (UnitOf(column) is not Unit unit || suits(unit))
            ),
        ];

        // A header's words count for more than its unit, so that a unit which is not known is reported as such.
        IEnumerable<Func<PublishedColumn, bool>> signs =
        [
            .. measure.Headers.Select(words => (Func<PublishedColumn, bool>)(column => Says(column, words))),
            column => UnitOf(column) is not null,
        ];
        PublishedColumn[] found = signs
            .Select(sign => possible.Where(sign).ToArray())
            .FirstOrDefault(columns => columns.Length > 0, []);
        PublishedColumn[] own = Array.FindAll(found, column => names.IsOwn(column.Header));
        return OnlyOf(own.Length > 0 ? own : found, measure);
    }

    public PublishedColumn? OnlyOf(PublishedColumn[] columns, Measure measure) =>
        columns.Length <= 1
            ? columns.FirstOrDefault()
            : throw sheet.Fault(
                sheet.Header,
                $"the {measure.Name} could be any of {PublishedSheet.List(columns.Select(column => column.Header))}. "
                    + $"Say which, as {FileReference.Example(headerKey, "HEADER")}."
            );

    public InputException NoColumn(Measure measure) =>
        sheet.Fault(
            sheet.Header,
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
        Unit? unit = stated;
        if (reference[unitKey] is string words)
        {
            unit =
                Unit.Spelt(words) is Unit given && suits(given)
                    ? given
                    : throw new InputException(
                        $"{Names.Quote(words)} is no known unit of {measure.Name}. Use {measure.Examples}."
                    );
            if (stated is not null && !stated.IsSameAs(unit))
            {
                throw sheet.Fault(
                    sheet.Header,
                    $"the table says {Names.Quote(stated.Name)}, but {unitKey} says {Names.Quote(words)}. Correct one.",
                    column
                );
            }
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

    /// <summary>A plant's name may happen to spell a unit.</summary>
    public Unit? UnitOf(PublishedColumn column) =>
        Names.Fold(column.Header) == Names.Fold(names.Id) ? null : column.Unit;

    private static bool Says(PublishedColumn column, string words) =>
        new Phrase(column.Header).Words.Intersect(TableWords.Words(words)).Any();
}
