using SfPlus.Analysis.Pages;

namespace SfPlus.Reproduction;

/// <summary>The stochastic study: the inflow model, and the operation of the system on its series.</summary>
internal sealed class ChapterSeven(Basin basin, Thesis thesis, Scorecard score, long seed)
{
    private readonly ThesisInflows inflows = new(basin, thesis, seed);

    /// <summary>Files the inflow model's values on the scorecard, and shows them.</summary>
    public Section Hydrology() => new InflowModelSection(thesis, inflows, score).Build();

    /// <summary>Solves the ensembles, files their values, and shows them beside chapter 6's scenarios.</summary>
    public Section Ensembles(ChapterSix six) => new EnsembleSection(basin, thesis, inflows, score).Build(six);
}
