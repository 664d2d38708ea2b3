using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Json.Schema;
using SfPlus.Files;
using Tomlyn;
using Tomlyn.Model;

namespace SfPlus.Tests.Files;

/// <summary>The schema, as an outside validator applies it, must give the reader's verdict on every key.</summary>
public sealed class SystemSchemaTests
{
    private const string Top = "top";
    private const string Plant = "plant";

    private static readonly string SchemaPath = Repository.At($"docs/{SystemSchema.FileName}");
    private static readonly JsonSchema Schema = JsonSchema.FromText(SystemSchema.Json);

    /// <summary>Every form of value, and numbers on both sides of every bound that the docs give.</summary>
    private static readonly string[] Probes =
    [
        .. "true {a=1} '' 'natural' 'local' 'cfs' 'comma' 'par' 'days' 'ending' 'other' '1'".Split(' '),
        "' '",
        "\"two\\nlines\"",
        .. "-2e12 -1e12 -2001 -2000 -1 0 0.5 1 1.0 1.5 2 12 13 100 101 2000 2001 1e12 2e12 inf".Split(' '),
        .. "[] [1] [[1]] ['1'] [2e12] [1,0] [1,0,1] [1,0,0,0,1] [1,0,0,0,0,1] [1,0,0,0,0,0]".Split(' '),
        .. new[] { 11, 12, 13, 16, 17 }.Select(count => ListOf("1", count)),
        .. new[] { "-1", "0.5", "101", "'1'", "inf" }.Select(item => ListOf(item, 12)),
        .. "[[0,100],[1000,110]] [[100,1],[110,2],[120]] [[100,0],[110,5]]".Split(' '),
        $"[{ListOf("1", 12)}, 0]",
        $"[{ListOf("1", 11)}, 0]",
        $"[{ListOf("-1", 12)}]",
    ];

    /// <summary>Refusals that compare one value with another, which a schema cannot do.</summary>
    private static readonly string[] RulesBetweenKeys =
    [
        "is above m",
        "rises from one rung",
        "is no plant's id",
        "runs in a cycle",
        "plant cannot be",
        "has no useful volume",
        "costs more than spill",
        "nothing to maximise",
        "outside the lake's levels",
        "is too short for",
        "as a table. With a polynomial",
        "evaporation would create water",
        "Check the table's units",
        "nothing lies down the river",
        "has no effect without",
        "does not say what is rationed",
        "needs the zones",
        "from the highest down",
    ];

    public static TheoryData<string> Examples => SystemFileTests.Examples;

    /// <summary>Each key with its table: the top, a plant, or a term of some kind.</summary>
    public static TheoryData<string, string> Keys => [.. AllKeys];

    private static IEnumerable<(string Table, string Key)> AllKeys =>
        [
            .. TopKeys.All.Select(key => (Top, key.Name)),
            .. PlantKeys.WithPlaceKeys.Select(key => (Plant, key.Name)),
            .. TermCatalog.Kinds.SelectMany(kind => kind.Keys.Select(key => (kind.Name, key.Name))),
        ];

    [Fact]
    public void The_schema_in_the_docs_is_current() =>
        Assert.True(
            File.ReadAllText(SchemaPath) == SystemSchema.Json,
            $"Write it again: sfplus schema > docs/{SystemSchema.FileName}"
        );

    [Fact]
    public void The_schema_is_valid_in_its_draft() =>
        Assert.True(MetaSchemas.Draft7.Evaluate(JsonElement.Parse(SystemSchema.Json)).IsValid);

    [Theory]
    [MemberData(nameof(Examples))]
    public void Both_accept_every_example(string example)
    {
        Assert.NotEmpty(Basin.Load(Repository.At(example)).System.Plants);
        Assert.True(SchemaAccepts(File.ReadAllText(Repository.At(example))));
    }

    [Theory]
    [MemberData(nameof(Keys))]
    public void Both_agree_on_types_and_ranges(string table, string key)
    {
        HashSet<bool> verdicts = [];
        foreach (string value in Probes.Append("'a'").Append($"'{table}'"))
        {
            Dictionary<string, string> entries = SoundEntries(table);
            entries[key] = value;
            entries.Remove(PlantKeys.All.Keys.FirstOrDefault(other => other.Alternative?.Name == key)?.Name ?? "");
            string toml = SystemWith(table, entries);
            bool accepted = SchemaAccepts(toml);
            string[] faults = [.. ReaderFaults(toml).Where(fault => !RulesBetweenKeys.Any(fault.Contains))];
            Assert.True(accepted == (faults.Length == 0), $"{key} = {value}: {faults.FirstOrDefault()}");
            verdicts.Add(accepted);
        }

        Assert.Equal([false, true], verdicts.Order());
    }

    [Theory]
    [MemberData(nameof(Keys))]
    public void Both_agree_on_an_absent_key(string table, string key)
    {
        // The sound table has the required keys, and no others.
        Dictionary<string, string> entries = SoundEntries(table);
        bool wasRequired = entries.Remove(key);
        AssertBoth(accept: !wasRequired, SystemWith(table, entries));
    }

    [Theory]
    [MemberData(nameof(Keys))]
    public void Both_refuse_a_misspelt_key(string table, string key)
    {
        Dictionary<string, string> entries = SoundEntries(table);
        entries[$"{key}x"] = entries.GetValueOrDefault(key, "1");
        string toml = SystemWith(table, entries);
        AssertBoth(accept: false, toml);
        Assert.Contains($"Did you mean '{key}'?", Assert.Single(ReaderFaults(toml)));
    }

    [Theory]
    [InlineData(true, "[[plant]]\nid = 'a'\ninstalled_mw = 0\nmin_volume_hm3 = 0\nmax_volume_hm3 = 1")]
    [InlineData(false, "[plant]\nid = 'a'\ninstalled_mw = 0\nmin_volume_hm3 = 0\nmax_volume_hm3 = 1")]
    [InlineData(false, "name = 'No plants'")]
    public void Both_want_a_list_of_plants_which_need_no_turbines(bool accept, string toml) => AssertBoth(accept, toml);

    [Fact]
    public void Both_refuse_the_key_of_another_kind_of_term()
    {
        Dictionary<string, string> entries = SoundEntries("revenue");
        entries["demand_mw"] = "1";
        AssertBoth(accept: false, SystemWith("revenue", entries));
    }

    [Theory]
    [MemberData(nameof(Keys))]
    public void The_docs_name_every_key_in_its_section(string table, string key)
    {
        string heading = table switch
        {
            Top => "Keys at the top",
            Plant => "Keys of a plant",
            _ => "Keys of a term",
        };
        string[] sections = Regex.Split(File.ReadAllText(Repository.At("docs/system-file.md")), "\n## ");
        string section = sections.Single(text => text.StartsWith(heading, StringComparison.Ordinal));
        Assert.Contains($"`{key}`", section);
        if (table is not (Top or Plant))
        {
            Assert.Contains($"`{table}`", section);
        }
    }

    private static string ListOf(string item, int count) => $"[{string.Join(", ", Enumerable.Repeat(item, count))}]";

    /// <summary>The keys that the docs call required, with sound values.</summary>
    private static Dictionary<string, string> SoundEntries(string table)
    {
        string pairs = table switch
        {
            Top => "",
            Plant => "id='a' installed_mw=100 productivity_mw_per_m3s_m=0.009 min_volume_hm3=0 max_volume_hm3=1000 "
                + "level_m=[100,0.01] tailwater_m=[0] max_turbine_m3s=[100]",
            "level_guide" => "plant='a' target_m=105",
            "storage_guide" => "plant='a' target_hm3=500",
            "flood_excess" => "plant='a' limit_m3s=500",
            "weighted_release" => "turbined=1 spilled=2",
            "thermal_complement" => "demand_mw=50",
            "revenue" => "price=50",
            _ => "",
        };
        if (table is not (Top or Plant))
        {
            pairs += $" kind='{table}' weight=1";
        }

        return pairs
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(pair => pair.Split('='))
            .ToDictionary(pair => pair[0], pair => pair[1]);
    }

    /// <summary>A system that is sound but for these entries of one table.</summary>
    private static string SystemWith(string table, Dictionary<string, string> entries)
    {
        static string Lines(Dictionary<string, string> entries) =>
            string.Concat(entries.Select(entry => $"{entry.Key} = {entry.Value}\n"));

        string irrigatingPlant = $"[[plant]]\n{Lines(SoundEntries(Plant))}irrigation_m3s = 1\n";
        return table switch
        {
            Top => Lines(entries) + irrigatingPlant,
            Plant => $"[[plant]]\n{Lines(entries)}",
            _ => $"{irrigatingPlant}[[term]]\n{Lines(entries)}",
        };
    }

    private static void AssertBoth(bool accept, string toml)
    {
        Assert.Equal(accept, ReaderFaults(toml).Length == 0);
        Assert.Equal(accept, SchemaAccepts(toml));
    }

    private static string[] ReaderFaults(string toml)
    {
        try
        {
            Systems.Parse(toml);
            return [];
        }
        catch (InputException error)
        {
            return error.Message.Split('\n');
        }
    }

    private static bool SchemaAccepts(string toml)
    {
        JsonNode json = ToJson(TomlSerializer.Deserialize<TomlTable>(toml));
        return Schema.Evaluate(JsonSerializer.SerializeToElement(json)).IsValid;
    }

    /// <summary>TOML as Taplo hands it to its validator, with null for inf.</summary>
    private static JsonNode ToJson(object toml) =>
        toml switch
        {
            TomlTable table => new JsonObject(table.Select(pair => KeyValuePair.Create(pair.Key, ToJson(pair.Value)))),
            IEnumerable<object> list => new JsonArray([.. list.Select(ToJson)]),
            double number when !double.IsFinite(number) => null,
            _ => JsonSerializer.SerializeToNode(toml),
        };
}
