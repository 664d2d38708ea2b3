using SfPlus.Hydrology;
using SfPlus.Hydrology.Diagnostics;
using SfPlus.Studies;

namespace SfPlus.Node;

/// <summary>The inflow models behind a study's synthetic series. Threads can share them.</summary>
internal sealed class StudyModels
{
    /// <summary>Each is fitted once, by the first thread that needs it.</summary>
    private readonly Lazy<InflowModel>[] refits;

    /// <summary>How many refits, from the first, some thread has taken on.</summary>
    private int claimed;

    public StudyModels(Study study, Basin basin)
    {
        Study = study;
        System = basin.System;
        OfRecord = InflowModel.Fit(
            basin,
            study.Generator,
            study.Formulation.StartMonth,
            study.Condition,
            study.GeneratorVersion
        );
        Lazy<InflowModel> Refit(int number) => new(() => OfRecord.Refit(study.Seed, number).Calibrated());

        refits = [.. Enumerable.Range(0, study.Refits).Select(Refit)];
    }

    public Study Study { get; }

    public ReservoirSystem System { get; }

    /// <summary>The model of the record as it is. Without refits, it makes all the series.</summary>
    public InflowModel OfRecord { get; }

    public InflowModel OfRefit(int number)
    {
        // All threads need all refits in the same order, so they would queue behind one that fits each in turn.
        while (!refits[number].IsValueCreated)
        {
            int next = Interlocked.Increment(ref claimed) - 1;
            _ = refits[next < refits.Length ? next : number].Value;
        }

        return refits[number].Value;
    }

    /// <summary>Fits one refit alone, for a caller that will need no other.</summary>
    public void FitOnly(int number) => _ = refits[number].Value;

    /// <summary>Refits scatter about the record on purpose, so it is the record's own model that is checked.</summary>
    public LowFlowCheck CheckLowFlows() => new(OfRecord);
}
