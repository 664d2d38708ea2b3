using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace SfPlus.Files;

/// <summary>Reads a system file. docs/system-file.md describes the format.</summary>
internal static class SystemReader
{
    public const int Format = 1;

    public static ReservoirSystem Read(InputFile file, List<string> warnings)
    {
        var problems = new Problems(file.Name, warnings);
        ReservoirSystem system = Draft(file, problems);
        problems.ThrowIfAny();
        return system;
    }

    /// <summary>The system as far as it can be read, with its faults left in the problems. Only its names can be relied on.</summary>
    public static ReservoirSystem Draft(InputFile file, Problems problems)
    {
        DocumentSyntax document = Parse(file, problems);
        var top = new TomlSection(document.KeyValues, 0, problems);
        if (top.Number("format", Allowed.Any, Format) is double format and not Format and not double.NaN)
        {
            top.Fail(
                "format",
                $"this is format {format}, and this version of sfplus reads format {Format}. Upgrade sfplus."
            );
            problems.ThrowIfAny();
        }

        ILookup<string, TomlSection> tables = Tables(document, top, problems);
        if (tables["plant"].Count() is int count and (0 or > Limits.Plants))
        {
            problems.Add(
                0,
                $"there are {count} plants. Give from 1 to {Limits.Plants} [[plant]] tables; `sfplus init` writes an example."
            );
            problems.ThrowIfAny();
        }

        double[] seasonality = top.Monthly("irrigation_seasonality", Allowed.NotNegative, 1);
        var system = new ReservoirSystem
        {
            Name = top.Text("name") ?? "Unnamed system",
            StartMonth = StartMonth(top),
            IrrigationBelowSystemM3s = top.Number("irrigation_below_system_m3s", Allowed.NotNegative, 0),
            EnergyWeight = top.Number("energy_weight", Allowed.NotNegative, 1),
            RecordFormat = RecordFormat.Read(top),
        };
        PlantEntry[] entries = [.. tables["plant"].Select(section => PlantReader.Read(section, seasonality))];
        Plant[] plants = RiverOrder.Arrange(entries);
        system = system with
        {
            Plants = plants,
            Costs = [.. tables["term"].SelectMany(section => TermCatalog.Read(section, plants))],
            PinnedOrders = entries
                .Where(entry => entry.Orders is not null)
                .DistinctBy(entry => entry.Plant.Id)
                .ToDictionary(entry => entry.Plant.Id, entry => entry.Orders!),
        };
        if (system.EnergyWeight == 0 && !tables["term"].Any())
        {
            top.Fail(
                "energy_weight",
                "energy_weight is 0 and there is no [[term]], which leaves nothing to maximise. Add a term, or remove the key."
            );
        }

        if (system.Costs.Count(cost => cost is { Quantity: Quantity.SystemEnergyMw, Shape: not Shape.Linear }) > 1)
        {
            tables["term"].Last().Fail("kind", "more than one term squares the system's energy. Keep one.");
        }

        top.Finish();
        return system;
    }

    private static DocumentSyntax Parse(InputFile file, Problems problems)
    {
        string text = TextEncoding.ReadAll(file).ReplaceLineEndings("\n");
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(text, file.Name, validate: true);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw new InputException(
                $"{file.Name}: this is not valid TOML ({error.Message}). Compare it with the file that `sfplus init` writes."
            );
        }

        // After one slip the parser's further complaints are mostly its echoes.
        foreach (
            DiagnosticMessage slip in document
                .Diagnostics.Where(slip => slip.Kind == DiagnosticMessageKind.Error)
                .DistinctBy(slip => slip.Span.Start.Line)
                .Take(3)
        )
        {
            string message = string.Concat(slip.Message.Take(200).Where(letter => !char.IsControl(letter)))
                .TrimEnd('.');
            problems.Add(
                slip.Span.Start.Line + 1,
                $"this is not valid TOML: {message}. Write key = value, once each, with text in straight quotes, decimals with a point, paths with / and lists in [ ]."
            );
        }

        problems.ThrowIfAny();
        return document;
    }

    private static ILookup<string, TomlSection> Tables(DocumentSyntax document, TomlSection top, Problems problems)
    {
        foreach (TableSyntaxBase table in document.Tables)
        {
            string name = TomlSection.NameOf(table.Name);
            if (name is not ("plant" or "term") || table is not TableArraySyntax)
            {
                problems.Add(
                    table.Name!.Span.Start.Line + 1,
                    $"unknown table {Names.Quote(name)}. Write [[plant]] or [[term]], with double brackets."
                );
            }
        }

        return document.Tables.ToLookup(
            table => TomlSection.NameOf(table.Name),
            table => new TomlSection(table.Items, table.Name!.Span.Start.Line + 1, problems, top)
        );
    }

    private static int StartMonth(TomlSection top)
    {
        double month = top.Number("start_month", new Allowed(1, 12, "a month from 1 to 12"), 1);
        if (month % 1 > 0)
        {
            top.Fail("start_month", $"start_month is {month}. Give a whole month from 1 to 12.");
        }

        return (int)month;
    }
}
