using System.Numerics;
using SfPlus.Node;

namespace SfPlus.Analysis.Runs;

/// <summary>
/// Stored series in an order whose every beginning is spread evenly over them all. Windows come by date, and a file may
/// be sorted in any way, so their first few would be no fair sample.
/// </summary>
internal sealed class ScatteredSeries : ISeriesSource
{
    /// <summary>Steps of the golden ratio around a circle leave the most even gaps.</summary>
    private const double GoldenShare = 0.6180339887;

    private readonly ISeriesStore store;
    private readonly long stride;

    public ScatteredSeries(ISeriesStore store)
    {
        this.store = store;

        // A stride with no factor in common with the count visits each series once.
        stride = (long)Math.Ceiling(GoldenShare * store.Count);
        while (!BigInteger.GreatestCommonDivisor(stride, store.Count).IsOne)
        {
            stride++;
        }
    }

    public long Number(long index) => store.Number(PlaceOf(index));

    public void Read(long index, Span<double> naturalM3s) => store.Read(PlaceOf(index), naturalM3s);

    private long PlaceOf(long index) => index * stride % store.Count;
}
