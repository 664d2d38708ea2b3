namespace SfPlus.Optimizer;

/// <summary>The answer to one case.</summary>
/// <param name="Result">Its figures.</param>
/// <param name="Shortages">Why each rung was given up.</param>
/// <param name="Schedule">The audited schedule; null unless the case is optimal.</param>
public sealed record Solution(CaseResult Result, IReadOnlyList<Shortage> Shortages, Schedule? Schedule);
