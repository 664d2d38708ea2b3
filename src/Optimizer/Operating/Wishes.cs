using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Operating;

/// <summary>
/// What a rule wants of one plant in the month at hand. The <see cref="Operator"/> makes it possible.
/// </summary>
internal sealed class Wish
{
    /// <summary>The outflow that a lake should give, as far as it has the water.</summary>
    public Real OutflowM3s { get; set; } = 0;

    /// <summary>A lake releases whatever would leave it above this volume. Without one, its ceiling is meant.</summary>
    public Real? TargetHm3 { get; set; }

    /// <summary>The share of the first rung's minimum outflow for which the lakes are drawn down.</summary>
    public Real FlowShare { get; set; } = 1;

    /// <summary>The share of the demand that is to be supplied.</summary>
    public Real DemandShare { get; set; } = 1;
}

/// <summary>A rule as it is recorded on a tape. It is told nothing of later months.</summary>
internal interface IPolicy
{
    void BeginSweep() { }

    /// <summary>Returns the month's wishes. All the arrays are by plant.</summary>
    Wish[] Decide(Real[] openingHm3, Real[] naturalM3s);
}

/// <summary>A minimum outflow or a demand, either of which can fall short.</summary>
internal readonly record struct Use(int Plant, bool IsDemand, double Priority)
{
    /// <summary>
    /// Lists a system's uses in the order in which they are served: by priority, then minimum outflows before demands,
    /// and then down the river.
    /// </summary>
    public static Use[] Of(IReadOnlyList<Plant> plants)
    {
        IEnumerable<Use> flows =
            from plant in plants.Index()
            where plant.Item.HasMinOutflow
            select new Use(plant.Index, IsDemand: false, plant.Item.FlowPriority);
        IEnumerable<Use> demands =
            from plant in plants.Index()
            where plant.Item.HasDemand
            select new Use(plant.Index, IsDemand: true, plant.Item.IrrigationPriority);
        return [.. flows.Concat(demands).OrderByDescending(use => use.Priority)];
    }
}
