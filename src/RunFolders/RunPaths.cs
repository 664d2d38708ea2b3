using System.Globalization;
using System.Text.RegularExpressions;
using SfPlus.Studies;

namespace SfPlus.RunFolders;

/// <summary>The names within a run's folder, besides the manifest's.</summary>
internal static partial class RunPaths
{
    public const string Cases = "cases";
    public const string Trajectories = "trajectories";
    public const string Plants = "plants";
    public const string Inputs = "inputs";
    public const string Rule = $"{Inputs}/rule.json";
    public const string Analysis = "analysis";
    public const string ReportPage = "report.html";

    /// <summary>Where a resume sets aside the parts that no longer count.</summary>
    public const string Damaged = "damaged";

    /// <summary>For all that is unfinished, so that cases/ never shows any of it.</summary>
    public const string Scratch = ".work";

    public const string Log = $"{Scratch}/log";

    /// <summary>For the files of pieces.</summary>
    public const string Staged = $"{Scratch}/staged";

    /// <summary>The folders that hold parts.</summary>
    public static readonly IReadOnlyList<string> Tables = [Cases, Trajectories, Plants];

    public static string FolderOf(ResultTable table) => Names.Option(table);

    public static string OfPart(int number, ResultTable table) => $"{FolderOf(table)}/part-{number:D5}.parquet";

    /// <summary>It does not end in .parquet, so that no search for Parquet files finds it.</summary>
    public static string OfPiece(string piece, ResultTable table) => $"{Staged}/{piece}.{FolderOf(table)}";

    /// <summary>Null for a file that is no part, and so is the user's.</summary>
    public static int? PartNumberOf(string path) =>
        PartPath().Match(path) is { Success: true } match
            ? int.Parse(match.Groups["number"].ValueSpan, CultureInfo.InvariantCulture)
            : null;

    [GeneratedRegex(@"/part-(?<number>[0-9]{5,9})\.parquet$")]
    private static partial Regex PartPath();
}
