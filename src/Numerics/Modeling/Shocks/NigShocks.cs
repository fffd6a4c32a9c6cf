using System.Runtime.CompilerServices;
using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Modeling;

/// <summary>
/// e = sqrt(h) z with z normal inverse Gaussian (a, b, delta, mu). Mean 0 and variance 1 fix delta and mu, which the paper
/// leaves free and the data cannot tell from h and the mean.
/// </summary>
internal sealed class NigShocks : ShockLaw
{
    private readonly double _a;
    private readonly double _b;
    private readonly double _skew;
    private readonly double _g;
    private readonly double _delta;
    private readonly double _mu;
    private CumulativeTable? _cumulative;

    /// <param name="shape">a: the larger, the nearer to normal.</param>
    /// <param name="skew">b / a, strictly between -1 and 1.</param>
    public NigShocks(double shape, double skew)
    {
        (_a, _b, _skew) = (shape, shape * skew, skew);
        _g = shape * Math.Sqrt(1 - (skew * skew));
        _delta = _g * (1 - (skew * skew));
        _mu = -_b * (1 - (skew * skew));

        // z is mu + b V + sqrt(V) N with V inverse Gaussian, so the peak lies where V has its mode.
        var mode = _delta * _delta / (double.Hypot(_delta * _g, 1.5) + 1.5);
        Extent = (_mu + (_b * mode), Math.Min(1, Math.Sqrt(2 * mode)), 7 + Math.Max(0, -Math.Log(_delta * (_a - Math.Abs(_b)))));
    }

    public override (double Value, double ByFirst, double BySecond) AbsoluteMean
    {
        get
        {
            // The mean is zero, so E|z| is twice the part below zero.
            var (value, byShape, bySkew) = (0.0, 0.0, 0.0);
            foreach (var (z, probability) in Quadrature(1, double.NegativeInfinity, 0))
            {
                var term = At(z, 1);
                value -= 2 * z * probability;
                byShape -= 2 * z * probability * term.ByFirst;
                bySkew -= 2 * z * probability * term.BySecond;
            }

            return (value, byShape, bySkew);
        }
    }

    protected override (double Centre, double Width, double Reach) Extent { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ShockTerm At(double shock, double variance)
    {
        var deviation = Math.Sqrt(variance);
        var z = shock / deviation;
        var x = z - _mu;
        var w = Math.Sqrt((_delta * _delta) + (x * x));
        var (k0, k1) = ScaledBesselK.At(_a * w);
        var besselRatio = k0 / k1;

        // a w - b x - delta g, in a form that does not cancel when a is large.
        var cross = (_a * x) - (_b * w);
        var exponent = cross * cross / ((_a * w) - (_b * x) + (_delta * _g));

        // Derivatives with (a, b, delta, x) apart, then chained through b = a skew, delta = a c^3 and mu = -a c^2 skew.
        var c = _g / _a;
        var byW = (-_a * besselRatio) - (2 / w);
        var byX = _b + (x / w * byW);
        var byDelta = (1 / _delta) + _g + (_delta / w * byW);
        var byB = x + _mu;
        var byA = (_delta / c) - (w * besselRatio);
        return new ShockTerm(
            Math.Log(_a * _delta * k1 / (Math.PI * w * deviation)) - exponent,
            byX / deviation,
            -0.5 * (1 + (z * byX)) / variance,
            byA + (_skew * byB) + (c * c * ((c * byDelta) + (_skew * byX))),
            _a * (byB - (3 * c * _skew * byDelta) + ((1 - (3 * _skew * _skew)) * byX)));
    }

    // A study asks for this at every step, and z has the same law at each.
    public override double Cumulative(double shock, double variance)
    {
        _cumulative ??= new CumulativeTable(z => At(z, 1).LogDensity, Extent.Centre, Extent.Width, Extent.Reach);
        return _cumulative.At(shock / Math.Sqrt(variance));
    }

    public override (double Below, double Above) HalfMoments(double power)
    {
        double Moment(double from, double to) =>
            Quadrature(1, from, to).Sum(node => node.Probability * Math.Pow(Math.Abs(node.Shock), power));
        var below = Moment(double.NegativeInfinity, 0);
        return (below, power == 2 ? 1 - below : Moment(0, double.PositiveInfinity));
    }

    // A Levy process over a fraction of the time has that fraction of delta and mu, and so has this standardised shape.
    public override ShockLaw Over(double fraction) => new NigShocks(_a * Math.Sqrt(fraction), _skew);

    public override double Cumulant(double u, double variance)
    {
        var v = u * Math.Sqrt(variance);
        return v * (_mu + (_delta * ((2 * _b) + v) / (_g + Math.Sqrt((_a * _a) - ((_b + v) * (_b + v))))));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void CumulantsAtOne<TLanes>(ReadOnlySpan<TLanes> variances, Span<TLanes> cumulants)
    {
        for (var index = 0; index < variances.Length; index++)
        {
            var v = TLanes.Sqrt(variances[index]);
            var shifted = TLanes.Of(_b) + v;
            var roots = TLanes.Of(_g) + TLanes.Sqrt(TLanes.Of(_a * _a) - (shifted * shifted));
            cumulants[index] = v * (TLanes.Of(_mu) + (TLanes.Of(_delta) * (TLanes.Of(_b) + shifted) / roots));
        }
    }

    public override double EsscherTilt(double mean, double variance)
    {
        var deviation = Math.Sqrt(variance);
        var c = ((mean / deviation) + _mu) / _delta;
        return (1 + (c * c)) * deviation < 2 * _a
            ? -0.5 - (((c * Math.Sqrt((_a * _a / (1 + (c * c))) - (variance / 4))) + _b) / deviation)
            : double.NaN;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool TryEsscherTilts<TLanes>(ReadOnlySpan<TLanes> means, ReadOnlySpan<TLanes> variances, Span<TLanes> tilts)
    {
        for (var index = 0; index < tilts.Length; index++)
        {
            var deviation = TLanes.Sqrt(variances[index]);
            var inverse = TLanes.Of(1) / deviation;
            var c = TLanes.MultiplyAdd(means[index], inverse, TLanes.Of(_mu)) * TLanes.Of(1 / _delta);
            var spread = TLanes.MultiplyAdd(c, c, TLanes.Of(1));
            var root = TLanes.Sqrt((TLanes.Of(_a * _a) / spread) - (variances[index] * TLanes.Of(0.25)));
            var tilt = TLanes.Of(-0.5) - (TLanes.MultiplyAdd(c, root, TLanes.Of(_b)) * inverse);
            tilts[index] = TLanes.Select(TLanes.LessThan(spread * deviation, TLanes.Of(2 * _a)), tilt, TLanes.Of(double.NaN));
        }

        return true;
    }

    // The tilt moves b alone.
    public override double Draw(PathRandom random, double variance, double tilt)
    {
        var (normal, mixing, uniform) = (random.Normal(), random.Normal(), random.Uniform());
        var deviation = Math.Sqrt(variance);
        var b = _b + (tilt * deviation);
        var time = InverseGaussian.From(_delta / Math.Sqrt((_a * _a) - (b * b)), _delta, mixing, uniform);
        return deviation * (_mu + (b * time) + (Math.Sqrt(time) * normal));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Draw<TLanes>(
        LaneRandom<TLanes> random, ReadOnlySpan<TLanes> variances, ReadOnlySpan<TLanes> tilts, Span<TLanes> shocks)
    {
        Span<TLanes> times = stackalloc TLanes[shocks.Length];
        Span<TLanes> uniforms = stackalloc TLanes[shocks.Length];
        random.FillNormal(shocks);
        random.FillNormal(times);
        random.FillUniform(uniforms);
        for (var index = 0; index < shocks.Length; index++)
        {
            var deviation = TLanes.Sqrt(variances[index]);
            var b = TLanes.MultiplyAdd(tilts[index], deviation, TLanes.Of(_b));
            var meanTime = TLanes.Of(_delta) / TLanes.Sqrt(TLanes.Of(_a * _a) - (b * b));
            var q = times[index] * times[index] * meanTime * TLanes.Of(1 / (2 * _delta * _delta));
            var root = TLanes.Of(1) + q + TLanes.Sqrt(q * (q + TLanes.Of(2)));
            var time = TLanes.Select(TLanes.LessThan(uniforms[index] * (TLanes.Of(1) + root), root), meanTime / root, meanTime * root);
            shocks[index] = deviation * TLanes.MultiplyAdd(TLanes.Sqrt(time), shocks[index], TLanes.MultiplyAdd(b, time, TLanes.Of(_mu)));
        }
    }
}
