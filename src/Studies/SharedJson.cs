using System.Text.Json;
using System.Text.Json.Serialization;

namespace SfPlus.Studies;

/// <summary>The JSON of run.json and of the cluster's messages.</summary>
[JsonSourceGenerationOptions(
    WriteIndented = true,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    Converters = [
        typeof(Words<SeriesSource>),
        typeof(Words<GeneratorKind>),
        typeof(Words<FinalStorage>),
        typeof(Words<SolverKind>),
        typeof(Words<DismissalReason>),
    ]
)]
[JsonSerializable(typeof(RunManifest))]
[JsonSerializable(typeof(Message))]
internal sealed partial class SharedJson : JsonSerializerContext;

/// <summary>Spells an enum as the command line does.</summary>
internal sealed class Words<T>()
    : JsonStringEnumConverter<T>(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false)
    where T : struct, Enum;
