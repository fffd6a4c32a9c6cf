namespace CalGrid.Numerics.Sampling;

/// <summary>The numbers of one path: the scalar twin of one lane of <see cref="LaneRandom{TLanes}"/>, equal to rounding.</summary>
internal sealed class PathRandom(long seed, long path)
{
    private readonly RandomStream _stream = new(seed, path);
    private double? _spare;

    public double Uniform() => _stream.NextDouble();

    /// <summary>A gamma variable of unit scale. It has no vector twin.</summary>
    public double Gamma(double shape) => MathNet.Numerics.Distributions.Gamma.Sample(_stream, shape, 1);

    /// <summary>A Poisson count. It has no vector twin.</summary>
    public int Poisson(double mean) => mean > 0 ? MathNet.Numerics.Distributions.Poisson.Sample(_stream, mean) : 0;

    /// <summary>Box and Muller's method, which gives normals in pairs.</summary>
    public double Normal()
    {
        if (_spare is { } spare)
        {
            _spare = null;
            return spare;
        }

        var radius = Math.Sqrt(-2 * Math.Log(Uniform()));
        var (sine, cosine) = Math.SinCos(2 * Math.PI * (Uniform() - 0.5));
        _spare = radius * sine;
        return radius * cosine;
    }
}
