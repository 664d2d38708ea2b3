using SfPlus.Studies;

namespace SfPlus.Cli;

/// <summary>Refuses refits that cannot give an interval, and warns of those that give a poor one.</summary>
internal static class RefitCheck
{
    /// <summary>With fewer refits than this, or fewer series in each, an interval is needlessly wide.</summary>
    private const int Enough = 10;

    public static void Run(Study study, Terminal terminal)
    {
        if (study.Refits == 0)
        {
            return;
        }

        if (study.Refits == 1)
        {
            throw new InputException(
                $"--refits is 1, and one model cannot show how models differ. "
                    + $"Give more, such as {Study.RecommendedRefits}, or leave it out."
            );
        }

        if (study.Refits > study.Series)
        {
            throw new InputException(
                $"--refits is {study.Refits} and --series is {study.Series}, so some refits would have no series. "
                    + "Give more --series, or fewer --refits."
            );
        }

        if (study.Refits < Enough || study.Series < Enough * study.Refits)
        {
            terminal.Warn(
                $"{study.Series:N0} series from {study.Refits} refits measure the record's own error only roughly. "
                    + $"Give {Enough} refits or more, with {Enough} series or more for each."
            );
        }
    }
}
