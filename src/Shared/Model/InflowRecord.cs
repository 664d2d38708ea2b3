namespace SfPlus;

/// <summary>Consecutive months of natural flow at every plant of a system, in m³/s.</summary>
public sealed class InflowRecord
{
    internal InflowRecord(string source, YearMonth first, int plantCount, double[] flows)
    {
        Source = source;
        First = first;
        PlantCount = plantCount;
        Flows = flows;
    }

    /// <summary>The first month.</summary>
    public YearMonth First { get; }

    /// <summary>The last month.</summary>
    public YearMonth Last => First.Plus(Length - 1);

    /// <summary>What messages call the record: its file's name, if it has one.</summary>
    internal string Source { get; }

    internal int PlantCount { get; }

    /// <summary>The flows by month, and then by plant.</summary>
    internal double[] Flows { get; }

    /// <summary>The number of months.</summary>
    internal int Length => Flows.Length / PlantCount;

    /// <summary>The flows of a stretch of the record, by month and then by plant.</summary>
    /// <exception cref="InputException">The record does not cover the stretch.</exception>
    public ReadOnlySpan<double> Window(YearMonth from, int months)
    {
        int offset = from.Ordinal - First.Ordinal;
        bool isCovered = offset >= 0 && months > 0 && offset + months <= Length;
        if (!isCovered)
        {
            throw new InputException(
                $"{Source}: the record runs from {First} to {Last}, so it does not hold {months} months from {from}. "
                    + "Choose another first month, or fewer months."
            )
            {
                Settings = [Setting.From, Setting.Months],
            };
        }

        return Flows.AsSpan(offset * PlantCount, months * PlantCount);
    }

    /// <summary>The first month of each whole window that begins in the given month, from 1 for January.</summary>
    internal YearMonth[] WindowStarts(int startMonth, int months)
    {
        int windows = Math.Max(0, Length - months + 1);
        IEnumerable<YearMonth> allStarts = Enumerable.Range(0, windows).Select(First.Plus);
        YearMonth[] starts = [.. allStarts.Where(start => start.Month == startMonth)];
        if (starts.Length == 0)
        {
            throw new InputException(
                $"{Source}: the record runs from {First} to {Last}, and holds no window of {months} months that "
                    + $"begins in {Months.Name(startMonth - 1)}. Give fewer months, or a longer record."
            )
            {
                Settings = [Setting.Months],
            };
        }

        return starts;
    }
}
