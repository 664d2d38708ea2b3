using System.Text;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace SfPlus.Files;

/// <summary>Turns the TOML of a system file into a document, and a document into TOML. It knows no keys.</summary>
internal static class SystemToml
{
    /// <summary>After one slip, the parser's further complaints are mostly its echoes.</summary>
    private const int MostSyntaxErrors = 3;

    /// <summary>The parser quotes what it met, which can be the rest of the file.</summary>
    private const int MostComplaintLetters = 200;

    private const string SyntaxRemedy =
        "Write key = value, once each, with text in straight quotes, decimals with a point, "
        + "paths with / and lists in [ ].";

    /// <summary>Parses a file, and throws if it is not TOML.</summary>
    public static SystemDocument Parse(InputFile file, Problems problems)
    {
        DocumentSyntax syntax = ParseSyntax(file, problems);
        ReportSyntaxErrors(syntax, problems);
        problems.ThrowIfAny();

        var document = new SystemDocument();
        AddEntries(document.Top, syntax.KeyValues);
        foreach (TableSyntaxBase tableSyntax in syntax.Tables)
        {
            KeySyntax heading = tableSyntax.Name!;
            var table = new KeyTable(NameOf(heading), PlaceOf(heading.Span))
            {
                IsRepeatable = tableSyntax is TableArraySyntax,
            };
            AddEntries(table, tableSyntax.Items);
            document.Tables.Add(table);
        }

        return document;
    }

    /// <summary>The text of a document that the reader has accepted.</summary>
    public static string Write(SystemDocument document)
    {
        var text = new StringBuilder();
        WriteEntries(text, document.Top);
        foreach (KeyTable table in document.Tables)
        {
            text.Append("\n[[").Append(table.Name).Append("]]\n");
            WriteEntries(text, table);
        }

        return text.ToString();
    }

    private static void WriteEntries(StringBuilder text, KeyTable table)
    {
        foreach ((string key, Entry entry) in table.Entries)
        {
            text.Append(key).Append(" = ").Append(entry.Value).Append('\n');
        }
    }

    private static DocumentSyntax ParseSyntax(InputFile file, Problems problems)
    {
        string text = TextEncoding.ReadAll(file).ReplaceLineEndings("\n");
        try
        {
            return SyntaxParser.Parse(text, file.Name, validate: true);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw problems.Fatal(Place.Whole, $"this is not valid TOML ({error.Message}). {SyntaxRemedy}");
        }
    }

    private static void ReportSyntaxErrors(DocumentSyntax syntax, Problems problems)
    {
        IEnumerable<DiagnosticMessage> errors = syntax
            .Diagnostics.Where(diagnostic => diagnostic.Kind == DiagnosticMessageKind.Error)
            .DistinctBy(error => error.Span.Start.Line)
            .Take(MostSyntaxErrors);
        foreach (DiagnosticMessage error in errors)
        {
            IEnumerable<char> letters = error
                .Message.Take(MostComplaintLetters)
                .Where(letter => !char.IsControl(letter));
            string complaint = string.Concat(letters).TrimEnd('.');
            problems.Add(PlaceOf(error.Span), $"this is not valid TOML: {complaint}. {SyntaxRemedy}");
        }
    }

    private static void AddEntries(KeyTable table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            KeySyntax key = pair.Key!;
            table.Entries.TryAdd(NameOf(key), new Entry(ToValue(pair.Value), PlaceOf(key.Span)));
        }
    }

    private static Value ToValue(ValueSyntax? syntax) =>
        syntax switch
        {
            IntegerValueSyntax whole => new NumberValue(whole.Value),
            FloatValueSyntax real => new NumberValue(real.Value),
            StringValueSyntax { Value: string text } => new TextValue(text),
            ArraySyntax list => new ListValue(
                list.Items.Select(item => item.Value).OfType<ValueSyntax>().Select(ToValue)
            ),
            InlineTableSyntax table => new InlineTableValue(
                table
                    .Items.Select(item => item.KeyValue)
                    .OfType<KeyValueSyntax>()
                    .Select(pair => KeyValuePair.Create(NameOf(pair.Key!), ToValue(pair.Value)))
            ),
            _ => new OtherValue($"{syntax}".Trim()),
        };

    /// <summary>
    /// A key's name without its quotes. A dotted key keeps its dots, and so is unknown to the reader.
    /// </summary>
    private static string NameOf(KeySyntax key)
    {
        string? first = key.Key switch
        {
            StringValueSyntax quoted => quoted.Value,
            BareKeySyntax bare => bare.Key?.Text,
            _ => null,
        };
        return first + string.Concat(key.DotKeys.Select(part => part.ToString().Trim()));
    }

    /// <summary>The parser counts lines from 0.</summary>
    private static Place PlaceOf(SourceSpan span) => Place.AtLine(span.Start.Line + 1);
}
