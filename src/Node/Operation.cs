using SfPlus.Files;
using SfPlus.Optimizer;
using SfPlus.Optimizer.Operating;
using SfPlus.Studies;

namespace SfPlus.Node;

/// <summary>How the cases of a study with a rule are operated. Threads can share it.</summary>
/// <param name="Rule">The rule.</param>
/// <param name="Past">The record that the series continue, if they do.</param>
internal sealed record Operation(OperatingRule Rule, InflowRecord? Past)
{
    /// <summary>Returns null for a study with no rule.</summary>
    /// <param name="study">The study.</param>
    /// <param name="basin">Its system, with the record if the series continue that.</param>
    /// <param name="ruleFile">The file of its rule, if that was learned.</param>
    /// <exception cref="InputException">The file is wrong, or was made for another system.</exception>
    public static Operation? Of(Study study, Basin basin, InputFile? ruleFile) =>
        Of(
            study,
            basin.System,
            ruleFile,
            study is { Source: SeriesSource.Synthetic, Condition: true } ? basin.Record : null
        );

    public static Operation? Of(Study study, ReservoirSystem system, InputFile? ruleFile, InflowRecord? past)
    {
        OperatingRule? rule = study.Rule switch
        {
            null => null,
            RuleKind.KeepFull => OperatingRule.KeepFull,
            RuleKind.Guide => OperatingRule.Guide,
            _ => new OperatingRule(RuleFile.Read(ruleFile!, system)),
        };
        return rule is null ? null : new Operation(rule, past);
    }

    public RuleSimulator NewSimulator(ReservoirSystem system, Formulation formulation, bool withForesight) =>
        new(system, formulation, Rule, withForesight, Past);
}
