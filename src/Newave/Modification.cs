namespace SfPlus.Newave;

/// <summary>
/// A line of modif.dat: a keyword and its arguments, separated by spaces. A line "USINA code" begins a plant's section,
/// and <see cref="ModifiedPlant"/> gives the other keywords their meaning.
/// </summary>
internal sealed class Modification(DeckLine line)
{
    // The dated keywords. Their arguments are a month, a year, a value and, for a volume, its unit.
    public const string DatedMinOutflow = "VAZMINT";
    public const string DatedMaxStorage = "VMAXT";
    public const string DatedMinStorage = "VMINT";

    // In place of a year, PRE and POS mean the years before and after the study. These sort the same way.
    private const int YearBeforeStudy = 1;
    private const int YearAfterStudy = 9999;

    private readonly string[] words = line.Words;

    public string Keyword => words[0].ToUpperInvariant();

    /// <summary>The month from which a dated line holds.</summary>
    public YearMonth From => new(Year, Whole(argument: 1, "the month", low: 1, high: 12));

    /// <summary>Whether the line is dated, and with a year of the calendar.</summary>
    public bool HasStudyYear =>
        (Keyword is DatedMinOutflow or DatedMaxStorage or DatedMinStorage)
        && From.Year is > YearBeforeStudy and < YearAfterStudy;

    private int Year =>
        Argument(2)?.ToUpperInvariant() switch
        {
            "PRE" => YearBeforeStudy,
            "POS" => YearAfterStudy,
            var year => line.Whole(year, "the year"),
        };

    /// <summary>The file's modifications by the code of their plant, each plant's in the file's order.</summary>
    public static ILookup<int, Modification> ReadAll(DeckLine[] lines)
    {
        List<(int Plant, Modification Modification)> found = [];
        int plant = ConfiguredPlant.NoPlant;
        foreach (DeckLine line in lines.Where(line => !line.IsHeader && line.Words.Length > 0))
        {
            var modification = new Modification(line);
            if (modification.Keyword == "USINA")
            {
                plant = modification.Whole(argument: 1, "the plant's code");
            }
            else
            {
                found.Add((plant, modification));
            }
        }

        return found.ToLookup(entry => entry.Plant, entry => entry.Modification);
    }

    /// <summary>The number that is the given argument, counted from 1.</summary>
    public double Value(int argument) => line.Real(Argument(argument), "the value");

    public int Whole(int argument, string role, int low = 0, int high = DeckLine.LargestWhole) =>
        line.Whole(Argument(argument), role, low, high);

    /// <summary>A volume's unit is '%' for percent of the useful volume, or 'h' for hm³.</summary>
    public bool IsPercent(int unitArgument) => Argument(unitArgument)?.Contains('%', StringComparison.Ordinal) == true;

    /// <summary>The arguments as a polynomial. Fortran may write an exponent with D in place of E.</summary>
    public Polynomial Polynomial()
    {
        double Term(int argument) => line.Real(Argument(argument)?.Replace('D', 'E'), "a coefficient");

        return SfPlus.Polynomial.Of([.. Enumerable.Range(1, RegisteredPlant.PolynomialTerms).Select(Term)]);
    }

    private string? Argument(int number) => words.ElementAtOrDefault(number);
}
