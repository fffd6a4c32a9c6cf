using System.Numerics;
using MathNet.Numerics.Distributions;

namespace CalGrid.Numerics.Sampling;

/// <summary>
/// The random numbers of one item (a start, a path). They depend on the seed and the item's number alone, never on the
/// thread or lane that draws them. The generator is Blackman and Vigna's xoshiro256++, seeded through SplitMix64.
/// It is a <see cref="Random"/>, so MathNet's distributions can draw from it. Not thread-safe.
/// </summary>
internal sealed class RandomStream : Random
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;

    private ulong _first;
    private ulong _second;
    private ulong _third;
    private ulong _fourth;

    public RandomStream(long seed, long item)
    {
        _first = StateWord(seed, item, 0);
        _second = StateWord(seed, item, 1);
        _third = StateWord(seed, item, 2);
        _fourth = StateWord(seed, item, 3);
    }

    /// <summary>Word 0 to 3 of the state in which an item's stream begins.</summary>
    public static ulong StateWord(long seed, long item, int word) =>
        Mix(Mix((ulong)seed + GoldenGamma) + ((((ulong)item * 4) + (ulong)word + 1) * GoldenGamma));

    public ulong NextBits()
    {
        var result = BitOperations.RotateLeft(_first + _fourth, 23) + _first;
        var shifted = _second << 17;
        _third ^= _first;
        _fourth ^= _second;
        _second ^= _third;
        _first ^= _fourth;
        _third ^= shifted;
        _fourth = BitOperations.RotateLeft(_fourth, 45);
        return result;
    }

    /// <summary>Uniform on the open interval (0, 1), so its logarithm is finite.</summary>
    public override double NextDouble() => ((NextBits() >> 12) + 0.5) / (1L << 52);

    public double NextUniform(double lower, double upper) => lower + ((upper - lower) * NextDouble());

    public double NextNormal() => Normal.Sample(this, 0, 1);

    public override int Next() => Next(int.MaxValue);

    public override int Next(int maxValue) => (int)(NextDouble() * maxValue);

    public override int Next(int minValue, int maxValue) => (int)(minValue + (long)(NextDouble() * ((long)maxValue - minValue)));

    protected override double Sample() => NextDouble();

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
