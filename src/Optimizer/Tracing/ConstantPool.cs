using System.Runtime.InteropServices;

namespace SfPlus.Optimizer.Tracing;

/// <summary>
/// The constants of a tape, each stored once. The code only has their addresses, so systems that differ in their
/// numbers alone share it.
/// </summary>
internal sealed class ConstantPool
{
    private readonly Dictionary<double[], Address> addresses = new(new SameBytes<double>());

    public List<double> Uniform { get; } = [];

    /// <summary>By constant, and then by month.</summary>
    public List<double[]> Monthly { get; } = [];

    /// <param name="numbers">As in <see cref="Real.Numbers"/>.</param>
    public Address AddressOf(double[] numbers)
    {
        if (addresses.TryGetValue(numbers, out Address address))
        {
            return address;
        }

        if (numbers is [double only])
        {
            address = new Address(Space.Constants, Uniform.Count);
            Uniform.Add(only);
        }
        else
        {
            address = new Address(Space.MonthlyConstants, Monthly.Count);
            Monthly.Add(numbers);
        }

        addresses.Add(numbers, address);
        return address;
    }
}

/// <summary>Compares arrays by their bytes.</summary>
internal sealed class SameBytes<TItem> : IEqualityComparer<TItem[]>
    where TItem : unmanaged
{
    public bool Equals(TItem[]? x, TItem[]? y) => BytesOf(x).SequenceEqual(BytesOf(y));

    public int GetHashCode(TItem[] obj)
    {
        var hash = new HashCode();
        hash.AddBytes(BytesOf(obj));
        return hash.ToHashCode();
    }

    private static ReadOnlySpan<byte> BytesOf(TItem[]? items) => MemoryMarshal.AsBytes(items.AsSpan());
}
