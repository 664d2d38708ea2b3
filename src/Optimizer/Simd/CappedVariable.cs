using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Simd;

/// <summary>A limit on a <see cref="CappedVariable"/>, with its derivatives by its reach's flow and level.</summary>
internal readonly record struct Cap(Real Value, Real ByFlow, Real ByLevel);

/// <summary>
/// The least of several caps, in epigraph form: a variable e that is maximised under the constraints cap − e ≥ 0. It
/// belongs to one plant and month, so it is eliminated from the Newton system in closed form, as docs/optimizer.md
/// derives. It is never stored, since it is the first cap less that cap's slack.
/// </summary>
internal sealed class CappedVariable : IConstraint
{
    private readonly int reach;
    private readonly bool isEnergy;
    private readonly ReachGradient[] gradients;

    /// <summary>One over the sum of the caps' weights z/s: how far e moves per unit of its price.</summary>
    private readonly Variable inverseWeightSum;

    public CappedVariable(Workspace space, int reach, int capCount, bool isEnergy)
    {
        this.reach = reach;
        this.isEnergy = isEnergy;
        Caps = [.. Enumerable.Range(0, capCount).Select(_ => new Inequality(space))];
        gradients = [.. Caps.Select(_ => new ReachGradient(space.Tape, reach))];
        inverseWeightSum = space.Tape.Monthly();
        space.Constraints.Add(this);
    }

    public Inequality[] Caps { get; }

    /// <summary>What a m³/s gains through it: each cap's dual times the cap's derivative by the flow.</summary>
    public Real FlowPrice => Real.Sum(Caps.Zip(gradients, (cap, gradient) => cap.DualAfterStep * gradient.ByFlow));

    /// <summary>Takes the last step in the caps, eliminates e, and adds what that leaves to the reach.</summary>
    /// <param name="month">The month at hand.</param>
    /// <param name="caps">The caps at the new decisions.</param>
    /// <param name="price">What the objective gains by a unit of e.</param>
    /// <param name="startSlack">How far below its lowest cap e starts.</param>
    public void Linearize(Month month, Cap[] caps, Real price, Real startSlack)
    {
        Real start = caps.Select(cap => cap.Value).Aggregate(Real.Min) - startSlack;
        for (int cap = 0; cap < caps.Length; cap++)
        {
            Caps[cap].TakeStep(caps[cap].Value - start);
            gradients[cap].Set(caps[cap].ByFlow, caps[cap].ByLevel);
        }

        // The residuals are cap − e − s. The first cap defines e, so its residual is zero.
        Real value = caps[0].Value - Caps[0].Slack;
        Real[] residuals = [0, .. caps.Zip(Caps, (cap, own) => cap.Value - own.Slack - value).Skip(1)];

        // With the decisions fixed, e moves until the caps' duals add up to its price.
        inverseWeightSum.Value = 1 / Real.Sum(Caps.Select(cap => cap.Weight));
        Real change = Eliminate(price, residuals);
        for (int cap = 0; cap < caps.Length; cap++)
        {
            Real slackChange = residuals[cap] - change;
            Caps[cap].SetSlackStep(slackChange * Caps[cap].InverseSlack);
            gradients[cap].AddToRhs(month, -Caps[cap].Weight * slackChange);
        }

        AddPairsToMatrix(month.Reaches[reach], caps);
        if (isEnergy)
        {
            AddToSystemEnergy(month, value + change);
        }
    }

    public void AddCorrectorRhs(Month month)
    {
        // Every constraint cap − e has the derivative −1 by e.
        Real change = -inverseWeightSum.Value * Real.Sum(Caps.Select(cap => cap.CorrectorRhs));
        foreach ((Inequality cap, ReachGradient gradient) in Caps.Zip(gradients))
        {
            gradient.AddToRhs(month, cap.CorrectorRhs + cap.Weight * change);
        }

        month.EnergyMw += isEnergy ? change : 0;
    }

    public void RecoverStep(Month month, Pass pass)
    {
        // Linearize put the predictor's right-hand side for e into the slack steps. The corrector's comes here.
        Real rhs = isEnergy ? month.EnergyPriceChange : 0;
        rhs -= pass == Pass.Corrector ? Real.Sum(Caps.Select(cap => cap.CorrectorRhs)) : 0;

        Real[] capChanges = [.. gradients.Select(gradient => gradient.Change(month))];
        Real change = Eliminate(rhs, capChanges);
        foreach ((Inequality cap, Real capChange) in Caps.Zip(capChanges))
        {
            cap.RecoverStep(pass, capChange - change);
        }
    }

    /// <summary>Solves e's own row of the Newton system, in which it follows the weighted mean of its caps.</summary>
    private Real Eliminate(Real rhs, Real[] capChanges)
    {
        foreach ((Inequality cap, Real capChange) in Caps.Zip(capChanges))
        {
            rhs += cap.Weight * capChange;
        }

        return inverseWeightSum.Value * rhs;
    }

    /// <summary>
    /// Eliminating e leaves Σ wᵢwⱼ(Gᵢ − Gⱼ)(Gᵢ − Gⱼ)ᵀ/Σw, over the pairs of caps with gradients G. This form has no
    /// cancellation.
    /// </summary>
    private void AddPairsToMatrix(ReachTerms terms, Cap[] caps)
    {
        for (int one = 0; one < caps.Length; one++)
        {
            for (int other = one + 1; other < caps.Length; other++)
            {
                terms.AddToMatrix(
                    ShareOf(one) * Caps[other].Weight,
                    caps[one].ByFlow - caps[other].ByFlow,
                    caps[one].ByLevel - caps[other].ByLevel
                );
            }
        }
    }

    private void AddToSystemEnergy(Month month, Real energyMw)
    {
        month.EnergyMw += energyMw;
        month.EnergyPerPrice += inverseWeightSum.Value;
        for (int cap = 0; cap < Caps.Length; cap++)
        {
            month.Reaches[reach].EnergyByFlow += ShareOf(cap) * gradients[cap].ByFlow;
            month.Reaches[reach].EnergyByLevel += ShareOf(cap) * gradients[cap].ByLevel;
        }
    }

    private Real ShareOf(int cap) => Caps[cap].Weight * inverseWeightSum.Value;
}
