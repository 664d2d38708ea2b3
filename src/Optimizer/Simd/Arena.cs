using System.Runtime.InteropServices;

namespace SfPlus.Optimizer.Simd;

/// <summary>Zeroed arrays aligned to cache lines, which live as long as the arena and never move.</summary>
internal sealed unsafe class Arena
{
    private const int CacheLine = 64;
    private readonly List<byte[]> blocks = [];

    public TItem* Take<TItem>(long count)
        where TItem : unmanaged
    {
        byte[] block = GC.AllocateArray<byte>(checked((int)(count * sizeof(TItem) + 2 * CacheLine)), pinned: true);
        blocks.Add(block);
        return (TItem*)((Marshal.UnsafeAddrOfPinnedArrayElement(block, 0) + CacheLine - 1) & -CacheLine);
    }

    public TItem* Copy<TItem>(TItem[] items)
        where TItem : unmanaged
    {
        TItem* copy = Take<TItem>(items.Length);
        items.CopyTo(new Span<TItem>(copy, items.Length));
        return copy;
    }
}
