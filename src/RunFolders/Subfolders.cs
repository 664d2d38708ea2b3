namespace SfPlus.RunFolders;

/// <summary>The folders within a run's folder.</summary>
internal static class Subfolders
{
    public const string Cases = "cases";
    public const string Trajectories = "trajectories";
    public const string Inputs = "inputs";

    /// <summary>Where a resume sets aside the parts that fail their hashes.</summary>
    public const string Damaged = "damaged";

    /// <summary>For the journals and for files being written, so that cases/ never shows anything unfinished.</summary>
    public const string Scratch = ".work";
}
