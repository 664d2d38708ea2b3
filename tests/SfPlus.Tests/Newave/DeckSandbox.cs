using System.Text.Json.Nodes;

namespace SfPlus.Tests.Newave;

/// <summary>What an import of the invented deck wrote, as it loads, and what the import printed.</summary>
public sealed record Imported(Basin Basin, JsonNode Json)
{
    public Plant Alto => Basin.System.Plants.Single(plant => plant.Name == "ALTO");

    public Plant Baixo => Basin.System.Plants.Single(plant => plant.Name == "BAIXO");

    public string[] Notes => [.. Json["notes"].AsArray().Select(note => (string)note)];
}

/// <summary>
/// A test that edits <see cref="TinyDeck"/> and imports it. It starts with no modif.dat or dsvagua.dat, and with a
/// study that begins in January 2024.
/// </summary>
public abstract class DeckSandbox : Sandbox
{
    private int imports;

    protected DeckSandbox()
    {
        TinyDeck.Write(At("deck"));
        File.Delete(At("deck/modif.dat"));
        File.Delete(At("deck/dsvagua.dat"));
        WriteDates(startMonth: 1, startYear: 2024);
    }

    /// <summary>Writes dger.dat, with lines of like labels around the three that the import reads.</summary>
    protected void WriteDates(int startMonth, int startYear, int firstRecordYear = 1931) =>
        Write(
            "deck/dger.dat",
            $"""
            An invented study
            No. DE ANOS DO EST      5
            MES INICIO PRE-EST      3
            MES INICIO DO ESTUDO {startMonth, 4}
            ANO INICIO DO ESTUDO {startYear, 4}
            No. DE ANOS PRE         0
            ANO INICIAL HIST.    {firstRecordYear, 4}   0
            """
        );

    protected void WriteModifications(params string[] lines) => TinyDeck.WriteTable(At("deck/modif.dat"), lines);

    /// <summary>Writes a modif.dat that has only ALTO's section, whose first modification is on line 4.</summary>
    protected void ModifyAlto(params string[] lines) => WriteModifications([" USINA      1      ALTO", .. lines]);

    protected void WriteWithdrawals(params string[] lines) => TinyDeck.WriteTable(At("deck/dsvagua.dat"), lines);

    protected Outcome TryImport()
    {
        imports++;
        return Run($"import newave @deck --outlet BAIXO --out @out{imports} --json");
    }

    protected Imported Import()
    {
        JsonNode json = TryImport().Json;
        return new Imported(Basin.Load((string)json["system"]), json);
    }
}
