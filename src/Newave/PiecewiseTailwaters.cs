namespace SfPlus.Newave;

/// <summary>
/// polinjus.csv, the tailwater curves that take the place of the register's. A plant has a numbered curve for each of
/// several levels of the lake below it, and a curve has a polynomial for each of several ranges of the outflow.
/// </summary>
internal sealed class PiecewiseTailwaters(DeckLine[] file)
{
    /// <summary>The kind of row that gives a curve's lake level. The other kinds begin with the same words.</summary>
    private const string CurveKind = "HIDRELETRICA-CURVAJUSANTE";

    /// <summary>The kind of row that gives one piece of a curve ends with this.</summary>
    private const string PieceKindEnding = "SEGMENTO";

    // Every row begins with its kind, the plant and the curve's number.
    private const int KindCell = 0;
    private const int PlantCell = 1;
    private const int CurveNumberCell = 2;

    // A curve's row goes on with the lake's level.
    private const int LakeLevelCell = 3;

    // A piece's row goes on with its own number, its range of outflow and its polynomial.
    private const int FromFlowCell = 4;
    private const int ToFlowCell = 5;
    private const int FirstTermCell = 6;

    private readonly Row[] rows =
    [
        .. file.Select(line => new Row(line)).Where(row => row.Kind.StartsWith(CurveKind, StringComparison.Ordinal)),
    ];

    /// <summary>A plant's curves. There are none if the file does not list it.</summary>
    public TailwaterCurve[] Of(int code)
    {
        IEnumerable<IGrouping<int, Row>> rowsByCurve = rows.Where(row =>
                row.Whole(PlantCell, "the plant's code") == code
            )
            .GroupBy(row => row.Whole(CurveNumberCell, "the family"));
        return [.. rowsByCurve.Where(curve => curve.Any(IsPiece)).Select(ReadCurve)];
    }

    private static bool IsPiece(Row row) => row.Kind.EndsWith(PieceKindEnding, StringComparison.Ordinal);

    private static TailwaterCurve ReadCurve(IEnumerable<Row> rows)
    {
        Piece[] pieces = [.. rows.Where(IsPiece).Select(ReadPiece).OrderBy(piece => piece.FromM3s)];
        Row? heading = rows.FirstOrDefault(row => row.Kind == CurveKind);
        double lakeBelowM = heading?.Real(LakeLevelCell, "the reference level") ?? 0;
        return new TailwaterCurve(lakeBelowM, outflowM3s => LevelM(pieces, outflowM3s));
    }

    private static Piece ReadPiece(Row row)
    {
        double Real(int cell) => row.Real(cell, "a limit or coefficient");

        IEnumerable<double> terms = Enumerable.Range(FirstTermCell, RegisteredPlant.PolynomialTerms).Select(Real);
        return new Piece(Real(FromFlowCell), Real(ToFlowCell), Polynomial.Of([.. terms]));
    }

    /// <summary>Beyond its last piece, a curve keeps the level at which that piece ends.</summary>
    private static double LevelM(Piece[] pieces, double outflowM3s)
    {
        Piece last = pieces[^1];
        Piece covering = Array.Find(pieces, piece => outflowM3s <= piece.ToM3s) ?? last;
        return covering.LevelM.At(Math.Min(outflowM3s, last.ToM3s));
    }

    private sealed record Piece(double FromM3s, double ToM3s, Polynomial LevelM);

    private sealed class Row(DeckLine line)
    {
        private readonly string[] cells = line.Text.Split(';', StringSplitOptions.TrimEntries);

        public string Kind => cells[KindCell];

        public int Whole(int cell, string role) => line.Whole(cells.ElementAtOrDefault(cell), role);

        public double Real(int cell, string role) => line.Real(cells.ElementAtOrDefault(cell), role);
    }
}
