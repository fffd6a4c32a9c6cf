using CalGrid.Numerics.Simd;
using MathNet.Numerics.Distributions;

namespace CalGrid.Numerics.Sampling;

/// <summary>
/// Turns the normal numbers Z of a whole step into those of its first part. With a Brownian bridge B, the motion after the fraction f
/// is f Z + B(f), so the part and the rest of the step are independent. Not thread-safe.
/// </summary>
/// <param name="vectors">How many vectors one draw fills.</param>
internal sealed class NormalBridge<TLanes>(int vectors)
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly LaneRandom<TLanes> _random = new(vectors);
    private readonly LaneBuffer<TLanes> _noise = new(vectors);

    // B at the last fraction, for each draw that a step makes.
    private readonly List<LaneBuffer<TLanes>> _offsets = [];
    private double _from;
    private double _to;
    private int _draws;

    /// <summary>Begins a step, with numbers that do not depend on which other steps were looked into.</summary>
    public void Restart(long seed, long firstPath, int step)
    {
        _random.Restart((long)RandomStream.StateWord(~seed, step, 0), firstPath);
        _offsets.ForEach(offsets => offsets.Span.Clear());
        _to = 0;
    }

    /// <param name="fraction">Between 0 and 1, and not below the last one of this step.</param>
    public void MoveTo(double fraction) => (_from, _to, _draws) = (_to, fraction, 0);

    /// <summary>Replaces Z with (f Z + B(f)) / sqrt(f), which is standard normal too.</summary>
    public void Blend(Span<TLanes> normals)
    {
        if (_draws == _offsets.Count)
        {
            _offsets.Add(new(vectors));
        }

        var offsets = _offsets[_draws++].Span;
        var kept = (1 - _to) / (1 - _from);
        var (deviation, root) = (TLanes.Of(Math.Sqrt((_to - _from) * kept)), TLanes.Of(Math.Sqrt(_to)));
        _random.FillNormal(_noise.Span);
        for (var vector = 0; vector < normals.Length; vector++)
        {
            offsets[vector] = TLanes.MultiplyAdd(TLanes.Of(kept), offsets[vector], deviation * _noise.Span[vector]);
            normals[vector] = TLanes.MultiplyAdd(root, normals[vector], offsets[vector] / root);
        }
    }

    /// <summary>The same for uniform numbers that are the quantiles of a shock, by way of their normal scores.</summary>
    public void BlendQuantiles(Span<TLanes> uniforms)
    {
        foreach (ref var value in Lanes.Numbers(uniforms))
        {
            value = Normal.InvCDF(0, 1, value);
        }

        Blend(uniforms);
        foreach (ref var value in Lanes.Numbers(uniforms))
        {
            value = Math.Min(Normal.CDF(0, 1, value), Math.BitDecrement(1.0));
        }
    }
}
