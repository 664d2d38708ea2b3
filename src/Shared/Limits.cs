namespace SfPlus;

/// <summary>
/// The largest inputs accepted. They are far above real use, and turn a slip of the hand into a quick error.
/// </summary>
internal static class Limits
{
    public const int Plants = 300;
    public const int Rungs = 16;
    public const int RationingZones = 8;
    public const int HorizonMonths = 1200;
    public const int RecordMonths = 24_000;
    public const int GridPoints = 1000;
    public const long Cases = 2_000_000_000;
    public const int Refits = 1000;
    public const int Threads = 1024;
    public const long SystemFileBytes = 2 << 20;
    public const long TableFileBytes = 32 << 20;
    public const long TableCells = 1_000_000;
    public const long RecordFileBytes = 256 << 20;
    public const long RecordCells = 30_000_000;
    public const long UnpackedWorkbookBytes = 512 << 20;
    public const long RuleFileBytes = 32 << 20;
    public const double IrrigationFactor = 1e6;
    public const long SolverBytes = 4L << 30;

    /// <summary>
    /// In MW per m³/s. A m³/s is worth less than 100 MW on any river, so more would change no schedule.
    /// </summary>
    public const double ShortageCost = 1e6;

    /// <summary>No flow, volume or coefficient is larger, so products of them cannot overflow.</summary>
    public const double Magnitude = 1e12;
}
