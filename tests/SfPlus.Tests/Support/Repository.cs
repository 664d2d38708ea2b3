using System.Globalization;

namespace SfPlus.Tests;

internal static class Repository
{
    public static readonly string Root = FindRoot();

    public static readonly Basin SaoFrancisco = Basin.Load();

    public static string SystemText => File.ReadAllText(At("examples/sao-francisco/system.toml"));

    public static string RecordPath => At("examples/sao-francisco/inflows.csv");

    public static string At(string path) => Path.Combine(Root, path);

    /// <summary>A file that may not be copied into the repository. Without it the test is skipped.</summary>
    public static string Shared(string path)
    {
        string full = Path.GetFullPath(At($"../shared/{path}"));
        Assert.SkipUnless(Path.Exists(full), $"../shared/{path} is not here.");
        return full;
    }

    public static string Tool(string name)
    {
        string found = Environment
            .GetEnvironmentVariable("PATH")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(found is null, $"{name} is not installed.");
        return found;
    }

    public static string[][] Csv(string path) => [.. File.ReadLines(path).Skip(1).Select(line => line.Split(','))];

    public static double Real(this string text) => double.Parse(text, CultureInfo.InvariantCulture);

    public static YearMonth Month(this string text) => new((int)text[..4].Real(), (int)text[5..].Real());

    private static string FindRoot()
    {
        string folder = AppContext.BaseDirectory;
        while (!File.Exists(Path.Combine(folder, "SfPlus.Cluster.sln")))
        {
            folder = Path.GetDirectoryName(folder);
        }

        return folder;
    }
}
