using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// The gradient G of some quantity by a month's decisions. The linearization sets it, and the other sweeps use it.
/// </summary>
internal interface IGradient
{
    /// <summary>Adds factor × G to the right-hand side.</summary>
    void AddToRhs(Month month, Real factor);

    /// <summary>Adds weight × G·Gᵀ to the matrix.</summary>
    void AddToMatrix(Month month, Real weight);

    /// <summary>Finds how the step that was just solved for changes the quantity.</summary>
    Real Change(Month month);
}

/// <summary>The gradient of a quantity that depends on one reach's flow and level.</summary>
internal sealed class ReachGradient(Tape tape, int reach) : IGradient
{
    private readonly Kept byFlow = tape.Keep();
    private readonly Kept byLevel = tape.Keep();

    public Real ByFlow => byFlow.Value;

    public Real ByLevel => byLevel.Value;

    public ReachGradient Set(Real byFlow, Real byLevel)
    {
        this.byFlow.Value = byFlow;
        this.byLevel.Value = byLevel;
        return this;
    }

    public void AddToRhs(Month month, Real factor)
    {
        month.Reaches[reach].FlowRhs += factor * ByFlow;
        month.Reaches[reach].LevelRhs += factor * ByLevel;
    }

    public void AddToMatrix(Month month, Real weight) => month.Reaches[reach].AddToMatrix(weight, ByFlow, ByLevel);

    public Real Change(Month month) => ByFlow * month.Reaches[reach].Flow + ByLevel * month.Reaches[reach].Level;
}

/// <summary>The gradient of a quantity that depends on some places of the front, which are in rising order.</summary>
internal sealed class FrontGradient(Tape tape, params int[] places) : IGradient
{
    private readonly Kept[] slopes = tape.Keep(places.Length);

    public FrontGradient Set(params Real[] byPlace)
    {
        foreach ((Kept kept, Real slope) in slopes.Zip(byPlace))
        {
            kept.Value = slope;
        }

        return this;
    }

    public void AddToRhs(Month month, Real factor)
    {
        foreach ((int place, Kept slope) in places.Zip(slopes))
        {
            month.Rhs[place] += factor * slope.Value;
        }
    }

    public void AddToMatrix(Month month, Real weight)
    {
        for (int row = 0; row < places.Length; row++)
        {
            Real weighted = weight * slopes[row].Value;
            for (int column = 0; column <= row; column++)
            {
                month[places[row], places[column]] += weighted * slopes[column].Value;
            }
        }
    }

    public Real Change(Month month) =>
        Real.Sum(places.Zip(slopes, (place, slope) => slope.Value * month.Decisions[place]));
}
