using System.Diagnostics;
using System.Runtime.InteropServices;

namespace SfPlus.Optimizer.Vectors;

/// <summary>Hands out zeroed arrays aligned to cache lines, which live as long as the arena and never move.</summary>
internal sealed unsafe class Arena
{
    private const int CacheLineBytes = 64;

    /// <summary>The blocks, by the address of the array in each.</summary>
    private readonly Dictionary<nint, Block> blocks = [];

    public TItem* Allocate<TItem>(long count)
        where TItem : unmanaged
    {
        Debug.Assert(count >= 0);

        // One spare line allows the alignment, and another keeps other threads' data off the array's last line.
        long bytes = count * sizeof(TItem);
        byte[] memory = GC.AllocateArray<byte>(checked((int)(bytes + 2 * CacheLineBytes)), pinned: true);
        nint start = Marshal.UnsafeAddrOfPinnedArrayElement(memory, 0);
        nint aligned = (start + CacheLineBytes - 1) & -CacheLineBytes;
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
