namespace SfPlus;

/// <summary>A month of a year.</summary>
/// <param name="Year">The year.</param>
/// <param name="Month">The month, from 1 for January.</param>
public readonly record struct YearMonth(int Year, int Month)
{
    internal int Ordinal => Year * 12 + Month - 1;

    internal static YearMonth FromOrdinal(int ordinal) => new(ordinal / 12, ordinal % 12 + 1);

    internal YearMonth Plus(int months) => FromOrdinal(Ordinal + months);

    /// <summary>The month in the form 1975-05.</summary>
    public override string ToString() => $"{Year:D4}-{Month:D2}";
}
