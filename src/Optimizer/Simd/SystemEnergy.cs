using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Simd;

/// <summary>The sum of a month's energies, as a function of its whole front.</summary>
internal sealed class SystemEnergy(Workspace space, River river)
{
    public FrontGradient Gradient { get; } = new(space.Tape, [.. Enumerable.Range(0, space.Layout.FrontSize)]);

    /// <summary>
    /// Sets the gradient, once the energies are linearized. Returns the sum with the decisions fixed.
    /// </summary>
    public Real Measure(Month month)
    {
        Gradient.Set(river.CarryToDecisions(month, reach => (reach.EnergyByFlow, reach.EnergyByLevel)));
        return month.EnergyMw;
    }
}

/// <summary>
/// Ties a bound on the system's energy to the plants' energies, which are eliminated from the Newton system before it.
/// Its dual adds to their price, and they move even with the decisions fixed. For any other bound, all this is zero.
/// </summary>
internal sealed class EnergyLink(Tape tape, bool isOnEnergy)
{
    private readonly Kept predictedPrice = tape.Keep();
    private readonly Kept correctorChangeMw = tape.Keep();

    /// <summary>How far a unit of the bound's dual moves its quantity, with the decisions fixed.</summary>
    public Real ChangePerPrice(Month month) => isOnEnergy ? month.EnergyPerPrice : 0;

    /// <summary>Notes the dual after the predictor's step, with the decisions fixed.</summary>
    public void NotePredictedPrice(Real dual) => predictedPrice.Value = isOnEnergy ? dual : 0;

    /// <summary>
    /// Notes and returns what the corrector adds to the quantity, with the decisions and the dual fixed.
    /// </summary>
    public Real NoteCorrectorChange(Month month)
    {
        correctorChangeMw.Value = isOnEnergy ? month.EnergyMw : 0;
        return correctorChangeMw.Value;
    }

    public Real ChangeAtFixedDecisions(Pass pass) => pass == Pass.Corrector ? correctorChangeMw.Value : 0;

    /// <summary>Tells the energies of their price, given how far a solve lowers the dual.</summary>
    public void PassOnPrice(Month month, Pass pass, Real dualDrop)
    {
        if (isOnEnergy)
        {
            month.EnergyPriceChange += (pass == Pass.Predictor ? predictedPrice.Value : 0) - dualDrop;
        }
    }
}
