using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using SfPlus.Analysis.Pages;
using SfPlus.Output;
using SfPlus.Tables;
using Spectre.Console;
using Table = SfPlus.Tables.Table;

namespace SfPlus.Cli;

/// <summary>Results go to standard output, as text or as one JSON object. Everything else goes to standard error.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error, bool isInteractive = false)
{
    private readonly HashSet<string> warned = [];
    private IAnsiConsole? live;

    public TextWriter Output => output;

    public bool WantsJson { get; set; }

    /// <summary>Also gets each line of the log, for export.</summary>
    public Action<string>? LogListener { get; set; }

    /// <summary>The console for a progress bar; null where standard error is a file or a pipe.</summary>
    public IAnsiConsole? Live =>
        isInteractive
            ? live ??= AnsiConsole.Create(
                new AnsiConsoleSettings { Out = new AnsiConsoleOutput(error), Interactive = InteractionSupport.Yes }
            )
            : null;

    public static Terminal ForConsole()
    {
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        return new Terminal(
            Console.Out,
            Console.Error,
            !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb"
        );
    }

    public static JsonObject ToJson<TRow>(Columns<TRow> columns, TRow row) =>
        new(
            columns.Select(column =>
                KeyValuePair.Create(
                    column.Name,
                    column.Value(row) switch
                    {
                        string text => text,
                        double number => number,
                        long whole => whole,
                        int whole => whole,
                        _ => (JsonNode?)null,
                    }
                )
            )
        );

    public static JsonArray ToJson(Table table)
    {
        Columns<object?[]> columns = table.Columns();
        return [.. table.Rows.Select(row => ToJson(columns, row))];
    }

    public static JsonArray ToJson(IEnumerable<string> lines) => [.. lines.Select(line => (JsonNode)line)];

    /// <summary>Adds a report's findings and all its tables to an object.</summary>
    public static JsonObject ToJson(Report report, JsonObject into)
    {
        into["findings"] = ToJson(report.Findings);
        into["tables"] = new JsonObject(
            report.Tables.Select(table => KeyValuePair.Create(table.Name, (JsonNode?)ToJson(table)))
        );
        return into;
    }

    public static string Format(JsonObject json) =>
        json.ToJsonString(
            new JsonSerializerOptions { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }
        );

    public void Log(string line)
    {
        LogListener?.Invoke(line);
        lock (warned)
        {
            if (live is null)
            {
                error.WriteLine(line);
            }
            else
            {
                live.WriteLine(line);
            }
        }
    }

    /// <summary>Logs those of the warnings that have not been logged yet.</summary>
    public void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings.Where(warned.Add))
        {
            Log($"warning: {warning}");
        }
    }

    /// <summary>Prints a command's result: the object under --json, and otherwise the lines and tables.</summary>
    public void Result(Func<JsonObject> json, params IEnumerable<object?> text)
    {
        foreach (object? item in WantsJson ? [Format(json())] : text)
        {
            if (item is Table table)
            {
                Print(table);
            }
            else if (item is not null)
            {
                output.WriteLine(item);
            }
        }
    }

    public int Fail(int exitCode, string message)
    {
        Array.ForEach(message.Split('\n'), line => Log(exitCode == ExitCode.Interrupted ? line : $"error: {line}"));
        Result(() => new JsonObject { ["error"] = message, ["exit_code"] = exitCode });
        return exitCode;
    }

    private void Print(Table table)
    {
        (Heading[] headings, string[][] rows) = table.Formatted();
        if (rows.Length == 0)
        {
            return;
        }

        // Cells are Text, never markup, so a name with brackets stays as it is.
        var grid = new Grid();
        Array.ForEach(headings, heading =>
            grid.AddColumn(new GridColumn { Alignment = heading.Kind == CellKind.Text ? Justify.Left : Justify.Right })
        );
        foreach (string[] row in rows.Prepend([.. headings.Select(heading => heading.Title)]))
        {
            grid.AddRow([.. row.Select(cell => new Text(cell))]);
        }

        using var rendered = new StringWriter();
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(rendered),
                Ansi = AnsiSupport.No,
                ColorSystem = ColorSystemSupport.NoColors,
            }
        );
        console.Profile.Width = 1000;
        console.Write(grid);
        output.WriteLine(
            $"\n{table.Title}\n{string.Join('\n', rendered.ToString().Split('\n').Select(line => line.TrimEnd()))}"
        );
    }
}
