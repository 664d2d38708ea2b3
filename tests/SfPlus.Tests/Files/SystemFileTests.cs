using System.Text;
using SfPlus.Files;

namespace SfPlus.Tests.Files;

public sealed class SystemFileTests : Sandbox
{
    public static TheoryData<string> Examples =>
        [
            .. Directory
                .GetFiles(Repository.At("examples"), "*.toml", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(Repository.Root, path)),
        ];

    [Theory]
    [InlineData("installed_mw = 396", "instaled_mw = 396", "line 16", "Did you mean 'installed_mw'?")]
    [InlineData("start_month = 5", "start_mont = 5", "line 7", "Did you mean 'start_month'?")]
    [InlineData("installed_mw = 396\n", "", "line 12", "installed_mw is missing")]
    [InlineData("id = \"xin\"", "id = \"xin\"\ndownstream = \"sob\"", "line", "cycle")]
    [InlineData("downstream = \"sob\"", "downstream = \"sbo\"", "line 15", "Did you mean 'sob'?")]
    [InlineData("id = \"pam\"", "id = \"ITP\"", "line 69", "an earlier plant has this id")]
    [InlineData("min_volume_hm3 = 4250", "min_volume_hm3 = 42500", "line 19", "above max_volume_hm3")]
    [InlineData("[500, 400, 250, 0]", "[400, 500]", "line 26", "rises from one rung to the next")]
    [InlineData("[500, 400, 250, 0]", "500\nmax_outflow_m3s = 450", "line 27", "above max_outflow_m3s")]
    [InlineData("[2, 0, 22, ", "[2, 22, ", "line 27", "has 11 values")]
    [InlineData("initial_storage_pct = 83", "initial_storage_pct = 830", "line 21", "from 0 to 100")]
    [InlineData("installed_mw = 396", "installed_mw = nan", "line 16", "zero or more")]
    [InlineData("installed_mw = 396", "installed_mw = 396,5", "line 16", "decimals with a point")]
    [InlineData("irrigation_m3s = 4.8", "inflows_kind = 'local'", "line 96", "above the first [[plant]]")]
    [InlineData("format = 1", "format = 2", "line 4", "Upgrade")]
    [InlineData("format = 1", "format = 0", "line 4", "Formats count from 1")]
    [InlineData("format = 1", "format = 1.5", "line 4", "a whole number")]
    [InlineData("[[plant]]\nid = \"xin\"", "[[plnt]]\nid = \"xin\"", "line 83", "[[plant]]")]
    [InlineData(
        "[[plant]]\nid = \"tma\"",
        "[[term]]\nkind = 'spilled_energy'\nweight = -1\n[[plant]]\nid = \"tma\"",
        "line 14",
        "negative"
    )]
    [InlineData(
        "[[plant]]\nid = \"tma\"",
        "[[term]]\nkind = 'spiled_energy'\nweight = 1\n[[plant]]\nid = \"tma\"",
        "line 13",
        "Did you mean 'spilled_energy'?"
    )]
    [InlineData(
        "[[plant]]\nid = \"tma\"",
        "[[term]]\nkind = 'level_guide'\nweight = 1\nplant = 'xin'\ntarget_m = 1\n[[plant]]\nid = \"tma\"",
        "line 15",
        "no useful volume"
    )]
    public void A_fault_is_reported_with_its_line_and_remedy(string good, string bad, string line, string words)
    {
        WriteSystem(text => text.Replace(good, bad));
        Run("solve @system.toml --from 1975-05").IsRefused($"system.toml, {line}", words);
    }

    [Fact]
    public void Check_reports_the_faults_of_both_files_at_once()
    {
        WriteSystem(text =>
            text.Replace("installed_mw = 396", "instaled_mw = 396")
                .Replace("initial_storage_pct = 70", "initial_storage_pct = -1")
        );
        Write("inflows.csv", File.ReadAllText(Repository.RecordPath).Replace("1931-03,1890", "1931-03,x"));
        Outcome outcome = Run("check @system.toml");
        outcome.IsRefused("system.toml, line 16", "system.toml, line 39", "inflows.csv, line 4");
        Assert.Contains("3 problems", outcome.Output);
    }

    [Fact]
    public void Check_gives_the_basin_that_it_read_and_reads_nothing_again()
    {
        string system = WriteSystem(text => text);
        (Basin basin, InputException[] errors) = Basin.Check(
            system,
            inflowsPath: null,
            decimalMark: null,
            warnings: []
        );
        File.Delete(At("inflows.csv"));
        Assert.Empty(errors);
        Assert.Equal(Repository.SaoFrancisco.Record.Flows, basin.Record.Flows);
        Assert.Equal(File.ReadAllBytes(Repository.RecordPath), basin.RecordFiles.AsOne.Bytes);
    }

    [Fact]
    public void Check_gives_each_files_error_with_the_settings_of_its_remedies()
    {
        string system = Write("system.toml", Systems.Plant("availability = 2"));
        string record = Write("record.csv", "date;a\n2000-01;1.234\n");
        (Basin basin, InputException[] errors) = Basin.Check(system, record, decimalMark: null, warnings: []);
        Assert.Null(basin);
        Assert.Equal(2, errors.Length);
        Assert.Empty(errors[0].Settings);
        Assert.Equal([Setting.DecimalMark], errors[1].Settings);
    }

    [Theory]
    [InlineData("", "pumping_m3s")]
    [InlineData("format = 1", "pumping_m3s")]
    [InlineData("format = 2", "transfer_m3s")]
    public void An_older_format_is_migrated_before_its_keys_are_read(string formatLine, string key)
    {
        // This stands for a format 2 that renamed a key. It would throw on a file that has the new name.
        static void Rename(SystemDocument document)
        {
            OrderedDictionary<string, Entry> entries = document.Tables[0].Entries;
            entries["transfer_m3s"] = entries["pumping_m3s"];
            entries.Remove("pumping_m3s");
        }

        var file = new InputFile("old.toml", Encoding.UTF8.GetBytes(formatLine + Systems.Plant($"{key} = 7")));
        var problems = new Problems(file.Name, warnings: []);
        SystemDocument document = SystemToml.Parse(file, problems);
        SystemVersions.Upgrade(document, new StoredFormat<SystemDocument>("system file", Rename), problems);
        ReservoirSystem system = SystemReader.Draft(document, folder: "", Remedies.ForFile, problems).System;
        problems.ThrowIfAny();
        Assert.Equal(7, system.Plants[0].TransferM3s);
    }

    [Theory]
    [InlineData("0.00835", "0.835", "physical limit")]
    [InlineData("tailwater_m = [252.0]", "tailwater_m = [352.0]", "head is negative")]
    [InlineData("installed_mw = 396", "installed_mw = 396000", "Check the units")]
    [InlineData("tailwater_m = [19.5]", "tailwater_m = [15, 2e-3, -2e-7]", "turns over at 5000 m³/s")]
    public void Check_warns_once_of_a_likely_mistake(string good, string bad, string words)
    {
        Assert.Equal("", Run("check").Succeeds().Error);
        WriteSystem(text => text.Replace(good, bad));
        int Mentions(string command) => Run(command).Succeeds().Error.AsSpan().Count(words);
        Assert.Equal(1, Mentions("check @system.toml"));
        Assert.Equal(1, Mentions("run @system.toml --series 4 --no-report --out @r"));
    }

    [Fact]
    public void A_system_saved_by_a_Windows_editor_is_read()
    {
        WriteSystem(text => text);
        File.WriteAllText(At("system.toml"), Repository.SystemText.Replace("\n", "\r\n"), Encoding.Unicode);
        Assert.Equal("Três Marias", Basin.Load(At("system.toml")).System.Plants[0].Name);
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void Every_example_is_clean_and_runs(string example)
    {
        Assert.Equal("", Run("check", Repository.At(example)).Succeeds().Error);
        var json = Run("run --series 40 --irrigation 1 --out @r --json", Repository.At(example)).Json;
        Assert.Equal(40, (int)json["optimal"]);
    }

    [Fact]
    public void Init_writes_a_system_that_runs_and_overwrites_nothing()
    {
        Run("init @river").Succeeds();
        Assert.Equal(
            24,
            (int)Run("run @river/system.toml --historical --irrigation 1 --out @r --json").Json["optimal"]
        );
        Write("river/system.toml", "mine");
        Run("init @river").IsRefused("system.toml");
        Assert.Equal("mine", File.ReadAllText(At("river/system.toml")));
    }

    [Fact]
    public void Inputs_over_the_limits_are_refused()
    {
        static string Plants(int count) =>
            string.Concat(Enumerable.Range(0, count).Select(plant => Systems.Plant($"id = 'p{plant}'")));

        Write("many.toml", Plants(301));
        Run("check @many.toml").IsRefused("301 plants");
        Write("wide.toml", Plants(300));
        Run("solve @wide.toml --from 2000-01 --months 1200").IsRefused("MB a thread");
        using (FileStream huge = File.Create(At("huge.csv")))
        {
            huge.SetLength(1L << 30);
        }

        Run("solve --from 1975-05 --inflows @huge.csv").IsRefused("256 MB");
    }
}
