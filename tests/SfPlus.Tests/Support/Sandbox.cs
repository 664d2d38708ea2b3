using System.Text.Json.Nodes;
using DuckDB.NET.Data;
using SfPlus.Cli;
using SfPlus.RunFolders;
using SfPlus.Storage;

namespace SfPlus.Tests;

/// <summary>What a command printed, and how it ended.</summary>
public sealed record Outcome(int ExitCode, string Output, string Error)
{
    /// <summary>The output of a command that must have succeeded, as JSON.</summary>
    public JsonNode Json => JsonNode.Parse(Succeeds().Output);

    public Outcome Succeeds()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}: {Error}");
        return this;
    }

    /// <summary>Asserts exit code 2, for bad input, and an error with these words and no stack trace.</summary>
    public void IsRefused(params string[] mentions)
    {
        Assert.True(ExitCode == 2, $"Exit code {ExitCode}: {Error}{Output}");
        Assert.DoesNotContain("   at ", Error);
        Assert.All(mentions, mention => Assert.Contains(mention, Error));
    }
}

/// <summary>A test with a folder of its own. In a command line, @name is a path in that folder.</summary>
public abstract class Sandbox : IDisposable
{
    private readonly List<Child> children = [];

    public string Folder { get; } = Directory.CreateTempSubdirectory("sfplus-").FullName;

    /// <summary>Runs SQL in DuckDB, which reads the product's files without any of the product's code.</summary>
    public static List<object[]> Query(string sql)
    {
        using var connection = new DuckDBConnection("DataSource=:memory:");
        connection.Open();
        using DuckDBCommand command = connection.CreateCommand();
        command.CommandText = $"SET autoinstall_known_extensions = false; {sql}";
        using DuckDBDataReader reader = command.ExecuteReader();
        List<object[]> rows = [];
        while (reader.Read())
        {
            object[] row = new object[reader.FieldCount];
            for (int column = 0; column < row.Length; column++)
            {
                row[column] = reader.IsDBNull(column) ? null : reader.GetValue(column);
            }

            rows.Add(row);
        }

        return rows;
    }

    public static double Scalar(string sql) => (double)Query($"SELECT ({sql})::DOUBLE")[0][0];

    /// <summary>A path in the test's folder.</summary>
    public string At(string name) => Path.Combine(Folder, name);

    /// <summary>Writes a file in the test's folder, and returns its path.</summary>
    public string Write(string name, string text)
    {
        File.WriteAllText(At(name), text);
        return At(name);
    }

    /// <summary>Copies all that a folder of the repository holds into the test's folder.</summary>
    public void CopyIn(string folder)
    {
        string stored = Repository.At(folder);
        foreach (string file in Directory.GetFiles(stored, "*", SearchOption.AllDirectories))
        {
            string copy = At(Path.GetRelativePath(stored, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy);
        }
    }

    /// <summary>Writes the São Francisco files with the system's text edited, and returns its path.</summary>
    public string WriteSystem(Func<string, string> edit, string name = "system.toml")
    {
        File.Copy(Repository.RecordPath, At("inflows.csv"), overwrite: true);
        return Write(name, edit(Repository.SystemText));
    }

    /// <summary>Runs sfplus in this process. The line is split at spaces, and further arguments are not.</summary>
    public Outcome Run(string line, params string[] more)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        using var interruption = new Interruption(hookSignals: false);
        string[] arguments = [.. Words(line), .. more];

        // The program blocks on its own tasks, so it runs outside the test's synchronization context.
        Task<int> program = Task.Run(() => Program.Run(arguments, new Terminal(output, error), interruption));
        int code = program.GetAwaiter().GetResult();
        return new Outcome(code, output.ToString(), error.ToString());
    }

    /// <summary>Starts sfplus as a process, with variables given as NAME=VALUE.</summary>
    public Child Start(string line, params string[] environment) => Spawn(Child.Sfplus, [.. Words(line)], environment);

    /// <summary>Starts any program in the test's folder. It is killed when the test ends.</summary>
    public Child Spawn(string program, string[] arguments, params string[] environment)
    {
        var child = new Child(program, arguments, [.. UsualEnvironment, .. environment], Folder);
        children.Add(child);
        return child;
    }

    /// <summary>Variables that every process of the test is started with.</summary>
    protected virtual string[] UsualEnvironment => [];

    /// <summary>A run's Parquet parts, quoted for the FROM of a query.</summary>
    public string Table(string run, string table = "cases") => $"'{At(run)}/{table}/*.parquet'";

    /// <summary>A folder in the test's folder, as the product sees it.</summary>
    internal FolderStore StoreAt(string name) => new(At(name));

    internal RunManifest ManifestOf(string run) => ManifestFile.Read(StoreAt(run));

    /// <summary>Asserts that two runs have the same rows, each as often.</summary>
    public void AssertSameBits(string expected, string actual, string table = "cases")
    {
        string first = Table(expected, table);
        string second = Table(actual, table);
        Assert.True(Scalar($"SELECT count(*) FROM {first}") > 0);
        Assert.Equal(Scalar($"SELECT count(*) FROM {first}"), Scalar($"SELECT count(*) FROM {second}"));
        Assert.Equal(0, Scalar($"SELECT count(*) FROM (FROM {first} EXCEPT ALL FROM {second})"));
    }

    public virtual void Dispose()
    {
        foreach (Child child in children)
        {
            child.Dispose();
        }

        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    private IEnumerable<string> Words(string line) =>
        line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(ExpandPath);

    private string ExpandPath(string word) => word.StartsWith('@') ? At(word[1..]) : word;
}
