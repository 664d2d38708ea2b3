using SfPlus.Optimizer.Operating;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer;

/// <summary>A way to operate a system month by month, without foresight. Threads can share one.</summary>
public sealed class OperatingRule
{
    private OperatingRule() { }

    internal OperatingRule(LearnedRules learned) => Learned = learned;

    /// <summary>
    /// Keeps every lake as full as it may be, and draws it down only for the minimum flows and the demands.
    /// </summary>
    public static OperatingRule KeepFull { get; } = new();

    /// <summary>Follows the target levels and the rationing zones of the system file.</summary>
    public static OperatingRule Guide { get; } = new();

    /// <summary>The grid points at which a learned rule was trained. The other rules have none, and suit any.</summary>
    public IReadOnlyList<GridPoint> Points => [.. Learned?.Points.Select(learned => learned.Point) ?? []];

    internal LearnedRules? Learned { get; }

    /// <summary>Reads a learned rule from its file.</summary>
    /// <param name="path">The file.</param>
    /// <param name="system">The system that it is to operate.</param>
    /// <exception cref="InputException">The file is missing or wrong, or was made for another system.</exception>
    public static OperatingRule Load(string path, ReservoirSystem system) =>
        new(RuleFile.Read(RuleFile.Open(path), system));

    /// <summary>Gives the text of a learned rule's file.</summary>
    /// <exception cref="InvalidOperationException">It is not a learned rule.</exception>
    public string ToJson() =>
        RuleFile.Write(Learned ?? throw new InvalidOperationException("Only a learned rule has a file."));

    /// <summary>Numbers a grid point by the weights that it uses. A simple rule is the same at all of them.</summary>
    /// <exception cref="InputException">No rule was learned there.</exception>
    internal int PlaceOf(GridPoint point) => Learned?.PlaceOf(point) ?? 0;

    /// <summary>Records it on a tape. The past flows are by month and then by plant.</summary>
    /// <exception cref="InputException">It was learned for another system.</exception>
    internal IPolicy PolicyOn(Tape tape, Horizon horizon, double[] pastM3s)
    {
        if (Learned is null)
        {
            return this == Guide ? new GuidePolicy(horizon) : new KeepFullPolicy();
        }

        Learned.System.RequireSame(horizon.System, Learned.Source);
        return new LearnedPolicy(tape, horizon, Learned.Design, pastM3s);
    }

    /// <summary>Gives one of its policies the weights of a place among its grid points.</summary>
    internal void Choose(IPolicy policy, int place) =>
        (policy as LearnedPolicy)?.Network.Weights.Numbers = Learned!.Points[place].Weights;

    /// <summary>A rule may fall short at a price, and does not know when the horizon ends.</summary>
    internal static Horizon HorizonOf(ReservoirSystem system, Formulation formulation)
    {
        if (formulation.Weighting)
        {
            throw new InputException(
                "Under a rule, a shortage cost puts the price on irrigation, so the weighting method cannot be used. "
                    + "Give shortage costs in its place."
            )
            {
                Settings = [Setting.ShortageCost],
            };
        }

        return new Horizon(system, formulation with { PricedShortages = true, FinalStorage = FinalStorage.Free })
        {
            Regime = Regime.Rule,
        };
    }
}
