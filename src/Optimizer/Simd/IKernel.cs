using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// Solves a group of cases side by side, one in each lane, and tells each of its <see cref="Case.Progress"/>. Their
/// supply is that of its water balance. If asked to, it suspends a few slow cases, for which the others then need not
/// wait.
/// </summary>
internal interface IKernel
{
    /// <summary>The cases that it finishes at once. It approaches twice as many.</summary>
    int Lanes { get; }

    /// <summary>Compiles its iterations without waiting to see that it pays.</summary>
    void Compile();

    /// <summary>Brings cases near their optima, in single precision.</summary>
    void Approach(ReadOnlySpan<Case> cases, bool maySuspend);

    /// <summary>
    /// Solves cases in double precision, and hands the dispatch their volumes, outflows and withdrawals.
    /// </summary>
    /// <param name="cases">The cases.</param>
    /// <param name="firstApproached">Where they were among those last approached, if they were.</param>
    /// <param name="maySuspend">Whether other cases will come, with which slow ones could go on.</param>
    /// <param name="dispatch">It gets each schedule in the case's lane.</param>
    void Finish(ReadOnlySpan<Case> cases, int? firstApproached, bool maySuspend, Dispatch dispatch);

    /// <summary>Reads, by cell, what the objective gains by one more m³/s through the plant.</summary>
    void ReadFlowPrices(int lane, double[] prices);

    /// <summary>Reads the part of that which comes from the plant's hard bounds.</summary>
    void ReadBoundPrices(int lane, double[] prices);
}
