using System.Numerics;
using System.Runtime.CompilerServices;

namespace CalGrid.Numerics.Models.Levy.Options;

/// <summary>
/// Re ∫ exp(i z x + t psi(z)) weight(z) dz from the imaginary axis outwards, along z(s) = -i offset + (sinh(s + iw) - i sin w) / 2.
/// The bend w makes exp(i z x) decay twice exponentially, which a straight line cannot do where the transform itself hardly decays.
/// psi on each contour is kept, since it depends on neither strike nor maturity. Not thread-safe.
/// </summary>
internal sealed class FourierIntegral(Func<Complex, Complex> exponent, double offset, Func<Complex, Complex> weight)
{
    private const double Furthest = 24;
    private const double NegligibleLog = -34;

    // A law with a large mean grows along a bent contour before it decays. Past this rise in the logarithm the bend is quartered.
    private const double MostGrowth = 0.7;
    private const int Bends = 5;

    private readonly Contour?[] _contours = new Contour?[2 * Bends];
    private double[] _sizes = new double[256];
    private double[] _phases = new double[256];

    /// <summary>NaN if no contour tames the integrand.</summary>
    public double At(double x, double time)
    {
        for (var bend = 0; bend < Bends; bend++)
        {
            var contour = _contours[(2 * bend) + (x >= 0 ? 0 : 1)] ??= new Contour(
                this,
                (x >= 0 ? 1 : -1) * Math.PI / 8,
                Math.Pow(4, -bend));
            if (Terms(contour, x, time) is { } count)
            {
                return Sum(count);
            }
        }

        return double.NaN;
    }

    // A vector's cosines depend on each other in their last bit, so vectors are cut by index here, and never by address.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Sum(int count)
    {
        var width = Vector<double>.Count;
        _sizes.AsSpan(count, -count & (width - 1)).Fill(-600);
        _phases.AsSpan(count, -count & (width - 1)).Clear();
        var sum = Vector<double>.Zero;
        for (var first = 0; first < count; first += width)
        {
            sum += Vector.Exp(new Vector<double>(_sizes, first)) * Vector.Cos(new Vector<double>(_phases, first));
        }

        return Vector.Sum(sum);
    }

    // Writes each term's logarithm until they are negligible, and gives their count; null if they grow on the way.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int? Terms(Contour contour, double x, double time)
    {
        var ceiling = (time * contour[0].Exponent.Real) - (contour[0].Z.Imaginary * x) + MostGrowth;
        for (var node = 0; node < contour.Length; node++)
        {
            if (node == _sizes.Length)
            {
                Array.Resize(ref _sizes, 2 * node);
                Array.Resize(ref _phases, 2 * node);
            }

            ref readonly var own = ref contour[node];
            var growth = (time * own.Exponent.Real) - (own.Z.Imaginary * x);
            if (!(growth <= ceiling))
            {
                return null;
            }

            _sizes[node] = growth + own.LogWeight.Real;
            _phases[node] = (time * own.Exponent.Imaginary) + (own.Z.Real * x) + own.LogWeight.Imaginary;

            // A compound Poisson law keeps its atom, and a damped law's transform can recover, so two terms in a row must vanish.
            if (node > 0 && Math.Max(_sizes[node], _sizes[node - 1]) < NegligibleLog)
            {
                return node;
            }
        }

        return contour.Length;
    }

    private Node NodeAt(double s, double angle, double step)
    {
        var z = new Complex(0, -offset) + ((Complex.Sinh(new(s, angle)) - new Complex(0, Math.Sin(angle))) / 2);
        var trapezoid = s == 0 ? step / 2 : step;
        return new Node(z, exponent(z), Complex.Log(trapezoid * weight(z) * Complex.Cosh(new(s, angle)) / 2));
    }

    private readonly record struct Node(Complex Z, Complex Exponent, Complex LogWeight);

    /// <summary>The trapezoid rule's error is about exp(-2 pi angle / step), 1e-9 here, so the step shrinks with the angle.</summary>
    private sealed class Contour(FourierIntegral owner, double angle, double share)
    {
        private const double Step = 0.12;

        private Node[] _nodes = [];

        public int Length { get; } = (int)(Furthest / (share * Step));

        /// <summary>Most integrals end early, so nodes are made when they are first needed.</summary>
        public ref readonly Node this[int node] => ref (node < _nodes.Length ? _nodes : Extend())[node];

        private Node[] Extend()
        {
            var further = Enumerable.Range(_nodes.Length, 16 + (_nodes.Length / 4));
            return _nodes = [.. _nodes, .. further.Select(node => owner.NodeAt(node * share * Step, share * angle, share * Step))];
        }
    }
}
