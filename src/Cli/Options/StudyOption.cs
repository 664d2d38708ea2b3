using System.CommandLine;
using SfPlus.Studies;

namespace SfPlus.Cli;

/// <summary>What an option is about. That decides which commands take it, and its heading in their help.</summary>
internal enum StudyTopic
{
    /// <summary>How the inflow record is read.</summary>
    Record,

    /// <summary>Series that are not synthetic.</summary>
    OtherSeries,

    SyntheticSeries,
    Horizon,
    Grid,

    /// <summary>The program that is solved for each case, and its solver.</summary>
    Program,

    /// <summary>Operation under a rule, in place of that program.</summary>
    Rule,

    /// <summary>What is stored of each case.</summary>
    Storage,
}

/// <summary>An option that sets a part of the study.</summary>
/// <param name="Topic">What it is about.</param>
/// <param name="Option">Its name, help and type.</param>
/// <param name="Apply">Changes a study by the value that was given.</param>
/// <param name="Show">
/// The value that gives a study's setting: "" for a switch, and null to leave the option out.
/// </param>
internal sealed record StudyOption(
    StudyTopic Topic,
    Option Option,
    Func<Study, Invocation, Study> Apply,
    Func<Study, string?> Show
)
{
    public static StudyOption Of<T>(
        StudyTopic topic,
        Option<T> option,
        Func<Study, T, Study> apply,
        Func<Study, string?> show
    ) => new(topic, option, (study, invocation) => apply(study, invocation.Get(option)), show);

    /// <summary>The same for an option that sets a part of the study's formulation.</summary>
    public static StudyOption OfFormulation<T>(
        StudyTopic topic,
        Option<T> option,
        Func<Formulation, T, Formulation> apply,
        Func<Formulation, string?> show
    ) =>
        Of(
            topic,
            option,
            (study, value) => study with { Formulation = apply(study.Formulation, value) },
            study => show(study.Formulation)
        );
}
