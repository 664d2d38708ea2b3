using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SfPlus.Hydrology.Generating;

/// <summary>
/// Random numbers for four series side by side, each lane its own xoshiro256++ stream (Blackman and Vigna). The vector
/// exp, log and sine of .NET are managed code, so unlike the C library's they give the same bits on every system.
/// </summary>
internal sealed class Noise
{
    public const int Lanes = 4;

    private Vector256<ulong> s0,
        s1,
        s2,
        s3;

    /// <summary>Starts the streams of four consecutive series.</summary>
    public void Restart(long seed, long firstSeries)
    {
        Vector256<ulong> key = Mix(
            Mix(Vector256.Create((ulong)seed)) ^ Vector256.CreateSequence((ulong)firstSeries, 1UL)
        );
        s0 = Mix(key);
        s1 = Mix(s0);
        s2 = Mix(s1);
        s3 = Mix(s2);
    }

    /// <summary>Uniform on [0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Uniform()
    {
        Vector256<ulong> bits = Rotate(s0 + s3, 23) + s0;
        Vector256<ulong> shifted = s1 << 17;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = Rotate(s3, 45);
        return ((bits >> 12) | Vector256<double>.One.AsUInt64()).AsDouble() - Vector256<double>.One;
    }

    /// <summary>Fills an array of even length with standard normals, by Box and Muller's transform.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillNormal(Vector256<double>[] normals)
    {
        for (int i = 0; i < normals.Length; i += 2)
        {
            Vector256<double> radius = Vector256.Sqrt(-2 * Vector256.Log(Vector256<double>.One - Uniform()));

            // SinCos takes a short cut when all four angles are small. Starting at π keeps a lane's bits its own.
            (Vector256<double> sine, Vector256<double> cosine) = Vector256.SinCos(
                Uniform() * Math.Tau + Vector256.Create(Math.PI)
            );
            (normals[i], normals[i + 1]) = (radius * sine, radius * cosine);
        }
    }

    private static Vector256<ulong> Rotate(Vector256<ulong> bits, int by) => (bits << by) | (bits >> (64 - by));

    /// <summary>One step of SplitMix64, which spreads neighbouring seeds over all 64 bits.</summary>
    private static Vector256<ulong> Mix(Vector256<ulong> bits)
    {
        bits += Vector256.Create(0x9E3779B97F4A7C15);
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
