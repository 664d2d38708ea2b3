using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace SfPlus.Studies;

/// <summary>A setting in which two studies differ, by its key in run.json, with both values as JSON.</summary>
internal sealed record StudyDifference(string Key, string Before, string After);

/// <summary>
/// A study as JSON. This one form is what run.json stores, what every node solves from, and what a resume compares.
/// So nothing can change a run's results and yet escape that comparison.
/// </summary>
internal sealed class StudyJson : JsonConverter<Study>
{
    private const string FormulationKey = "formulation";

    /// <summary>Every release has stored these, so a study that lacks one is damaged rather than old.</summary>
    private static readonly string[] KeysOfFirstRelease =
    [
        "source",
        "series",
        "seed",
        "generator",
        "condition",
        "irrigation",
        "alpha",
        FormulationKey,
        "trajectories",
        "months",
        "start_month",
        "transfer",
        "weighting",
        "prices",
        "initial_storage_pct",
        "final_storage",
        "solver",
    ];

    public static JsonObject ToJson(Study study)
    {
        JsonObject json = JsonSerializer.SerializeToNode(study, StudyContract.Default.Study)!.AsObject();
        foreach (Axis axis in study.Grid.Axes)
        {
            json[axis.Key] = JsonSerializer.SerializeToNode(
                study.Grid.ValuesOf(axis),
                StudyContract.Default.DoubleArray!
            );
        }

        return json;
    }

    /// <summary>The settings in which two studies differ.</summary>
    public static StudyDifference[] Differences(Study before, Study after) =>
        [.. Differences(ToJson(before), ToJson(after))];

    public override void Write(Utf8JsonWriter writer, Study value, JsonSerializerOptions options) =>
        ToJson(value).WriteTo(writer);

    public override Study Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        JsonObject json =
            JsonNode.Parse(ref reader) as JsonObject ?? throw new JsonException("the study is not an object.");
        AddLaterKeys(json, defaults: ToJson(new Study()));

        var grid = new Grid(Axes.All);
        foreach (Axis axis in Axes.All)
        {
            grid = grid.With(axis, ReadAxis(json[axis.Key], axis));
            json.Remove(axis.Key);
        }

        return json.Deserialize(StudyContract.Default.Study)! with
        {
            Grid = grid,
        };
    }

    private static IEnumerable<StudyDifference> Differences(JsonObject before, JsonObject after)
    {
        static string Text(JsonNode? value) => value?.ToJsonString() ?? "null";

        foreach (string key in before.Concat(after).Select(setting => setting.Key).Distinct())
        {
            if (key == FormulationKey)
            {
                foreach (StudyDifference difference in Differences(before[key]!.AsObject(), after[key]!.AsObject()))
                {
                    yield return difference;
                }
            }
            else if (!JsonNode.DeepEquals(before[key], after[key]))
            {
                yield return new StudyDifference(key, Text(before[key]), Text(after[key]));
            }
        }
    }

    /// <summary>Gives a stored study the settings that were added after it was written.</summary>
    private static void AddLaterKeys(JsonObject stored, JsonObject defaults)
    {
        foreach ((string key, JsonNode? value) in defaults)
        {
            if (!stored.ContainsKey(key))
            {
                if (KeysOfFirstRelease.Contains(key))
                {
                    throw new JsonException($"the study has no {key}.");
                }

                stored[key] = value?.DeepClone();
            }
            else if (key == FormulationKey && stored[key] is JsonObject formulation)
            {
                AddLaterKeys(formulation, value!.AsObject());
            }
        }
    }

    private static double[]? ReadAxis(JsonNode? json, Axis axis)
    {
        double[]? values = json.Deserialize(StudyContract.Default.DoubleArray);
        if (values is null && axis.DefaultValues is null)
        {
            return null;
        }

        if (values is null or [])
        {
            throw new JsonException($"the study's {axis.Key} has no values.");
        }

        if (!values.All(axis.Range.Contains) || values.Distinct().Count() < values.Length)
        {
            throw new JsonException($"the study's {axis.Key} has a value that is repeated or out of range.");
        }

        return values;
    }
}

/// <summary>
/// The study without its grid. An unknown key is refused, because it is a setting of a later release: to pass over it
/// would be to solve another study.
/// </summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    Converters = [
        typeof(EnumWords<SeriesSource>),
        typeof(EnumWords<GeneratorKind>),
        typeof(EnumWords<FinalStorage>),
        typeof(EnumWords<SolverKind>),
        typeof(EnumWords<RuleKind>),
    ]
)]
[JsonSerializable(typeof(Study))]
[JsonSerializable(typeof(double[]))]
internal sealed partial class StudyContract : JsonSerializerContext;

/// <summary>Spells an enum's values as the command line does.</summary>
internal sealed class EnumWords<T>()
    : JsonStringEnumConverter<T>(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false)
    where T : struct, Enum;
