using System.Numerics;
using CalGrid.Numerics.Sampling;
using MathNet.Numerics;

namespace CalGrid.Numerics.Models.Ctrw;

/// <summary>G(t) = E_shape(-(t / scale)^shape) for a shape below 1, with f(s) = 1 / (1 + (scale s)^shape). The mean is infinite.</summary>
internal sealed class MittagLefflerWaits : WaitLaw
{
    /// <summary>Nearer to 1 than this, the mixture of exponentials needs too many rates.</summary>
    public const double LargestShape = 0.999;

    // Weideman and Trefethen's parabola with 32 points, half of them by symmetry. Its error is 2.85^-32, or 3e-15.
    private const int ContourPoints = 32;

    private static readonly (Complex LogNode, Complex Weight)[] Contour =
    [
        .. from index in Enumerable.Range(0, ContourPoints / 2)
           let angle = (index + 0.5) * 2 * Math.PI / ContourPoints
           let node = ContourPoints * new Complex(0.1309 - (0.1194 * angle * angle), 0.25 * angle)
           select (Complex.Log(node), 2 * Complex.Exp(node) * new Complex(0.25, 0.2388 * angle)),
    ];

    private readonly double _scale;
    private readonly double _shape;
    private readonly Complex[] _nodePowers;
    private readonly Lazy<(double Rate, double Weight)[]> _mixture;

    public MittagLefflerWaits(double scale, double shape)
    {
        (_scale, _shape) = (scale, shape);
        _nodePowers = Array.ConvertAll(Contour, point => Complex.Exp(shape * point.LogNode));
        _mixture = new(BuildMixture);
    }

    /// <summary>Inverts f(s) on the contour, where the power series would cancel and the mixture would be slow.</summary>
    public override WaitTerm At(double wait)
    {
        var logRatio = Math.Log(_scale / wait);
        var factor = Math.Exp(_shape * logRatio);
        var (density, byLogFactor, byShape) = (0.0, 0.0, 0.0);
        for (var index = 0; index < Contour.Length; index++)
        {
            var q = factor * _nodePowers[index];
            var transform = Complex.Conjugate(1 + q) / (1 + q).MagnitudeSquared();
            var weighted = Contour[index].Weight * transform;

            // A constant inverts to nothing, so in the tail f - 1 takes the place of f, and keeps the relative accuracy.
            density += (factor < 0.1 ? -weighted * q : weighted).Real;
            var slope = -weighted * transform * q;
            byLogFactor += slope.Real;
            byShape += (slope * (Contour[index].LogNode + logRatio)).Real;
        }

        return new WaitTerm(Math.Log(density / wait), _shape * byLogFactor / (_scale * density), byShape / density);
    }

    public override double Survival(double time) => _mixture.Value.Sum(part => part.Weight * Math.Exp(-part.Rate * time));

    public override Complex Transform(Complex s) => 1 / (1 + Complex.Pow(_scale * s, _shape));

    public override Func<Complex, Complex> ResidualTransform(IReadOnlyList<PossibleAge> ages)
    {
        if (ages is [{ Seconds: 0 }])
        {
            return Transform;
        }

        var remaining = Condition(ages);
        return s => remaining.Aggregate(Complex.Zero, (sum, part) => sum + (part.Weight / (1 + (s / part.Rate))));
    }

    public override double Draw(RandomStream random, double age)
    {
        var (exponential, uniform) = (-Math.Log(random.NextDouble()), random.NextDouble());
        if (age == 0)
        {
            // The formula of Kozubowski and Rachev.
            return _scale * exponential * Math.Pow(double.SinPi(_shape * (1 - uniform)) / double.SinPi(_shape * uniform), 1 / _shape);
        }

        var remaining = Condition([new PossibleAge(age, 1)]);
        var part = 0;
        for (; part < remaining.Length - 1 && uniform > remaining[part].Weight; part++)
        {
            uniform -= remaining[part].Weight;
        }

        return exponential / remaining[part].Rate;
    }

    public override double TypicalCount(double time) => Math.Pow(time / _scale, _shape) / SpecialFunctions.Gamma(1 + _shape);

    /// <summary>The mixture of exponentials, given that the wait has lasted. The longer it has, the more the slow ones weigh.</summary>
    private (double Rate, double Weight)[] Condition(IReadOnlyList<PossibleAge> ages)
    {
        var shares = ages.Select(age => (age.Seconds, Share: age.Probability / Survival(age.Seconds))).ToArray();
        return Array.ConvertAll(
            _mixture.Value, part => (part.Rate, part.Weight * shares.Sum(age => age.Share * Math.Exp(-part.Rate * age.Seconds))));
    }

    /// <summary>The law is a mixture of exponentials of rate exp(y) / scale. This is the trapezoid rule in y.</summary>
    private (double Rate, double Weight)[] BuildMixture()
    {
        var step = Math.Min(0.25, 0.6 * (1 - _shape) / _shape);
        var reach = (int)Math.Ceiling(32 / _shape / step);
        return
        [
            .. from index in Enumerable.Range(-reach, (2 * reach) + 1)
               let y = index * step
               select (Math.Exp(y) / _scale, step * double.SinPi(_shape) / (2 * Math.PI * (Math.Cosh(_shape * y) + double.CosPi(_shape)))),
        ];
    }
}
