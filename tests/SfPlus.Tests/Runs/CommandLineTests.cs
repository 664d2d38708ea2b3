using SfPlus.Cli;

namespace SfPlus.Tests.Runs;

public sealed class CommandLineTests : Sandbox
{
    private const string RecordOptions = "--inflows --decimal-mark";
    private const string SeriesOptions =
        $"--series --seed --generator --condition --months --start-month {RecordOptions}";
    private const string ProgramOptions =
        "--irrigation --alpha --energy-price --revenue-per-ha --flow-per-ha "
        + "--transfer --initial-storage --final-storage --solver";
    private const string EnsembleOptions =
        $"--out {SeriesOptions} {ProgramOptions} --historical --series-file --trajectories "
        + "--resume --no-report --quantiles --precision --shard-size --prometheus";
    private const string NetworkOptions = "--listen --advertise --tls --insecure";

    public static TheoryData<string> Commands => [.. Program.CommandLine.Commands.Select(command => command.Name)];

    [Theory]
    [InlineData("run", $"{EnsembleOptions} --threads")]
    [InlineData("coordinator", $"{EnsembleOptions} {NetworkOptions}")]
    [InlineData("node", $"--join --threads --patience {NetworkOptions}")]
    [InlineData("solve", $"--from --out --months --start-month {RecordOptions} {ProgramOptions}")]
    [InlineData("analyze", "--out --quantiles --precision")]
    [InlineData("fit", $"--out --yield {SeriesOptions}")]
    [InlineData("generate", $"--out {SeriesOptions}")]
    [InlineData("scenarios", $"--months --start-month {RecordOptions}")]
    [InlineData("check", RecordOptions)]
    [InlineData("import newave", "--outlet --out")]
    [InlineData("reproduce", $"--out --seed {RecordOptions}")]
    public void Every_released_option_is_still_taken(string command, string released)
    {
        Assert.Subset(OptionNames(command).ToHashSet(), released.Split(' ').ToHashSet());
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void The_help_lists_every_option_and_shows_an_example_that_parses(string command)
    {
        string help = Run($"{command} --help").Succeeds().Output;
        Assert.All(OptionNames(command).Append("--json"), option => Assert.Contains($"\n  {option} ", help));

        string example = help.Split('\n').Single(line => line.StartsWith("Example:", StringComparison.Ordinal));
        Assert.Contains($"sfplus {command}", example);
        Assert.Empty(Program.CommandLine.Parse(example.Split("sfplus ")[1].Split(' ')).Errors);
        Assert.Contains($"\n  {command} ", Run("--help").Succeeds().Output);
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void The_manual_names_every_command_and_option(string command)
    {
        string manual = string.Concat(Directory.GetFiles(Repository.At("docs"), "*.md").Select(File.ReadAllText));
        Assert.Contains($"`{command}", File.ReadAllText(Repository.At("docs/commands.md")));
        Assert.All(OptionNames(command), option => Assert.Matches($"{option}[ `]", manual));
    }

    [Fact]
    public void Every_setting_that_a_library_can_point_to_is_an_option()
    {
        string[] options = [.. Program.CommandLine.Commands.SelectMany(command => OptionNames(command.Name))];
        Assert.All(Enum.GetValues<Setting>(), setting => Assert.Contains(InputErrors.OptionName(setting), options));
    }

    [Fact]
    public void A_library_error_speaks_of_the_setting_and_the_command_line_adds_its_option()
    {
        var formulation = new Formulation { InitialStoragePct = new Dictionary<string, double> { ["xin"] = 50 } };
        var error = Assert.Throws<InputException>(() =>
            new SfPlus.Optimizer.CaseSolver(Repository.SaoFrancisco.System, formulation)
        );
        Assert.DoesNotContain("--", error.Message);
        Run("solve --from 1975-05 --initial-storage xin=50").IsRefused($"{error.Message} See --initial-storage.");
    }

    [Fact]
    public void Init_points_an_editor_to_the_schema_that_the_manual_publishes()
    {
        string published = File.ReadAllText(Repository.At("docs/system.schema.json"));
        Assert.Equal(published, Run("schema").Succeeds().Output);

        Run("init @river").Succeeds();
        string directive = File.ReadLines(At("river/system.toml")).First();
        Assert.Equal(published, File.ReadAllText(Path.Combine(At("river"), directive.Split("#:schema ")[1])));
        Run("check @river/system.toml").Succeeds();
    }

    private static IEnumerable<string> OptionNames(string command) =>
        Program.CommandLine.Commands.Single(spec => spec.Name == command).Options.Select(option => option.Name);
}
