using System.Diagnostics;
using System.Runtime.InteropServices;

namespace SfPlus.Optimizer.Vectors;

/// <summary>Hands out zeroed arrays aligned to cache lines, which live as long as the arena and never move.</summary>
internal sealed unsafe class Arena
{
    private const int CacheLineBytes = 64;
    private const int LeastMarginBytes = 4 << 10;
    private const int MostMarginBytes = 256 << 10;

    /// <summary>Between those two, an array has this many bytes for each byte of a margin.</summary>
    private const int BytesPerMarginByte = 4;

    /// <summary>The blocks, by the address of the array in each.</summary>
    private readonly Dictionary<nint, Block> blocks = [];

    public TItem* Allocate<TItem>(long count)
        where TItem : unmanaged
    {
        Debug.Assert(count >= 0);

        // The processor fetches many strides ahead of a loop, past the array's ends, and so takes lines from any thread
        // that is writing there. A margin on each side prevents that, and gains two threads about 5%.
        long bytes = count * sizeof(TItem);
        int marginBytes = (int)Math.Clamp(bytes / BytesPerMarginByte, LeastMarginBytes, MostMarginBytes);
        byte[] memory = GC.AllocateArray<byte>(checked((int)(bytes + 2 * marginBytes)), pinned: true);
        nint start = Marshal.UnsafeAddrOfPinnedArrayElement(memory, 0);
        nint aligned = (start + marginBytes) & -CacheLineBytes;
        Debug.Assert(aligned % CacheLineBytes == 0 && aligned >= start && aligned + bytes <= start + memory.Length);

        blocks.Add(aligned, new Block(memory, bytes));
        return (TItem*)aligned;
    }

    public TItem* Copy<TItem>(TItem[] items)
        where TItem : unmanaged
    {
        TItem* copy = Allocate<TItem>(items.Length);
        items.CopyTo(new Span<TItem>(copy, items.Length));
        return copy;
    }

    /// <summary>
    /// Tells whether <paramref name="count"/> items from <paramref name="first"/> lie within an array of this arena.
    /// It is the bounds check that assertions use.
    /// </summary>
    public bool Holds<TItem>(TItem* array, TItem* first, long count = 1)
        where TItem : unmanaged
    {
        long offset = (byte*)first - (byte*)array;
        bool isAnItem = offset >= 0 && offset % sizeof(TItem) == 0;
        return isAnItem && count >= 0 && offset + count * sizeof(TItem) <= blocks[(nint)array].ArrayBytes;
    }

    /// <param name="Memory">The pinned memory, which this reference keeps alive.</param>
    /// <param name="ArrayBytes">The size of the array within it.</param>
    private readonly record struct Block(byte[] Memory, long ArrayBytes);
}
