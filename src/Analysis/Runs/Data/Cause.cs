namespace SfPlus.Analysis.Runs;

/// <summary>Where and when a rung that was given up first failed.</summary>
/// <param name="Rung">The rung.</param>
/// <param name="Plant">The plant's id.</param>
/// <param name="CalendarMonth">From 0 for January.</param>
/// <param name="IsFlood">Whether a maximum outflow could not pass a flood, rather than water ran short.</param>
internal readonly record struct Cause(int Rung, string Plant, int CalendarMonth, bool IsFlood);

/// <summary>The cases of one grid point that have the same cause.</summary>
internal sealed class CauseTally(Cause cause)
{
    public Cause Cause => cause;

    public long Cases { get; private set; }

    /// <summary>Those in which the rung held until the last month of the horizon.</summary>
    public long CasesAtEnd { get; private set; }

    /// <summary>The water missing, or in excess, summed over the cases.</summary>
    public double MissingHm3 { get; private set; }

    public void Add(bool isAtEnd, double missingHm3)
    {
        Cases++;
        CasesAtEnd += isAtEnd ? 1 : 0;
        MissingHm3 += missingHm3;
    }
}
