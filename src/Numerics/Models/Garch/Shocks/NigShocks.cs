using System.Runtime.CompilerServices;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Models.Garch.Shocks;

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
        var (k0, k1) = ScaledBessel.At(_a * w);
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

    public override (double Below, double Above) HalfMoments(double power)
    {
        double Moment(double from, double to) => Quadrature(1, from, to).Sum(node => node.Probability * Math.Pow(Math.Abs(node.Shock), power));
        var below = Moment(double.NegativeInfinity, 0);
        return (below, power == 2 ? 1 - below : Moment(0, double.PositiveInfinity));
    }
}
