using Google.OrTools.LinearSolver;
using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.SlpSettings;

namespace SfPlus.Optimizer.Linear;

/// <summary>
/// The rows of a <see cref="WaterLp"/> that have a term which is curved in a month's two volumes: a curved area's
/// evaporation, an outlet's capacity, or a level. The LP has a plane in place of each such term.
/// </summary>
internal sealed class CurvedRows
{
    private readonly WaterLp lp;
    private readonly Horizon horizon;
    private readonly List<Row> rows = [];
    private readonly double[] answerHm3;

    public CurvedRows(WaterLp lp, WaterBalance balance)
    {
        this.lp = lp;
        horizon = balance.Horizon;
        answerHm3 = new double[horizon.Cells];
        for (int step = 0; step < horizon.Steps; step++)
        {
            foreach (int plant in balance.CurvedLakes)
            {
                int cell = step * balance.Plants + plant;
                AddEvaporation(cell, balance.DepthM[cell]);
            }

            foreach (int plant in balance.LakesWithOutlets)
            {
                AddOutlets(step * balance.Plants + plant);
            }
        }
    }

    /// <summary>The rows that say that an outflow, less its outlets' capacity, is at most zero.</summary>
    public List<(int Cell, Constraint Row)> Outlets { get; } = [];

    /// <summary>Adds a cell's mean level to a row that has no volume in it yet.</summary>
    public void AddMeanLevel(Constraint row, int cell)
    {
        Plant lake = horizon.PlantOf(cell);
        Add(row, cell, (opening, closing) => MeanLevel(lake, opening, closing));
    }

    /// <summary>Makes each plane the tangent at a schedule's volumes.</summary>
    public void Linearize(double[] closingHm3)
    {
        foreach (Row row in rows)
        {
            Term term = TermOf(row, closingHm3);
            row.ByClosing = term.ByClosing;
            row.Constraint.SetCoefficient(lp.Storage[row.Cell], row.LinearByClosing + term.ByClosing);

            // The first month opens with a constant.
            if (OpeningOf(row.Cell) is Variable opening)
            {
                row.ByOpening = term.ByOpening;
                row.Constraint.SetCoefficient(opening, row.LinearByOpening + term.ByOpening);
            }
        }

        MovePlanesTo(closingHm3);
    }

    /// <summary>Tells whether the planes agree with the curves at a schedule's volumes.</summary>
    public bool AreMetBy(double[] closingHm3) =>
        rows.TrueForAll(row => Math.Abs(ConstantAt(row, closingHm3) - row.Constant) <= NegligibleCurveError);

    /// <summary>
    /// Brings the answer of a solved LP back onto the curves, by moving the planes to it and solving again. Their
    /// slopes stay, so the answer moves only a little. Returns false if it does not settle.
    /// </summary>
    public bool TryCorrect()
    {
        for (int correction = 0; correction < MaxCorrections; correction++)
        {
            lp.ReadStorage(answerHm3);
            if (AreMetBy(answerHm3))
            {
                return true;
            }

            MovePlanesTo(answerHm3);
            if (!lp.TrySolve())
            {
                return false;
            }
        }

        return false;
    }

    private static Term MeanLevel(Plant lake, double openingHm3, double closingHm3) =>
        new(
            lake.MeanLevelM(openingHm3, closingHm3),
            lake.LevelM.Slope(openingHm3) / 2,
            lake.LevelM.Slope(closingHm3) / 2
        );

    private void AddEvaporation(int cell, double depthM)
    {
        CurveTable areaKm2 = horizon.PlantOf(cell).AreaKm2.Table!;
        Term Evaporation(double openingHm3, double closingHm3)
        {
            CurvePoint area = areaKm2.Near((openingHm3 + closingHm3) / 2);
            double byEither = depthM * area.Slope / 2;
            return new Term(depthM * area.Value, ByOpening: byEither, ByClosing: byEither);
        }

        Add(lp.Balance[cell], cell, Evaporation);
    }

    private void AddOutlets(int cell)
    {
        Plant lake = horizon.PlantOf(cell);
        Term LessCapacity(double openingHm3, double closingHm3)
        {
            Term level = MeanLevel(lake, openingHm3, closingHm3);
            CurvePoint capacity = lake.OutletCapacityM3s!.Near(level.Value);
            return new Term(-capacity.Value, -capacity.Slope * level.ByOpening, -capacity.Slope * level.ByClosing);
        }

        Constraint row = lp.AddRow(low: double.NegativeInfinity, high: 0);
        row.SetCoefficient(lp.Outflow[cell], 1);
        Add(row, cell, LessCapacity);
        Outlets.Add((cell, row));
    }

    private void Add(Constraint constraint, int cell, Func<double, double, Term> term) =>
        rows.Add(
            new Row(constraint, cell, term, constraint.Lb(), constraint.Ub())
            {
                LinearByOpening = OpeningOf(cell) is Variable opening ? constraint.GetCoefficient(opening) : 0,
                LinearByClosing = constraint.GetCoefficient(lp.Storage[cell]),
            }
        );

    private Variable? OpeningOf(int cell) =>
        cell < horizon.Plants.Length ? null : lp.Storage[cell - horizon.Plants.Length];

    private Term TermOf(Row row, double[] closingHm3) =>
        row.Term(horizon.OpeningHm3(closingHm3, row.Cell), closingHm3[row.Cell]);

    /// <summary>The constant with which a row's plane would meet its curve at these volumes.</summary>
    private double ConstantAt(Row row, double[] closingHm3) =>
        TermOf(row, closingHm3).Value
        - row.ByOpening * horizon.OpeningHm3(closingHm3, row.Cell)
        - row.ByClosing * closingHm3[row.Cell];

    private void MovePlanesTo(double[] closingHm3)
    {
        foreach (Row row in rows)
        {
            row.Constant = ConstantAt(row, closingHm3);
            row.Constraint.SetBounds(row.Low - row.Constant, row.High - row.Constant);
        }
    }

    /// <summary>A curved term's value, and its derivatives by the month's volumes.</summary>
    private readonly record struct Term(double Value, double ByOpening, double ByClosing);

    /// <summary>
    /// A row, with the bounds and coefficients that it has without its curved term, and that term's plane.
    /// </summary>
    private sealed record Row(Constraint Constraint, int Cell, Func<double, double, Term> Term, double Low, double High)
    {
        public double LinearByOpening { get; init; }

        public double LinearByClosing { get; init; }

        public double Constant { get; set; }

        public double ByOpening { get; set; }

        public double ByClosing { get; set; }
    }
}
