using System.Runtime.InteropServices;
using SfPlus.Clustering;
using SfPlus.Files;
using SfPlus.Studies;

namespace SfPlus.Node;

/// <summary>
/// A study as a node holds it: rebuilt from the coordinator's message, and shared by the node's threads.
/// </summary>
/// <param name="Layout">The study, its program and the form of its rows.</param>
/// <param name="Models">The models of its series, if those are synthetic.</param>
/// <param name="Operation">Its rule, if it has one.</param>
internal sealed record Workload(RowLayout Layout, StudyModels? Models, Operation? Operation)
{
    public static Workload From(Assignment assignment)
    {
        Study study = assignment.Study;
        int endOfRule = assignment.SystemBytes + assignment.RuleBytes;
        var file = new InputFile("the study's system", assignment.Payload[..assignment.SystemBytes].ToArray());
        var ruleFile = new InputFile(
            "the study's rule",
            assignment.Payload[assignment.SystemBytes..endOfRule].ToArray()
        );
        ReservoirSystem system = SystemReader.Read(file, warnings: []);
        if (assignment.RecordStart is not int start)
        {
            return new Workload(
                new RowLayout(system, study),
                Models: null,
                Operation.Of(study, system, ruleFile, past: null)
            );
        }

        double[] flows = MemoryMarshal.Cast<byte, double>(assignment.Payload.Span[endOfRule..]).ToArray();
        var record = new InflowRecord("the study's record", YearMonth.FromOrdinal(start), system.Plants.Count, flows);
        return From(study, new Basin(system, record), ruleFile);
    }

    public static Workload From(Study study, Basin basin, InputFile? ruleFile = null)
    {
        StudyModels? models = study.Source == SeriesSource.Synthetic ? new StudyModels(study, basin) : null;
        return new Workload(new RowLayout(basin.System, study), models, Operation.Of(study, basin, ruleFile));
    }
}
