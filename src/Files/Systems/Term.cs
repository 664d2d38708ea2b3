namespace SfPlus.Files;

/// <summary>What a plant must have for a term to apply to it.</summary>
/// <param name="Words">What a message says that the plant lacks.</param>
/// <param name="IsMetBy">Whether a plant has it.</param>
internal sealed record PlantNeed(string Words, Func<Plant, bool> IsMetBy)
{
    public static readonly PlantNeed Nothing = new("river", _ => true);
}

/// <summary>A [[term]] table that is being turned into costs, with the ways of placing them at plants.</summary>
internal sealed class Term(TableReader table, Plant[] plants)
{
    public TableReader Table => table;

    public Plant[] Plants => plants;

    /// <summary>The term's weight, by calendar month.</summary>
    public double[] Weight { get; } = table.Read(TermKeys.Weight);

    /// <summary>The weight times a factor, month by month.</summary>
    public double[] WeightTimes(double[] factors) => [.. Weight.Zip(factors, (weight, factor) => weight * factor)];

    /// <summary>A cost at the plant that the table must name.</summary>
    public Cost[] AtOnePlant(PlantNeed need, Quantity quantity, Shape shape, double[] target) =>
        [.. Choose(TermKeys.OnePlant, need).Select(plant => new Cost(quantity, plant, shape, Weight, target))];

    /// <summary>A cost with no target, at the plant that the table names or else at all that meet the need.</summary>
    public Cost[] AtOneOrEveryPlant(PlantNeed need, Quantity quantity, Shape shape)
    {
        int[] chosen = Choose(TermKeys.OneOrEveryPlant, need);
        return [.. chosen.Select(plant => new Cost(quantity, plant, shape, Weight, Target: Months.All(0)))];
    }

    private int[] Choose(Key<string> key, PlantNeed need)
    {
        string? id = ReadPlantId(key);
        IEnumerable<int> named = Enumerable
            .Range(0, plants.Length)
            .Where(plant => id is null || plants[plant].Id == id);
        int[] chosen = [.. named.Where(plant => need.IsMetBy(plants[plant]))];
        if (chosen.Length == 0)
        {
            string fault = id is null ? $"no plant has {need.Words}" : $"plant '{id}' has no {need.Words}";
            table.Fail(key, $"{fault}. Name a plant that does, or remove the term.");
        }

        return chosen;
    }

    /// <summary>The id that the table gives, or null if it gives none of the system's.</summary>
    private string? ReadPlantId(Key<string> key)
    {
        string? id = table.Text(key);
        if (id is null)
        {
            return null;
        }

        var knownIds = new ChoiceKind([.. plants.Select(plant => plant.Id)]);
        return knownIds.Read(id, key.Name, message => table.Fail(key, message));
    }
}
