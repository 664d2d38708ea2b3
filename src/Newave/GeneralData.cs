namespace SfPlus.Newave;

/// <summary>The dates of dger.dat, the study's general data. Each line has a label and then a value.</summary>
/// <param name="StartMonth">The study's first month, from 1, or null if the deck does not say.</param>
/// <param name="StartYear">The year of that month, or null if the deck does not say.</param>
/// <param name="FirstRecordYear">The year in which the binary file of flows begins.</param>
internal sealed record GeneralData(int? StartMonth, int? StartYear, int FirstRecordYear)
{
    /// <summary>Brazil's records of natural flow begin in this year.</summary>
    public const int UsualFirstRecordYear = 1931;

    private const int ValueStart = 21;
    private const int ValueWidth = 4;

    public static GeneralData Read(DeckLine[] lines)
    {
        int? Year(string label) => Value(lines, label, DeckLine.EarliestYear, DeckLine.LatestYear);

        return new GeneralData(
            StartMonth: Value(lines, "MES INICIO DO ESTUDO", low: 1, high: 12),
            FirstRecordYear: Year("ANO INICIAL HIST") ?? UsualFirstRecordYear,
            StartYear: Year("ANO INICIO DO ESTUDO")
        );
    }

    private static int? Value(DeckLine[] lines, string label, int low, int high)
    {
        foreach (DeckLine line in lines)
        {
            if (line.Text.StartsWith(label, StringComparison.OrdinalIgnoreCase))
            {
                return line.Whole(new TextField(ValueStart, ValueWidth, label), low, high);
            }
        }

        return null;
    }
}
