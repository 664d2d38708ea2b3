using System.Text.Json.Nodes;
using DuckDB.NET.Data;
using SfPlus.Cli;

namespace SfPlus.Tests;

/// <summary>What a command printed, and how it ended.</summary>
public sealed record Outcome(int ExitCode, string Output, string Error)
{
    public JsonNode Json => JsonNode.Parse(Succeeds().Output);

    public Outcome Succeeds()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}: {Error}");
        return this;
    }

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
            rows.Add([
                .. Enumerable
                    .Range(0, reader.FieldCount)
                    .Select(column => reader.IsDBNull(column) ? null : reader.GetValue(column)),
            ]);
        }

        return rows;
    }

    public static double Scalar(string sql) => (double)Query($"SELECT ({sql})::DOUBLE")[0][0];

    public string At(string name) => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(At(name), text);
        return At(name);
    }

    /// <summary>The São Francisco files, with the system's text edited.</summary>
    public string WriteSystem(Func<string, string> edit, string name = "system.toml")
    {
        File.Copy(Repository.RecordPath, At("inflows.csv"), overwrite: true);
        return Write(name, edit(Repository.SystemText));
    }

    /// <summary>Runs sfplus in this process.</summary>
    public Outcome Run(string line, params string[] more)
    {
        using StringWriter output = new(),
            error = new();
        using var interruption = new Interruption(hookSignals: false);
        int code = Task.Run(() => Program.Run([.. Words(line), .. more], new Terminal(output, error), interruption))
            .GetAwaiter()
            .GetResult();
        return new Outcome(code, output.ToString(), error.ToString());
    }

    /// <summary>Starts sfplus as a process, with variables given as NAME=VALUE.</summary>
    public Child Start(string line, params string[] environment) => Spawn(Child.Sfplus, Words(line), environment);

    public Child Spawn(string program, string[] arguments, params string[] environment)
    {
        children.Add(new Child(program, arguments, environment, Folder));
        return children[^1];
    }

    public string Table(string run, string table = "cases") => $"'{At(run)}/{table}/*.parquet'";

    /// <summary>DuckDB finds the same rows in both, each as often.</summary>
    public void AssertSameBits(string expected, string actual, string table = "cases")
    {
        (string first, string second) = (Table(expected, table), Table(actual, table));
        Assert.True(Scalar($"SELECT count(*) FROM {first}") > 0);
        Assert.Equal(Scalar($"SELECT count(*) FROM {first}"), Scalar($"SELECT count(*) FROM {second}"));
        Assert.Equal(0, Scalar($"SELECT count(*) FROM (FROM {first} EXCEPT ALL FROM {second})"));
    }

    public virtual void Dispose()
    {
        children.ForEach(child => child.Dispose());
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    private string[] Words(string line) =>
        [
            .. line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(word => word.StartsWith('@') ? At(word[1..]) : word),
        ];
}
