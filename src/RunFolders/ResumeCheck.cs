using SfPlus.Studies;

namespace SfPlus.RunFolders;

/// <summary>Keeps the cases of two studies out of one folder.</summary>
internal static class ResumeCheck
{
    /// <summary>
    /// The study must be the stored one in every setting and input file, but may have more synthetic series.
    /// </summary>
    /// <exception cref="OtherStudyException">It is not.</exception>
    public static void RequireSameStudy(RunManifest stored, Study study, RunInputs inputs)
    {
        Study extended = stored.Study;
        bool areBothSynthetic = extended.Source == SeriesSource.Synthetic && study.Source == SeriesSource.Synthetic;
        if (areBothSynthetic && study.Series > extended.Series)
        {
            extended = extended with { Series = study.Series };
        }

        StudyDifference[] settings = StudyJson.Differences(extended, study);
        string?[] files =
        [
            Difference("system file", stored.Inputs.System, inputs.System),
            Difference("inflow record", stored.Inputs.Inflows, inputs.Inflows),
            Difference("series file", stored.Inputs.Series, inputs.Series),
            Difference("rule file", stored.Inputs.Rule, inputs.Rule),
        ];
        string[] otherFiles = [.. files.OfType<string>()];
        if (settings.Length > 0 || otherFiles.Length > 0)
        {
            throw new OtherStudyException(extended, settings, otherFiles);
        }
    }

    private static string? Difference(string role, StoredFile? stored, StoredFile? wanted)
    {
        if (stored?.Sha256 == wanted?.Sha256)
        {
            return null;
        }

        return stored is null ? $"there was no {role}" : $"the {role} is not the one copied to {stored.Path}";
    }
}
