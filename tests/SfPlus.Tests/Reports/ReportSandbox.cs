using System.Net;
using System.Text.Json.Nodes;

namespace SfPlus.Tests.Reports;

/// <summary>A test of a report, with an invented lake that can be worked out by hand.</summary>
public abstract class ReportSandbox : Sandbox
{
    /// <summary>The start of a command that runs the lake on its series.</summary>
    protected const string RunLake = "run @lake.toml --series-file @series.csv --json --out @r";

    protected static string Findings(JsonNode json) =>
        string.Join('\n', json["findings"].AsArray().Select(finding => (string)finding));

    /// <summary>The one row of a table that has these values.</summary>
    protected static JsonNode Row(JsonNode json, string table, params (string Column, object Value)[] keys) =>
        Assert.Single(json["tables"][table].AsArray(), row =>
            keys.All(key => row[key.Column]?.ToString() == key.Value.ToString())
        );

    /// <summary>Writes a lake that gives 1 MW per m³/s, starts in July, and holds 500 of its 1000 hm³.</summary>
    protected void WriteLake(params string[] lines) => Write("lake.toml", "start_month = 7\n" + Systems.Plant(lines));

    /// <summary>Writes a series for each flow, which stays the same in every month.</summary>
    protected void WriteSteadySeries(int months, params double[] flowsM3s)
    {
        IEnumerable<string> rows =
            from series in flowsM3s.Index()
            from step in Enumerable.Range(1, months)
            select $"{series.Index},{step},{series.Item}";
        Write("series.csv", string.Join('\n', rows.Prepend("series,step,a")));
    }

    /// <summary>A page or a chart, with its text as a reader sees it.</summary>
    protected string Text(string path) => WebUtility.HtmlDecode(File.ReadAllText(At(path)));
}
