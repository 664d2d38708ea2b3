namespace SfPlus.Newave;

/// <summary>
/// dsvagua.dat, the water taken from the river at each plant. A line has a year, a plant and twelve flows, which are
/// negative for a withdrawal and positive for a return. A plant may have several lines for one year.
/// </summary>
internal sealed class Withdrawals(DeckLine[] file)
{
    /// <summary>This stands in place of the year on the line that ends the table.</summary>
    private const string EndMark = "9999";
    private const int JanuaryStart = 9;
    private const int FlowWidth = 7;

    private static readonly TextField YearField = new(Start: 0, Width: 4, "the year");
    private static readonly TextField PlantField = new(Start: 5, Width: 4, "the plant's code");

    private readonly DeckLine[] lines =
    [
        .. file.Where(line => !line.IsHeader).TakeWhile(line => line.Field(YearField) != EndMark),
    ];

    public IEnumerable<int> Years => lines.Select(YearOf);

    /// <summary>
    /// What a plant withdraws in each calendar month, less what returns there. A plant with no line for the year takes
    /// those of its nearest year.
    /// </summary>
    public double[] NetM3s(int code, int year)
    {
        DeckLine[] ofPlant = [.. lines.Where(line => line.Whole(PlantField) == code)];
        double[] net = new double[12];
        if (ofPlant.Length == 0)
        {
            return net;
        }

        int nearestYear = ofPlant.Select(YearOf).MinBy(listed => Math.Abs(listed - year));
        foreach (DeckLine line in ofPlant.Where(line => YearOf(line) == nearestYear))
        {
            for (int month = 0; month < 12; month++)
            {
                net[month] -= line.Real(TextField.MonthlyFlow(JanuaryStart, FlowWidth, month));
            }
        }

        return net;
    }

    private static int YearOf(DeckLine line) => line.Whole(YearField);
}
