using System.Text.Json.Serialization;

namespace SfPlus.Optimizer.Operating;

/// <summary>The content of rule.json, in the current format. docs/rules.md describes it.</summary>
internal sealed record RuleDocument(
    int Format,
    string ProgramVersion,
    SystemPrint System,
    StoredLake[] Lakes,
    StoredFlow[] Flows,
    StoredOutput[] Outputs,
    int HiddenUnits,
    StoredRule[] Rules
);

/// <summary>A reservoir, with the volumes that a reader needs to work out its input without the system file.</summary>
internal sealed record StoredLake(string Id, double MinVolumeHm3, double MaxVolumeHm3);

internal sealed record StoredFlow(
    string[] Places,
    [property: JsonPropertyName("mean_m3s")] double[] MeanM3s,
    [property: JsonPropertyName("deviation_m3s")] double[] DeviationM3s
);

internal sealed record StoredOutput(string Kind, string[] Places, double Base, double Scale);

/// <summary>
/// The weights of one grid point. Each layer's are by calendar month if it has them, and then by row.
/// </summary>
internal sealed record StoredRule(
    double IrrigationFactor,
    double ShortageCost,
    double[] Bias,
    double[] Linear,
    double[] HiddenBias,
    double[] Hidden,
    double[] Output
);

[JsonSourceGenerationOptions(
    WriteIndented = true,
    NewLine = "\n",
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true
)]
[JsonSerializable(typeof(RuleDocument))]
internal sealed partial class RuleContract : JsonSerializerContext;
