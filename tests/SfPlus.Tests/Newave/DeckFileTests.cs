using System.IO.Compression;

namespace SfPlus.Tests.Newave;

/// <summary>Small invented decks, each with its right record.</summary>
public sealed class DeckFileTests : Sandbox
{
    private const string Cases = "tests/SfPlus.Tests/Newave/Cases";

    [Theory]
    [InlineData("bypass-as-irrigation", "deck")]
    [InlineData("names-in-arquivos", "deck")]
    [InlineData("names-in-arquivos", "flat.zip")]
    [InlineData("names-in-arquivos", "in-a-folder.zip")]
    public void A_deck_gives_its_record_its_minimum_flow_and_only_what_is_consumed_as_irrigation(
        string folder,
        string deck
    )
    {
        CopyIn($"{Cases}/{folder}");
        ZipFile.CreateFromDirectory(At("deck"), At("flat.zip"));
        ZipFile.CreateFromDirectory(
            At("deck"),
            At("in-a-folder.zip"),
            CompressionLevel.Fastest,
            includeBaseDirectory: true
        );
        var json = Run($"import newave @{deck} --outlet 2 --out @basin --json").Json;

        var basin = Basin.Load(At("basin/system.toml"));
        Assert.Equal(
            Repository.Csv(At("expected.csv")).SelectMany(row => row[1..]).Select(Repository.Real),
            basin.Record.Flows
        );
        Assert.All(basin.System.Plants, plant => Assert.Equal(Months.All(0.5), plant.IrrigationM3s));
        Assert.Contains("min_outflow_m3s = [4, 2, 0]", File.ReadAllText(At("basin/system.toml")));
        Assert.Equal([20, 0], json["plants"].AsArray().Select(plant => (double)plant["bypass_m3s"]));
        Assert.Equal(Months.All(20), basin.System.Plants[0].BypassM3s);
    }

    [Fact]
    public void A_list_that_names_a_missing_file_gives_way_to_the_usual_name_with_a_note()
    {
        CopyIn($"{Cases}/names-in-arquivos");
        File.Move(At("deck/modif.d40"), At("deck/MODIF.DAT"));
        Assert.Contains("no 'modif.d40'", Run("import newave @deck --outlet 2 --out @basin").Succeeds().Output);
        Assert.Contains("min_outflow_m3s = [4, 2, 0]", File.ReadAllText(At("basin/system.toml")));
    }

    [Fact]
    public void A_zip_file_that_is_damaged_or_has_several_decks_is_refused()
    {
        ZipFile.CreateFromDirectory(Repository.At(Cases), At("two.zip"));
        Run("import newave @two.zip").IsRefused("two.zip", "2 decks");

        ZipFile.CreateFromDirectory(
            Repository.At($"{Cases}/bypass-as-irrigation/deck"),
            At("deck.zip"),
            CompressionLevel.NoCompression,
            false
        );
        byte[] bytes = File.ReadAllBytes(At("deck.zip"));
        File.WriteAllBytes(At("cut.zip"), bytes[..^100]);
        Run("import newave @cut.zip").IsRefused("cut.zip", "damaged or cut short");

        bytes[bytes.AsSpan().IndexOf("VAZMIN      4"u8) + 12] = (byte)'9';
        File.WriteAllBytes(At("deck.zip"), bytes);
        Run("import newave @deck.zip --outlet 2 --out @basin").IsRefused("deck.zip", "checksum");
    }
}
