namespace SfPlus;

/// <summary>A model of the inflows. docs/hydrology.md compares them.</summary>
public enum GeneratorKind
{
    /// <summary>The thesis's periodic autoregression, PAR(p).</summary>
    Par,

    /// <summary>PAR(p) with the mean of the last twelve months as a further regressor.</summary>
    ParA,

    /// <summary>Annual flows that keep their persistence, divided among the months.</summary>
    Disaggregation,
}
