using Google.OrTools.LinearSolver;

namespace SfPlus.Optimizer.Linear;

/// <summary>The box around the present schedule in which the linear model is trusted.</summary>
internal sealed class TrustRegion
{
    private readonly List<TrustRadius> radii = [];

    public TrustRegion(WaterLp lp, Schedule present, Schedule trial)
    {
        foreach ((int cell, Variable storage) in lp.Storage.Index())
        {
            radii.Add(new TrustRadius(storage, cell, present.Storage, trial.Storage));
        }

        foreach ((int cell, Variable? withdrawal) in lp.Withdrawal.Index())
        {
            if (withdrawal is not null)
            {
                radii.Add(new TrustRadius(withdrawal, cell, present.Irrigation, trial.Irrigation));
            }
        }

        radii.RemoveAll(radius => !radius.IsFree);
    }

    /// <summary>Narrows the LP's bounds to the region.</summary>
    public void Confine()
    {
        foreach (TrustRadius radius in radii)
        {
            radius.Confine();
        }
    }

    public void Shrink(double factor)
    {
        foreach (TrustRadius radius in radii)
        {
            radius.Shrink(factor);
        }
    }

    public void Restart()
    {
        foreach (TrustRadius radius in radii)
        {
            radius.Restart();
        }
    }

    /// <summary>Learns from a trial step whose true gain was this share of the predicted one.</summary>
    public void Adapt(double gainRatio)
    {
        double longestStep = radii.Select(radius => radius.RelativeStep).DefaultIfEmpty().Max();
        foreach (TrustRadius radius in radii)
        {
            radius.Adapt(gainRatio, longestStep);
        }
    }
}
