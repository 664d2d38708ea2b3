using SfPlus.Clustering;
using SfPlus.Files;
using SfPlus.Studies;

namespace SfPlus.Node;

/// <summary>
/// A study as a node holds it: rebuilt from the coordinator's message, and shared by the node's threads.
/// </summary>
/// <param name="Layout">The study, its program and the form of its rows.</param>
/// <param name="Models">The models of its series, if those are synthetic.</param>
internal sealed record Workload(RowLayout Layout, StudyModels? Models)
{
    public static Workload From(Assignment assignment)
    {
        var system = new InputFile("the study's system", assignment.Payload[..assignment.SystemBytes].ToArray());
        var record = new InputFile("the study's record", assignment.Payload[assignment.SystemBytes..].ToArray());
        return From(assignment.Study, new Basin(system, _ => record, assignment.Study.DecimalMark));
    }

    public static Workload From(Study study, Basin basin)
    {
        StudyModels? models = study.Source == SeriesSource.Synthetic ? new StudyModels(study, basin) : null;
        return new Workload(new RowLayout(basin.System, study), models);
    }
}
