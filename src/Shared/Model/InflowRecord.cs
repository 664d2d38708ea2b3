namespace SfPlus;

/// <summary>Consecutive months of natural flow at every plant of a system, in m³/s.</summary>
public sealed class InflowRecord
{
    internal InflowRecord(string source, YearMonth first, int plantCount, double[] flows) =>
        (Source, First, PlantCount, Flows) = (source, first, plantCount, flows);

    /// <summary>The first month.</summary>
    public YearMonth First { get; }

    /// <summary>The last month.</summary>
    public YearMonth Last => First.Plus(Length - 1);

    /// <summary>The file's name, for messages.</summary>
    internal string Source { get; }

    internal int PlantCount { get; }

    /// <summary>By month, then by plant.</summary>
    internal double[] Flows { get; }

    internal int Length => Flows.Length / PlantCount;

    /// <summary>The flows of a stretch of the record, by month and then by plant.</summary>
    /// <exception cref="InputException">The record does not cover the stretch.</exception>
    public ReadOnlySpan<double> Window(YearMonth from, int months)
    {
        int offset = from.Ordinal - First.Ordinal;
        return offset >= 0 && months > 0 && offset + months <= Length
            ? Flows.AsSpan(offset * PlantCount, months * PlantCount)
            : throw new InputException(
                $"{Source}: the record runs from {First} to {Last}, so it does not hold {months} months from {from}. "
                    + "Choose another --from, or fewer --months."
            );
    }

    /// <summary>The first month of each whole window that begins in the given month.</summary>
    internal YearMonth[] WindowStarts(int startMonth, int months)
    {
        YearMonth[] starts =
        [
            .. Enumerable
                .Range(0, Math.Max(0, Length - months + 1))
                .Select(First.Plus)
                .Where(start => start.Month == startMonth),
        ];
        return starts.Length > 0
            ? starts
            : throw new InputException(
                $"{Source}: the record runs from {First} to {Last}, and holds no window of {months} months that begins in "
                    + $"{Months.Name(startMonth - 1)}. Give fewer --months, or a longer record."
            );
    }
}
