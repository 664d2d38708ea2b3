using SfPlus.RunFolders;
using SfPlus.Studies;

namespace SfPlus.Cli;

/// <summary>Speaks of stored studies in terms of the options that give them.</summary>
internal static class StudyWords
{
    /// <summary>The command that repeats a run from within its folder.</summary>
    public static string RepeatCommand(RunManifest run)
    {
        List<TypedOption> options = [];
        if (run.Inputs.Inflows is not null)
        {
            options.Add(new TypedOption(CommonOptions.Inflows.Name, run.Inputs.Inflows.Path));
        }

        if (run.Inputs.Series is not null)
        {
            options.Add(new TypedOption(CommonOptions.SeriesFile.Name, run.Inputs.Series.Path));
        }

        options.AddRange(StudyOptions.Show(run.Study));
        options.Add(new TypedOption(CommonOptions.Out.Name, "again"));
        return Shell.Command("run", [run.Inputs.System.Path], options);
    }

    /// <summary>Says why a resume was refused. The refusal itself does not depend on the options.</summary>
    public static InputException Explain(OtherStudyException refusal, Study wanted, string folder)
    {
        string[] settings =
        [
            .. StudyOptions.All.Select(option => Change(option, refusal.Stored, wanted)).OfType<string>(),
        ];
        if (settings.Length == 0)
        {
            settings =
            [
                .. refusal.Settings.Select(setting =>
                    $"{setting.Key} was {setting.Before}, and is now {setting.After}"
                ),
            ];
        }

        string differences = string.Join("; ", settings.Concat(refusal.Files));
        return new InputException(
            $"{folder}: this folder holds another study: {differences}. Nothing was changed. "
                + "Give --resume with no other options to finish that study, or give --out a new folder."
        );
    }

    private static string? Change(StudyOption option, Study stored, Study wanted)
    {
        string? before = option.Show(stored);
        string? after = option.Show(wanted);
        return before == after ? null : $"{option.Option.Name} was {InWords(before)}, and is now {InWords(after)}";
    }

    private static string InWords(string? value) =>
        value switch
        {
            null => "not given",
            "" => "given",
            _ => value,
        };
}
