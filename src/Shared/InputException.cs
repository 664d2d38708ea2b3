namespace SfPlus;

/// <summary>
/// A fault in what the user gave. The message names the file, the place and the remedy, one problem a line.
/// </summary>
/// <param name="message">What to tell the user.</param>
public sealed class InputException(string message) : Exception(message)
{
    /// <summary>
    /// The settings that the remedy speaks of. The message names them in plain words, which suit every caller, and
    /// the command line adds the names of its own options.
    /// </summary>
    internal IReadOnlyList<Setting> Settings { get; init; } = [];
}

/// <summary>A choice that the libraries take from their caller, and that an error can ask to have changed.</summary>
internal enum Setting
{
    Inflows,
    DecimalMark,
    From,
    Months,
    StartMonth,
    Condition,
    Historical,
    Transfer,
    ShortageCost,
    InitialStorage,
    EnergyPrice,
    RevenuePerHa,
    FlowPerHa,
    Outlet,
}
