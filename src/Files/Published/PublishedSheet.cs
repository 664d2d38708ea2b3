namespace SfPlus.Files;

/// <summary>A column of a published table, with what its header says.</summary>
/// <param name="Index">Its place, from 0.</param>
/// <param name="Header">Its header's rows, joined.</param>
/// <param name="Unit">The unit that the header states, if it is a known one.</param>
internal sealed record PublishedColumn(int Index, string Header, Unit? Unit)
{
    public string Describe(Unit readIn) => $"{Names.Quote(Header)}, in {readIn.Name}";
}

/// <summary>One sheet of a published table, parted into its titles, its header and its body.</summary>
internal sealed class PublishedSheet
{
    /// <summary>A column with one of these words says whose each row is.</summary>
    private static readonly string[] LabelWords = TableWords.Words(
        "plant reservoir lake dam site name id usina embalse"
    );

    /// <summary>A column with one of these words describes a row's level, and labels no plant.</summary>
    private static readonly string[] RemarkWords = TableWords.Words(
        "remark remarks note notes comment comments description pool zone"
    );

    private readonly Sheet sheet;
    private readonly DecimalMarkSurvey survey = new();

    public PublishedSheet(string file, Sheet sheet, Row[] rows)
    {
        File = file;
        this.sheet = sheet;

        // Months may head the columns by their numbers, so a row of them is a header although it has numbers.
        static bool IsData(Row row) =>
            row is { IsComment: false, FilledCells: > 1 } && row.Cells.Any(cell => cell.IsNumber);
        int monthRow = Array.FindIndex(rows, row => MonthColumnsIn(row) is not null);
        int first = Array.FindIndex(rows, monthRow + 1, IsData) is >= 0 and int found ? found : rows.Length;
        Row[] headers = [.. rows[..first].Where(row => row is { IsComment: false, FilledCells: > 1 })];

        Header = headers.LastOrDefault(new Row(Number: 1, Cells: []));
        MonthColumns = monthRow < 0 ? null : MonthColumnsIn(rows[monthRow]);
        Titles = [.. rows[..first].Except(headers).Select(row => sheet.TitleOf(row).Text), sheet.Name ?? ""];
        Body =
        [
            .. rows[first..]
                .Where(row => !row.IsComment && (row.FilledCells > 1 || row.Cells.Any(cell => cell.IsNumber))),
        ];
        int width = headers.Select(row => row.Cells.Length).DefaultIfEmpty().Max();
        Columns = [.. Enumerable.Range(0, width).Select(index => ColumnAt(index, headers))];
        foreach (Row row in Body)
        {
            Observe(survey, row, Columns.Where(column => row[column.Index].IsNumber));
        }
    }

    public string File { get; }

    public string? Name => sheet.Name;

    public Row Header { get; }

    /// <summary>The lines of text above the header, and the sheet's name.</summary>
    public string[] Titles { get; }

    public PublishedColumn[] Columns { get; }

    /// <summary>If the months run across the sheet, the column of each.</summary>
    public int[]? MonthColumns { get; }

    public Row[] Body { get; }

    /// <summary>The columns that have numbers.</summary>
    public IEnumerable<PublishedColumn> Numeric => Columns.Where(column => Body.Any(row => row[column.Index].IsNumber));

    public string At(Row row, PublishedColumn? column = null) => $"{File}, {sheet.At(row.Number, column?.Header)}";

    public InputException Fault(Row row, string message, PublishedColumn? column = null) =>
        new($"{At(row, column)}: {message}");

    public TableAbsentException Lacks(string message, PublishedColumn? column = null) =>
        new($"{At(Header, column)}: {message}");

    /// <summary>The column that says whose each row is, if there is one.</summary>
    public PublishedColumn? FindLabels(PlaceNames names, string? wanted)
    {
        bool IsOfPlace(string label) => names.IsOwn(label) || names.IsAnothers(label);
        bool Has(PublishedColumn column, Func<string, bool> matches) =>
            Body.Select(row => row[column.Index].Text).Distinct().Any(matches);

        PublishedColumn[] ofText =
        [
            .. Columns.Except(Numeric).Where(column => !new Phrase(column.Header).HasAny(RemarkWords)),
        ];
        return Array.Find(Columns, column =>
            wanted is not null && Has(column, label => PlaceNames.IsAny(label, wanted))
        )
            ?? Array.Find(ofText, column => Has(column, names.IsOwnName))
            ?? Array.Find(ofText, column => new Phrase(column.Header).HasAny(LabelWords))
            ?? Array.Find(ofText, column => Body[0][column.Index].Text is [_, ..] label && IsOfPlace(label));
    }

    /// <summary>The rows of one plant. A row with no label is of the same plant as the row above.</summary>
    public Row[] RowsOf(PlaceNames names, string? wanted)
    {
        foreach (Row row in Body)
        {
            if (sheet.FindExcess(row, Header) is string excess)
            {
                throw Fault(row, excess);
            }
        }

        if (FindLabels(names, wanted) is not PublishedColumn column)
        {
            return wanted is null
                ? Body
                : throw Lacks($"no row is labelled {Names.Quote(wanted)}. Correct {FileReference.RowsKey}.");
        }

        ILookup<string, Row> byLabel = Labelled(column).ToLookup(each => each.Label, each => each.Row);
        string[] labels = [.. byLabel.Select(rows => rows.Key)];
        string[] exact = Array.FindAll(labels, label =>
            wanted is null ? names.IsOwnName(label) : PlaceNames.IsAny(label, wanted)
        );
        string[] own = exact.Length > 0 || wanted is not null ? exact : Array.FindAll(labels, names.IsOwn);
        return own.Length == 1 || exact.Length > 0
            ? [.. own.SelectMany(label => byLabel[label]).OrderBy(row => row.Number)]
            : throw Lacks(
                $"no rows are those of {Names.Quote(wanted ?? names.Id)}, among {List(labels)}. "
                    + $"Say which are, as {FileReference.Example(FileReference.RowsKey, "LABEL")}.",
                column
            );
    }

    /// <summary>Reads some cells of a column, or of a row of months.</summary>
    /// <param name="cells">The cells.</param>
    /// <param name="declaredMark">The system's decimal mark, which counts if the sheet leaves its own in doubt.</param>
    /// <param name="warnings">Receives what looks doubtful.</param>
    public double[] Numbers((Row Row, PublishedColumn Column)[] cells, char? declaredMark, List<string> warnings)
    {
        // Levels may be written as 3370 beside volumes of 12,500, so one column says nothing of another's grouping.
        DecimalMarkSurvey evidence = survey.HasEvidence ? survey : new DecimalMarkSurvey();
        foreach ((Row row, PublishedColumn column) in survey.HasEvidence ? [] : cells)
        {
            Observe(evidence, row, [column]);
        }

        char mark = evidence.Decide(
            survey.HasEvidence ? null : declaredMark,
            sheet.Separator,
            new Problems(File, warnings)
        );
        double Parse((Row Row, PublishedColumn Column) at)
        {
            Cell cell = at.Row[at.Column.Index];
            double number = NumberText.Parse(cell, mark);
            return double.IsFinite(number)
                ? number
                : throw Fault(at.Row, $"{Names.Quote(cell.Text)} is not a number. Correct it.", at.Column);
        }

        return Array.ConvertAll(cells, Parse);
    }

    /// <summary>A few texts, for a message.</summary>
    public static string List(IEnumerable<string> texts)
    {
        const int MostListed = 8;
        string[] first = [.. texts.Take(MostListed + 1).Select(Names.Quote)];
        return string.Join(", ", first.Take(MostListed)) + (first.Length > MostListed ? ", …" : "");
    }

    private static int[]? MonthColumnsIn(Row row)
    {
        int?[] months = [.. row.Texts.Select(DateText.Month)];
        int[] columns = [.. Enumerable.Range(1, Months.PerYear).Select(month => Array.IndexOf(months, month))];
        return columns.Contains(-1) ? null : columns;
    }

    private static PublishedColumn ColumnAt(int index, Row[] headers)
    {
        string header = string.Join(' ', headers.Select(row => row[index].Text).Where(text => text.Length > 0));
        return new PublishedColumn(index, header, Unit.Ending(header));
    }

    private IEnumerable<(string Label, Row Row)> Labelled(PublishedColumn labels)
    {
        string label = "";
        foreach (Row row in Body)
        {
            label = row[labels.Index].IsEmpty ? label : row[labels.Index].Text;
            yield return (label, row);
        }
    }

    private void Observe(DecimalMarkSurvey marks, Row row, IEnumerable<PublishedColumn> columns)
    {
        foreach (PublishedColumn column in columns)
        {
            marks.Observe(row[column.Index], sheet, row.Number, column.Header);
        }
    }
}
