using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// The chain rule between the decisions and the reaches. It carries the decisions and their changes down the river into
/// flows and levels, and the Newton system back up to the decisions.
/// </summary>
internal sealed class River(Workspace space)
{
    private readonly Layout layout = space.Layout;
    private readonly Lake[] lakes = [.. space.Layout.Lakes.Select(plant => new Lake(space, plant))];

    public void BeginSweep() => Array.ForEach(lakes, lake => lake.BeginSweep());

    /// <summary>Finds each reach's flow and level from the month's decisions, and notes their derivatives.</summary>
    public void Follow(Month month)
    {
        Func<(Real, Real)>[] sought =
        [
            .. lakes.Select((lake, place) => lake.Seek(month.Decisions[place], month.Decisions[place + layout.Stride])),
        ];
        for (int place = 0; place < lakes.Length; place++)
        {
            ReachTerms reach = month.Reaches[ReachOf(place)];
            (reach.Flow, reach.Level) = sought[place]();
        }

        CarryDown(month, Effects().Where(effect => layout.IsWithdrawal(effect.Place)));
    }

    /// <summary>Finds how the changes of the month's decisions change each reach's flow and level.</summary>
    public void FollowChanges(Month month) => CarryDown(month, Effects());

    /// <summary>The month's whole right-hand side, by place.</summary>
    public Real[] RhsOf(Month month) => CarryToDecisions(month, reach => (reach.FlowRhs, reach.LevelRhs), month.Rhs);

    /// <summary>
    /// Turns derivatives by each reach's flow and level into derivatives by place, and adds them to any given.
    /// </summary>
    public Real[] CarryToDecisions(
        Month month,
        Func<ReachTerms, (Real ByFlow, Real ByLevel)> derivatives,
        Real[]? given = null
    )
    {
        Real[] byFlow = SumUpstream(month, reach => derivatives(reach).ByFlow);
        Real[] byPlace = [.. given ?? Real.Zeros(layout.FrontSize)];
        foreach (Effect effect in Effects())
        {
            byPlace[effect.Place] += effect.OnFlow * byFlow[effect.Reach];
            byPlace[effect.Place] += effect.OnLevel * derivatives(month.Reaches[effect.Reach]).ByLevel;
        }

        return byPlace;
    }

    /// <summary>Adds the curvature of the lakes' own curves, where that makes the matrix more positive.</summary>
    public void AddCurvature(Month month)
    {
        // The right-hand side knows of priced minimum outflows too.
        Real[] prices = SumUpstream(month, reach => reach.FlowPrice);
        Real[] sides = SumUpstream(month, reach => reach.FlowRhs);
        foreach ((int opening, Lake lake) in lakes.Index())
        {
            int closing = opening + layout.Stride;
            int reach = ReachOf(opening);
            Real headPrice = month.Reaches[reach].HeadPrice;
            month[opening, opening] -= Real.Min(headPrice * lake.LevelCurvature.ByOpening, 0);
            month[closing, closing] -= Real.Min(headPrice * lake.LevelCurvature.ByClosing, 0);

            Real waterPrice = Real.Max(prices[reach], Real.Abs(sides[reach]));
            Real weight = waterPrice * Real.Max(lake.EvaporationCurvature, 0);
            month[opening, opening] += weight;
            month[closing, opening] += weight;
            month[closing, closing] += weight;
        }
    }

    /// <summary>The month's whole matrix, whose entries are worked out as they are asked for.</summary>
    public FrontMatrix MatrixOf(Month month)
    {
        Real[] flowWeights = SumUpstream(month, reach => reach.FlowFlow);
        ILookup<int, Effect> effectsOfPlace = Effects().ToLookup(effect => effect.Place);
        return (row, column, entry) =>
        {
            entry += month[row, column];
            foreach (Effect ofRow in effectsOfPlace[row])
            {
                foreach (Effect ofColumn in effectsOfPlace[column])
                {
                    entry = AddCoupling(entry, month, flowWeights, ofRow, ofColumn);
                }
            }

            return entry;
        };
    }

    /// <summary>
    /// Two effects couple through the flow below their confluence, and through a level that either moves.
    /// </summary>
    private Real AddCoupling(Real entry, Month month, Real[] flowWeights, Effect one, Effect other)
    {
        int confluence = layout.Confluence(one.Reach, other.Reach);
        (Effect upper, Effect lower) = one.Reach == confluence ? (other, one) : (one, other);
        if (lower.Reach != confluence)
        {
            return entry + upper.OnFlow * (lower.OnFlow * flowWeights[confluence]);
        }

        // The sums in brackets depend on the lower effect alone, so the tape works each out only once.
        ReachTerms reach = month.Reaches[confluence];
        entry += upper.OnFlow * (lower.OnFlow * flowWeights[confluence] + lower.OnLevel * reach.LevelFlow);
        return upper.Reach == confluence
            ? entry + upper.OnLevel * (lower.OnFlow * reach.LevelFlow + lower.OnLevel * reach.LevelLevel)
            : entry;
    }

    private void CarryDown(Month month, IEnumerable<Effect> effects)
    {
        foreach (Effect effect in effects)
        {
            month.Reaches[effect.Reach].Flow += effect.OnFlow * month.Decisions[effect.Place];
            month.Reaches[effect.Reach].Level += effect.OnLevel * month.Decisions[effect.Place];
        }

        foreach ((int index, Reach reach) in layout.Reaches.Index())
        {
            month.Reaches[reach.Below].Flow += month.Reaches[index].Flow;
        }
    }

    /// <summary>A decision moves the flow of every reach below it, so each reach takes on their figures.</summary>
    private Real[] SumUpstream(Month month, Func<ReachTerms, Real> figure)
    {
        Real[] sums = Real.Zeros(month.Reaches.Length);
        for (int reach = layout.Reaches.Length - 1; reach >= 0; reach--)
        {
            sums[reach] = figure(month.Reaches[reach]) + sums[layout.Reaches[reach].Below];
        }

        return sums;
    }

    private IEnumerable<Effect> Effects()
    {
        foreach ((int place, Lake lake) in lakes.Index())
        {
            yield return new Effect(place, ReachOf(place), lake.FlowByOpening, lake.LevelByOpening);
            yield return new Effect(place + layout.Stride, ReachOf(place), lake.FlowByClosing, lake.LevelByClosing);
        }

        // A withdrawal is decided as a share of the demand, so the demand is its effect on the flow.
        foreach (int place in layout.OwnPlaces.Where(layout.IsWithdrawal))
        {
            yield return new Effect(place, ReachOf(place), -DemandAt(place), OnLevel: 0);
        }

        foreach (ReturnFlow flow in layout.Returns)
        {
            yield return new Effect(flow.Place, flow.Reach, flow.Share * DemandAt(flow.Place), OnLevel: 0);
        }
    }

    private int ReachOf(int place) => layout.ReachOf[layout.PlantOf[place]];

    private Real DemandAt(int place) => space.Inputs.DemandM3s(layout.PlantOf[place]);

    /// <summary>
    /// The derivatives by one decision of a reach's flow and level. One with a return has two effects.
    /// </summary>
    private readonly record struct Effect(int Place, int Reach, Real OnFlow, Real OnLevel);
}
