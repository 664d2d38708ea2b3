namespace SfPlus;

/// <summary>A month of a year.</summary>
/// <param name="Year">The year.</param>
/// <param name="Month">The month, from 1 for January.</param>
public readonly record struct YearMonth(int Year, int Month)
{
    /// <summary>The months since January of the year 0.</summary>
    internal int Ordinal => Year * Months.PerYear + Month - 1;

    internal static YearMonth FromOrdinal(int ordinal) => new(ordinal / Months.PerYear, ordinal % Months.PerYear + 1);

    internal YearMonth Plus(int months) => FromOrdinal(Ordinal + months);

    /// <summary>The month in the form 1975-05.</summary>
    public override string ToString() => $"{Year:D4}-{Month:D2}";
}
