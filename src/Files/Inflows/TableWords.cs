namespace SfPlus.Files;

/// <summary>
/// The words, in English and Portuguese, by which a table's columns and rows are known. All are folded.
/// </summary>
internal static class TableWords
{
    public static readonly string[] Year = Words("year ano yr yyyy");

    public static readonly string[] Month = Words("month mes mo mon mm");

    /// <summary>A column "month" holds whole dates where there is no column of years.</summary>
    public static readonly string[] Date =
    [
        .. Words("date data period periodo time datetime mesano anomes yearmonth"),
        .. Month,
    ];

    /// <summary>These head the column that names the plant of each row.</summary>
    public static readonly string[] Site = Words("site plant station gauge usina posto local id name nome");

    public static readonly string[] Series = Words("series serie");

    public static readonly string[] Step = Words("step passo");

    /// <summary>The label of a row of statistics or of notes begins with one of these.</summary>
    public static readonly string[] Summary = Words(
        "mean media average med min max total soma sum mlt desvio dpad std fonte source nota note obs"
    );

    private static string[] Words(string list) => list.Split(' ');
}
