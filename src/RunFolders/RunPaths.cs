namespace SfPlus.RunFolders;

/// <summary>The names within a run's folder, besides the manifest's.</summary>
internal static class RunPaths
{
    public const string Cases = "cases";
    public const string Trajectories = "trajectories";
    public const string Plants = "plants";
    public const string Inputs = "inputs";
    public const string Analysis = "analysis";
    public const string ReportPage = "report.html";

    /// <summary>Where a resume sets aside the parts that fail their hashes.</summary>
    public const string Damaged = "damaged";

    /// <summary>For the journals and for files being written, so that cases/ never shows anything unfinished.</summary>
    public const string Scratch = ".work";

    /// <summary>The folders that hold parts.</summary>
    public static readonly IReadOnlyList<string> Tables = [Cases, Trajectories, Plants];
}
