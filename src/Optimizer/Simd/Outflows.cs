using SfPlus.Optimizer.Tracing;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>The hard bounds on the reaches' flows. A reach has only the tightest of its plants' bounds.</summary>
internal sealed class Outflows : IStage
{
    private const double Lower = 1;
    private const double Upper = -1;

    private readonly Workspace space;
    private readonly List<FlowBound> bounds = [];

    /// <summary>By reach, the sum over the months of the size of its flow and its minimum.</summary>
    private readonly Variable[] flowSumsM3s;

    public Outflows(Workspace space)
    {
        this.space = space;
        flowSumsM3s = space.Tape.Shared(space.Layout.Reaches.Length);
        foreach ((int index, Reach reach) in space.Layout.Reaches.Index())
        {
            if (reach.IsControlled)
            {
                bounds.Add(BoundOf(index, Lower));
            }

            if (reach.HasUpperBound)
            {
                bounds.Add(BoundOf(index, Upper));
            }
        }
    }

    /// <summary>The least slack that a bound on a reach's flow starts with.</summary>
    public Real MinStartSlackM3s(int reach) =>
        flowSumsM3s[reach].Value * (StartFlowSlackShare / space.Horizon.Steps) + MinStartFlowSlackM3s;

    public void BeginCase() => Array.ForEach(flowSumsM3s, sum => sum.Value = 0);

    /// <summary>Works out the month's limits, which stay the same throughout a case.</summary>
    public void Prepare()
    {
        foreach (FlowBound bound in bounds)
        {
            bound.LimitM3s.Value = Tightest(bound.Reach, bound.Sign).LimitM3s - BoundRelaxationM3s;
        }

        foreach ((int reach, Variable sum) in flowSumsM3s.Index())
        {
            foreach ((int plant, Real isTightest) in Tightest(reach, Lower).Plants)
            {
                Real baseFlow = space.Inputs.BaseFlowsM3s[plant].Value;
                sum.Value += isTightest * (Real.Abs(baseFlow) + space.Inputs.MinOutflowM3s(plant));
            }
        }
    }

    public void Linearize(Month month)
    {
        foreach ((int reach, double sign, Variable limitM3s, HardBound bound) in bounds)
        {
            Real value = sign * month.Reaches[reach].Flow - limitM3s.Value;
            bound.Inequality.TakeStep(Real.Max(value, MinStartSlackM3s(reach)));
            space.Iteration.NoteResidual(bound.Linearize(month, value));
            month.Reaches[reach].FlowPrice += sign == Lower ? bound.Inequality.Dual : 0;
        }
    }

    /// <summary>The dual of a reach's bound is a price at the plant whose bound is the tightest.</summary>
    public void AddPrices(Real[] prices)
    {
        foreach ((int reach, double sign, _, HardBound bound) in bounds)
        {
            foreach ((int plant, Real isTightest) in Tightest(reach, sign).Plants)
            {
                prices[plant] += sign * isTightest * bound.Inequality.DualAfterStep;
            }
        }
    }

    private FlowBound BoundOf(int reach, double sign) =>
        new(reach, sign, space.Tape.Monthly(), new HardBound(space, new ReachGradient(space.Tape, reach).Set(sign, 0)));

    /// <summary>
    /// Finds the least that the sign times a reach's flow may be. Each of its plants comes with a 1 where that is its
    /// limit, and otherwise with a 0. A month with no maximum gets a limit that no schedule can reach.
    /// </summary>
    private (Real LimitM3s, List<(int Plant, Real IsTightest)> Plants) Tightest(int reach, double sign)
    {
        Real limitM3s = -UnreachableFlowM3s;
        List<(int Plant, Real IsTightest)> plants = [];
        foreach (int plant in space.Layout.PlantsOf(reach))
        {
            Real boundM3s =
                sign == Lower
                    ? space.Inputs.MinOutflowM3s(plant)
                    : space.Horizon.OfPlant(space.Balance.MaxOutflowM3s, plant);
            Real ownM3s = sign * (boundM3s - space.Inputs.BaseFlowsM3s[plant].Value);
            Real isTighter = Real.IfLess(limitM3s, ownM3s, 1, 0);
            plants =
            [
                .. plants.Select(earlier => (earlier.Plant, earlier.IsTightest * (1 - isTighter))),
                (plant, isTighter),
            ];
            limitM3s = Real.Max(limitM3s, ownM3s);
        }

        return (limitM3s, plants);
    }

    /// <summary>
    /// The constraint Sign × flow − Limit ≥ 0, on the part of a reach's flow that the decisions make.
    /// </summary>
    private sealed record FlowBound(int Reach, double Sign, Variable LimitM3s, HardBound Bound);
}
