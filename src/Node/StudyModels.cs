using SfPlus.Hydrology;
using SfPlus.Hydrology.Diagnostics;
using SfPlus.Studies;

namespace SfPlus.Node;

/// <summary>The inflow models behind a study's synthetic series. Threads can share them.</summary>
internal sealed class StudyModels
{
    /// <summary>Each is fitted once, by the first thread that needs it.</summary>
    private readonly Lazy<InflowModel>[] refits;

    public StudyModels(Study study, Basin basin)
    {
        Study = study;
        OfRecord = InflowModel.Fit(
            basin,
            study.Generator,
            study.Formulation.StartMonth,
            study.Condition,
            study.GeneratorVersion
        );
        Lazy<InflowModel> Refit(int number) => new(() => OfRecord.Refit(study.Seed, number));

        refits = [.. Enumerable.Range(0, study.Refits).Select(Refit)];
    }

    public Study Study { get; }

    /// <summary>The model of the record as it is. Without refits, it makes all the series.</summary>
    public InflowModel OfRecord { get; }

    public InflowModel OfRefit(int number) => refits[number].Value;

    /// <summary>Refits scatter about the record on purpose, so it is the record's own model that is checked.</summary>
    public LowFlowCheck CheckLowFlows() => new(OfRecord);
}
