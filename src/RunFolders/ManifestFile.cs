using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using SfPlus.Storage;
using SfPlus.Studies;

namespace SfPlus.RunFolders;

/// <summary>Reads run.json in any released format, and writes it in the current one.</summary>
internal static class ManifestFile
{
    /// <summary>
    /// A new format of the run folder is one more migration here, which rewrites the JSON of the last.
    /// </summary>
    public static readonly StoredFormat<JsonObject> Format = new("run", ToFormat2);

    private const string FormatKey = "format";

    public static bool ExistsIn(IStore store) => store.Holds(RunManifest.FileName);

    public static RunManifest Read(IStore store) => Read(store, Format);

    public static RunManifest Read(IStore store, StoredFormat<JsonObject> format)
    {
        using Stream stream = store.OpenRead(RunManifest.FileName)
            ?? throw new InputException(
                $"{store.Location}: this is not a run's folder, since it has no {RunManifest.FileName}. "
                    + "Give a folder that `sfplus run --out` wrote."
            );
        using var text = new StreamReader(stream);
        string path = store.PathOf(RunManifest.FileName);
        try
        {
            JsonObject json =
                JsonNode.Parse(text.ReadToEnd()) as JsonObject ?? throw new JsonException("it is not an object.");
            int storedFormat = (int?)json[FormatKey] ?? throw new JsonException($"it has no {FormatKey}.");
            format.Upgrade(json, storedFormat, path);
            json[FormatKey] = format.Current;

            RunManifest manifest = json.Deserialize(ManifestContract.Default.RunManifest)!;
            RequireSound(manifest);
            return manifest;
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            throw new InputException(
                $"{path}: the file is damaged, or a later version of SfPlus wrote it: {error.Message} "
                    + "Restore it from a copy, or upgrade SfPlus; the Parquet files can be read without it."
            );
        }
    }

    public static void Write(RunManifest manifest, IStore store) =>
        store.Write(RunManifest.FileName, stream => stream.Write(BytesOf(manifest)));

    public static byte[] BytesOf(RunManifest manifest) =>
        JsonSerializer.SerializeToUtf8Bytes(manifest, ManifestContract.Default.RunManifest);

    /// <summary>Whether a piece has its cases and no table twice, under a name that stays in its folder.</summary>
    public static bool IsSound(Piece? piece) =>
        piece is { Name.Length: > 0 }
        && piece.Name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-')
        && piece.Files.All(file => file is not null)
        && piece.Files.Any(file => file.Table == ResultTable.Cases)
        && piece.Files.DistinctBy(file => file.Table).Count() == piece.Files.Length;

    /// <summary>Format 1 had no log. Its journals are taken over by <see cref="Journal"/>.</summary>
    private static void ToFormat2(JsonObject manifest)
    {
        manifest["pieces"] = new JsonArray();
        manifest["next_part"] = 0;
        manifest["log_position"] = 0;
    }

    /// <summary>Refuses values that no run has.</summary>
    public static void RequireSound(RunManifest manifest)
    {
        Study study = manifest.Study;
        if (study.ColumnEdition < 1 || study.ColumnEdition > Study.LatestColumnEdition)
        {
            throw new JsonException($"edition {study.ColumnEdition} of the columns is unknown.");
        }

        if (study.GeneratorVersion is < GeneratorVersions.First or > GeneratorVersions.Latest)
        {
            throw new JsonException($"version {study.GeneratorVersion} of the generators is unknown.");
        }

        bool hasSoundSize =
            study.Series is > 0 and <= Limits.Cases
            && study.Refits is >= 0 and <= Limits.Refits
            && (study.TrajectorySeries is null || study is { Trajectories: true, TrajectorySeries: > 0 })
            && study.Grid.Size <= Limits.GridPoints
            && study.Cases <= Limits.Cases;
        bool hasSoundResults =
            manifest is { NextPart: >= 0, LogPosition: >= 0 }
            && manifest.Parts.All(part => part is not null)
            && manifest.Pieces.All(IsSound);
        bool hasSoundRule =
            (study.Rule == RuleKind.Learned) == (manifest.Inputs.Rule is not null)
            && (
                study.Rule is null
                    ? !study.Foresight
                    : study.Formulation is { PricedShortages: true, FinalStorage: FinalStorage.Free }
            );
        if (!hasSoundSize || !hasSoundRule || study.Formulation.StartMonth is null || !hasSoundResults)
        {
            throw new JsonException("a value is out of range.");
        }

        if (manifest.Counts.Done > study.Cases)
        {
            throw new JsonException("the parts hold more cases than the study has.");
        }

        // A folder may come from anyone, and a resume moves and replaces the files that it lists.
        if (!manifest.Parts.SelectMany(part => part.Files()).Concat(manifest.Inputs.Files()).All(StaysInFolder))
        {
            throw new JsonException("a path leads out of the run's folders.");
        }
    }

    private static bool StaysInFolder(StoredFile file) =>
        file.Path.Split('/', '\\') is [string subfolder, not ("" or "..")]
        && (subfolder == RunPaths.Inputs || RunPaths.Tables.Contains(subfolder))
        && !file.Path.Contains('\0', StringComparison.Ordinal);
}

[JsonSourceGenerationOptions(
    WriteIndented = true,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    Converters = [typeof(StudyJson), typeof(EnumWords<ResultTable>)]
)]
[JsonSerializable(typeof(RunManifest))]
[JsonSerializable(typeof(LogEntry))]
internal sealed partial class ManifestContract : JsonSerializerContext;
