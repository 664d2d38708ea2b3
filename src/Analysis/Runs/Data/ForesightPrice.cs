namespace SfPlus.Analysis.Runs;

/// <summary>What a rule loses to foresight, in the series that have both.</summary>
internal sealed class ForesightPrice
{
    /// <summary>
    /// Series with a breach have no pair and are unlike the others, so at least this share must have one.
    /// </summary>
    private const double TypicalShare = 0.95;

    public RunningMean EnergyMw { get; } = new();

    public RunningMean ForesightEnergyMw { get; } = new();

    /// <summary>What foresight adds to the objective.</summary>
    public RunningMean ObjectiveGain { get; } = new();

    public long PairedSeries => EnergyMw.Count;

    public double LossMw => ForesightEnergyMw.Value - EnergyMw.Value;

    /// <summary>The loss as a share of the energy with foresight.</summary>
    public double LossShare => LossMw / ForesightEnergyMw.Value;

    public bool IsTypicalOf(long series) => PairedSeries >= TypicalShare * series;

    public void Add(in CaseOutcome outcome)
    {
        if (!double.IsNaN(outcome.OfRule.ForesightEnergyMw))
        {
            EnergyMw.Add(outcome.EnergyMw);
            ForesightEnergyMw.Add(outcome.OfRule.ForesightEnergyMw);
            ObjectiveGain.Add(outcome.OfRule.ForesightObjective - outcome.OfRule.Objective);
        }
    }
}
