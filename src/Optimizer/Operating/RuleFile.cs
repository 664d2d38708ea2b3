using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SfPlus.Files;

namespace SfPlus.Optimizer.Operating;

/// <summary>Reads and writes learned rules as a <see cref="RuleDocument"/>.</summary>
internal static partial class RuleFile
{
    public const string Name = "rule.json";

    public static readonly StoredFormat<JsonObject> Format = new("rule file");

    private const string FormatKey = "format";
    private const int MostHiddenUnits = 256;

    /// <summary>The words of the kinds, in their order.</summary>
    private static readonly string[] Kinds = ["outflow_m3s", "storage_hm3", "flow_share", "demand_share"];

    public static InputFile Open(string path) => InputFile.Read(path, Limits.RuleFileBytes, "rule file");

    /// <summary>Refuses to train more rules than a file may hold.</summary>
    public static void RequireFits(Horizon horizon, int points)
    {
        const int BytesPerWeight = 10;
        long mostPoints =
            Limits.RuleFileBytes
            / BytesPerWeight
            / RuleDesign.For(horizon, [new double[horizon.Cells]]).Shape.WeightCount;
        if (points > mostPoints)
        {
            throw new InputException(
                $"A rule file holds {Plural.Count(mostPoints, "grid point")} of this system at most, not {points}. "
                    + "Train a smaller grid at a time."
            );
        }
    }

    public static string Write(LearnedRules rules)
    {
        RuleDesign design = rules.Design;
        string[] Ids(int[] plants) => Array.ConvertAll(plants, plant => rules.System.Places[plant].Id);
        var document = new RuleDocument(
            Format.Current,
            Product.Version,
            rules.System,
            [
                .. design.Lakes.Select(lake => new StoredLake(
                    rules.System.Places[lake.Plant].Id,
                    lake.MinHm3,
                    lake.MaxHm3
                )),
            ],
            [.. design.Flows.Select(flow => new StoredFlow(Ids(flow.Plants), flow.MeanM3s, flow.DeviationM3s))],
            [
                .. design.Outputs.Select(each => new StoredOutput(
                    Kinds[(int)each.Kind],
                    Ids(each.Plants),
                    each.Base,
                    each.Scale
                )),
            ],
            design.HiddenUnits,
            [.. rules.Points.Select(learned => Stored(learned, design.Shape))]
        );

        // A line for each weight would double the file, and hide its layout.
        string indented = JsonSerializer.Serialize(document, RuleContract.Default.RuleDocument);
        return BreakAmongNumbers().Replace(indented, "") + "\n";
    }

    /// <exception cref="InputException">The file is damaged, or was made for another system.</exception>
    public static LearnedRules Read(InputFile file, ReservoirSystem system)
    {
        try
        {
            using var text = new StreamReader(new MemoryStream(file.Bytes));
            JsonObject json =
                JsonNode.Parse(text.ReadToEnd()) as JsonObject ?? throw new JsonException("It is not an object.");
            Require(json.ContainsKey("rules"), "It has no rules.");
            Format.Upgrade(
                json,
                (int?)json[FormatKey] ?? throw new JsonException($"It has no {FormatKey}."),
                file.Name
            );

            RuleDocument document = DocumentOf(json);
            RequireNoNulls(document);
            document.System.RequireSame(system, file.Name);
            RuleDesign design = DesignOf(document, system);
            LearnedPoint[] points = [.. document.Rules.Select(rule => Learned(rule, design.Shape))];
            Require(
                points.Length > 0 && points.DistinctBy(each => each.Point).Count() == points.Length,
                "Its rules must be of different grid points, and at least one."
            );
            return new LearnedRules(document.System, design, points) { Source = file.Name };
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            throw new InputException(
                $"{file.Name}: this is not a sound rule file. {error.Message} Give the {Name} that training wrote, "
                    + "or train again."
            );
        }
    }

    /// <summary>A break before a number or after one, which can only be within a list of them.</summary>
    [GeneratedRegex(@"\n *(?=[-\d])|(?<=\d)\n *(?=\])")]
    private static partial Regex BreakAmongNumbers();

    /// <summary>The serializer's own message names the types of this program, which mean nothing to a user.</summary>
    private static RuleDocument DocumentOf(JsonObject json)
    {
        try
        {
            return json.Deserialize(RuleContract.Default.RuleDocument)!;
        }
        catch (JsonException error)
        {
            throw new JsonException($"At {error.Path}, a key is missing or has the wrong kind of value.", error);
        }
    }

    private static StoredRule Stored(LearnedPoint learned, NetworkShape shape)
    {
        double[] Of(Layer layer) => learned.Weights[layer.First..layer.End];
        return new StoredRule(
            learned.Point.IrrigationFactor,
            learned.Point.ShortageCost!.Value,
            Of(shape.Bias),
            Of(shape.Linear),
            Of(shape.HiddenBias),
            Of(shape.Hidden),
            Of(shape.Output)
        );
    }

    private static LearnedPoint Learned(StoredRule rule, NetworkShape shape)
    {
        Require(
            rule
                is {
                    IrrigationFactor: >= 0 and <= Limits.IrrigationFactor,
                    ShortageCost: >= 0 and <= Limits.ShortageCost
                },
            "An irrigation_factor or a shortage_cost is out of range."
        );
        double[] Of(Layer layer, double[] weights, string key) => Numbers(weights, layer.End - layer.First, key);
        return new LearnedPoint(
            new GridPoint(rule.IrrigationFactor) { ShortageCost = rule.ShortageCost },
            [
                .. Of(shape.Bias, rule.Bias, "bias"),
                .. Of(shape.Linear, rule.Linear, "linear"),
                .. Of(shape.HiddenBias, rule.HiddenBias, "hidden_bias"),
                .. Of(shape.Hidden, rule.Hidden, "hidden"),
                .. Of(shape.Output, rule.Output, "output"),
            ]
        );
    }

    private static RuleDesign DesignOf(RuleDocument document, ReservoirSystem system)
    {
        int PlaceOf(string id)
        {
            int place = Array.FindIndex(document.System.Places, each => each.Id == id);
            Require(place >= 0, $"{Names.Quote(id)} is not among its places.");
            return place;
        }

        WatchedFlow FlowOf(StoredFlow flow)
        {
            double[] deviations = Numbers(flow.DeviationM3s, Months.PerYear, "deviation_m3s");
            Require(deviations.Min() >= 1 / Limits.Magnitude, "Each deviation_m3s must be above zero.");
            return new WatchedFlow(
                [.. flow.Places.Select(PlaceOf)],
                Numbers(flow.MeanM3s, Months.PerYear, "mean_m3s"),
                deviations
            );
        }

        RuleOutput OutputOf(StoredOutput output)
        {
            Require(Kinds.Contains(output.Kind), $"An output's kind must be one of {string.Join(", ", Kinds)}.");
            Numbers([output.Base, output.Scale], count: 2, "base and scale");
            return new RuleOutput(
                (OutputKind)Array.IndexOf(Kinds, output.Kind),
                [.. output.Places.Select(PlaceOf)],
                output.Base,
                output.Scale
            );
        }

        WatchedLake[] lakes =
        [
            .. document.Lakes.Select(lake => new WatchedLake(PlaceOf(lake.Id), lake.MinVolumeHm3, lake.MaxVolumeHm3)),
        ];
        WatchedLake[] own = WatchedLake.Of(system);
        Require(
            own.Length > 0 && lakes.Select(Roughly).SequenceEqual(own.Select(Roughly)),
            "Its lakes must be the system's reservoirs, in their order and with their volumes."
        );
        Require(document.Flows.Length == lakes.Length + 1, "It must have a flow for each lake, and one for the basin.");
        Require(
            document.HiddenUnits is > 0 and <= MostHiddenUnits,
            $"hidden_units must be from 1 to {MostHiddenUnits}."
        );
        Require(document.Outputs.Length is > 0 and <= 3 * Limits.Plants, "It has too few outputs, or too many.");
        return new RuleDesign(
            lakes,
            [.. document.Flows.Select(FlowOf)],
            [.. document.Outputs.Select(OutputOf)],
            document.HiddenUnits
        );
    }

    /// <summary>As many digits count as in a <see cref="SystemPrint"/>.</summary>
    private static (int Plant, float MinHm3, float MaxHm3) Roughly(WatchedLake lake) =>
        (lake.Plant, (float)lake.MinHm3, (float)lake.MaxHm3);

    /// <summary>The serializer refuses null for a key, but lets it pass in a list.</summary>
    private static void RequireNoNulls(RuleDocument document)
    {
        object?[] items =
        [
            .. document.System.Places,
            .. document.Lakes,
            .. document.Flows,
            .. document.Outputs,
            .. document.Rules,
        ];
        Require(!items.Contains(null), "A list holds a null.");
        IEnumerable<string?> ids = document
            .Flows.SelectMany(flow => flow.Places)
            .Concat(document.Outputs.SelectMany(output => output.Places));
        Require(!ids.Contains(null), "A list of places holds a null.");
    }

    private static double[] Numbers(double[] numbers, int count, string key)
    {
        Require(numbers.Length == count, $"{key} has {numbers.Length} numbers, and must have {count}.");
        Require(
            Array.TrueForAll(numbers, number => Math.Abs(number) < Limits.Magnitude),
            $"A number of {key} is out of range."
        );
        return numbers;
    }

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new JsonException(otherwise);
        }
    }
}
