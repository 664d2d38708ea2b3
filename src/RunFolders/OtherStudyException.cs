using SfPlus.Studies;

namespace SfPlus.RunFolders;

/// <summary>A run cannot be resumed, because its folder holds another study than the one asked for.</summary>
internal sealed class OtherStudyException(Study stored, StudyDifference[] settings, string[] files)
    : Exception("The folder holds another study.")
{
    public Study Stored => stored;

    /// <summary>The settings that differ.</summary>
    public IReadOnlyList<StudyDifference> Settings => settings;

    /// <summary>A phrase for each input file that differs.</summary>
    public IReadOnlyList<string> Files => files;
}
