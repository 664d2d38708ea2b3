using System.CommandLine;
using System.CommandLine.Invocation;
using Spectre.Console;

namespace SfPlus.Cli;

/// <summary>Prints the help, with commands and options in groups, which the parser's own help cannot do.</summary>
internal sealed class Help(
    string summary,
    string example,
    CommandGroup[] groups,
    IReadOnlyDictionary<Command, CommandSpec> specs,
    Option json
) : SynchronousCommandLineAction
{
    private const int PageWidth = 110;
    private const int Indent = 2;

    /// <summary>Asking for help is no error, even without the options that the command requires.</summary>
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        CommandSpec? command = specs.GetValueOrDefault(parseResult.CommandResult.Command);
        IEnumerable<string> paragraphs = command is null ? OfProgram() : OfCommand(command);
        parseResult.InvocationConfiguration.Output.WriteLine(string.Join("\n\n", paragraphs));
        return ExitCode.Done;
    }

    private static string Usage(Option option) =>
        option.HelpName is null ? option.Name : $"{option.Name} {option.HelpName}";

    private static string Usage(Argument operand)
    {
        string name = operand.Arity.MaximumNumberOfValues > 1 ? $"{operand.Name}..." : operand.Name;
        return operand.Arity.MinimumNumberOfValues == 0 ? $"[{name}]" : name;
    }

    private static string Usage(CommandSpec command)
    {
        List<string> words = ["sfplus", command.Name];
        if (command.Operand is not null)
        {
            words.Add(Usage(command.Operand));
        }

        words.AddRange(command.Options.Where(option => option.Required).Select(Usage));
        words.Add("[options]");
        return string.Join(' ', words);
    }

    private static string List(string title, IEnumerable<(string Name, string? Meaning)> entries, int nameWidth)
    {
        GridColumn[] columns =
        [
            new() { Width = nameWidth, Padding = new Padding(left: Indent, top: 0, right: Indent, bottom: 0) },
            new(),
        ];
        IEnumerable<string[]> rows = entries.Select(entry => new[] { entry.Name, entry.Meaning ?? "" });
        return $"{title}:\n{PlainText.Columns(columns, rows, PageWidth).TrimEnd()}";
    }

    private static string List(OptionGroup group, int nameWidth) =>
        List(group.Title, group.Options.Select(option => (Usage(option), option.Description)), nameWidth);

    private IEnumerable<string> OfProgram()
    {
        yield return summary;
        yield return $"Usage:    sfplus COMMAND [options]\nExample:  {example}";
        int nameWidth = specs.Values.Max(command => command.Name.Length);
        foreach (CommandGroup group in groups)
        {
            yield return List(
                group.Title,
                group.Commands.Select(command => (command.Name, (string?)command.Summary)),
                nameWidth
            );
        }

        yield return "`sfplus COMMAND --help` lists a command's options, and `sfplus --version` prints the version.";
    }

    private IEnumerable<string> OfCommand(CommandSpec command)
    {
        yield return command.Summary;
        yield return $"Usage:    {Usage(command)}\nExample:  {command.Example}";
        int nameWidth = command.Options.Append(json).Max(option => Usage(option).Length);
        if (command.Operand is not null)
        {
            yield return List("Operand", [(command.Operand.Name, command.Operand.Description)], nameWidth);
        }

        foreach (OptionGroup group in command.OptionGroups.Append(new OptionGroup("For scripts", [json])))
        {
            yield return List(group, nameWidth);
        }
    }
}
